/* Part of the kernel template: steps in plain doubles, with no reference.
 *
 * It serves shallow views, and the end of every deep orbit: once a pixel has grown to ordinary size, doubles
 * are enough for it. With no index to share, the steps stay in registers, and a lane that is done simply
 * stands still. */
#pragma once

#include "formula/unperturbed.h"
#include "kernel/records.h"

/* A lane stops at a point whose norm is below `least` or above `most`. */
typedef struct {
    int steps, power; /* the power is 0 if it differs from step to step */
    bool single;
    double least, most;
    Matrix seed; /* the derivative of c */
    const Formula *formula;
    int phase; /* of the first step */
} DirectRule;

/* As many vectors as fit in registers, to hide the latency of each. */
enum { DIRECT_VECTORS = LANES == 8 && !FOLDED ? 4 : 2 };

/* Steps between looks at the lanes that have stopped. */
enum { DIRECT_STEPS = LONGEST_MOVE };

INLINE void adopt_step(UnperturbedLanes *lanes, Mask moves, UnperturbedLanes next) {
    lanes->z = cvec_select(moves, next.z, lanes->z);
    lanes->d = dvec_select(moves, next.d, lanes->d);
    lanes->gain = vec_select(moves, lanes->gain * next.gain, lanes->gain);
    lanes->steps = vec_select(moves, lanes->steps + 1, lanes->steps);
}

/* `lookout` may be NULL. Returns the lanes that moved. */
INLINE Mask direct_step(UnperturbedLanes *lanes, const DirectRule *rule, const Step *step, int power,
                        bool is_first, Lookout *lookout, int lane) {
    const Vec norm = cvec_norm(lanes->z);
    const Mask moves = is_first ? every_lane() : vec_within(norm, vec_of(rule->least), vec_of(rule->most));
    if (lookout) look_at(lookout, lane, moves, lanes->z, lanes->d, norm, norm, lanes->steps);
    UnperturbedLanes next = unperturbed_step(lanes, step, power, rule->seed);
    if (rule->single) next.z = single_step(step, lanes->z, lanes->c);
    adopt_step(lanes, moves, next);
    return moves;
}

INLINE void iterate_vectors(UnperturbedLanes *stored, int first, int count, const DirectRule *rule, int power,
                            Lookout *lookout) {
    UnperturbedLanes lanes[DIRECT_VECTORS];
    const Step *steps = rule->formula->steps;
    int phase = rule->phase;
#pragma GCC unroll 4
    for (int k = 0; k < count; k++) {
        lanes[k] = stored[first + k];
        (void)direct_step(&lanes[k], rule, steps + phase, power, true, lookout, (first + k) * LANES);
    }
    for (int step = 1; step < rule->steps; step++) {
        Mask any = no_lanes();
        if (FOLDED && ++phase == rule->formula->phases) phase = 0;
#pragma GCC unroll 4
        for (int k = 0; k < count; k++)
            any |= direct_step(&lanes[k], rule, steps + phase, power, false, lookout, (first + k) * LANES);
        if (!mask_lanes(any)) break;
    }
#pragma GCC unroll 4
    for (int k = 0; k < count; k++) stored[first + k] = lanes[k];
}

INLINE void iterate_at_power(UnperturbedLanes *lanes, int count, DirectRule rule, int power,
                             Lookout *lookout) {
    int first = 0;
    for (; first + DIRECT_VECTORS <= count; first += DIRECT_VECTORS)
        iterate_vectors(lanes, first, DIRECT_VECTORS, &rule, power, lookout);
    for (; DIRECT_VECTORS > 2 && first + 2 <= count; first += 2)
        iterate_vectors(lanes, first, 2, &rule, power, lookout);
    if (first < count) iterate_vectors(lanes, first, 1, &rule, power, lookout);
}

INLINE void iterate_by_rule(UnperturbedLanes *lanes, int count, DirectRule rule, Lookout *lookout) {
    if (rule.single)
        for (int k = 0; k < count; k++) iterate_vectors(lanes, k, 1, &rule, rule.power, lookout);
    else if (rule.power == 2)
        iterate_at_power(lanes, count, rule, 2, lookout);
    else if (rule.power == 3 && !FOLDED)
        iterate_at_power(lanes, count, rule, 3, lookout);
    else
        iterate_at_power(lanes, count, rule, rule.power, lookout);
}

static void iterate_lanes(UnperturbedLanes *lanes, int count, DirectRule rule) {
    iterate_by_rule(lanes, count, rule, NULL);
}

/* Returns the end of the notes that it took. */
static RecordNote *iterate_looking(UnperturbedLanes *lanes, int count, DirectRule rule, Lookout lookout) {
    iterate_by_rule(lanes, count, rule, &lookout);
    return lookout.next;
}

INLINE int vector_count(const Group *group) { return (group->count + LANES - 1) / LANES; }

/* Books the steps that each lane took, each worth `length` iterations, against the `rule`'s that the group
 * took. */
INLINE void book_steps(Group *group, int lane, const UnperturbedLanes *lanes, const DirectRule *rule,
                       int64_t length) {
    Row *rows = group->rows;
    const Vec missed = ((double)rule->steps - lanes->steps) * (double)length;
    store(rows, COUNT, lane, vec_from_bits(vec_bits(load(rows, COUNT, lane)) - vec_to_whole(missed)));
    const Vec log_constant = lanes->steps * group->log_power_squared, whole = vec_round(log_constant);
    store(rows, GAIN, lane,
          FOLDED || rule->power == 2 ? lanes->gain : lanes->gain * vec_exp2(log_constant - whole));
    store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + whole);
}

/* A deep pixel that comes this near to 0 goes back to the reference, which has digits and skips for it. */
INLINE double direct_dip_norm(const Group *group) {
    return group->job->arithmetic == ARITHMETIC_PERTURBED ? 0x1p-18 : 0;
}

INLINE UnperturbedLanes load_direct(const Group *group, int lane, CVec base) {
    const Row *rows = group->rows;
    return (UnperturbedLanes){load_complex(rows, Z_RE, lane), load_d(rows, lane),
                              load_whole_c(group, lane, base), load(rows, GAIN, lane), vec_of(0)};
}

/* Returns the lanes that have escaped or dipped. */
INLINE Mask store_direct(Group *group, int lane, const UnperturbedLanes *lanes, const DirectRule *rule) {
    const Vec norm = cvec_norm(lanes->z);
    store_complex(group->rows, Z_RE, lane, lanes->z);
    store_d(group->rows, lane, lanes->d);
    vec_store(group->norms + lane, norm);
    return vec_less(norm, vec_of(rule->least)) | vec_less(vec_of(rule->most), norm);
}

/* One step of power 2, for traps to look at, with none of the books that several steps need. */
INLINE bool take_direct_square(Group *group, CVec base, DirectRule rule) {
    Mask eventful = no_lanes();
    rule.single = false;
    EACH_VECTOR(lane, group) {
        UnperturbedLanes lanes = load_direct(group, lane, base);
        (void)direct_step(&lanes, &rule, rule.formula->steps + rule.phase, 2, true, NULL, lane);
        store(group->rows, GAIN, lane, FOLDED ? lanes.gain : lanes.gain * 4);
        eventful |= store_direct(group, lane, &lanes, &rule);
    }
    group->elapsed++;
    group->tally.steps += group->count;
    return mask_lanes(eventful);
}

/* Takes `steps` steps, but for lanes that escape or dip on the way. Returns true if any did. */
static bool take_direct_steps(Group *group, int steps, bool looks) {
    const KernelJob *job = group->job;
    const bool perturbed = job->arithmetic == ARITHMETIC_PERTURBED;
    const DirectRule rule = {steps,
                             group->common_power,
                             job->arithmetic == ARITHMETIC_SINGLE,
                             perturbed ? direct_dip_norm(group) : -1,
                             job->escape_radius * job->escape_radius,
                             group->narrow_seed,
                             &job->formula,
                             phase_of(group)};
    const CVec base = base_of_c(group);
    if (steps == 1 && rule.power == 2 && !rule.single && !looks) return take_direct_square(group, base, rule);

    UnperturbedLanes lanes[GROUP_CAPACITY / LANES];
    EACH_VECTOR(lane, group) lanes[lane / LANES] = load_direct(group, lane, base);
    if (looks)
        show_records(group, iterate_looking(lanes, vector_count(group), rule, lookout_of(group)),
                     PLAIN_STEPS);
    else
        iterate_lanes(lanes, vector_count(group), rule);
    group->elapsed += steps;
    Mask eventful = no_lanes();
    Vec taken = vec_of(0);
    EACH_VECTOR(lane, group) {
        const UnperturbedLanes *done = &lanes[lane / LANES];
        eventful |= store_direct(group, lane, done, &rule);
        book_steps(group, lane, done, &rule, 1);
        taken +=
            vec_select(vec_less(vec_lane_numbers(), vec_of(group->count - lane)), done->steps, vec_of(0));
    }
    group->tally.steps += (int64_t)vec_sum(taken);
    return mask_lanes(eventful);
}
