/* Part of the kernel template: which skips a whole-orbit trap can let pass without losing anything. */
#pragma once

#include "kernel/traps.h"

typedef enum {
    SKIP_MATTERS,     /* the pixels must look for themselves */
    SKIP_IS_NO_NEWS,  /* nothing in it can change their values */
    SKIP_AS_REFERENCE /* they would see what the reference sees */
} SkipBearing;

/* What a point must beat to matter to any pixel: the worst of their bests, or the least of their sums. */
static double trap_bar(const Group *group, const Watcher *watcher) {
    const bool sums = trap_sums(watcher->trap);
    Vec most = vec_of(-INFINITY);
    EACH_VECTOR(lane, group) {
        most = vec_max(sums ? -load(group->rows, watcher->field + SUM, lane)
                            : load(group->rows, watcher->field + BEST, lane),
                       most);
    }
    const double bar = vec_largest(most);
    if (watcher->trap->stop > 0) return bar == INFINITY ? watcher->trap->stop : ZERO_DISTANCE;
    return sums || watcher->trap->reduce == REDUCE_MAX ? -bar : bar;
}

/* log2 of the share of a trap's value that may be lost: 2e-7 at the default tolerance. Where the answer is
 * the place of the minimum, near ties count, so only rounding is allowed. */
INLINE double log_trap_slop(const Group *group, const Trap *trap) {
    const bool wants_place = trap->reduce == REDUCE_ARGUMENT || trap->reduce == REDUCE_ITERATION;
    return wants_place ? -50 : group->log_tolerance - 15.5;
}

INLINE double at_most(double log_value) {
    return power_of_two((int64_t)larger(smaller(log_value, 1000), -2000) + 1);
}

/* A later point that comes nearer than `bar` does so in a sliver of the pixel that is thinner than the
 * tolerance. That takes a shape with no inside, whose distance grows at once on leaving it. */
static bool is_beaten_only_in_slivers(const Group *group, const Trap *trap, double bar,
                                      const Approximation *approx, double least_derivative) {
    enum { LOG_SLIVER_SHARE = -6 };
    const bool has_inside = trap->shape == SHAPE_RING || trap->shape == SHAPE_IMAGE ||
                            trap->shape == SHAPE_STRIPES || (trap->shape == SHAPE_POINT && trap->size > 0);
    if (has_inside || trap->distorts || trap->stop > 0 || trap->reduce != REDUCE_MIN) return false;
    const double log_bar = bar < 0 ? bar : rough_log2(bar);
    return log_bar + larger(approx->shift_exponent, 0) + 2 - least_derivative <
           group->log_tolerance + LOG_SLIVER_SHARE;
}

static SkipBearing bearing_on_minimum(const Group *group, const Trap *trap, const TrapSummary *summary,
                                      double bar, double size) {
    const double share = summary->log_share + size, least = summary->extreme;
    if (share < log_trap_slop(group, trap) && trap->stop == 0 && trap->shape != SHAPE_IMAGE)
        return SKIP_AS_REFERENCE;
    if (least < 0 || bar < 0)
        return share < -1 && distance_log2(least) - 1 > distance_log2(bar) ? SKIP_IS_NO_NEWS : SKIP_MATTERS;
    return least - smaller(least * at_most(share), at_most(summary->log_change + size)) > bar
               ? SKIP_IS_NO_NEWS
               : SKIP_MATTERS;
}

INLINE const TrapSummary *summary_of(const Group *group, const Watcher *watcher, const Skip *skip) {
    return group->track->summaries + (skip - group->track->table->skips) * group->job->traps.count +
           watcher->number;
}

/* `size` bounds log2 of the pixels' offsets as they enter the run. */
static SkipBearing skip_bearing(const Group *group, const Watcher *watcher, const Skip *skip, double size,
                                double least_derivative) {
    const Trap *trap = watcher->trap;
    const TrapSummary *summary = summary_of(group, watcher, skip);
    const double bar = watcher->bar, slop = log_trap_slop(group, trap);
    const bool wants_least = trap_seeks_least(trap);
    if (wants_least && (bar == ZERO_DISTANCE || most_steps(group) + skip->length <= trap->after ||
                        is_beaten_only_in_slivers(group, trap, bar, &skip->approx, least_derivative)))
        return SKIP_IS_NO_NEWS;
    if (summary->log_reach + size > 0) return SKIP_MATTERS;
    if (wants_least) return bearing_on_minimum(group, trap, summary, bar, size);
    if (trap_sums(trap)) {
        enum { LOG_SKIPS_THAT_ERR = 3 };
        const bool close =
            summary->log_total + size < rough_log2(bar + summary->sum) + slop - LOG_SKIPS_THAT_ERR;
        return close ? SKIP_AS_REFERENCE : SKIP_MATTERS;
    }
    const double change = at_most(summary->log_change + size);
    if (change < summary->extreme * at_most(slop - 1)) return SKIP_AS_REFERENCE;
    return larger(summary->extreme, 0) + change < bar ? SKIP_IS_NO_NEWS : SKIP_MATTERS;
}

static void adopt_summary(Group *group, const Watcher *watcher, const Skip *skip) {
    const TrapSummary *summary = summary_of(group, watcher, skip);
    const CVec point = cvec_of(summary->extreme_point);
    const Vec candidate = vec_of(watcher->trap->reduce == REDUCE_MAX ? -summary->extreme : summary->extreme);
    const uint64_t steps = (uint64_t)(group->elapsed + summary->extreme_index - group->index);
    EACH_VECTOR(lane, group) {
        if (trap_sums(watcher->trap))
            add_to_sums(group->rows, watcher->field, lane, vec_of((double)(skip->length - 1)),
                        vec_of(summary->sum), vec_of(summary->squares));
        else
            offer(group->rows, watcher->field, lane, candidate, point,
                  vec_from_whole(vec_bits(load(group->rows, COUNT, lane)) + steps));
    }
}
