/* Part of the kernel template: iterating whole periods near a minibrot.
 *
 * Where one skip covers the whole reference and is linear, a round of it is z <- Z_end + A (z^P + (1 + shift)
 * c). In the unit u with A u^(P-1) = 1, that is w <- w^P + c' again, and each step of it is worth a whole
 * period. Records fall only at the ends of those, for the reason that hides_no_record gives. */
#pragma once

#include "kernel/audit.h"
#include "kernel/direct.h"

enum { PERIODS_AT_ONCE = LONGEST_MOVE * 3 / 4 };

typedef struct {
    Wide unit, per_unit;
    Complex origin, per_offset; /* c' = origin + per_offset * (the mantissa of c) */
    DirectRule rule;
} Rescaling;

static Wide run_gain(const Run *run) {
    return wide_make(run->series[0], run->in_exponent + run->out_exponent);
}

/* Returns false unless the group, about to take this skip, is where whole periods can be iterated. */
static bool find_rescaling(const Group *group, const Audit *audit, const Skip *skip, Rescaling *rescaling) {
    enum { LOG_MARGIN = 6, LOG_RANGE = 200, LEAST_PERIODS = 2 };
    const KernelJob *job = group->job;
    const Run *run = &skip->run;
    const bool is_watched = group->watcher_count && !group->replaying;
    if (skip->length != group->track->orbit->length || group->at_origin || group->has_unstarted ||
        restarts_gain(group) || is_watched || job->remedy != GLITCH_AUTO)
        return false;

    const double reach = larger(audit->largest_reach, group->log_largest_c - group->log_pixel);
    const double allowed = allowed_error(group, reach) - LOG_MARGIN;
    const double log_unit = -(double)(run->in_exponent + run->out_exponent) / (job->power - 1);
    const double largest_size = smaller(allowed - log_nonlinearity(run), job->power * log_unit + LOG_RANGE);
    const int64_t periods = least_of(room_to_skip(group) / skip->length, PERIODS_AT_ONCE);
    const double log_pixel = audit->least_derivative - job->power * log_unit;
    if (periods < LEAST_PERIODS || audit->largest_size > largest_size - job->power ||
        log_shift(group, run) > largest_size || run->drift_exponent + 1 + group->log_largest_c > allowed ||
        fabs(log_pixel) > LOG_RANGE)
        return false;

    const Wide gain = run_gain(run), unit = wide_inverse_root(gain, job->power - 1);
    const Wide per_unit = wide_inverse(unit);
    const Wide per_c = wide_mul(wide_mul(gain, per_unit),
                                wide_add(wide_real(1, 0), wide_make(run->shift, run->shift_exponent)));
    const Wide pixel = group->batch->pixel,
               end = wide_mul(orbit_point(group->track->orbit, skip->length), per_unit);
    const Complex per_offset = job->julia ? (Complex){0, 0} : wide_at(per_c, -pixel.exponent);
    const double most = power_of_two((int64_t)(2 * (largest_size / job->power - wide_rough_log2(unit))) - 1);
    *rescaling = (Rescaling){
        unit,
        per_unit,
        wide_at(end, 0),
        per_offset,
        {(int)periods, job->power, false, -1, most, complex_scale(per_offset, group->seed.mantissa.re)}};
    return end.exponent < LOG_RANGE;
}

INLINE WideVec wvec_times(WideVec a, Wide factor) {
    return (WideVec){cvec_mul(a.mantissa, cvec_of(factor.mantissa)), a.exponent + (double)factor.exponent};
}

/* Leaves the group wide and at index 0. Returns the lanes that have grown too large for more of this. */
static LaneSet take_periods(Group *group, const Rescaling *rescaling) {
    Row *rows = group->rows;
    const Vec zero = vec_of(0);
    const int64_t length = group->track->orbit->length;
    DirectLanes lanes[GROUP_CAPACITY / LANES];
    set_width(group, true);
    EACH_VECTOR(lane, group) {
        lanes[lane / LANES] =
            (DirectLanes){wvec_at(wvec_times(load_wide(rows, Z_RE, lane), rescaling->per_unit), zero),
                          wvec_at(wvec_times(load_wide(rows, D_RE, lane), rescaling->per_unit), zero),
                          cvec_mul_add(load_wide_c(group, lane).mantissa, cvec_of(rescaling->per_offset),
                                       cvec_of(rescaling->origin)),
                          load(rows, GAIN, lane), zero};
    }
    if (seeks_records(group)) {
        const Complex unit = rescaling->unit.mantissa;
        RecordNote *end = iterate_looking(lanes, vector_count(group), rescaling->rule, lookout_of(group));
        show_records(group, end, (NoteFrame){length, complex_scale(unit, 1 / sqrt(complex_norm(unit)))});
    } else {
        iterate_lanes(lanes, vector_count(group), rescaling->rule);
    }
    EACH_VECTOR(lane, group) {
        const DirectLanes *done = &lanes[lane / LANES];
        store_wide(rows, Z_RE, lane, wvec_normalize(wvec_times((WideVec){done->z, zero}, rescaling->unit)));
        store_wide(rows, D_RE, lane, wvec_normalize(wvec_times((WideVec){done->d, zero}, rescaling->unit)));
        book_steps(group, lane, done, &rescaling->rule, length);
        vec_store(group->norms + lane, cvec_norm(done->z));
    }
    group->elapsed += rescaling->rule.steps * length;
    group->work += rescaling->rule.steps + SKIP_WORK;
    group->tally.steps += (int64_t)rescaling->rule.steps * group->count;
    group->tally.skips += group->count;
    return lanes_above(group, group->norms, rescaling->rule.most);
}
