/* Detail that is finer than a pixel. Sampled, it is grit, and averaged, it is grey. So layers drop it. */
#pragma once

#include "color/paint.h"

/* For each sample, how much the smooth count changes within a pixel. Near the set the distance estimate gives
 * only the slope of specks that no sample resolves, so the neighbours' counts bound it. */
void measure_spreads(const Canvas *canvas, const Samples *samples, int count, double *spreads);

static inline double smooth_step(double x) {
    x = x > 0 ? x : 0;
    x = x < 1 ? x : 1;
    return x * x * (3 - 2 * x);
}

/* How much to keep of something that repeats so many times in a pixel. */
static inline double wave_sharpness(double turns) { return smooth_step(1.2 - 1.7 * sqrt(turns)); }

/* How much to keep of something that is as fine as the set is near, and is half lost at `half`. */
static inline double near_sharpness(double distance, double half) {
    return distance * distance / (distance * distance + half * half);
}

/* From 0 at each whole turn to 1 half way between. */
static inline double smooth_wave(double turns) {
    const double slope = 2 * fabs(turns - ((turns + 0x1.8p52) - 0x1.8p52));
    return slope * slope * (3 - 2 * slope);
}

/* log2 of x > 0, to 1e-7: enough for any colour, and several times faster than the library's. */
static inline double quick_log2(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t root_half = UINT64_C(0x3fe6a09e667f3bcd);
    uint64_t biased = (bits + (UINT64_C(1023) << 52) - root_half) >> 52;
    bits -= (biased - 1023) << 52;
    biased |= UINT64_C(0x433) << 52; /* the bits of 2^52, plus the biased exponent */
    double exponent;
    memcpy(&exponent, &biased, sizeof exponent);
    memcpy(&x, &bits, sizeof x);
    const double ratio = (x - 1) / (x + 1), square = ratio * ratio;
    return (exponent - (0x1p52 + 1023)) +
           ratio * (2 / M_LN2) * (1 + square * (1.0 / 3 + square * (1.0 / 5 + square * (1.0 / 7))));
}
