/* What follows a move: escapes, glitches, the iteration limit, and the end of the reference. */
#pragma once

#include "kernel/interior/attraction.h"
#include "kernel/moves/doubts.h"
#include "kernel/moves/retire.h"
#include "kernel/steps/events.h"

/* Whether the group's pixels would do better in a pool: because they are too few to fill vectors well, and
 * others wait whom they could join; or because they are due to rest. */
static bool should_disband(const Group *group) {
    enum { THIN_GROUP = GROUP_CAPACITY * 3 / 8 };
    const Pass *pass = group->pass;
    const bool is_thin = group->count <= THIN_GROUP && group->waiting + pass->pool->count;
    return (is_thin || total_work(group) >= pass->work_budget) && group->elapsed && may_rebase(group->job);
}

static LaneSet lanes_at_limit(const Group *group) {
    LaneSet lanes = 0;
    for (int lane = 0; lane < group->count; lane++)
        lanes |= (LaneSet)(lane_iteration(group, lane) == group->pass->limit) << lane;
    return lanes;
}

INLINE LaneSet lanes_escaped(const Group *group) {
    return lanes_above(group, group->norms, escape_norm_of(group->job));
}

/* Applies the job's remedy to the lanes that are under norm_to_rebase. Returns the lanes that have left. */
static LaneSet handle_glitches(Group *group, LaneSet glitched) {
    if (group->job->remedy != GLITCH_AUTO) {
        if (group->pass->kind != PASS_COUNT) return 0;
        doubt_glitched(group, glitched);
        return group->job->remedy == GLITCH_REFERENCES ? retire(group, glitched, FATE_GLITCHED) : 0;
    }
    /* At the deadline some pixels are at the limit and about to retire, so those must not go to a pool. The
     * others may stay too, as the next move will test them again. But not in a hybrid, where a lane that has
     * stood still is out of phase with the group. */
    if (group->elapsed >= group->deadline)
        glitched = phases_of(group->job) > 1 ? glitched & ~lanes_at_limit(group) : 0;
    rebase_to_pool(group, glitched);
    return glitched;
}

static void handle_events(Group *group) {
    const LaneSet escaped = retire(group, lanes_escaped(group), FATE_ESCAPED);
    const LaneSet glitched = lanes_below(group, group->norms, norm_to_rebase(group)) & ~escaped;
    remove_lanes(group, escaped | (glitched ? handle_glitches(group, glitched) : 0));
}

INLINE void handle_deadline(Group *group) {
    if (group->elapsed != group->deadline) return;
    (void)retire_and_remove(group, lanes_at_limit(group), FATE_UNDECIDED);
    find_deadline(group);
}

/* The group has come to the last point of its reference, and must be rebased if it is to go on. */
static void handle_end_of_orbit(Group *group) {
    const KernelJob *job = group->job;
    const bool is_counting = group->pass->kind == PASS_COUNT;
    if (is_counting && group->track == &job->first && group->track->orbit->fate.end == ORBIT_ATTRACTED &&
        !(may_rebase(job) && interior_must_go_on(job))) {
        (void)retire_and_remove(group, lanes_attracted_with_reference(group), FATE_INTERIOR);
        if (!group->count) return;
    }
    if (!may_rebase(job)) {
        if (is_counting) doubt_glitched(group, all_lanes(group));
        (void)retire(group, all_lanes(group), FATE_GLITCHED);
        group->count = 0;
    } else if (should_disband(group)) {
        disband(group);
    } else {
        rebase_in_place(group);
    }
}
