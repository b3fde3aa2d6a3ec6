#include "orbit/arithmetic/routines.h"

extern const OrbitRoutines orbit_routines_baseline, orbit_routines_avx2, orbit_routines_avx512;

const OrbitRoutines *orbit_routines_for(Isa isa) {
#ifdef __x86_64__
    if (isa == ISA_AVX512) return &orbit_routines_avx512;
    if (isa == ISA_AVX2) return &orbit_routines_avx2;
#endif
    return isa == ISA_SCALAR ? NULL : &orbit_routines_baseline;
}
