/* The fast paths of reference orbits, as built for one instruction set. */
#pragma once

#include "base/system/isa.h"
#include "formula/approximation.h"
#include "orbit/arithmetic/digit_point.h"
#include "orbit/arithmetic/limb_point.h"

typedef struct {
    const char *name;
    int lanes;
    /* The precisions at which each way of squaring is the fastest. MPFR is, in any gap between them. */
    int64_t most_limb_bits, most_column_bits, least_transform_bits;
    LimbSquarer *square_limbs;
    DigitSquarer *square_by_columns, *square_by_transform;
    /* The approximation through each span's points. One that does not fit in doubles fails
     * approx_from_doubles. */
    void (*approximate_spans)(DoubleApproximation *approxes, const Span *spans, int count, int power,
                              double escape_radius);
} OrbitRoutines;

/* For an instruction set that isa_resolve gave. It is NULL for ISA_SCALAR, which takes every plain path. */
const OrbitRoutines *orbit_routines_for(Isa isa);
