/* Interior pixels of the count pass that traps still want to see.
 *
 * A trap sees every iterate of a point that does not escape, up to the limit. Once the orbit repeats itself,
 * the pixel leaps over whole periods to just before its last window. Brent's method finds the repeat: mark an
 * iterate, wait for the orbit to come back to it, and move the mark on at doubling intervals. */
#pragma once

#include "kernel/traps/reduce.h"

/* Whether pixels that are known to be inside must go on. In a picture, cell traps alone do not make them: the
 * later records lie on the rims of their cells, where nothing is painted. Without proofs, the repeat is also
 * how a cycle is found. */
static bool interior_must_go_on(const KernelJob *job) {
    if (!WITH_PROOFS && job->inside.cycles && !job->julia) return true;
    return job->inside.traps && (job->faded ? traps_use_plane(job->traps) : job->traps.count > 0);
}

/* Whether every later period will look the same to the traps. */
static bool may_leap_from(const Pass *pass, int64_t count) {
    EACH_PLANE_TRAP(served, pass) {
        if (served->trap->moves || count < served->trap->after) return false;
    }
    return true;
}

INLINE double *marked_sums(const Group *group, const ServedTrap *served, int lane) {
    return group->pass->counting->marked_sums +
           (lane_sample(group, lane) * group->job->traps.count + served->number) * SUM_FIELDS;
}

static void move_mark(const Group *group, int lane, CycleMark *mark) {
    *mark = (CycleMark){.point = lane_iterate(group, lane),
                        .count = lane_iteration(group, lane),
                        .lifetime = mark->count ? 2 * mark->lifetime : 1};
    EACH_PLANE_TRAP(served, group->pass) {
        for (int field = 0; field < SUM_FIELDS; field++)
            marked_sums(group, served, lane)[field] = group->rows[served->field + field][lane].real;
    }
}

/* For a lane that has come back to its mark. Each period that it leaps adds to a sum what the last one did.
 */
static void leap(Group *group, int lane, CycleMark *mark) {
    const Pass *pass = group->pass;
    const int64_t count = lane_iteration(group, lane);
    mark->period = count - mark->count;
    const int64_t periods = (pass->limit - pass->counting->checkpoint_gap - 1 - count) / mark->period;
    if (periods <= 0) return;
    group->rows[ITERATION][lane].whole += periods * mark->period;
    EACH_PLANE_TRAP(served, pass) {
        for (int field = 0; trap_sums(served->trap) && field < SUM_FIELDS; field++) {
            double *total = &group->rows[served->field + field][lane].real;
            *total += (double)periods * (*total - marked_sums(group, served, lane)[field]);
        }
    }
    mark->has_leapt = true;
    pass->counting->windows[lane_sample(group, lane)] =
        (Replay){lane_as_stored(group, Z_RE, lane), lane_as_stored(group, D_RE, lane),
                 lane_iteration(group, lane), pass->limit};
}

/* Whether it differs from the mark by next to nothing, against the iterate or against a pixel's image. */
static bool is_at_mark(const Group *group, int lane, const CycleMark *mark) {
    enum { SAME_POINT_BITS = 32 }; /* far more than a float keeps, and far less than rounding leaves */
    const FloatExp point = lane_iterate(group, lane), gap = floatexp_sub(point, mark->point);
    const double scale = larger((double)point.exponent, (double)lane_floatexp(group, D_RE, lane).exponent);
    return gap.exponent == ZERO_EXPONENT || (double)gap.exponent < scale - SAME_POINT_BITS;
}

/* For attracted pixels of a group whose reference point is 0. They stay in the group. */
static void watch_for_repeats(Group *group, LaneSet lanes) {
    Fate *fates = group->batch->samples.fate;
    EACH_LANE(lane, lanes) {
        const int64_t sample = lane_sample(group, lane), count = lane_iteration(group, lane);
        CycleMark *mark = &group->pass->counting->marks[sample];
        if (fates[sample] != FATE_INTERIOR) *mark = (CycleMark){.count = 0};
        fates[sample] = FATE_INTERIOR;
        const int64_t since = count - mark->count;
        if (mark->has_leapt || !since || (mark->count && since % phases_of(group->job)) ||
            !may_leap_from(group->pass, count))
            continue;
        if (mark->count && is_at_mark(group, lane, mark))
            leap(group, lane, mark);
        else if (!mark->count || since >= mark->lifetime)
            move_mark(group, lane, mark);
    }
    fill_spare_lanes(group);
    find_deadline(group);
}

/* If so, its window has been planned already. */
INLINE bool has_leapt(const Group *group, int64_t sample) {
    return group->batch->samples.fate[sample] == FATE_INTERIOR &&
           group->pass->counting->marks[sample].has_leapt;
}
