/* A step of points that follow no reference, with their derivatives, in vectors of any width. */
#pragma once

#include "formula/derivative.h"

typedef struct {
    CVec z;
    DVec d;
    CVec c;
    Vec gain_norm, steps;
} UnperturbedLanes;

/* The step of a general formula, with its gain. */
INLINE UnperturbedLanes general_unperturbed_step(const UnperturbedLanes *from, const Step *step, int power,
                                                 Matrix seed) {
    const CVec before = cvec_fold_factors(from->z, step->before, (Complex){1, 1}),
               z = cvec_part_by_part(from->z, before), lower = cvec_power(z, power - 1),
               slope = power == 2 ? cvec_add(z, z) : cvec_scale(lower, vec_of(power)),
               raised = power == 2 ? (CVec){vec_mul_sub(z.im, z.im, z.re * z.re), slope.re * z.im}
                                   : cvec_mul(lower, z),
               after = cvec_fold_factors(raised, step->after, negation(step));
    return (UnperturbedLanes){
        .z = cvec_part_by_part_add(raised, after, from->c),
        .d = dvec_part_by_part_add(dvec_mul(dvec_part_by_part(from->d, before), slope), after, dvec_of(seed)),
        .gain_norm = cvec_norm(slope)};
}

/* That of z^P + c, whose gain leaves out P^2. */
INLINE UnperturbedLanes multibrot_unperturbed_step(const UnperturbedLanes *from, int power, Matrix seed) {
    const CVec z = from->z, lower = cvec_power(z, power - 1);
    const CVec slope = power == 2 ? cvec_add(z, z) : cvec_scale(lower, vec_of(power));
    return (UnperturbedLanes){.z = power == 2 ? cvec_square_add(z, slope, from->c)
                                              : cvec_mul_add(lower, z, from->c),
                              .d = dvec_mul_add(from->d, slope, dvec_of(seed)),
                              .gain_norm = cvec_norm(lower)};
}

INLINE UnperturbedLanes unperturbed_step(const UnperturbedLanes *from, const Step *step, int power,
                                         Matrix seed) {
    return WITH_FOLDS ? general_unperturbed_step(from, step, power ? power : step->power, seed)
                      : multibrot_unperturbed_step(from, power, seed);
}
