/* Part of the kernel template: showing a group's points to the traps.
 *
 * A trap that wants an extreme keeps the least of its candidates, so a maximum is kept negated. */
#pragma once

#include "kernel/group.h"
#include "trap/measure.h"
#include "trap/one_point.h"

/* The traps of this pass, with the first of each one's fields. */
#define EACH_WATCHER(watcher, group)                                                                         \
    for (const Watcher *watcher = (group)->watchers; watcher < (group)->watchers + (group)->watcher_count;   \
         watcher++)

static void reset_traps(Group *group) {
    EACH_WATCHER(watcher, group) {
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
static void resolve_tiny(const Group *group, const Trap *trap, int lane, unsigned tiny, Sighting *sighting) {
    double distances[LANES], re[LANES], im[LANES], iterations[LANES];
    vec_store(distances, sighting->distance);
    vec_store(re, sighting->point.re);
    vec_store(im, sighting->point.im);
    vec_store(iterations, sighting->iteration);
    const Orbit *orbit = group->track->orbit;
    const WideParts here =
        orbit ? orbit_parts(orbit, group->index) : (WideParts){wide_real(0, 0), wide_real(0, 0)};
    for (; tiny; tiny &= tiny - 1) {
        const int k = __builtin_ctz(tiny);
        const Complex point = trap_point(lane_sum(group, lane + k));
        distances[k] = trap_measure(trap, here, lane_wide(group, Z_RE, lane + k), iterations[k]);
        re[k] = point.re;
        im[k] = point.im;
    }
    sighting->distance = vec_load(distances);
    sighting->point = (CVec){vec_load(re), vec_load(im)};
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

INLINE void reduce(Row *rows, const Watcher *watcher, int lane, const Sighting *sighting, bool faded) {
    const Trap *trap = watcher->trap;
    const Vec zero = vec_of(0), never = vec_of(INFINITY), distance = sighting->distance,
              weight = sighting->weight;
    const Mask seen = vec_less(zero, weight);
    if (trap_sums(trap)) {
        const Vec plain = vec_select(seen, positive_part(distance), zero);
        add_to_sums(rows, watcher->field, lane, weight, weight * plain, weight * plain * plain);
        return;
    }
    Vec candidate = distance;
    if (faded)
        candidate = vec_select(vec_less(zero, distance),
                               trap->reduce == REDUCE_MAX ? distance * weight : distance / weight, distance);
    if (trap->reduce == REDUCE_MAX) candidate = -candidate;
    if (trap->stop > 0) {
        const Mask misses = vec_less(vec_of(trap->stop), candidate) |
                            vec_less(load(rows, watcher->field + BEST, lane), never) |
                            vec_less(sighting->iteration, vec_of((double)trap->after + 0.5));
        candidate = vec_select(misses, never, candidate);
    }
    offer(rows, watcher->field, lane, vec_select(seen, candidate, never), sighting->point,
          sighting->iteration);
}

INLINE void watch(Group *group, const Watcher *watcher, const Trap *trap) {
    Row *rows = group->rows;
    const Complex here = reference_point(group);
    const bool faded = group->job->faded && trap->fade, resolves_tiny = trap_resolves_tiny(trap);
    const Vec escape_norm = vec_of(group->job->escape_radius * group->job->escape_radius);
    EACH_VECTOR(lane, group) {
        const CVec z =
            group->wide ? wvec_at(load_wide(rows, Z_RE, lane), vec_of(0)) : load_complex(rows, Z_RE, lane);
        const Vec norm = vec_load(group->norms + lane),
                  count = vec_from_whole(vec_bits(load(rows, COUNT, lane)) + (uint64_t)group->elapsed);
        Sighting sighting = {.point = cvec_add(cvec_of(here), z),
                             .iteration = count,
                             .weight = faded ? far_weight(norm) : vec_of(1)};
        if (trap->window) {
            sighting.iteration = count + load(rows, LAST_ITERATION, lane);
            if (faded) sighting.weight *= age_weight(trap, load(rows, LAST_AGE, lane) - count);
            sighting.weight =
                vec_select(vec_less(vec_of(-(double)trap->window), count), sighting.weight, vec_of(0));
        }
        sighting.weight = vec_select(vec_less(escape_norm, norm), vec_of(0), sighting.weight);
        sighting.distance = trap_distance(trap, here, z, sighting.iteration);

        const Mask tiny =
            vec_less(sighting.distance, vec_of(TINY_DISTANCE)) & vec_less(vec_of(0), sighting.weight);
        sighting.distance = vec_select(tiny, vec_of(ZERO_DISTANCE), sighting.distance);
        if (resolves_tiny && mask_lanes(tiny)) {
            Sighting exact = sighting;
            resolve_tiny(group, trap, lane, mask_lanes(tiny), &exact);
            sighting = exact;
        }
        reduce(rows, watcher, lane, &sighting, faded);
    }
}

/* Shows the points that the last move arrived at. */
static void show_traps(Group *group) {
    EACH_WATCHER(watcher, group) {
        const Trap trap = *watcher->trap; /* a copy, which no store to the rows can change */
        if (!trap.window || group->deadline - group->elapsed < trap.window) watch(group, watcher, &trap);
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
    EACH_WATCHER(watcher, group) {
        EACH_LANE(lane, lanes) *sample_trap(group, watcher, lane) = lane_trap_result(group, watcher, lane);
    }
}
