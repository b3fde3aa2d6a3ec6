/* A step in vectors of any width: of a whole point, and of its offset z from a reference point Z. */
#pragma once

#include "math/vector_math.h"

/* With w = Z + z: `chord` is (w^P - Z^P) / z, free of cancellation, and `slope` is P w^(P-1). */
typedef struct {
    CVec chord, slope;
} StepFactors;

INLINE StepFactors step_factors(CVec reference, CVec sum, int power) {
    CVec chord = cvec_add(reference, sum), sum_power = sum;
    for (int k = 2; k < power; k++) {
        sum_power = cvec_mul(sum_power, sum);
        chord = cvec_mul_add(chord, reference, sum_power);
    }
    const CVec slope = power == 2 ? cvec_add(sum, sum) : cvec_scale(sum_power, vec_of(power));
    return (StepFactors){chord, slope};
}

/* z^P + c with every operation rounded as a float's would be. */
INLINE CVec single_step(CVec z, CVec c, int power) {
    CVec product = z;
    for (int k = 1; k < power; k++)
        product = (CVec){vec_to_single(vec_to_single(product.re * z.re) - vec_to_single(product.im * z.im)),
                         vec_to_single(vec_to_single(product.re * z.im) + vec_to_single(product.im * z.re))};
    return (CVec){vec_to_single(product.re + c.re), vec_to_single(product.im + c.im)};
}
