/* The window pass: it replays the end of each orbit, from a checkpoint, for the traps that see only that. Its
 * count of 0 is the last iteration that they see. */
#pragma once

#include "kernel/moves/replay.h"

/* A replay takes other skips than the count pass did, so a chaotic pixel may escape before its window. Any
 * part of such an orbit is as right as another, so it gets the window that follows its checkpoint. This keeps
 * those samples in the list, and returns their number. */
static int replan_missed_windows(const Pass *pass, Replay *windows, uint16_t *samples, int count) {
    int missed = 0;
    for (int k = 0; k < count; k++) {
        if (!pass->missed_window[samples[k]]) continue;
        Replay *window = &windows[samples[k]];
        window->last = window->start + least_of(window->last - window->start, pass->traps.window);
        samples[missed++] = samples[k];
    }
    return missed;
}

/* It follows the count pass, and needs the smooth counts. */
static bool run_window_pass(const BatchConstants *constants, KernelSpace *space, Effort *effort) {
    Replay *windows = space->counting.windows;
    Pass pass;
    pass_init(&pass, PASS_WINDOWS, constants, &space->groups, effort);
    pass.missed_window = space->missed_window;
    pass.replays = windows;
    pass.field_count = FIELDS_WITH_WINDOW;
    pass.traps.window = longest_window(constants->job->traps);
    pass_add_plane_traps(&pass, true);

    uint16_t samples[BATCH_CAPACITY];
    int count = 0;
    for (int sample = 0; sample < constants->batch->count; sample++) {
        if (windows[sample].last > 0) {
            samples[count++] = (uint16_t)sample;
            continue;
        }
        EACH_PLANE_TRAP(served, &pass)
            samples_traps(&constants->batch->samples, (size_t)sample)[served->number] = NO_TRAP_RESULT;
    }
    if (!count) return true;
    return run_replays(&pass, samples, count) &&
           run_replays(&pass, samples, replan_missed_windows(&pass, windows, samples, count));
}
