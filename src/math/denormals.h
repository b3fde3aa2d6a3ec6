/* Denormal numbers are slow on x86, and too small to matter where this is used. */
#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>

/* Makes them 0 on this thread. Returns what restore_denormals needs. */
static inline unsigned flush_denormals(void) {
    enum { FLUSH_RESULTS_AND_OPERANDS = 0x8040 };
    const unsigned control = _mm_getcsr();
    _mm_setcsr(control | FLUSH_RESULTS_AND_OPERANDS);
    return control;
}

static inline void restore_denormals(unsigned control) { _mm_setcsr(control); }
#else
static inline unsigned flush_denormals(void) { return 0; }
static inline void restore_denormals(unsigned control) { (void)control; }
#endif
