/* Part of the kernel template: replays, and the one that runs through each pixel's window for the traps that
 * have one. Its count of 0 is the last iteration that the traps see. */
#pragma once

#include "kernel/schedule.h"

static void set_replay_fields(Group *group, int lane, int64_t sample) {
    const Samples *samples = &group->batch->samples;
    const Replay *replay = &group->space->replays[sample];
    group->rows[COUNT][lane].whole = replay->count - replay->last;
    if (group->pass != PASS_WINDOWS) return;
    const double age =
        samples->count[sample] - 1 == replay->last ? samples->smooth[sample] - (double)replay->last : 1;
    group->rows[LAST_ITERATION][lane].real = (double)replay->last;
    group->rows[LAST_AGE][lane].real = age;
}

static void resume_from_checkpoints(Group *group, int phase) {
    bool wide = false;
    for (int lane = 0; lane < group->count; lane++) {
        const Replay *replay = &group->space->replays[lane_sample(group, lane)];
        set_lane(group, Z_RE, lane, replay->z);
        set_lane(group, D_RE, lane, replay->derivative);
        wide = wide || replay->z.exponent || replay->derivative.exponent;
    }
    start_at_phase(group, phase);
    group->at_origin = group->wide = false;
    set_width(group, wide);
}

/* Replays those of the listed samples that start from a checkpoint, or those that do not. */
static bool replay_some(Group *group, const uint16_t *samples, int count, bool from_checkpoints) {
    KernelSpace *space = group->space;
    uint16_t chosen[BATCH_CAPACITY];
    uint16_t classes[BATCH_CAPACITY];
    int chosen_count = 0;
    for (int k = 0; k < count; k++) {
        const Replay *replay = &space->replays[samples[k]];
        if ((replay->count > 0) != from_checkpoints) continue;
        const double log_size = from_checkpoints ? floatexp_rough_log2(replay->z) : 0;
        classes[chosen_count] = (uint16_t)(pool_class(group, vec_largest(half_size_class(vec_of(log_size))),
                                                      replay->count - replay->last) +
                                           CLASS_COUNT * formula_phase(&group->job->formula, replay->count));
        chosen[chosen_count++] = samples[k];
    }
    if (!chosen_count) return true;
    order_by_class(classes, chosen_count, space->order);
    for (int first = 0; first < chosen_count;) {
        uint16_t *next = space->order + first;
        const int phase = classes[*next] / CLASS_COUNT,
                  size = share_phase(classes, next, chosen_count - first);
        for (int k = 0; k < size; k++) next[k] = chosen[next[k]];
        start_group(group, next, size);
        group->waiting = chosen_count - (first += size);
        for (int lane = 0; lane < group->count; lane++)
            set_replay_fields(group, lane, lane_sample(group, lane));
        if (from_checkpoints) resume_from_checkpoints(group, phase);
        if (!run_group(group)) return false;
    }
    return true;
}

/* A replay takes other skips than the first pass did, so a chaotic pixel may escape before its window. Any
 * stretch of such an orbit is as right as another, and it gets the one that follows its checkpoint. */
static int list_missed(const Group *group, uint16_t *samples, int count) {
    int missed = 0;
    for (int k = 0; k < count; k++) {
        Replay *replay = &group->space->replays[samples[k]];
        if (!replay->missed) continue;
        replay->last = replay->count + least_of(replay->last - replay->count, group->longest_window);
        samples[missed++] = samples[k];
    }
    return missed;
}

static bool replay_windows(Group *group) {
    const Samples *results = &group->batch->samples;
    begin_pass(group, PASS_WINDOWS);
    uint16_t samples[BATCH_CAPACITY];
    int count = 0;
    for (int sample = 0; sample < group->batch->count; sample++) {
        if (group->space->replays[sample].last > 0) {
            samples[count++] = (uint16_t)sample;
            continue;
        }
        EACH_WATCHER(watcher, group)
            samples_traps(results, (size_t)sample)[watcher->number] =
                (TrapResult){.distance = NAN, .iteration = NAN};
    }
    for (int round = 0; round < 2 && count; round++) {
        if (!replay_some(group, samples, count, false) || !replay_some(group, samples, count, true) ||
            !drain_pool(group))
            return false;
        count = list_missed(group, samples, count);
    }
    return true;
}
