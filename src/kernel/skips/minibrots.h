/* Deciding whether a group can take whole periods, as steps/periods.h does.
 *
 * That serves in two places. Where the reference is one period long, a pixel would skip it and be rebased,
 * over and over. And pixels that have left a longer reference often keep going round a minibrot on its way.
 * Records fall only at the ends of periods, for the reason that hides_no_record gives. All values are log2,
 * and `log_scale` is the size of z^P where w is 1. */
#pragma once

#include "kernel/skips/choose.h"
#include "kernel/steps/periods.h"
#include "kernel/steps/plain.h"

/* The periods in one move. Fewer than the least do not pay for the change of plane. */
enum { MOST_PERIODS = MOST_PLAIN_STEPS * 3 / 4, LEAST_PERIODS = 2 };

/* Bits to take off the allowance, since the errors of many periods add up. The bound on a bend is that at the
 * minibrot's rim, and so has room of its own. */
enum { LOG_PERIOD_MARGIN = 6, LOG_BEND_MARGIN = 2 };

static const double RIM_MARGIN = 0.05; /* for the roughness of the measures */

/* A quick look, which spares measuring a group that is far from any minibrot. */
INLINE bool may_be_in_minibrot(const Group *group) {
    const SkipTable *table = group->track->table;
    return table->minibrot_count && table->minibrots[0].period <= table->skips[shortest_skip(group)].length &&
           rough_log2(complex_norm(reference_point(group))) / 2 < table->minibrots[0].log_unit + 1;
}

/* Lanes stop where the norm of w leaves the range from `least` to `most`. */
static PeriodPlan plan_for(const Group *group, const Minibrot *minibrot, double least, double most) {
    const DerivativeOfC *dc = &group->pass->dc;
    const StepRun run = {
        .steps = (int)least_of(room_to_skip(group) / minibrot->period, MOST_PERIODS),
        .power = power_of(group),
        .least = least,
        .most = smaller(most, exp2(2 * (log2(group->job->escape_radius) - minibrot->log_unit))),
        .dc = GENERAL_FORMULAS ? matrix_mul(c_in_plane(group, minibrot), dc->mantissas)
                               : matrix_of(floatexp_at(floatexp_mul(minibrot->per_c, dc->size), 0)),
        .formula = &group->job->formula,
        .phase = phase_of(group)};
    return (PeriodPlan){minibrot, &group->track->table->skips[minibrot->skip].approx, run,
                        (Bend){minibrot->series, 1, floatexp_at(minibrot->origin, 0), 0, minibrot->turn}};
}

/* For a group that could skip the whole reference. Returns false unless that is a period with no bend to
 * speak of. */
static bool plan_whole_periods(const Group *group, const Measures *measures, PeriodPlan *plan) {
    enum { LOG_CREASE_MARGIN = 2 }; /* more than log_most_t would add */
    const Minibrot *whole = &group->track->table->whole;
    if (!whole->period) return false;
    const Approximation *approx = &group->track->table->skips[whole->skip].approx;
    const int power = power_of(group);
    const double in_pixels = larger(measures->largest_in_pixels, log_largest_c_in_pixels(group->constants));
    const double allowed = allowed_error(group, measures, in_pixels) - LOG_PERIOD_MARGIN,
                 log_scale = power * whole->log_unit;
    /* What the series allows, what keeps w^2 in range, and what crosses no crease. */
    const double most_offset =
        smaller(smaller(allowed - log_nonlinearity(approx), log_scale + 2 * LOG_PERIOD_RANGE),
                WITH_FOLDS ? -approx->creases.log_bound - LOG_CREASE_MARGIN : INFINITY);
    const bool c_crosses_crease = WITH_FOLDS && group->constants->log_largest_c > most_offset;
    const bool w_can_double = measures->largest_offset <= most_offset - power;
    const bool c_is_small = log_shift(group, approx) <= most_offset && log_b_c(group, approx) <= allowed;
    const bool fits_doubles = fabs(measures->least_derivative - log_scale) <= LOG_PERIOD_RANGE &&
                              whole->origin.exponent < LOG_PERIOD_RANGE;
    if (c_crosses_crease || !w_can_double || !c_is_small || !fits_doubles) return false;
    /* The norm of w at which z^P is the most offset, rounded down to a power of two. No w is too small. */
    const double most_norm = power_of_two((int64_t)(2 * (most_offset - log_scale) / power) - 1);
    *plan = plan_for(group, whole, -1, most_norm);
    return plan->run.steps >= LEAST_PERIODS;
}

/* w is about 1, so in pixels it is the inverse of its derivative. */
INLINE double allowed_bend_error(const Group *group, const Measures *measures, double log_derivative) {
    return allowed_error(group, measures, -log_derivative) - LOG_BEND_MARGIN;
}

/* A pixel's size in that plane. Each period adds it to the derivative. */
static double log_pixel_within(const Group *group, const Minibrot *minibrot) {
    const BatchConstants *constants = group->constants;
    if (group->job->julia) return LOG_OF_ZERO;
    return constants->log_pixel +
           (WITH_JACOBIAN
                ? floatexp_matrix_log_weakest(floatexp_matrix_after(minibrot->of_c, constants->stretch))
                : floatexp_rough_log2(minibrot->per_c));
}

/* The least derivative at which doubles in that plane keep to the tolerance.
 *
 * The minibrot's unit carries the rounding of a whole period. The same error comes in every period, so it
 * acts as a change of c does. That is harmless if it is within the tolerance's share of a pixel. If it is
 * not, it must be well within that share of the derivative. */
static double log_needed_derivative(const Group *group, const Minibrot *minibrot) {
    enum { LOG_ROUNDING = -51, BITS_FOR_REPEATS = 8 };
    const double needed =
        LOG_ROUNDING + rough_log2((double)minibrot->period) / 2 - group->constants->log_tolerance;
    return log_pixel_within(group, minibrot) >= needed ? LOG_OF_ZERO : needed + BITS_FOR_REPEATS;
}

/* Returns false unless the series can serve every point within the minibrot's radius. */
static bool plan_bent_periods(const Group *group, const Measures *measures, const Minibrot *minibrot,
                              PeriodPlan *plan) {
    enum { LOG_ALLOWED_FALL = 6 }; /* a lane whose derivative falls by more within the move stops */
    const int power = power_of(group);
    const Approximation *approx = &group->track->table->skips[minibrot->skip].approx;
    const double log_scale = power * minibrot->log_unit, log_pixel = log_pixel_within(group, minibrot);
    const double least_d =
        larger(smaller(measures->least_derivative - log_scale, LOG_PERIOD_RANGE) - LOG_ALLOWED_FALL,
               larger(log_needed_derivative(group, minibrot), log_pixel));
    const double allowed = allowed_bend_error(group, measures, least_d);
    int degree = 2;
    while (degree <= APPROX_DEGREE && minibrot->log_errors[degree - 1] > allowed) degree++;
    if (degree > APPROX_DEGREE || least_d < -LOG_PERIOD_RANGE) return false;
    /* c must stay within the minibrot, and what its terms leave out must be within the allowance. */
    if (log_shift(group, approx) > log_scale ||
        log_error_in_c(group, approx, minibrot->log_errors[0]) > allowed)
        return false;
    if (group->pass->records.is_on && !hides_no_record(group, measures, approx)) return false;
    *plan = plan_for(group, minibrot, grown_norm(), exp2(2 * log_minibrot_radius(power)));
    plan->bend.degree = degree;
    /* Above this derivative the loosest bound is the one that counts, so a fall to it does no harm. */
    const double ample_d = LOG_LOOSEST_SKIP - LOG_SKIP_SHARE - group->constants->log_tolerance;
    if (least_d > log_pixel) plan->bend.least_next_d = exp2(2 * smaller(least_d, ample_d)) / (power * power);
    return plan->run.steps >= LEAST_PERIODS;
}

/* The smallest minibrot in whose plane most of the group has grown, or NULL. `skip` is the one that it could
 * take instead, or NULL. `strays` become the lanes that cannot go round the minibrot as they are. */
static const Minibrot *minibrot_of_group(const Group *group, const Measures *measures, const Skip *skip,
                                         LaneSet *strays) {
    enum { PERIODS_FOR_A_SKIP = 4 }; /* a skip over more periods is the cheaper */
    const SkipTable *table = group->track->table;
    const int power = power_of(group);
    const double log_rim = log_minibrot_radius(power),
                 least_of_two = smaller(measures->iterate_now[0], measures->iterate_now[group->count - 1]);
    for (int k = table->minibrot_count; k--;) {
        const Minibrot *minibrot = &table->minibrots[k];
        const double log_scale = power * minibrot->log_unit, log_radius = minibrot->log_unit + log_rim;
        if (least_of_two > log_radius) continue; /* a quick look at two pixels */
        if ((skip && skip->length > PERIODS_FOR_A_SKIP * minibrot->period) ||
            measures->largest_offset < log_scale + LOG_GROWN)
            return NULL;
        if (minibrot->log_errors[APPROX_DEGREE - 1] >
                allowed_bend_error(group, measures, measures->least_derivative - log_scale) ||
            floatexp_rough_log2(reference_floatexp(group)) > log_radius)
            continue;
        if (is_over_a_quarter(group, lanes_below(group, measures->offset, log_scale + LOG_GROWN)))
            return NULL;
        const LaneSet need_more_digits =
            lanes_below(group, measures->derivative, log_scale + log_needed_derivative(group, minibrot));
        *strays = lanes_above(group, measures->iterate_now, log_radius - RIM_MARGIN) | need_more_digits;
        /* Strays are rebased, which costs digits except at index 0. */
        if (!is_over_half(group, *strays) && !(need_more_digits && group->index)) return minibrot;
    }
    return NULL;
}

/* Returns false if the group should take `skip`, or plain steps if that is NULL. Otherwise it can follow the
 * plan, once the strays have left and it has been rebased. */
static bool plan_periods(const Group *group, const Measures *measures, const Skip *skip, PeriodPlan *plan,
                         LaneSet *strays) {
    if (is_before_first_step(group) || is_on_julia_orbit(group) || traps_see_whole_orbit(group->pass) ||
        !may_rebase(group->job) || group->index % phases_of(group->job))
        return false;
    *strays = 0;
    if (skip && skip->length == group->track->orbit->length && plan_whole_periods(group, measures, plan))
        return true;
    const Minibrot *minibrot = minibrot_of_group(group, measures, skip, strays);
    return minibrot && plan_bent_periods(group, measures, minibrot, plan);
}
