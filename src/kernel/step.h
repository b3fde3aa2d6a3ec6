/* Part of the kernel template: plain steps, z <- (Z + z)^P - Z^P + c, with any folds. */
#pragma once

#include "formula/perturbed.h"
#include "kernel/direct.h"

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

INLINE double glitch_norm(const Group *group) {
    if (!group->track->orbit) return direct_dip_norm(group);
    return group->wide ? 0 : group->glitch_share * complex_norm(reference_point(group));
}

/* A glitch is noted as -1. A pixel that has escaped is not glitched, however much further out the reference
 * is.
 */
INLINE void note_wide_norm(Group *group, int lane, FloatExpVec reference, FloatExpVec z, NormRange *range) {
    const FloatExpVec sum = fxvec_add(reference, z);
    const double radius = group->job->escape_radius;
    const Vec scaled = cvec_norm(sum.mantissa), norm = scaled * vec_power_of_two(2 * sum.exponent);
    const Mask glitch = vec_less(scaled, cvec_norm(fxvec_at(reference, sum.exponent)) * group->glitch_share) &
                        vec_less(norm, vec_of(radius * radius));
    note_norm(group, lane, vec_select(glitch, vec_of(-1), norm), range);
}

INLINE bool is_outside(NormRange range, double least, double most) {
    return mask_lanes(vec_less(range.least, vec_of(least)) | vec_less(vec_of(most), range.most));
}

/* Whether any pixel has escaped or is glitched. */
INLINE bool is_eventful(const Group *group, NormRange range) {
    return is_outside(range, glitch_norm(group), group->job->escape_radius * group->job->escape_radius);
}

/* A step from so near 0 may take a narrow group out of its range, so an audit comes first. */
#define DEEP_DIP_NORM 0x1p-32

INLINE bool is_at_deep_dip(const Group *group) {
    return group->track->orbit && complex_norm(reference_point(group)) < DEEP_DIP_NORM;
}

INLINE PerturbedLanes load_narrow(const Row *rows, int lane) {
    return (PerturbedLanes){load_complex(rows, Z_RE, lane), load_d(rows, lane), load(rows, GAIN, lane)};
}

INLINE void store_narrow(Row *rows, int lane, PerturbedLanes lanes) {
    store_complex(rows, Z_RE, lane, lanes.z);
    store_d(rows, lane, lanes.d);
    store(rows, GAIN, lane, lanes.gain);
}

INLINE Folding folding_at(const Group *group, const Step *step, int64_t index, Complex point, int power) {
    const Complex reference = folded(point, step->before);
    Complex raised = {0, 0};
    if (any_part(step->after)) {
        raised = complex_power(reference, power);
        if (raised_may_be_rough(step, floatexp_make(raised, 0)))
            raised = doubles_from_parts(orbit_crease_point(group->track->orbit, step, index, point).raised);
    }
    return (Folding){creases_at(step->before, point),
                     creases_at(step->after, raised),
                     cvec_of(reference),
                     cvec_of(negation(step)),
                     power,
                     any_part(step->after)};
}

/* A power of 0 is that of each step. `lookout` may be NULL. */
INLINE bool narrow_steps(Group *group, int64_t most, int power, bool with_c, Lookout *lookout) {
    Row *rows = group->rows;
    const Complex *first = group->window.point, *point = first, *end = point + most;
    const DVec seed = dvec_of(matrix_scale(group->narrow_seed, group->has_narrow_c));
    const Vec c_share = vec_of(group->has_narrow_c);
    int phase = phase_of(group);
    const double share = group->glitch_share,
                 escape_norm = group->job->escape_radius * group->job->escape_radius;
    const int count = group->count;
    bool eventful, at_dip;
    do {
        const CVec here = cvec_of(point[0]), next = cvec_of(point[1]);
        const Vec taken = vec_of((double)(point - first));
        const Step *step = &group->job->formula.steps[phase];
        const Folding folding = FOLDED ? folding_at(group, step, group->index + (point - first), *point,
                                                    power ? power : step->power)
                                       : (Folding){.power = 0};
        phase = next_phase(group, phase);
        const double next_norm = complex_norm(*++point);
        NormRange range = no_norms();
        for (int lane = 0; lane < count; lane += LANES) {
            const PerturbedLanes from = load_narrow(rows, lane);
            const CVec sum = cvec_add(here, from.z);
            if (lookout)
                look_at(lookout, lane, every_lane(), sum, from.d, cvec_norm(sum), cvec_norm(sum), taken);
            const CVec c = load_complex(rows, C_RE, lane);
            const PerturbedLanes lanes =
                FOLDED ? general_perturbed_step(from, &folding, cvec_scale(c, c_share), seed)
                       : multibrot_perturbed_step(from, here, c, seed, power, with_c);
            store_narrow(rows, lane, lanes);
            note_norm(group, lane, cvec_norm(cvec_add(next, lanes.z)), &range);
        }
        eventful = is_outside(range, share * next_norm, escape_norm);
        at_dip = next_norm < DEEP_DIP_NORM;
    } while (!eventful && !at_dip && point != end);
    group->index += point - first;
    group->window.point = point;
    return eventful;
}

INLINE NormRange wide_step(Group *group, int power, Lookout *lookout, int64_t taken) {
    Row *rows = group->rows;
    const Step *step = formula_step(&group->job->formula, FOLDED ? phase_of(group) + taken : 0);
    const FloatExp point = wide_reference_point(group);
    const CreasePoint seen =
        FOLDED && step_has_creases(step)
            ? orbit_crease_point(group->track->orbit, step, group->index, reference_point(group))
            : (CreasePoint){.z = {point, point}};
    const FloatExpVec unfolded = fxvec_of(point),
                      here = FOLDED
                                 ? fxvec_of((FloatExp){folded(point.mantissa, step->before), point.exponent})
                                 : unfolded;
    if (FOLDED && !power) power = step->power;
    group->index++, group->window.point++;
    const FloatExpVec next = fxvec_of(wide_reference_point(group));
    const FloatExpDVec seed = wide_seed(group);
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        FloatExpVec z = load_wide_z(rows, lane);
        FloatExpDVec d = load_wide_d(rows, lane);
        if (lookout)
            look_at_wide(lookout, lane, every_lane(), fxvec_add(unfolded, z), d, vec_of((double)taken));
        if (FOLDED) fold_floatexp(step->before, seen.z, &z, &d);
        const FloatExpVec sum = fxvec_add(here, z);
        const StepFactors factors = step_factors(fxvec_at(here, sum.exponent), sum.mantissa, power);
        const Vec exponent = sum.exponent * (double)(power - 1);
        z = (FloatExpVec){cvec_mul(z.mantissa, factors.chord), z.exponent + exponent};
        d = (FloatExpDVec){dvec_mul(d.mantissa, factors.slope), d.exponent + exponent};
        if (FOLDED) {
            fold_floatexp(step->after, seen.raised, &z, &d);
            z.mantissa = cvec_part_by_part(z.mantissa, cvec_of(negation(step)));
            d.mantissa = dvec_part_by_part(d.mantissa, cvec_of(negation(step)));
        }
        if (!group->job->julia) {
            z = fxvec_add(z, load_wide_c(group, lane));
            d = fxdvec_add(d, seed);
        }
        z = fxvec_normalize(z);
        store_wide_z(rows, lane, z);
        store_wide_d(rows, lane, fxdvec_normalize(d));
        store(rows, GAIN, lane, load(rows, GAIN, lane) * cvec_norm(factors.slope));
        store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + 2 * exponent);
        note_wide_norm(group, lane, next, z, &range);
    }
    return range;
}

INLINE bool wide_steps(Group *group, int64_t most, int power, Lookout *lookout) {
    for (int64_t taken = 0;;) {
        if (is_eventful(group, wide_step(group, power, lookout, taken))) return true;
        if (++taken == most || is_at_deep_dip(group)) return false;
    }
}

INLINE bool steps_of_power(Group *group, int64_t most, int power, Lookout *lookout) {
    if (group->wide) return wide_steps(group, most, power, lookout);
    return FOLDED || group->has_narrow_c ? narrow_steps(group, most, power, true, lookout)
                                         : narrow_steps(group, most, power, false, lookout);
}

INLINE bool take_perturbed_steps(Group *group, int64_t most, Lookout *lookout) {
    const int64_t start = group->index;
    const int power = group->common_power;
    if (group->window.last - start < most)
        widen_window(group), most = least_of(most, group->window.last - start);
    const bool eventful = power == 2              ? steps_of_power(group, most, 2, lookout)
                          : power == 3 && !FOLDED ? steps_of_power(group, most, 3, lookout)
                                                  : steps_of_power(group, most, power, lookout);
    if (lookout) show_records(group, lookout->next, PLAIN_STEPS);
    group->elapsed += group->index - start;
    group->tally.steps += (group->index - start) * group->count;
    return eventful;
}

static bool take_blind_steps(Group *group, int64_t most) { return take_perturbed_steps(group, most, NULL); }

static bool take_looking_steps(Group *group, int64_t most) {
    Lookout lookout = lookout_of(group);
    return take_perturbed_steps(group, most, &lookout);
}

/* Takes between 1 and `most` steps, which is at most LONGEST_MOVE. Returns true if the last was eventful. */
static bool take_steps(Group *group, int64_t most) {
    if (group->at_origin || group->has_unstarted) most = 1;
    const int64_t before = group->elapsed;
    if (group->has_unstarted) look_where_standing(group, all_lanes(group));
    const bool looks = !group->at_origin && !group->has_unstarted && seeks_records(group);
    const bool eventful = !group->track->orbit
                              ? take_direct_steps(group, (int)least_of(most, DIRECT_STEPS), looks)
                          : looks ? take_looking_steps(group, most)
                                  : take_blind_steps(group, most);
    if (group->at_origin) reset_gain(group);
    group->work += group->elapsed - before;
    group->at_origin = group->has_unstarted = false;
    return eventful;
}
