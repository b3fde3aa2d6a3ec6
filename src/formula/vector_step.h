/* A step without derivatives, in vectors of any width. */
#pragma once

#include "formula/step.h"
#include "math/vector_math.h"

INLINE CVec cvec_part_by_part(CVec z, CVec factors) { return (CVec){z.re * factors.re, z.im * factors.im}; }

INLINE CVec cvec_apply(Matrix m, CVec z) {
    return cvec_add(cvec_scale(cvec_of(m.across), z.re), cvec_scale(cvec_of(m.up), z.im));
}

/* The factors that fold those parts of z, and then give them the `signs`. */
INLINE CVec cvec_fold_factors(CVec z, Parts parts, Complex signs) {
    return (CVec){
        vec_select(vec_less(z.re, vec_of(parts.re ? 0 : -INFINITY)), vec_of(-signs.re), vec_of(signs.re)),
        vec_select(vec_less(z.im, vec_of(parts.im ? 0 : -INFINITY)), vec_of(-signs.im), vec_of(signs.im))};
}

INLINE CVec cvec_fold_before(const Step *step, CVec z) {
    return cvec_part_by_part(z, cvec_fold_factors(z, step->before, (Complex){1, 1}));
}

INLINE CVec cvec_fold_after(const Step *step, CVec raised) {
    return cvec_part_by_part(raised, cvec_fold_factors(raised, step->after, negation(step)));
}

INLINE CVec cvec_step_without_c(const Step *step, CVec z) {
    return cvec_fold_after(step, cvec_power(cvec_fold_before(step, z), step->power));
}

/* The step with every operation rounded as a float's would be. */
INLINE CVec single_step(const Step *step, CVec z, CVec c) {
    CVec product = z = cvec_fold_before(step, z);
    for (int k = 1; k < step->power; k++)
        product = (CVec){vec_to_single(vec_to_single(product.re * z.re) - vec_to_single(product.im * z.im)),
                         vec_to_single(vec_to_single(product.re * z.im) + vec_to_single(product.im * z.re))};
    product = cvec_fold_after(step, product);
    return (CVec){vec_to_single(product.re + c.re), vec_to_single(product.im + c.im)};
}
