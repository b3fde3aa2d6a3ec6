/* Floatexp numbers part by part, as MPFR holds them. */
#pragma once

#include "math/floatexp.h"

#include <stdbool.h>
#include <stdio.h>

#include <mpfr.h>

static inline FloatExp floatexp_from_mpfr(const mpfr_t x) {
    long exponent;
    const double mantissa = mpfr_get_d_2exp(&exponent, x, MPFR_RNDN);
    return floatexp_real(mantissa, exponent);
}

/* A complex number whose parts each have an exponent of their own: one part may be far below the other. */
typedef struct {
    FloatExp re, im; /* each real */
} FloatExpParts;

static inline FloatExp floatexp_from_parts(FloatExpParts parts) {
    return floatexp_add(parts.re, (FloatExp){{0, parts.im.mantissa.re}, parts.im.exponent});
}

static inline FloatExpParts parts_of(FloatExp z) {
    return (FloatExpParts){floatexp_real(z.mantissa.re, z.exponent),
                           floatexp_real(z.mantissa.im, z.exponent)};
}

/* A part that is too small for a double becomes 0. */
static inline Complex doubles_from_parts(FloatExpParts parts) {
    return (Complex){floatexp_at(parts.re, 0).re, floatexp_at(parts.im, 0).re};
}

/* A double does not hold a smaller part well. */
#define SMALLEST_PART 0x1p-900

static inline bool has_tiny_part(const FloatExpParts *value) {
    const int64_t least = exponent_of(SMALLEST_PART);
    return (value->re.mantissa.re != 0 && value->re.exponent < least) ||
           (value->im.mantissa.re != 0 && value->im.exponent < least);
}
