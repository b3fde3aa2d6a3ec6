/* Wide numbers part by part, as MPFR holds them. */
#pragma once

#include "math/wide.h"

#include <stdbool.h>
#include <stdio.h>

#include <mpfr.h>

static inline Wide wide_from_mpfr(const mpfr_t x) {
    long exponent;
    const double mantissa = mpfr_get_d_2exp(&exponent, x, MPFR_RNDN);
    return wide_real(mantissa, exponent);
}

/* A complex number whose parts each have an exponent of their own: one part may be far below the other. */
typedef struct {
    Wide re, im; /* each real */
} WideParts;

static inline Wide wide_from_parts(WideParts parts) {
    return wide_add(parts.re, (Wide){{0, parts.im.mantissa.re}, parts.im.exponent});
}

static inline WideParts parts_of(Wide z) {
    return (WideParts){wide_real(z.mantissa.re, z.exponent), wide_real(z.mantissa.im, z.exponent)};
}

/* A part that is too small for a double becomes 0. */
static inline Complex doubles_from_parts(WideParts parts) {
    return (Complex){wide_at(parts.re, 0).re, wide_at(parts.im, 0).re};
}

/* A double does not hold a smaller part well. */
#define SMALLEST_PART 0x1p-900

static inline bool has_tiny_part(const WideParts *value) {
    const int64_t least = exponent_of(SMALLEST_PART);
    return (value->re.mantissa.re != 0 && value->re.exponent < least) ||
           (value->im.mantissa.re != 0 && value->im.exponent < least);
}
