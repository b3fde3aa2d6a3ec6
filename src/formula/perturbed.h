/* A step of offsets z from a reference point Z, in vectors of any width. */
#pragma once

#include "formula/derivative.h"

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
INLINE Crease floatexp_crease_at(bool folds, FloatExp part, Vec exponent) {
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

INLINE CreasePair floatexp_creases_at(Parts folds, FloatExpParts point, Vec exponent) {
    return (CreasePair){floatexp_crease_at(folds.re, point.re, exponent),
                        floatexp_crease_at(folds.im, point.im, exponent)};
}

INLINE CVec fold_offset(CreasePair creases, CVec z, CVec *factors) {
    return (CVec){fold_part(creases.re, z.re, &factors->re), fold_part(creases.im, z.im, &factors->im)};
}

/* What an offset in plain doubles carries from step to step. */
typedef struct {
    CVec z;
    DVec d;
    Vec gain_norm;
} PerturbedLanes;

INLINE PerturbedLanes multibrot_perturbed_step(PerturbedLanes from, CVec here, CVec c, DVec seed, int power,
                                               bool with_c) {
    const StepFactors factors = step_factors(here, cvec_add(here, from.z), power);
    return (PerturbedLanes){with_c ? cvec_mul_add(from.z, factors.chord, c) : cvec_mul(from.z, factors.chord),
                            with_c ? dvec_mul_add(from.d, factors.slope, seed)
                                   : dvec_mul(from.d, factors.slope),
                            from.gain_norm * cvec_norm(factors.slope)};
}

/* What such offsets share in a step of a general formula. */
typedef struct {
    CreasePair before, after;
    CVec reference, negation; /* the first is folded */
    int power;
    bool folds_after;
} Folding;

INLINE PerturbedLanes general_perturbed_step(PerturbedLanes from, const Folding *folding, CVec c, DVec seed) {
    CVec before, after = folding->negation;
    CVec z = fold_offset(folding->before, from.z, &before);
    const StepFactors factors =
        step_factors(folding->reference, cvec_add(folding->reference, z), folding->power);
    z = cvec_mul(z, factors.chord);
    if (folding->folds_after) {
        z = fold_offset(folding->after, z, &after);
        after = cvec_part_by_part(after, folding->negation);
    }
    return (PerturbedLanes){
        cvec_part_by_part_add(z, folding->negation, c),
        dvec_part_by_part_add(dvec_mul(dvec_part_by_part(from.d, before), factors.slope), after, seed),
        from.gain_norm * cvec_norm(factors.slope)};
}

INLINE void fold_floatexp(Parts folds, FloatExpParts point, FloatExpVec *z, FloatExpDVec *d) {
    if (!any_part(folds)) return;
    CVec factors;
    z->mantissa = fold_offset(floatexp_creases_at(folds, point, z->exponent), z->mantissa, &factors);
    d->mantissa = dvec_part_by_part(d->mantissa, factors);
}
