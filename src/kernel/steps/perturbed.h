/* Steps along a reference: z <- (Z + z)^P - Z^P + c, with any folds. */
#pragma once

#include "formula/perturbed.h"
#include "kernel/steps/events.h"
#include "kernel/traps/record_users.h"

/* A step from so near 0 shrinks D so much that doubles may not hold it, so the group is measured first. */
#define DEEP_DIP_NORM 0x1p-32

INLINE bool is_at_deep_dip(const Group *group) {
    return group->track->orbit && complex_norm(reference_point(group)) < DEEP_DIP_NORM;
}

INLINE PerturbedLanes load_perturbed(const Row *rows, int lane) {
    return (PerturbedLanes){load_complex(rows, Z_RE, lane), load_d(rows, lane), load(rows, GAIN_NORM, lane)};
}

INLINE void store_perturbed(Row *rows, int lane, PerturbedLanes lanes) {
    store_complex(rows, Z_RE, lane, lanes.z);
    store_d(rows, lane, lanes.d);
    store(rows, GAIN_NORM, lane, lanes.gain_norm);
}

/* What a general step needs to know of the reference's `point`, which is Z_index. */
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

/* Here and below, a power of 0 is that of each step, and `finder` is NULL unless records are sought. */
INNER_LOOP bool steps_in_doubles(Group *group, int64_t most, int power, bool with_c, RecordFinder *finder) {
    Row *rows = group->rows;
    const Complex *first = group->cursor.point, *point = first, *end = point + most;
    const bool has_c = group->constants->c_in_doubles;
    const DVec dc = dvec_of(matrix_scale(group->pass->dc.in_doubles, has_c));
    const Vec c_share = vec_of(has_c);
    const double glitch_share = group->constants->glitch_share, escape_norm = escape_norm_of(group->job);
    const int count = group->count, phases = phases_of(group->job);
    int phase = phase_of(group);
    bool eventful, at_dip;
    do {
        const CVec here = cvec_of(point[0]), next = cvec_of(point[1]);
        const Vec taken = vec_of((double)(point - first));
        const Step *step = &group->job->formula.steps[phase];
        const Folding folding = WITH_FOLDS ? folding_at(group, step, group->index + (point - first), *point,
                                                        power ? power : step->power)
                                           : (Folding){.power = 0};
        phase = phase + 1 < phases ? phase + 1 : 0;
        const double next_norm = complex_norm(*++point);
        NormRange range = no_norms();
        for (int lane = 0; lane < count; lane += LANES) {
            const PerturbedLanes from = load_perturbed(rows, lane);
            const CVec sum = cvec_add(here, from.z);
            if (finder)
                look_for_record(finder, lane, every_lane(), sum, from.d, cvec_norm(sum), cvec_norm(sum),
                                taken);
            const CVec c = load_complex(rows, C_RE, lane);
            const PerturbedLanes lanes =
                WITH_FOLDS ? general_perturbed_step(from, &folding, cvec_scale(c, c_share), dc)
                           : multibrot_perturbed_step(from, here, c, dc, power, with_c);
            store_perturbed(rows, lane, lanes);
            note_norm(group, lane, cvec_norm(cvec_add(next, lanes.z)), &range);
        }
        eventful = is_outside(range, glitch_share * next_norm, escape_norm);
        at_dip = next_norm < DEEP_DIP_NORM;
    } while (!eventful && !at_dip && point != end);
    group->index += point - first;
    group->cursor.point = point;
    return eventful;
}

INLINE NormRange step_in_floatexp(Group *group, int power, RecordFinder *finder, int64_t taken) {
    Row *rows = group->rows;
    const Step *step = formula_step(&group->job->formula, WITH_PHASES ? phase_of(group) + taken : 0);
    const FloatExp point = reference_floatexp(group);
    const CreasePoint seen =
        WITH_FOLDS && step_has_creases(step)
            ? orbit_crease_point(group->track->orbit, step, group->index, reference_point(group))
            : (CreasePoint){.z = {point, point}};
    const FloatExpVec unfolded = fxvec_of(point),
                      here = WITH_FOLDS
                                 ? fxvec_of((FloatExp){folded(point.mantissa, step->before), point.exponent})
                                 : unfolded;
    if (WITH_PHASES && !power) power = step->power;
    group->index++, group->cursor.point++;
    const FloatExpVec next = fxvec_of(reference_floatexp(group));
    const FloatExpDVec dc = {dvec_of(group->pass->dc.mantissas),
                             vec_of((double)group->pass->dc.size.exponent)};
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        FloatExpVec z = load_fx_z(rows, lane);
        FloatExpDVec d = load_fx_d(rows, lane);
        if (finder)
            look_for_fx_record(finder, lane, every_lane(), fxvec_add(unfolded, z), d, vec_of((double)taken));
        if (WITH_FOLDS) fold_floatexp(step->before, seen.z, &z, &d);
        const FloatExpVec sum = fxvec_add(here, z);
        const StepFactors factors = step_factors(fxvec_at(here, sum.exponent), sum.mantissa, power);
        const Vec exponent = sum.exponent * (double)(power - 1);
        z = (FloatExpVec){cvec_mul(z.mantissa, factors.chord), z.exponent + exponent};
        d = (FloatExpDVec){dvec_mul(d.mantissa, factors.slope), d.exponent + exponent};
        if (WITH_FOLDS) {
            fold_floatexp(step->after, seen.raised, &z, &d);
            z.mantissa = cvec_part_by_part(z.mantissa, cvec_of(negation(step)));
            d.mantissa = dvec_part_by_part(d.mantissa, cvec_of(negation(step)));
        }
        if (!group->job->julia) {
            z = fxvec_add(z, load_fx_c(group, lane));
            d = fxdvec_add(d, dc);
        }
        z = fxvec_normalize(z);
        store_fx_z(rows, lane, z);
        store_fx_d(rows, lane, fxdvec_normalize(d));
        store(rows, GAIN_NORM, lane, load(rows, GAIN_NORM, lane) * cvec_norm(factors.slope));
        store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + 2 * exponent);
        note_fx_norm(group, lane, next, z, &range);
    }
    return range;
}

INLINE bool steps_in_floatexp(Group *group, int64_t most, int power, RecordFinder *finder) {
    for (int64_t taken = 0;;) {
        if (is_eventful(group, step_in_floatexp(group, power, finder, taken))) return true;
        if (++taken == most || is_at_deep_dip(group)) return false;
    }
}

INLINE bool steps_of_power(Group *group, int64_t most, int power, RecordFinder *finder) {
    if (group->in_floatexp) return steps_in_floatexp(group, most, power, finder);
    return GENERAL_FORMULAS || group->constants->c_in_doubles
               ? steps_in_doubles(group, most, power, true, finder)
               : steps_in_doubles(group, most, power, false, finder);
}

/* The commonest powers get loops of their own. */
INLINE bool perturbed_steps(Group *group, int64_t most, RecordFinder *finder) {
    const int64_t start = group->index;
    const int power = group->constants->common_power;
    if (group->cursor.last - start < most)
        extend_cursor(group), most = least_of(most, group->cursor.last - start);
    const bool eventful = power == 2                        ? steps_of_power(group, most, 2, finder)
                          : power == 3 && !GENERAL_FORMULAS ? steps_of_power(group, most, 3, finder)
                                                            : steps_of_power(group, most, power, finder);
    if (finder) hand_on_records(group, finder->next, PLAIN_STEPS);
    group->elapsed += group->index - start;
    tally_of(group)->steps += (group->index - start) * group->count;
    return eventful;
}

/* These take up to `most` steps, and stop early at an event or a deep dip. They return true for an event. */
static bool take_perturbed_steps(Group *group, int64_t most) { return perturbed_steps(group, most, NULL); }

static bool take_perturbed_steps_finding_records(Group *group, int64_t most) {
    RecordFinder finder = record_finder(group);
    return perturbed_steps(group, most, &finder);
}
