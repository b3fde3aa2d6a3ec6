/* A step of offsets z from a reference point Z, in vectors of any width. */
#pragma once

#include "formula/whole.h"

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

/* The fold of one part of an offset, given that part of the reference. */
typedef struct {
    Vec side;  /* of the crease, on which the reference lies */
    Vec depth; /* minus its distance from it, or minus infinity if there is none */
} Crease;

INLINE Crease crease_at(bool folds, double part) {
    return (Crease){vec_of(folds && part < 0 ? -1 : 1), vec_of(folds ? -fabs(part) : -INFINITY)};
}

/* For offsets in the unit 2^exponent. */
INLINE Crease wide_crease_at(bool folds, Wide part, Vec exponent) {
    Crease crease = crease_at(folds, part.mantissa.re);
    if (folds) crease.depth *= vec_power_of_two((double)part.exponent - exponent);
    return crease;
}

/* Gives abs(X + x) - abs(X), free of cancellation, and the factor that its derivative takes. */
INLINE Vec fold_part(Crease crease, Vec x, Vec *factor) {
    const Vec outward = x * crease.side;
    const Mask crosses = vec_less(outward, crease.depth);
    *factor = vec_select(crosses, -crease.side, crease.side);
    return vec_select(crosses, 2 * crease.depth - outward, outward);
}

typedef struct {
    Crease re, im;
} CreasePair;

INLINE CreasePair creases_at(Parts folds, Complex point) {
    return (CreasePair){crease_at(folds.re, point.re), crease_at(folds.im, point.im)};
}

INLINE CreasePair wide_creases_at(Parts folds, WideParts point, Vec exponent) {
    return (CreasePair){wide_crease_at(folds.re, point.re, exponent),
                        wide_crease_at(folds.im, point.im, exponent)};
}

INLINE CVec fold_offset(CreasePair creases, CVec z, CVec *factors) {
    return (CVec){fold_part(creases.re, z.re, &factors->re), fold_part(creases.im, z.im, &factors->im)};
}
