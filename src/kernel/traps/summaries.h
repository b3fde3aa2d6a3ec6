/* Which skips a trap that sees the whole orbit can let pass.
 *
 * Each skip has a summary of what the trap sees of the reference within it, and of how much that can change
 * for a given offset; see trap/summary.h. `log_offset` bounds the pixels' offsets as they enter the
 * approximation.
 */
#pragma once

#include "kernel/traps/reduce.h"

typedef enum {
    SKIP_MATTERS,     /* the pixels must look for themselves */
    SKIP_IS_NO_NEWS,  /* nothing in it can change their values */
    SKIP_AS_REFERENCE /* they would see what the reference sees */
} SkipBearing;

/* What an iterate must beat to matter to any pixel: the worst of their bests, or the least of their sums. */
static double value_to_beat(const Group *group, const ServedTrap *served) {
    const bool sums = trap_sums(served->trap);
    Vec most = vec_of(-INFINITY);
    EACH_VECTOR(lane, group) {
        most = vec_max(sums ? -load(group->rows, served->field + SUM, lane)
                            : load(group->rows, served->field + BEST, lane),
                       most);
    }
    const double worst = vec_largest(most);
    if (served->trap->stop > 0) return worst == INFINITY ? served->trap->stop : ZERO_DISTANCE;
    return sums || served->trap->reduce == REDUCE_MAX ? -worst : worst;
}

/* log2 of the share of a trap's value that may be lost: 2e-7 at the default tolerance, which is about what a
 * float keeps. Where the answer is the place of the minimum, near ties count, so only rounding is allowed. */
INLINE double log_allowed_loss(const Group *group, const Trap *trap) {
    static const double LOG_ROUNDING = -50, LOG_LOSS_PER_PIXEL = -15.5;
    const bool wants_place = trap->reduce == REDUCE_ARGUMENT || trap->reduce == REDUCE_ITERATION;
    return wants_place ? LOG_ROUNDING : group->constants->log_tolerance + LOG_LOSS_PER_PIXEL;
}

/* A power of two above 2^log_value, for any logarithm. */
INLINE double upper_bound(double log_value) {
    return power_of_two((int64_t)larger(smaller(log_value, 1000), -2000) + 1);
}

/* Whether a later iterate could beat the minimum only in a sliver of the pixel that is far thinner than the
 * tolerance. That takes a shape with no inside, whose distance grows at once on leaving it. */
static bool is_beaten_only_in_slivers(const Group *group, const Trap *trap, double to_beat,
                                      const Approximation *approx, double log_least_d) {
    enum { LOG_SLIVER_SHARE = -6, LOG_MARGIN = 2 }; /* the margin is for the sliver's two sides, and for c */
    const bool has_inside = trap->shape == SHAPE_RING || trap->shape == SHAPE_IMAGE ||
                            trap->shape == SHAPE_STRIPES || (trap->shape == SHAPE_POINT && trap->size > 0);
    if (has_inside || trap->distorts || trap->stop > 0 || trap->reduce != REDUCE_MIN) return false;
    const double log_to_beat = to_beat < 0 ? to_beat : rough_log2(to_beat);
    return log_to_beat + larger(approx->shift_exponent, 0) + LOG_MARGIN - log_least_d <
           group->constants->log_tolerance + LOG_SLIVER_SHARE;
}

static SkipBearing bearing_on_minimum(const Group *group, const Trap *trap, const TrapSummary *summary,
                                      double to_beat, double log_offset) {
    const double log_share = summary->log_share + log_offset, least = summary->extreme;
    if (log_share < log_allowed_loss(group, trap) && trap->stop == 0 && trap->shape != SHAPE_IMAGE)
        return SKIP_AS_REFERENCE;
    /* A stored distance below 0 is the logarithm of a tiny one. Pixels then keep at least half of it. */
    if (least < 0 || to_beat < 0)
        return log_share < -1 && distance_log2(least) - 1 > distance_log2(to_beat) ? SKIP_IS_NO_NEWS
                                                                                   : SKIP_MATTERS;
    const double change =
        smaller(least * upper_bound(log_share), upper_bound(summary->log_change + log_offset));
    return least - change > to_beat ? SKIP_IS_NO_NEWS : SKIP_MATTERS;
}

INLINE const TrapSummary *summary_of(const Group *group, const ServedTrap *served, const Skip *skip) {
    return group->track->summaries + (skip - group->track->table->skips) * group->job->traps.count +
           served->number;
}

static SkipBearing skip_bearing(const Group *group, const ServedTrap *served, double to_beat,
                                const Skip *skip, double log_offset, double log_least_d) {
    const Trap *trap = served->trap;
    const TrapSummary *summary = summary_of(group, served, skip);
    const double log_loss = log_allowed_loss(group, trap);
    const bool wants_least = trap_seeks_least(trap);
    if (wants_least && (to_beat == ZERO_DISTANCE || highest_iteration(group) + skip->length <= trap->after ||
                        is_beaten_only_in_slivers(group, trap, to_beat, &skip->approx, log_least_d)))
        return SKIP_IS_NO_NEWS;
    if (summary->log_reach + log_offset > 0) return SKIP_MATTERS;
    if (wants_least) return bearing_on_minimum(group, trap, summary, to_beat, log_offset);
    if (trap_sums(trap)) {
        enum { LOG_SKIPS_THAT_ERR = 3 }; /* the errors of a sum's skips add up */
        const bool close = summary->log_total + log_offset <
                           rough_log2(to_beat + summary->sum) + log_loss - LOG_SKIPS_THAT_ERR;
        return close ? SKIP_AS_REFERENCE : SKIP_MATTERS;
    }
    const double change = upper_bound(summary->log_change + log_offset);
    if (change < summary->extreme * upper_bound(log_loss - 1)) return SKIP_AS_REFERENCE;
    return larger(summary->extreme, 0) + change < to_beat ? SKIP_IS_NO_NEWS : SKIP_MATTERS;
}

/* Gives every pixel what the reference sees within the skip that the group is about to take. */
static void adopt_summary(Group *group, const ServedTrap *served, const Skip *skip) {
    const TrapSummary *summary = summary_of(group, served, skip);
    const CVec point = cvec_of(summary->extreme_point);
    const Vec candidate = vec_of(served->trap->reduce == REDUCE_MAX ? -summary->extreme : summary->extreme);
    const int64_t ahead = group->elapsed + summary->extreme_index - group->index;
    EACH_VECTOR(lane, group) {
        if (trap_sums(served->trap))
            add_to_sums(group->rows, served->field, lane, vec_of((double)(skip->length - 1)),
                        vec_of(summary->sum), vec_of(summary->squares));
        else
            keep_if_best(group->rows, served->field, lane, candidate, point,
                         load_iterations(group->rows, lane, ahead));
    }
}
