/* Part of the kernel template: plain steps, z <- (Z + z)^P - Z^P + c. */
#pragma once

#include "kernel/group.h"

/* The range of the group's norms after a move. */
typedef struct {
    Vec least, most;
} NormRange;

INLINE NormRange no_norms(void) { return (NormRange){vec_of(INFINITY), vec_of(0)}; }

INLINE void note_norm(Group *group, int lane, Vec norm, NormRange *range) {
    vec_store(group->norms + lane, norm);
    range->least = vec_min(norm, range->least);
    range->most = vec_max(norm, range->most);
}

/* Pauldelbrot's test: Z + z has lost digits where its norm is under this share of Z's. Rebasing is cheap, so
 * it is done sooner than a new reference would be worth. */
INLINE double glitch_share(const Group *group) { return group->job->remedy == GLITCH_AUTO ? 0x1p-8 : 1e-6; }

INLINE double glitch_norm(const Group *group) {
    return group->wide ? 0 : glitch_share(group) * complex_norm(reference_point(group));
}

INLINE void note_wide_norm(Group *group, int lane, WideVec reference, WideVec z, NormRange *range) {
    const WideVec sum = wvec_add(reference, z);
    const Vec norm = cvec_norm(sum.mantissa);
    const Mask glitch = vec_less(norm, cvec_norm(wvec_at(reference, sum.exponent)) * glitch_share(group));
    note_norm(group, lane, vec_select(glitch, vec_of(-1), norm * vec_power_of_two(2 * sum.exponent)), range);
}

/* Whether any pixel has escaped or is glitched. */
INLINE bool is_eventful(const Group *group, NormRange range) {
    const double radius = group->job->escape_radius;
    return mask_lanes(vec_less(range.least, vec_of(glitch_norm(group))) |
                      vec_less(vec_of(radius * radius), range.most));
}

/* With w = Z + z: `chord` is (w^P - Z^P) / z, free of cancellation, and `slope` is P w^(P-1). */
typedef struct {
    CVec chord, slope;
} StepFactors;

INLINE StepFactors step_factors(CVec reference, CVec sum, int power, bool perturbed) {
    CVec chord = cvec_add(reference, sum), sum_power = sum;
    for (int k = 2; k < power; k++) {
        sum_power = cvec_mul(sum_power, sum);
        chord = cvec_mul_add(chord, reference, sum_power);
    }
    const CVec slope = power == 2 ? cvec_add(sum, sum) : cvec_scale(sum_power, vec_of(power));
    return (StepFactors){perturbed ? chord : sum_power, slope};
}

/* z^P + c with every operation rounded as a float's would be. */
INLINE CVec single_step(CVec z, CVec c, int power) {
    CVec product = z;
    for (int k = 1; k < power; k++)
        product = (CVec){vec_to_single(vec_to_single(product.re * z.re) - vec_to_single(product.im * z.im)),
                         vec_to_single(vec_to_single(product.re * z.im) + vec_to_single(product.im * z.re))};
    return (CVec){vec_to_single(product.re + c.re), vec_to_single(product.im + c.im)};
}

INLINE NormRange narrow_step(Group *group, int power, Arithmetic arithmetic, bool with_c) {
    Row *rows = group->rows;
    const bool perturbed = arithmetic == ARITHMETIC_PERTURBED;
    const CVec here = cvec_of(reference_point(group));
    group->index++;
    const CVec next = cvec_of(reference_point(group));
    const CVec seed = cvec_of(group->job->julia ? (Complex){0, 0} : wide_at(group->batch->pixel, 0));
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        CVec z = load_complex(rows, Z_RE, lane), d = load_complex(rows, D_RE, lane);
        const StepFactors factors = step_factors(here, perturbed ? cvec_add(here, z) : z, power, perturbed);
        if (arithmetic == ARITHMETIC_SINGLE)
            z = single_step(z, load_complex(rows, C_RE, lane), power);
        else
            z = with_c ? cvec_mul_add(z, factors.chord, load_complex(rows, C_RE, lane))
                       : cvec_mul(z, factors.chord);
        d = with_c ? cvec_mul_add(d, factors.slope, seed) : cvec_mul(d, factors.slope);
        store_complex(rows, Z_RE, lane, z);
        store_complex(rows, D_RE, lane, d);
        store(rows, GAIN, lane, load(rows, GAIN, lane) * cvec_norm(factors.slope));
        note_norm(group, lane, cvec_norm(perturbed ? cvec_add(next, z) : z), &range);
    }
    return range;
}

INLINE NormRange wide_step(Group *group, int power) {
    Row *rows = group->rows;
    const WideVec here = wvec_of(wide_reference_point(group));
    group->index++;
    const WideVec next = wvec_of(wide_reference_point(group)), seed = wvec_of(group->batch->pixel);
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        WideVec z = load_wide(rows, Z_RE, lane), d = load_wide(rows, D_RE, lane);
        const WideVec sum = wvec_add(here, z);
        const StepFactors factors = step_factors(wvec_at(here, sum.exponent), sum.mantissa, power, true);
        const Vec exponent = sum.exponent * (double)(power - 1);
        z = (WideVec){cvec_mul(z.mantissa, factors.chord), z.exponent + exponent};
        d = (WideVec){cvec_mul(d.mantissa, factors.slope), d.exponent + exponent};
        if (!group->job->julia) {
            z = wvec_add(z, load_wide_c(group, lane));
            d = wvec_add(d, seed);
        }
        z = wvec_normalize(z);
        store_wide(rows, Z_RE, lane, z);
        store_wide(rows, D_RE, lane, wvec_normalize(d));
        store(rows, GAIN, lane, load(rows, GAIN, lane) * cvec_norm(factors.slope));
        store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + 2 * exponent);
        note_wide_norm(group, lane, next, z, &range);
    }
    return range;
}

/* A step from so near 0 may take a narrow group out of its range, so an audit comes first. */
INLINE bool is_at_deep_dip(const Group *group) {
    return group->track->orbit && complex_norm(reference_point(group)) < 0x1p-32;
}

INLINE bool steps_of_kind(Group *group, int64_t most, int power, Arithmetic arithmetic, bool with_c,
                          bool wide) {
    for (const int64_t end = group->index + most;;) {
        if (is_eventful(group,
                        wide ? wide_step(group, power) : narrow_step(group, power, arithmetic, with_c)))
            return true;
        if (group->index == end || is_at_deep_dip(group)) return false;
    }
}

INLINE bool steps_of_power(Group *group, int64_t most, int power) {
    const Arithmetic arithmetic = group->job->arithmetic;
    if (arithmetic == ARITHMETIC_SINGLE)
        return steps_of_kind(group, most, power, ARITHMETIC_SINGLE, true, false);
    if (arithmetic == ARITHMETIC_DOUBLE)
        return steps_of_kind(group, most, power, ARITHMETIC_DOUBLE, true, false);
    if (group->wide) return steps_of_kind(group, most, power, ARITHMETIC_PERTURBED, true, true);
    if (group->has_narrow_c) return steps_of_kind(group, most, power, ARITHMETIC_PERTURBED, true, false);
    return steps_of_kind(group, most, power, ARITHMETIC_PERTURBED, false, false);
}

/* Takes between 1 and `most` steps. Returns true if the last was eventful. */
static bool take_steps(Group *group, int64_t most) {
    const int64_t start = group->index;
    const int power = group->job->power;
    if (group->at_origin) most = 1;
    const bool eventful = power == 2   ? steps_of_power(group, most, 2)
                          : power == 3 ? steps_of_power(group, most, 3)
                                       : steps_of_power(group, most, power);
    if (group->at_origin) reset_gain(group);
    group->at_origin = false;
    group->elapsed += group->index - start;
    group->tally.steps += (group->index - start) * group->count;
    return eventful;
}
