/* A group: up to 64 pixels, one in each lane, that stand at the same index of one reference orbit.
 *
 * They move together, so the reference is read by broadcast. A pixel that is done, or that needs to be
 * elsewhere, leaves, and the last one takes its lane: the vectors stay full. */
#pragma once

#include "base/hash.h"
#include "kernel/state/pass.h"

typedef struct {
    /* The norm of Z + z after a move. In floatexp, where that may underflow, a glitch is noted as -1. */
    _Alignas(64) double norms[GROUP_CAPACITY];

    /* What it belongs to. The first four are the pass's own, kept at hand. */
    const KernelJob *job;
    const Batch *batch;
    const BatchConstants *constants;
    Row *rows;
    Pass *pass;

    /* Its pixels. */
    int count;
    int waiting;      /* pixels in line behind it, besides those in the pool that is filling */
    bool in_floatexp; /* z and D have exponents of their own; see formats.h */
    bool at_origin;   /* Mandelbrot pixels that have yet to take their first step */
    bool at_julia_z0; /* Julia pixels at their own point, which traps must not see */

    /* Where they stand. */
    bool has_jumped; /* since the group was formed */
    const Track *track;
    int64_t index;
    int32_t station;    /* the first at or after `index` */
    OrbitCursor cursor; /* at `index` */
    int first_phase;    /* that they had when the group was formed */

    /* Iterations since the group was formed: so far, at its last measuring, and until a pixel meets the
     * limit.
     */
    int64_t elapsed, measured_at, deadline;
    /* Work for each pixel: since the group was formed, and the most that any came with. */
    int64_t work, work_before;
} Group;

/* An empty group. */
static void group_init(Group *group, Pass *pass) {
    const BatchConstants *constants = pass->constants;
    *group = (Group){.job = constants->job,
                     .batch = constants->batch,
                     .constants = constants,
                     .rows = pass->space->rows,
                     .pass = pass};
}

INLINE KernelTally *tally_of(const Group *group) { return &group->pass->effort->tally; }
INLINE int64_t total_work(const Group *group) { return group->work_before + group->work; }

INLINE int64_t lane_sample(const Group *group, int lane) { return group->rows[SAMPLE][lane].whole; }
INLINE int64_t lane_iteration(const Group *group, int lane) {
    return group->rows[ITERATION][lane].whole + group->elapsed;
}

/* No pixel of the group has a higher count. */
INLINE int64_t highest_iteration(const Group *group) {
    return group->pass->limit - group->deadline + group->elapsed;
}

/* The iterations that may pass before a pixel meets the limit, or enters a trap's window. */
INLINE int64_t room_to_skip(const Group *group) {
    return group->deadline - group->elapsed - group->pass->traps.window;
}

static void find_deadline(Group *group) {
    const int64_t limit = group->pass->limit;
    int64_t most = INT64_MIN;
    for (int lane = 0; lane < group->count; lane++)
        most = group->rows[ITERATION][lane].whole > most ? group->rows[ITERATION][lane].whole : most;
    /* A lane that has stood still has a field below 0, and the limit may be the highest number of all. */
    if (most < limit - INT64_MAX) most = limit - INT64_MAX;
    group->deadline = group->count ? limit - most : 0;
}

INLINE int phase_of(const Group *group) {
    return WITH_PHASES ? formula_phase(&group->job->formula, group->first_phase + group->elapsed) : 0;
}

/* It differs from the group's if the lane has stood still while others stepped. */
INLINE int lane_phase(const Group *group, int lane) {
    if (phases_of(group->job) == 1) return 0;
    const Replay *replays = group->pass->replays;
    return formula_phase(&group->job->formula, lane_iteration(group, lane) +
                                                   (replays ? replays[lane_sample(group, lane)].last : 0));
}

/* The step that the group is about to take, and its power. */
INLINE const Step *step_of(const Group *group) { return &group->job->formula.steps[phase_of(group)]; }
INLINE int power_of(const Group *group) { return step_of(group)->power; }

/* Z */
INLINE Complex reference_point(const Group *group) { return *group->cursor.point; }

INLINE FloatExp reference_floatexp(const Group *group) {
    return group->track->orbit ? orbit_floatexp(group->track->orbit, group->index, reference_point(group))
                               : floatexp_real(0, 0);
}

/* The orbit of a Julia set's reference point is the only one that does not start at 0. */
INLINE bool is_on_julia_orbit(const Group *group) {
    return group->job->julia && group->track == &group->job->first && group->track->orbit;
}

/* Puts the group at the start of a track. Without an orbit, Z is 0 for ever. */
INLINE void enter_track(Group *group, const Track *track) {
    static const Complex origin = {0, 0};
    const Orbit *orbit = track->orbit;
    group->track = track;
    group->index = group->station = 0;
    group->cursor =
        orbit ? (OrbitCursor){orbit->head, orbit_head_end(orbit)} : (OrbitCursor){&origin, INT64_MAX};
}

/* Makes the cursor reach as far as it can, by unpacking a page of the orbit if need be. */
static void extend_cursor(Group *group) {
    GroupSpace *space = group->pass->space;
    const size_t slot = hash_mix((uint64_t)group->index / PAGE_STEPS) % OPEN_PAGES;
    if (group->index >= group->track->orbit->head_steps && !space->is_open[slot])
        space->is_open[slot] = true, space->pages[slot].orbit = NULL;
    group->cursor = orbit_cursor(group->track->orbit, group->index, &space->pages[slot]);
}
