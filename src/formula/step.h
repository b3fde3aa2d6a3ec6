/* A step in doubles, and its derivative. */
#pragma once

#include "formula/formula.h"
#include "math/floatexp_parts.h"
#include "math/matrix.h"

static inline double sign_of(double x) { return (x > 0) - (x < 0); }

static inline Complex part_by_part(Complex z, Complex factors) {
    return (Complex){z.re * factors.re, z.im * factors.im};
}

static inline Complex folded(Complex z, Parts parts) {
    return (Complex){parts.re ? fabs(z.re) : z.re, parts.im ? fabs(z.im) : z.im};
}

static inline Complex negation(const Step *step) {
    return (Complex){step->negated.re ? -1 : 1, step->negated.im ? -1 : 1};
}

/* What the second fold is given: the power of the folded z. */
static inline FloatExp step_raise(const Step *step, FloatExp z) {
    return floatexp_make(complex_power(folded(z.mantissa, step->before), step->power),
                         z.exponent * step->power);
}

/* All but the c. */
static inline Complex step_without_c(const Step *step, Complex z) {
    return part_by_part(folded(complex_power(folded(z, step->before), step->power), step->after),
                        negation(step));
}

/* On which side of each crease a step passes: -1 or 1, or 0 on it. It is 1 where there is none. */
typedef struct {
    Complex before, after;
} Sides;

static inline Complex sides_of(Complex z, Parts parts) {
    return (Complex){parts.re ? sign_of(z.re) : 1, parts.im ? sign_of(z.im) : 1};
}

/* They may be wrong where a crease is nearer than doubles can tell. */
static inline Sides rough_sides(const Step *step, FloatExp z) {
    return (Sides){sides_of(z.mantissa, step->before),
                   any_part(step->after) ? sides_of(step_raise(step, z).mantissa, step->after)
                                         : (Complex){1, 1}};
}

/* Whether doubles hold a folded part of the power with too few digits to tell who crosses its crease. */
static inline bool raised_may_be_rough(const Step *step, FloatExp raised) {
    return (step->after.re && fabs(raised.mantissa.re) < 0x1p-3) ||
           (step->after.im && fabs(raised.mantissa.im) < 0x1p-3);
}

/* On a crease, it is the derivative on the side that the column for that part points to. */
static inline FloatExpMatrix fold_derivative(FloatExpMatrix d, Complex sides) {
    if (sides.re == 0) sides.re = copysign(1, d.across.mantissa.re);
    if (sides.im == 0) sides.im = copysign(1, d.up.mantissa.im);
    d.across.mantissa = part_by_part(d.across.mantissa, sides);
    d.up.mantissa = part_by_part(d.up.mantissa, sides);
    return d;
}

/* That of step_raise, given that of z. */
static inline FloatExpMatrix raised_derivative(const Step *step, Sides sides, FloatExp z, FloatExpMatrix d) {
    const FloatExp slope =
        floatexp_slope((FloatExp){folded(z.mantissa, step->before), z.exponent}, step->power);
    d = fold_derivative(d, sides.before);
    return (FloatExpMatrix){floatexp_mul(d.across, slope), floatexp_mul(d.up, slope)};
}

/* That of step_without_c. */
static inline FloatExpMatrix step_derivative(const Step *step, Sides sides, FloatExp z, FloatExpMatrix d) {
    return fold_derivative(fold_derivative(raised_derivative(step, sides, z, d), sides.after),
                           negation(step));
}

/* That of the next iterate. `seed` is that of c. It is quicker if the formula and the seed keep angles. */
static inline FloatExpMatrix next_derivative(const Step *step, Sides sides, FloatExp z, FloatExpMatrix d,
                                             FloatExpMatrix seed, bool keeps_angles) {
    return keeps_angles ? floatexp_matrix_of(floatexp_add(
                              floatexp_mul(d.across, floatexp_slope(z, step->power)), seed.across))
                        : floatexp_matrix_add(step_derivative(step, sides, z, d), seed);
}

/* The complex derivative that would give an escaped z the same distance and normal. */
static inline Complex escape_derivative(Complex z, Matrix d) {
    const Complex gradient = matrix_apply(matrix_transpose(d), complex_scale(z, 1 / complex_norm(z)));
    return complex_mul(z, complex_conjugate(gradient));
}

/* A point of an orbit as a step's creases see it: each part with all of its digits, however small. */
typedef struct {
    FloatExpParts z, raised; /* the second only where the step folds it */
} CreasePoint;
