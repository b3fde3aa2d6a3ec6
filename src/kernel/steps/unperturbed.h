/* Steps with no reference: z <- z^P + c in doubles.
 *
 * They serve shallow views, and the end of most deep orbits: once a pixel has grown to ordinary size, doubles
 * are enough for it. With no index to share, the steps stay in registers, and a lane that is done simply
 * stands still. */
#pragma once

#include "formula/unperturbed.h"
#include "kernel/steps/events.h"
#include "kernel/traps/record_users.h"

/* A run of steps. A lane stops at an iterate whose norm is below `least` or above `most`. */
typedef struct {
    int steps, power; /* the power is 0 if it differs from step to step */
    bool single;      /* round as float does */
    double least, most;
    Matrix dc; /* the derivative of c */
    const Formula *formula;
    int phase; /* of the first step */
} StepRun;

/* As many vectors as fit in registers, to hide the latency of each. */
enum { VECTORS_AT_ONCE = LANES == 8 && !GENERAL_FORMULAS ? 4 : 2 };

INLINE void adopt_step(UnperturbedLanes *lanes, Mask moves, UnperturbedLanes next) {
    lanes->z = cvec_select(moves, next.z, lanes->z);
    lanes->d = dvec_select(moves, next.d, lanes->d);
    lanes->gain_norm = vec_select(moves, lanes->gain_norm * next.gain_norm, lanes->gain_norm);
    lanes->steps = vec_select(moves, lanes->steps + 1, lanes->steps);
}

/* Returns the lanes that moved. Here and below, `finder` is NULL unless records are sought. */
INLINE Mask step_vector(UnperturbedLanes *lanes, const StepRun *run, const Step *step, int power,
                        bool is_first, RecordFinder *finder, int lane) {
    const Vec norm = cvec_norm(lanes->z);
    const Mask moves = is_first ? every_lane() : vec_within(norm, vec_of(run->least), vec_of(run->most));
    if (finder) look_for_record(finder, lane, moves, lanes->z, lanes->d, norm, norm, lanes->steps);
    UnperturbedLanes next = unperturbed_step(lanes, step, power, run->dc);
    if (run->single) next.z = single_step(step, lanes->z, lanes->c);
    adopt_step(lanes, moves, next);
    return moves;
}

INNER_LOOP void iterate_vectors(UnperturbedLanes *stored, int first, int count, const StepRun *run, int power,
                                RecordFinder *finder) {
    UnperturbedLanes lanes[VECTORS_AT_ONCE];
    const Step *steps = run->formula->steps;
    int phase = run->phase;
#pragma GCC unroll 4
    for (int k = 0; k < count; k++) {
        lanes[k] = stored[first + k];
        (void)step_vector(&lanes[k], run, steps + phase, power, true, finder, (first + k) * LANES);
    }
    for (int step = 1; step < run->steps; step++) {
        Mask any = no_lanes();
        if (WITH_PHASES && ++phase == run->formula->phases) phase = 0;
#pragma GCC unroll 4
        for (int k = 0; k < count; k++)
            any |= step_vector(&lanes[k], run, steps + phase, power, false, finder, (first + k) * LANES);
        if (!mask_lanes(any)) break;
    }
#pragma GCC unroll 4
    for (int k = 0; k < count; k++) stored[first + k] = lanes[k];
}

INLINE void iterate_at_power(UnperturbedLanes *lanes, int count, StepRun run, int power,
                             RecordFinder *finder) {
    int first = 0;
    for (; first + VECTORS_AT_ONCE <= count; first += VECTORS_AT_ONCE)
        iterate_vectors(lanes, first, VECTORS_AT_ONCE, &run, power, finder);
    for (; VECTORS_AT_ONCE > 2 && first + 2 <= count; first += 2)
        iterate_vectors(lanes, first, 2, &run, power, finder);
    if (first < count) iterate_vectors(lanes, first, 1, &run, power, finder);
}

/* The commonest powers get loops of their own. */
INLINE void iterate_run(UnperturbedLanes *lanes, int count, StepRun run, RecordFinder *finder) {
    if (run.single)
        for (int k = 0; k < count; k++) iterate_vectors(lanes, k, 1, &run, run.power, finder);
    else if (run.power == 2)
        iterate_at_power(lanes, count, run, 2, finder);
    else if (run.power == 3 && !GENERAL_FORMULAS)
        iterate_at_power(lanes, count, run, 3, finder);
    else
        iterate_at_power(lanes, count, run, run.power, finder);
}

static void iterate_lanes(UnperturbedLanes *lanes, int count, StepRun run) {
    iterate_run(lanes, count, run, NULL);
}

/* Returns the end of the notes that it took. */
static RecordNote *iterate_finding_records(UnperturbedLanes *lanes, int count, StepRun run,
                                           RecordFinder finder) {
    iterate_run(lanes, count, run, &finder);
    return finder.next;
}

/* The group's clock will go on by all of the run's steps, each of `length` iterations, so the counts of lanes
 * that stood still are set back. The gain gets the factors of P^2 that the steps of z^P + c leave out. */
INLINE void store_iteration_and_gain(Group *group, int lane, const UnperturbedLanes *lanes,
                                     const StepRun *run, int64_t length) {
    Row *rows = group->rows;
    const Vec missed = ((double)run->steps - lanes->steps) * (double)length;
    store(rows, ITERATION, lane, vec_from_bits(vec_bits(load(rows, ITERATION, lane)) - vec_to_whole(missed)));
    const Vec log_factor = lanes->steps * group->constants->log_power_squared, whole = vec_round(log_factor);
    store(rows, GAIN_NORM, lane,
          GENERAL_FORMULAS || run->power == 2 ? lanes->gain_norm
                                              : lanes->gain_norm * vec_exp2(log_factor - whole));
    store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + whole);
}

INLINE UnperturbedLanes load_unperturbed(const Group *group, int lane, CVec base_c) {
    const Row *rows = group->rows;
    return (UnperturbedLanes){load_complex(rows, Z_RE, lane), load_d(rows, lane),
                              load_whole_c(group, lane, base_c), load(rows, GAIN_NORM, lane), vec_of(0)};
}

/* Returns the lanes that have stopped. */
INLINE Mask store_unperturbed(Group *group, int lane, const UnperturbedLanes *lanes, const StepRun *run) {
    const Vec norm = cvec_norm(lanes->z);
    store_complex(group->rows, Z_RE, lane, lanes->z);
    store_d(group->rows, lane, lanes->d);
    vec_store(group->norms + lane, norm);
    return vec_less(norm, vec_of(run->least)) | vec_less(vec_of(run->most), norm);
}

/* One step of power 2, for traps to look at. No lane can stand still, which spares the bookkeeping. */
INLINE bool take_one_square(Group *group, CVec base_c, StepRun run) {
    Mask eventful = no_lanes();
    run.single = false;
    EACH_VECTOR(lane, group) {
        UnperturbedLanes lanes = load_unperturbed(group, lane, base_c);
        (void)step_vector(&lanes, &run, run.formula->steps + run.phase, 2, true, NULL, lane);
        store(group->rows, GAIN_NORM, lane, GENERAL_FORMULAS ? lanes.gain_norm : lanes.gain_norm * 4);
        eventful |= store_unperturbed(group, lane, &lanes, &run);
    }
    group->elapsed++;
    tally_of(group)->steps += group->count;
    return mask_lanes(eventful);
}

/* Takes `steps` steps, but for lanes that meet an event on the way. Returns true if any did. */
static bool take_unperturbed_steps(Group *group, int steps, bool finds_records) {
    const KernelJob *job = group->job;
    const StepRun run = {.steps = steps,
                         .power = group->constants->common_power,
                         .single = job->arithmetic == ARITHMETIC_SINGLE,
                         .least = is_perturbed(job) ? grown_norm() : -1,
                         .most = escape_norm_of(job),
                         .dc = group->pass->dc.in_doubles,
                         .formula = &job->formula,
                         .phase = phase_of(group)};
    const CVec base_c = reference_c(job);
    if (steps == 1 && run.power == 2 && !run.single && !finds_records)
        return take_one_square(group, base_c, run);

    UnperturbedLanes lanes[GROUP_CAPACITY / LANES];
    EACH_VECTOR(lane, group) lanes[lane / LANES] = load_unperturbed(group, lane, base_c);
    if (finds_records)
        hand_on_records(group, iterate_finding_records(lanes, vector_count(group), run, record_finder(group)),
                        PLAIN_STEPS);
    else
        iterate_lanes(lanes, vector_count(group), run);
    group->elapsed += steps;
    Mask eventful = no_lanes();
    Vec taken = vec_of(0);
    EACH_VECTOR(lane, group) {
        const UnperturbedLanes *done = &lanes[lane / LANES];
        eventful |= store_unperturbed(group, lane, done, &run);
        store_iteration_and_gain(group, lane, done, &run, 1);
        taken +=
            vec_select(vec_less(vec_lane_numbers(), vec_of(group->count - lane)), done->steps, vec_of(0));
    }
    tally_of(group)->steps += (int64_t)vec_sum(taken);
    return mask_lanes(eventful);
}
