/* The terms of the triangle-inequality and curvature averages, in vectors of any width. Each measures the
 * step that leaves z, so it needs no other point of the orbit, and lies between 0 and 1. */
#pragma once

#include "trap/measure.h"

/* Where abs(w + c) lies between its bounds, in a form that is free of cancellation. */
INLINE Vec triangle_term(CVec z, CVec c, int power) {
    const CVec w = cvec_power(z, power);
    const Vec w_size = length_of(w.re, w.im), c_size = length_of(c.re, c.im), tiny = vec_of(0x1p-500);
    const Vec cosine = vec_mul_add(w.re, c.re, w.im * c.im) / vec_max(w_size * c_size, tiny);
    const Vec sum_size = length_of(w.re + c.re, w.im + c.im);
    return vec_min(vec_max(w_size, c_size) * positive_part(1 + cosine) /
                       vec_max(sum_size + vec_abs(w_size - c_size), tiny),
                   vec_of(1));
}

/* The orbit's turn at the next point y is the argument of (y^P - z^P) / (y - z). */
INLINE Vec curvature_term(CVec z, CVec c, int power) {
    CVec next = cvec_add(cvec_power(z, power), c);
    const Vec scale = 1 / (vec_sqrt(cvec_norm(next) + cvec_norm(z)) + 0x1p-500);
    next = cvec_scale(next, scale), z = cvec_scale(z, scale);
    CVec chord = cvec_add(z, next), next_power = next;
    for (int k = 2; k < power; k++) {
        next_power = cvec_mul(next_power, next);
        chord = cvec_mul_add(chord, z, next_power);
    }
    /* An orbit that lands on a fixed point turns by an angle that doubles cannot tell. */
    return vec_select(vec_less(cvec_norm(chord), vec_of(0x1p-40)), vec_of(0.5),
                      vec_abs(cvec_argument(chord)) * M_1_PI);
}

INLINE Vec step_term(const Trap *trap, CVec z, CVec c) {
    return trap->shape == SHAPE_TRIANGLE ? triangle_term(z, c, trap->formula_power)
                                         : curvature_term(z, c, trap->formula_power);
}

/* These averages owe their look to the far points, so those count in full. The last one fades in instead. */
INLINE Vec entry_weight(Vec age) { return vec_max(vec_min(age - 1, vec_of(1)), vec_of(0x1p-60)); }
