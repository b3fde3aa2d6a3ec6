/* Many steps of a pixel's offset z from the reference, as one polynomial. It is a bilinear approximation
 * (BLA), z' = A z + B c, carried to higher orders:
 *
 *     t  = z + 2^shift_exponent c (shift + shift_change e)        where e = 2^drift_exponent c
 *     v  = 2^in_exponent t (1 + drift e)
 *     z' = 2^out_exponent v (series[0] + series[1] v + ...)
 *
 * Most of what c does happens before z has grown, so it amounts to a shift of z. That leaves a series in one
 * variable, which can have a high degree at little cost. Every coefficient is of ordinary size.
 *
 * With the bounds below, the terms left out are, relative to z', at most (a t)^APPROX_DEGREE + b c (a t + b
 * c).
 *
 * While no crease is crossed, a step with folds is a power of z or of its conjugate, so the series carries
 * over:
 *
 *     t  = z + 2^shift_exponent (shift c + mirror_shift conj(c))
 *
 * and z' may be conjugated at the end. That leaves out (a t)^APPROX_DEGREE + b c. */
#pragma once

#include "formula/step.h"

enum { APPROX_DEGREE = 5 };

/* An offset t crosses no crease of an approximation while log2 of it and `log_bound` add up to less than 0.
 *
 * An orbit that keeps close to the real axis is always near that crease. But so are the pixels, and the steps
 * take them to the same side of it as the reference, unless c outweighs their imaginary parts. So for those
 * that enter on `side`, well clear of c, the other bound is enough. */
typedef struct {
    float log_bound, log_bound_off_axis;
    int8_t side, exit_side; /* 0 unless the approximation begins by the axis, and unless it stays there */
} Creases;

typedef struct {
    /* Mantissas, in [1, 2), of the bounds: a = nonlinearity * 2^in_exponent, b = drift_bound *
     * 2^drift_exponent, and on the shift. */
    float nonlinearity, drift_bound, shift_bound;
    float log_mantissa; /* roughly, of the first */
    int32_t in_exponent, drift_exponent, shift_exponent, out_exponent;
    Complex series[APPROX_DEGREE];
    Complex shift;
    union {
        struct {
            Complex drift, shift_change;
        };
        struct { /* for a general formula */
            Complex mirror_shift;
            Creases creases;
            bool mirrors;
        };
    };
} Approximation;

/* The single step from the reference point `z`, which must be neither 0 nor beyond the escape radius. */
Approximation approx_of_step(FloatExp z, int power, double escape_radius);

/* For a general formula: what c adds to t, in the unit of the shift. */
static inline Matrix approx_shift(const Approximation *approx) {
    return matrix_from_halves(approx->shift, approx->mirror_shift);
}

/* The factor by which the approximation enlarges a small offset. */
static inline FloatExp approx_gain(const Approximation *approx) {
    return floatexp_make(approx->series[0], approx->in_exponent + approx->out_exponent);
}

static inline double approx_log_gain(const Approximation *approx) {
    return approx->in_exponent + approx->out_exponent + log2(complex_norm(approx->series[0])) / 2;
}

/* Points of an orbit that follow each other. */
typedef struct {
    const Complex *points;
    int count;
} Span;

/* An approximation whose exponents are all 0, and whose bounds are the numbers themselves. */
typedef struct {
    Complex series[APPROX_DEGREE], shift, drift, shift_change;
    double nonlinearity, drift_bound, shift_bound;
} DoubleApproximation;

/* Returns false if doubles may have run out of range on the way to it. */
bool approx_from_doubles(Approximation *approx, const DoubleApproximation *doubles);

/* `first`, and after it `second`. */
Approximation approx_compose(const Approximation *first, const Approximation *second);

/* All of that but the terms in c. */
Approximation approx_compose_without_c(const Approximation *first, const Approximation *second);
