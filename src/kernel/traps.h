/* Part of the kernel template: showing a group's points to the traps.
 *
 * A trap that wants an extreme keeps the least of its candidates, so a maximum is kept negated. */
#pragma once

#include "kernel/group.h"
#include "trap/averages.h"
#include "trap/one_point.h"

/* The traps in the plane that this pass serves, with the first of each one's fields. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare. */
#define EACH_WATCHER(watcher, group)                                                                         \
    for (const Watcher *watcher = (group)->watchers; watcher < (group)->watchers + (group)->watcher_count;   \
         watcher++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The end of the watchers that have fields. In a picture, cell traps have none. */
INLINE const Watcher *end_of_reducers(const Group *group) {
    return group->watchers + group->watcher_count +
           (group->job->faded || group->replaying ? 0 : group->cell_watcher_count);
}

static void reset_traps(Group *group) {
    for (const Watcher *watcher = group->watchers; watcher < end_of_reducers(group); watcher++) {
        EACH_VECTOR(lane, group) {
            for (int field = 0; field < TRAP_FIELDS; field++)
                store(group->rows, watcher->field + field, lane, vec_of(0));
            if (!trap_sums(watcher->trap)) store(group->rows, watcher->field + BEST, lane, vec_of(INFINITY));
        }
    }
}

typedef struct {
    Vec distance; /* in stored form */
    CVec point;
    Vec iteration, weight; /* a point that the trap does not see weighs 0 */
} Sighting;

/* Measures again, with wide exponents, the lanes whose distance is too small for doubles. */
static __attribute__((noinline)) Sighting resolve_tiny(const Group *group, const Trap *trap, int lane,
                                                       unsigned tiny, Sighting sighting) {
    double distances[LANES], iterations[LANES];
    vec_store(distances, sighting.distance);
    vec_store(iterations, sighting.iteration);
    const Orbit *orbit = group->track->orbit;
    const FloatExpParts here = orbit ? orbit_parts(orbit, group->index, reference_point(group))
                                     : (FloatExpParts){floatexp_real(0, 0), floatexp_real(0, 0)};
    for (; tiny; tiny &= tiny - 1) {
        const int k = __builtin_ctz(tiny);
        distances[k] = trap_measure_tiny(trap, &here, lane_wide(group, Z_RE, lane + k), iterations[k]);
    }
    sighting.distance = vec_load(distances);
    const FloatExpVec sum =
        fxvec_add(fxvec_of(floatexp_from_parts(here)), fxvec_normalize(load_wide_z(group->rows, lane)));
    sighting.point =
        cvec_scale(sum.mantissa, vec_power_of_two(vec_max(sum.exponent, vec_of(LEAST_POINT_EXPONENT))));
    return sighting;
}

INLINE void add_to_sums(Row *rows, int field, int lane, Vec weight, Vec sum, Vec squares) {
    store(rows, field + WEIGHT, lane, load(rows, field + WEIGHT, lane) + weight);
    store(rows, field + SUM, lane, load(rows, field + SUM, lane) + sum);
    store(rows, field + SQUARES, lane, load(rows, field + SQUARES, lane) + squares);
}

INLINE void offer(Row *rows, int field, int lane, Vec candidate, CVec point, Vec iteration) {
    const Vec best = load(rows, field + BEST, lane);
    const Mask wins = vec_less(candidate, best);
    store(rows, field + BEST, lane, vec_select(wins, candidate, best));
    store(rows, field + BEST_RE, lane, vec_select(wins, point.re, load(rows, field + BEST_RE, lane)));
    store(rows, field + BEST_IM, lane, vec_select(wins, point.im, load(rows, field + BEST_IM, lane)));
    store(rows, field + BEST_ITERATION, lane,
          vec_select(wins, iteration, load(rows, field + BEST_ITERATION, lane)));
}

INLINE void reduce(Row *rows, const Trap *trap, int field, int lane, const Sighting *sighting, bool faded) {
    const Vec zero = vec_of(0), never = vec_of(INFINITY), distance = sighting->distance,
              weight = sighting->weight;
    const Mask seen = vec_less(zero, weight);
    if (trap_sums(trap)) {
        const Vec plain = vec_select(seen, positive_part(distance), zero);
        add_to_sums(rows, field, lane, weight, weight * plain, weight * plain * plain);
        return;
    }
    Vec candidate = distance;
    if (faded)
        candidate = vec_select(vec_less(zero, distance),
                               trap->reduce == REDUCE_MAX ? distance * weight : distance / weight, distance);
    if (trap->reduce == REDUCE_MAX) candidate = -candidate;
    if (trap->stop > 0) {
        const Mask misses = vec_less(vec_of(trap->stop), candidate) |
                            vec_less(load(rows, field + BEST, lane), never) |
                            vec_less(sighting->iteration, vec_of((double)trap->after + 0.5));
        candidate = vec_select(misses, never, candidate);
    }
    offer(rows, field, lane, vec_select(seen, candidate, never), sighting->point, sighting->iteration);
}

/* `is_plain` promises a narrow group and a trap that neither moves nor distorts, and that seeks a minimum. */
INLINE void watch(Group *group, const Watcher *watcher, Shape shape, bool is_plain, bool has_window) {
    Trap trap = *watcher->trap; /* a copy, which no store to the rows can change */
    if (is_plain)
        trap.moves = trap.distorts = false, trap.size_rate = trap.stop = 0, trap.reduce = REDUCE_MIN;
    Row *rows = group->rows;
    const int field = watcher->field;
    const Complex here = reference_point(group);
    const bool faded = group->job->faded && trap.fade, wide = !is_plain && group->wide;
    const Vec escape_norm = vec_of(group->job->escape_radius * group->job->escape_radius), zero = vec_of(0);
    const uint64_t elapsed = (uint64_t)group->elapsed;
    const bool of_steps = !is_plain && trap_measures_steps(&trap);
    const CVec base = base_of_c(group);
    const int phase = of_steps ? phase_of(group) : 0;
    EACH_VECTOR(lane, group) {
        const CVec z = wide ? fxvec_at(load_wide_z(rows, lane), zero) : load_complex(rows, Z_RE, lane);
        const Vec count = vec_from_whole(vec_bits(load(rows, COUNT, lane)) + elapsed);
        Sighting sighting = {.point = cvec_add(cvec_of(here), z),
                             .iteration = has_window ? count + load(rows, LAST_ITERATION, lane) : count};
        sighting.distance = of_steps
                                ? step_term(&trap, &group->job->formula, phase, sighting.point,
                                            load_whole_c(group, lane, base))
                                : from_shape(&trap, shape, in_shape_frame(&trap, here, z, sighting.iteration),
                                             trap_size(&trap, sighting.iteration));
        /* Late in a whole orbit, a new minimum is rare. */
        if (is_plain && !has_window &&
            !mask_lanes(
                vec_less(sighting.distance, vec_max(load(rows, field + BEST, lane), vec_of(TINY_DISTANCE)))))
            continue;

        const Vec norm = vec_load(group->norms + lane);
        Vec weight = faded ? far_weight(norm) : vec_of(1);
        if (has_window && faded && of_steps) weight = entry_weight(load(rows, LAST_AGE, lane) - count);
        if (has_window && faded) weight *= age_weight(&trap, load(rows, LAST_AGE, lane) - count);
        if (has_window) weight = vec_select(vec_less(vec_of(-(double)trap.window), count), weight, zero);
        sighting.weight = vec_select(vec_less(escape_norm, norm), zero, weight);

        const Mask tiny =
            vec_less(sighting.distance, vec_of(TINY_DISTANCE)) & vec_less(zero, sighting.weight);
        if (__builtin_expect(mask_lanes(tiny) != 0, 0)) {
            sighting.distance = vec_select(tiny, vec_of(ZERO_DISTANCE), sighting.distance);
            if (trap_resolves_tiny(watcher->trap))
                sighting = resolve_tiny(group, watcher->trap, lane, mask_lanes(tiny), sighting);
        }
        reduce(rows, &trap, field, lane, &sighting, faded);
    }
}

INLINE void watch_plainly(Group *group, const Watcher *watcher, Shape shape) {
    if (group->replaying)
        watch(group, watcher, shape, true, true);
    else
        watch(group, watcher, shape, true, false);
}

/* Shows the points that the last move arrived at. The commonest traps have loops of their own. */
static void show_traps(Group *group) {
    EACH_WATCHER(watcher, group) {
        const Trap *trap = watcher->trap;
        if (trap->window && group->deadline - group->elapsed >= trap->window) continue;
        const bool is_plain =
            !group->wide && !trap->moves && !trap->distorts && trap->stop == 0 && trap_seeks_least(trap);
        if (is_plain && trap->shape == SHAPE_CROSS)
            watch_plainly(group, watcher, SHAPE_CROSS);
        else if (is_plain && trap->shape == SHAPE_POINT)
            watch_plainly(group, watcher, SHAPE_POINT);
        else if (is_plain && trap->shape == SHAPE_CIRCLE)
            watch_plainly(group, watcher, SHAPE_CIRCLE);
        else
            watch(group, watcher, trap->shape, false, group->replaying);
    }
}

static TrapResult lane_trap_result(const Group *group, const Watcher *watcher, int lane) {
    const Row *rows = group->rows + watcher->field;
    const Trap *trap = watcher->trap;
    if (trap_sums(trap))
        return trap_result_of_sums(trap, rows[WEIGHT][lane].real, rows[SUM][lane].real,
                                   rows[SQUARES][lane].real);
    const double best = rows[BEST][lane].real;
    if (best == INFINITY) return (TrapResult){.distance = NAN, .iteration = NAN};
    return (TrapResult){trap->reduce == REDUCE_MAX ? -best : best,
                        {rows[BEST_RE][lane].real, rows[BEST_IM][lane].real},
                        rows[BEST_ITERATION][lane].real};
}

INLINE TrapResult *sample_trap(const Group *group, const Watcher *watcher, int lane) {
    return samples_traps(&group->batch->samples, (size_t)lane_sample(group, lane)) + watcher->number;
}

static void retire_traps(const Group *group, LaneSet lanes) {
    for (const Watcher *watcher = group->watchers; watcher < end_of_reducers(group); watcher++) {
        EACH_LANE(lane, lanes) *sample_trap(group, watcher, lane) = lane_trap_result(group, watcher, lane);
    }
}
