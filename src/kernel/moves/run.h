/* The kernel's main loop: taking one group from move to move until all of its pixels have left. */
#pragma once

#include "kernel/jumps/take.h"
#include "kernel/moves/plan.h"
#include "kernel/steps/skip.h"
#include "kernel/traps/plane.h"

/* The index at which plain steps must pause: the next station, or the end of the orbit. */
static int64_t next_stop(const Group *group) {
    const Track *track = group->track;
    return track->table   ? track->table->stations[group->station].index
           : track->orbit ? track->orbit->length
                          : INT64_MAX;
}

/* Measuring costs as much as several steps. So it is done when it must be, and at stations that look
 * promising. */
INLINE bool is_time_to_plan(const Group *group, bool at_station) {
    return group->elapsed - group->measured_at >= MOST_PLAIN_STEPS || is_at_deep_dip(group) ||
           (at_station && (may_skip(group) || may_have_grown(group) || may_be_in_minibrot(group)));
}

INLINE int64_t most_steps_at_once(const Group *group) {
    /* A rim loses its last move, so that should be a small part of its work. */
    enum { FIRST_RIM_STEPS = 4, WORK_FOR_A_RIM_STEP = 8 };
    return group->pass->kind == PASS_RIM ? FIRST_RIM_STEPS + group->work / WORK_FOR_A_RIM_STEP
                                         : MOST_PLAIN_STEPS;
}

/* Returns true if the last step was eventful. */
INLINE bool move_by_steps(Group *group, bool at_station) {
    group->station += at_station && group->track->table;
    const int64_t until_measuring = group->measured_at + MOST_PLAIN_STEPS - group->elapsed;
    const int64_t until_stop = least_of(next_stop(group) - group->index, room_to_skip(group));
    if (traps_see_each_step(group)) return take_steps(group, 1);
    return take_steps(group, least_of(most_steps_at_once(group), least_of(until_measuring, until_stop)));
}

/* Pixels that are done with the minibrot part from those that are not. The first kind go to a pool, unless
 * they are over three quarters: then they are as good a group as the pool would make, and the others go. */
static void move_by_periods(Group *group, const PeriodPlan *plan, double tightening) {
    const bool jumps =
        may_jump(group, plan->minibrot) && (plan->bend.degree > 1 || plan->run.most >= MOST_JUMPING_NORM);
    const LaneSet done = jumps ? take_periods_by_jumps(group, *plan, tightening) : take_periods(group, plan),
                  escaped = retire(group, lanes_escaped(group), FATE_ESCAPED);
    if (done || jumps) find_deadline(group);
    const LaneSet minority = 4 * size_of_set(done) > 3 * group->count ? all_lanes(group) & ~done : done;
    const LaneSet parted = group->elapsed == group->deadline ? 0 : minority & ~escaped;
    rebase_apart(group, parted);
    remove_lanes(group, parted | escaped);
}

/* Pixels that stop without escaping go back to the reference. */
static void move_by_jumps(Group *group, double tightening) {
    if (group->track->orbit && (group->index || is_on_julia_orbit(group))) rebase_in_place(group);
    const LaneSet stopped = take_jumps(group, tightening),
                  escaped = retire(group, lanes_escaped(group), FATE_ESCAPED);
    rebase_apart(group, stopped & ~escaped);
    remove_lanes(group, stopped | escaped);
    find_deadline(group); /* It is planned again, however few steps it took. */
    group->measured_at = group->elapsed - MOST_PLAIN_STEPS;
}

static void make_move(Group *group) {
    const bool at_station = group->track->table && group->index == next_stop(group);
    Move move;
    move.kind = MOVE_STEPS, move.skip = NULL;
    if (is_time_to_plan(group, at_station)) plan_move(group, at_station, &move);
    if (move.kind == MOVE_NONE) return;
    if (move.kind == MOVE_PERIODS) {
        move_by_periods(group, &move.periods, move.tightening);
    } else if (WITH_JUMPS && move.kind == MOVE_JUMPS) {
        move_by_jumps(group, move.tightening);
    } else {
        const bool eventful =
            move.skip ? take_skip(group, move.skip, move.with_c) : move_by_steps(group, at_station);
        show_to_plane_traps(group);
        if (eventful) handle_events(group);
    }
    handle_deadline(group);
}

/* Call it once the lanes are filled, and the track is chosen. */
static void begin_moves(Group *group) {
    enter_track(group, group->track);
    group->elapsed = group->work = 0;
    group->has_jumped = false;
    group->measured_at = -MOST_PLAIN_STEPS;
    fill_spare_lanes(group);
    group->at_julia_z0 = false;
    for (int lane = 0; group->pass->records.is_on && group->job->julia && lane < group->count; lane++)
        group->at_julia_z0 |= lane_iteration(group, lane) == 0;
    if (group->pass->kind == PASS_COUNT && group->track == &group->job->first)
        group->deadline = group->pass->limit; /* all counts are 0 */
    else
        find_deadline(group);
}

/* Moves the group until it is empty, or its pixels' work has reached `most_work`. Returns false if the job's
 * monitor stopped it. */
static bool run_moves(Group *group, int64_t most_work) {
    enum { MOVES_BETWEEN_POLLS = 1 << 14 }; /* some milliseconds */
    while (group->count && total_work(group) < most_work) {
        const Orbit *orbit = group->track->orbit;
        if (orbit && group->index == orbit->length)
            handle_end_of_orbit(group);
        else
            make_move(group);
        Effort *effort = group->pass->effort;
        effort->moves++;
        if (++effort->since_poll < MOVES_BETWEEN_POLLS) continue;
        effort->since_poll = 0;
        if (!monitor_advance(group->job->monitor, 0)) return false;
    }
    return true;
}
