/* Running a replay: each listed sample goes through the part of its orbit that the pass's `replays` names. */
#pragma once

#include "kernel/moves/run.h"
#include "kernel/moves/start.h"

static void set_replay_fields(Group *group, int lane) {
    const int64_t sample = lane_sample(group, lane);
    const Samples *samples = &group->batch->samples;
    const Replay *replay = &group->pass->replays[sample];
    group->rows[ITERATION][lane].whole = replay->start - replay->last;
    if (group->pass->kind != PASS_WINDOWS) return;
    const bool ends_in_escape = samples->count[sample] - 1 == replay->last;
    group->rows[LAST_ITERATION][lane].real = (double)replay->last;
    group->rows[LAST_AGE][lane].real = ends_in_escape ? samples->smooth[sample] - (double)replay->last : 1;
}

/* Puts the lanes where their replays start, as if they had been rebased there. */
static void resume_midway(Group *group, int phase) {
    bool has_exponents = false;
    for (int lane = 0; lane < group->count; lane++) {
        const Replay *replay = &group->pass->replays[lane_sample(group, lane)];
        set_lane(group, Z_RE, lane, replay->z);
        set_lane(group, D_RE, lane, replay->derivative);
        has_exponents = has_exponents || replay->z.exponent || replay->derivative.exponent;
    }
    resume_at_phase(group, phase, has_exponents);
}

static bool run_to_end(Group *group) {
    begin_moves(group);
    return run_moves(group, INT64_MAX);
}

/* Forms and runs groups of the samples that start midway, or of those that start at iteration 0. The two
 * kinds are on different tracks. They are sorted as a pool would sort them. */
static bool start_replays(Group *group, const uint16_t *samples, int count, bool midway) {
    const Pass *pass = group->pass;
    uint16_t chosen[BATCH_CAPACITY], classes[BATCH_CAPACITY];
    int chosen_count = 0;
    for (int k = 0; k < count; k++) {
        const Replay *replay = &pass->replays[samples[k]];
        if ((replay->start > 0) != midway) continue;
        const double rank = vec_largest(size_rank(vec_of(midway ? floatexp_rough_log2(replay->z) : 0)));
        classes[chosen_count] = pool_class(pass, rank, replay->start - replay->last,
                                           formula_phase(&group->job->formula, replay->start));
        chosen[chosen_count++] = samples[k];
    }
    if (!chosen_count) return true;
    order_by_class(classes, chosen_count, pass->space->order);
    for (int taken = 0; taken < chosen_count;) {
        uint16_t *next = pass->space->order + taken;
        const int phase = phase_of_class(classes[*next]),
                  size = next_group_size(classes, next, chosen_count - taken);
        for (int k = 0; k < size; k++) next[k] = chosen[next[k]];
        taken += size;
        start_listed_samples(group, next, size, chosen_count - taken);
        for (int lane = 0; lane < size; lane++) set_replay_fields(group, lane);
        if (midway) resume_midway(group, phase);
        if (!run_to_end(group)) return false;
    }
    return true;
}

/* Returns false if the job's monitor stopped it, as does every function that runs a pass. */
static bool run_replays(Pass *pass, const uint16_t *samples, int count) {
    Group group;
    group_init(&group, pass);
    if (!start_replays(&group, samples, count, false) || !start_replays(&group, samples, count, true))
        return false;
    for (PoolReader reader = {0}; take_group_from_pools(&group, &reader);)
        if (!run_to_end(&group)) return false;
    return true;
}
