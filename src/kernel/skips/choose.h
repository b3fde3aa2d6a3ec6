/* Choosing the skip for a group that stands at a station.
 *
 * The skips from one station form a chain, from the shortest to the longest. `longer` leads up it and
 * `first_half` down again, for each skip is the one before joined to a second, which may be of any length. */
#pragma once

#include "kernel/lanes/rebase.h"
#include "kernel/skips/bounds.h"
#include "kernel/traps/summaries.h"

/* Less than SKIP_WORK, because a group that is choosing a skip has paid for its measuring already. */
enum { SHORTEST_USEFUL_SKIP = 4 };

/* All that the choice rests on. */
typedef struct {
    Measures measures;
    double to_beat[MAX_TRAPS]; /* for each trap that sees the whole orbit; see value_to_beat */
} SkipSurvey;

INLINE int32_t shortest_skip(const Group *group) {
    return group->track->table->stations[group->station].shortest;
}

/* A quick look at one pixel, which spares measuring a group that is far too large for any skip. */
static bool may_skip(const Group *group) {
    if (room_to_skip(group) < SHORTEST_USEFUL_SKIP) return false;
    if (group->in_floatexp) return true;
    const Skip *skip = &group->track->table->skips[shortest_skip(group)];
    if (skip->length < SHORTEST_USEFUL_SKIP) return true; /* it says nothing of the longer ones */
    const double log_z = rough_log2(complex_norm(lane_complex(group, Z_RE, 0))) / 2;
    const double log_here = rough_log2(complex_norm(reference_point(group))) / 2;
    const double offset =
        log_z + (power_of(group) - 1) * larger(log_z, log_here) + 1; /* the slope has a P >= 2 */
    if (WITH_FOLDS && skip->approx.creases.log_bound_off_axis + offset > 0) return false;
    return (log_nonlinearity(&skip->approx) + offset) * APPROX_DEGREE <= LOG_LOOSEST_SKIP;
}

static bool skips_begin_by_axis(const Group *group) {
    const Skip *skips = group->track->table->skips, *skip = &skips[shortest_skip(group)];
    if (skip->length == 1 && skip->longer != NO_SKIP) skip = &skips[skip->longer];
    return skip->length > 1 && skip->approx.creases.side;
}

/* The survey's measures must have been taken. */
INLINE void complete_survey(const Group *group, SkipSurvey *survey) {
    const ServedTraps *traps = &group->pass->traps;
    for (int k = 0; traps_see_whole_orbit(group->pass) && k < traps->plane_count; k++)
        survey->to_beat[k] = value_to_beat(group, &traps->items[k]);
    if (WITH_FOLDS && skips_begin_by_axis(group)) measure_sides(group, &survey->measures);
}

INLINE SkipBearing bearing_on_trap(const Group *group, const SkipSurvey *survey, int trap, const Skip *skip,
                                   double offset) {
    /* z and c's part add up to at most twice the larger, or 0.1 bits more than z if c's is 4 bits less. */
    static const double LOG_APART = 4, MARGIN_IF_CLOSE = 1, MARGIN_IF_APART = 0.1;
    const double shift = log_shift(group, &skip->approx);
    const double log_t =
        larger(offset, shift) + (shift > offset - LOG_APART ? MARGIN_IF_CLOSE : MARGIN_IF_APART);
    return skip_bearing(group, &group->pass->traps.items[trap], survey->to_beat[trap], skip, log_t,
                        survey->measures.least_derivative);
}

/* Every condition on a skip, for pixels whose offsets are at most 2^offset. */
INLINE bool skip_holds(const Group *group, const SkipSurvey *survey, const Skip *skip, double offset) {
    const Pass *pass = group->pass;
    const Measures *measures = &survey->measures;
    if (skip->length > room_to_skip(group) || !is_accurate(group, measures, &skip->approx, offset))
        return false;
    if (WITH_FOLDS && !crosses_no_crease(group, measures, &skip->approx, offset)) return false;
    if (pass->records.is_on && !hides_no_record(group, measures, &skip->approx)) return false;
    for (int k = 0; traps_see_whole_orbit(pass) && k < pass->traps.plane_count; k++)
        if (bearing_on_trap(group, survey, k, skip, offset) == SKIP_MATTERS) return false;
    return true;
}

/* The longest skip that holds for all of the group's pixels, or NULL.
 *
 * The size of the offsets nearly always decides, so the search goes up the chain by that alone, and then down
 * again until every condition holds. Traps and records may object much sooner, so they are asked on the way
 * up.
 */
static const Skip *longest_skip(const Group *group, const SkipSurvey *survey) {
    const Skip *skips = group->track->table->skips;
    const Measures *measures = &survey->measures;
    const double allowed = allowed_nonlinearity(group, measures), offset = measures->largest_offset;
    const bool checks_each = group->pass->records.is_on || traps_see_whole_orbit(group->pass);
    int32_t best = NO_SKIP;
    for (int32_t next = shortest_skip(group); next != NO_SKIP; next = skips[next].longer) {
        if (skips[next].length < SHORTEST_USEFUL_SKIP) continue;
        const Approximation *approx = &skips[next].approx;
        if (log_nonlinearity(approx) + larger(offset, log_shift(group, approx)) > allowed ||
            (WITH_FOLDS && !crosses_no_crease(group, measures, approx, offset)) ||
            (checks_each && !skip_holds(group, survey, &skips[next], offset)))
            break;
        best = next;
    }
    for (; best != NO_SKIP && skips[best].length >= SHORTEST_USEFUL_SKIP; best = skips[best].first_half)
        if (checks_each || skip_holds(group, survey, &skips[best], offset)) return &skips[best];
    return NULL;
}

/* A skip that part of a group could take, were it not for the pixels with the largest offsets. */
typedef struct {
    const Skip *skip; /* NULL if there is none */
    LaneSet too_large;
    double largest_offset; /* of the others, at most */
} Split;

/* `common` is the skip that all can take, or NULL. The large pixels must leave an eighth of the group, and
 * lose few bits by being rebased. */
static Split find_split(const Group *group, const SkipSurvey *survey, const Skip *common) {
    /* To pay for a trip through the pool, the skip must be so many times longer, and at least so long. */
    enum { LENGTH_FACTOR = 2, LEAST_LENGTH = 12 };
    /* Bits by which to aim under the bounds, for the margins that is_accurate and log_most_t will add. */
    static const double SERIES_MARGIN = 0.5, CREASE_MARGIN = 0.7;
    const Skip *skips = group->track->table->skips;
    const Measures *measures = &survey->measures;
    const int64_t wanted = common && common->length * LENGTH_FACTOR > LEAST_LENGTH
                               ? common->length * LENGTH_FACTOR
                               : LEAST_LENGTH;
    int32_t next = common ? common->longer : shortest_skip(group);
    while (next != NO_SKIP && skips[next].length < wanted) next = skips[next].longer;
    const double allowed = allowed_nonlinearity(group, measures) - SERIES_MARGIN;
    Split best = {NULL, 0, 0};
    for (; next != NO_SKIP; next = skips[next].longer) {
        const Skip *skip = &skips[next];
        double offset = allowed - log_nonlinearity(&skip->approx);
        if (WITH_FOLDS && !crosses_no_crease(group, measures, &skip->approx, offset))
            offset = smaller(offset, -skip->approx.creases.log_bound - CREASE_MARGIN);
        const LaneSet large = lanes_above(group, measures->offset, offset);
        const bool evicts_more = large != best.too_large;
        if (!large || 8 * size_of_set(large) > 7 * group->count ||
            (evicts_more && large & lanes_above(group, measures->rebase_loss, MOST_BITS_LOST)) ||
            !skip_holds(group, survey, skip, offset))
            break;
        /* Evicting more lanes must pay as well, though a later skip in the chain still may. */
        if (best.skip && evicts_more && skip->length < LENGTH_FACTOR * best.skip->length) continue;
        best = (Split){skip, large, offset};
    }
    return best;
}

/* Tells the traps that see the whole orbit what the skip passes over. */
INLINE void adopt_summaries(Group *group, const SkipSurvey *survey, const Skip *skip) {
    const ServedTraps *traps = &group->pass->traps;
    for (int k = 0; traps_see_whole_orbit(group->pass) && k < traps->plane_count; k++)
        if (bearing_on_trap(group, survey, k, skip, survey->measures.largest_offset) == SKIP_AS_REFERENCE)
            adopt_summary(group, &traps->items[k], skip);
}

/* Whether the next move needs floatexp. `skip` is NULL for plain steps. */
static bool needs_floatexp(const Group *group, const Measures *measures, const Skip *skip) {
    if (!group->track->orbit) return false;
    if (!group->job->julia && !pixels_start_in_floatexp(group->constants)) return false;
    double least = smaller(measures->least_derivative, measures->least_derivative_now);
    if (skip) {
        if (group->constants->log_pixel <= LOG_NEGLIGIBLE_PIXEL && needs_c(group, measures, &skip->approx))
            return true;
        least =
            smaller(least, measures->least_derivative + skip->approx.in_exponent + skip->approx.out_exponent);
    }
    return least < (group->in_floatexp ? LOG_D_TO_RETURN_TO_DOUBLES : LOG_LEAST_D_IN_DOUBLES);
}
