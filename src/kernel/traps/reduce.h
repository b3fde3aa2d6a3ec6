/* Reducing what a trap sees of an orbit to one value, in the trap's own fields.
 *
 * A trap that wants an extreme keeps the least of its candidates, so a maximum is kept negated. */
#pragma once

#include "kernel/lanes/lane_set.h"
#include "trap/averages.h"

#define NO_TRAP_RESULT ((TrapResult){.distance = NAN, .iteration = NAN})

/* What a trap makes of one iterate of each lane. */
typedef struct {
    Vec distance; /* in the stored form of sample/trap_values.h */
    CVec point;
    Vec iteration, weight; /* a point that the trap does not see weighs 0 */
} Sighting;

static void reset_traps(Group *group) {
    EACH_TRAP_WITH_FIELDS(served, group->pass) {
        EACH_VECTOR(lane, group) {
            for (int field = 0; field < TRAP_FIELDS; field++)
                store(group->rows, served->field + field, lane, vec_of(0));
            if (!trap_sums(served->trap)) store(group->rows, served->field + BEST, lane, vec_of(INFINITY));
        }
    }
}

INLINE void add_to_sums(Row *rows, int field, int lane, Vec weight, Vec sum, Vec squares) {
    store(rows, field + WEIGHT, lane, load(rows, field + WEIGHT, lane) + weight);
    store(rows, field + SUM, lane, load(rows, field + SUM, lane) + sum);
    store(rows, field + SQUARES, lane, load(rows, field + SQUARES, lane) + squares);
}

INLINE void keep_if_best(Row *rows, int field, int lane, Vec candidate, CVec point, Vec iteration) {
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
    keep_if_best(rows, field, lane, vec_select(seen, candidate, never), sighting->point, sighting->iteration);
}

static TrapResult lane_trap_result(const Group *group, const ServedTrap *served, int lane) {
    const Row *rows = group->rows + served->field;
    const Trap *trap = served->trap;
    if (trap_sums(trap))
        return trap_result_of_sums(trap, rows[WEIGHT][lane].real, rows[SUM][lane].real,
                                   rows[SQUARES][lane].real);
    const double best = rows[BEST][lane].real;
    if (best == INFINITY) return NO_TRAP_RESULT;
    return (TrapResult){trap->reduce == REDUCE_MAX ? -best : best,
                        {rows[BEST_RE][lane].real, rows[BEST_IM][lane].real},
                        rows[BEST_ITERATION][lane].real};
}

static void store_trap_results(const Group *group, LaneSet lanes) {
    EACH_TRAP_WITH_FIELDS(served, group->pass) {
        EACH_LANE(lane, lanes)
            samples_traps(&group->batch->samples, (size_t)lane_sample(group, lane))[served->number] =
                lane_trap_result(group, served, lane);
    }
}
