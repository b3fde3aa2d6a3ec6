/* A run: many steps of a pixel's offset z from the reference, as one polynomial.
 *
 *     t  = z + 2^shift_exponent c (shift + bend e)        where e = 2^drift_exponent c
 *     v  = 2^in_exponent t (1 + drift e)
 *     z' = 2^out_exponent v (series[0] + series[1] v + ...)
 *
 * Most of what c does happens before z has grown, so it amounts to a shift of z. That leaves a series in one
 * variable, which can have a high degree at little cost. Every coefficient is of ordinary size.
 *
 * With the bounds below, the terms left out are, relative to z', at most (a t)^RUN_DEGREE + b c (a t + b c).
 *
 * While no crease is crossed, a folded step is a power of z or of its conjugate, so the series carries over:
 *
 *     t  = z + 2^shift_exponent (shift c + mirror_shift conj(c))
 *
 * and z' may be conjugated at the end. That leaves out (a t)^RUN_DEGREE + b c. */
#pragma once

#include "formula/step.h"

enum { RUN_DEGREE = 5 };

/* An offset t crosses no crease of a run while log2 of it and `log_bound` add up to less than 0.
 *
 * An orbit that keeps close to the real axis is always near that crease. But so are the pixels, and the steps
 * take them to the same side of it as the reference, unless c outweighs their imaginary parts. So for those
 * that enter on `side`, well clear of c, the other bound is enough. */
typedef struct {
    float log_bound, log_bound_off_axis;
    int8_t side, exit_side; /* 0 unless the run begins by the axis, and unless it stays there */
} Creases;

typedef struct {
    /* Mantissas, in [1, 2), of the bounds: a = nonlinearity * 2^in_exponent, b = drift_bound *
     * 2^drift_exponent, and on the shift. */
    float nonlinearity, drift_bound, shift_bound;
    float log_mantissa; /* roughly, of the first */
    int32_t in_exponent, drift_exponent, shift_exponent, out_exponent;
    Complex series[RUN_DEGREE];
    Complex shift;
    union {
        struct {
            Complex drift, bend;
        };
        struct { /* for a folded formula */
            Complex mirror_shift;
            Creases creases;
            bool mirrors;
        };
    };
} Run;

/* The single step from the reference point `z`, which must be neither 0 nor beyond the escape radius. */
Run run_of_step(Wide z, int power, double escape_radius);

/* In a folded run, what c adds to t, in the unit of the shift. */
static inline Matrix run_shift(const Run *run) { return matrix_from_halves(run->shift, run->mirror_shift); }

/* The factor by which the run enlarges a small offset. */
static inline Wide run_gain(const Run *run) {
    return wide_make(run->series[0], run->in_exponent + run->out_exponent);
}

static inline double run_log_gain(const Run *run) {
    return run->in_exponent + run->out_exponent + log2(complex_norm(run->series[0])) / 2;
}

/* Points of an orbit that follow each other. */
typedef struct {
    const Complex *points;
    int count;
} Span;

/* A run whose exponents are all 0, and whose bounds are the numbers themselves. */
typedef struct {
    Complex series[RUN_DEGREE], shift, drift, bend;
    double nonlinearity, drift_bound, shift_bound;
} PlainRun;

/* Returns false if doubles may have run out of range on the way to it. */
bool run_from_plain(Run *run, const PlainRun *plain);

/* `first`, and after it `second`. */
Run run_compose(const Run *first, const Run *second);

/* All of that but the terms in c. */
Run run_compose_without_c(const Run *first, const Run *second);
