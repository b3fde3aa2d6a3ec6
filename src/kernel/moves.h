/* Part of the kernel template: taking one group from move to move until all of its pixels have left. */
#pragma once

#include "kernel/periods.h"
#include "kernel/skip.h"

enum {
    AUDIT_INTERVAL = LONGEST_MOVE,
    POLL_INTERVAL = 1 << 14,
    THIN_GROUP = GROUP_CAPACITY * 3 / 8,
    /* A pixel may be rebased for the sake of speed if that costs it at most so many bits. */
    SPARE_BITS = 4,
    /* Pixels are parked to let the others take a skip that is at least so many times longer. */
    SPLIT_GAIN = 2,
    SHORTEST_SPLIT_SKIP = 12,
};

static bool may_park(const Group *group) {
    return group->job->remedy == GLITCH_AUTO || group->job->arithmetic != ARITHMETIC_PERTURBED;
}

/* Whether the group is too thin, or has used up its stage's work. */
static bool should_disband(const Group *group) {
    const bool is_thin = group->count <= THIN_GROUP && group->waiting + group->pool->count;
    return (is_thin || group->work_before + group->work >= group->work_budget) && group->elapsed &&
           may_park(group);
}

static void park_all(Group *group) {
    park(group, all_lanes(group));
    group->count = 0;
}

static LaneSet lanes_at_limit(const Group *group) {
    LaneSet lanes = 0;
    for (int lane = 0; lane < group->count; lane++)
        lanes |= (LaneSet)(lane_count(group, lane) == group->limit) << lane;
    return lanes;
}

/* After a move. Returns them, for the caller to remove. */
static LaneSet retire_those_escaped(Group *group) {
    const double radius = group->job->escape_radius;
    const LaneSet escaped = lanes_above(group, group->norms, radius * radius);
    retire_escaped(group, escaped);
    return escaped;
}

static void handle_events(Group *group) {
    LaneSet leaving = retire_those_escaped(group);
    const bool goes_on = group->elapsed < group->deadline;
    const bool heeds_glitches = group->job->remedy == GLITCH_AUTO || !group->replaying;
    const LaneSet glitched =
        heeds_glitches ? lanes_below(group, group->norms, glitch_norm(group)) & ~leaving : 0;
    if (glitched && group->job->remedy != GLITCH_AUTO) doubt_glitched(group, glitched);
    if (glitched && group->job->remedy == GLITCH_REFERENCES) {
        retire_unescaped(group, glitched, FATE_GLITCHED);
        leaving |= glitched;
    } else if (glitched && group->job->remedy == GLITCH_AUTO && (goes_on || phases_of(group) > 1)) {
        /* One that has stood still is out of phase, and cannot stay. */
        const LaneSet parked = goes_on ? glitched : glitched & ~lanes_at_limit(group);
        park(group, parked);
        leaving |= parked;
    }
    remove_lanes(group, leaving);
}

static void handle_deadline(Group *group) {
    const LaneSet at_limit = lanes_at_limit(group);
    retire_unescaped(group, at_limit, FATE_UNDECIDED);
    remove_lanes(group, at_limit);
    find_deadline(group);
}

/* Returns true if there were any. */
static bool retire_interior(Group *group, LaneSet lanes) {
    if (!lanes) return false;
    retire_unescaped(group, lanes, FATE_INTERIOR);
    remove_lanes(group, lanes);
    return true;
}

static void handle_end_of_orbit(Group *group) {
    enum { LOG_SAME_FATE = 8 };
    const Orbit *orbit = group->track->orbit;
    const bool rebases = group->job->remedy == GLITCH_AUTO;
    const bool traps_go_on = group->replaying || (rebases && follows_cycles(group));
    if (orbit->fate.end == ORBIT_ATTRACTED && group->track == &group->job->first && !traps_go_on) {
        Audit audit;
        audit_group(group, &audit);
        LaneSet same_fate = group->job->falls > 1
                                ? 0
                                : lanes_below(group, audit.gain, orbit->fate.log_final_gain + LOG_SAME_FATE);
        for (int lane = 0; lane < group->count; lane++)
            same_fate |= (LaneSet)(complex_norm(lane_wide(group, Z_RE, lane).mantissa) == 0) << lane;
        (void)retire_interior(group, same_fate);
        if (!group->count) return;
    }
    if (!rebases) {
        if (!group->replaying) doubt_glitched(group, all_lanes(group));
        retire_unescaped(group, all_lanes(group), FATE_GLITCHED);
        group->count = 0;
    } else if (should_disband(group)) {
        park_all(group);
    } else {
        restart(group);
    }
}

/* For pixels whose gain has fallen. Returns those for which that was the last fall; the others' count afresh.
 */
static LaneSet count_falls(Group *group, const Audit *audit, LaneSet fallen) {
    EACH_LANE(lane, fallen) {
        uint8_t *falls = &group->space->falls[lane_sample(group, lane)];
        if (*falls + 1 == group->job->falls) continue;
        ++*falls;
        group->rows[GAIN_EXPONENT][lane].real -= round(2 * audit->gain[lane]);
        fallen &= ~(UINT64_C(1) << lane);
    }
    fill_spare_lanes(group);
    return fallen;
}

/* Returns true if any pixel left. */
static bool handle_interior(Group *group, const Audit *audit) {
    const Track *track = group->track;
    const double rounds = 1 + (double)most_steps(group) * track->cycles_per_step;
    const double log_interior = track->log_interior_gain - 2 * rough_log2(rounds);
    if (!mask_lanes(vec_less(audit->least_gains, vec_of(log_interior)))) return false;
    LaneSet interior = lanes_below(group, audit->gain, log_interior);
    if (FOLDED && group->job->falls > 1) interior = count_falls(group, audit, interior);
    if (!follows_cycles(group) || !may_park(group)) return retire_interior(group, interior);
    if (interior && (!track->orbit || group->index == 0)) follow_cycles(group, interior);
    return false;
}

/* Retires the pixels that are sure to reach the limit. Returns true if there were any. */
static bool handle_haven(Group *group) {
    enum { MOVES_BETWEEN_LOOKS = 3, STEPS_OF_RECORDS = 1024 };
    const SiegelMap *siegel = group->job->siegel;
    if (!siegel || group->moves % MOVES_BETWEEN_LOOKS || group->limit > SIEGEL_STEPS || group->wide ||
        follows_cycles(group))
        return false;
    const Complex here = reference_point(group);
    const int64_t least_count = group->cell_watcher_count ? STEPS_OF_RECORDS : 0;
    LaneSet lanes = 0;
    for (int lane = 0; lane < group->count; lane++)
        lanes |= (LaneSet)(lane_count(group, lane) > least_count &&
                           siegel_map_holds(siegel, complex_add(here, lane_complex(group, Z_RE, lane))))
                 << lane;
    retire_unescaped(group, lanes, FATE_UNDECIDED);
    remove_lanes(group, lanes);
    return lanes;
}

/* The glitch detector: notes pixels whose reach is so long that rounding alone may exceed the tolerance. */
static void doubt_far_reaching(Group *group, const Audit *audit) {
    const double safe_reach = group->log_tolerance - LOG_DOUBLE_ERROR;
    if (audit->largest_reach <= safe_reach) return;
    group->has_doubts = true;
    for (int lane = 0; lane < group->count; lane++) {
        float *doubt = &group->batch->samples.doubt[lane_sample(group, lane)];
        *doubt = (float)larger(audit->size[lane] - audit->derivative[lane] - safe_reach, *doubt);
    }
}

/* Parks the pixels that keep most of the group from a much longer skip. Returns that skip, or NULL. The audit
 * then holds for the rest, but for its arrays. */
static const Skip *split_off_large(Group *group, Audit *audit, const Skip *common) {
    const Skip *skips = group->track->table->skips;
    const int64_t wanted = common && common->length * SPLIT_GAIN > SHORTEST_SPLIT_SKIP
                               ? common->length * SPLIT_GAIN
                               : SHORTEST_SPLIT_SKIP;
    int32_t longer = common ? common->longer : shortest_skip(group);
    while (longer != NO_SKIP && skips[longer].length < wanted) longer = skips[longer].longer;
    const double log_allowed =
        allowed_error(group, audit, audit->largest_reach + audit->wear) / APPROX_DEGREE - 0.5;
    const Skip *best = NULL;
    LaneSet parted = 0;
    double best_size = 0;
    for (; longer != NO_SKIP; longer = skips[longer].longer) {
        const Approximation *approx = &skips[longer].approx;
        double size = log_allowed - log_nonlinearity(approx);
        if (FOLDED && !crosses_no_crease(group, audit, approx, size))
            size = smaller(size, -approx->creases.log_bound - 0.7);
        const LaneSet large = lanes_above(group, audit->size, size);
        if (!large || 2 * __builtin_popcountll(large) > group->count ||
            (large != parted && large & lanes_above(group, audit->slack, SPARE_BITS)) ||
            !skip_holds(group, audit, &skips[longer], size))
            break;
        if (best && large != parted && skips[longer].length < SPLIT_GAIN * best->length) continue;
        best = &skips[longer], parted = large, best_size = size;
    }
    park(group, parted);
    remove_lanes(group, parted);
    if (best) audit->largest_size = best_size;
    return best;
}

typedef struct {
    const Skip *skip; /* NULL for plain steps */
    bool with_c;
} Move;

/* Returns true if the group has moved or changed. */
static bool try_periods(Group *group, const Audit *audit, const Skip *skip) {
    if (!may_take_periods(group) || group->index % phases_of(group)) return false;
    Rescaling rescaling;
    LaneSet strays = 0;
    if (!skip || skip->length != group->track->orbit->length || !rescale_whole(group, audit, &rescaling)) {
        const Minibrot *minibrot = minibrot_of_group(group, audit, skip, &strays);
        if (!minibrot || !rescale_bent(group, audit, minibrot, &rescaling)) return false;
    }
    park_apart(group, strays);
    remove_lanes(group, strays);
    if (group->index) restart(group);
    const LaneSet done = take_periods(group, &rescaling), escaped = retire_those_escaped(group);
    if (done) find_deadline(group);
    /* Where most are done together, they are as good a group as the pool would make of them. */
    const LaneSet minority =
                      4 * __builtin_popcountll(done) > 3 * group->count ? all_lanes(group) & ~done : done,
                  parted = group->elapsed == group->deadline ? 0 : minority & ~escaped;
    park_apart(group, parted);
    remove_lanes(group, parted | escaped);
    if (group->elapsed == group->deadline) handle_deadline(group);
    return true;
}

static bool may_have_grown(const Group *group) {
    return group->job->ends_directly && !group->wide && !group->at_origin &&
           complex_norm(lane_complex(group, Z_RE, 0)) > power_of_two(2 * (int64_t)LOG_GROWN);
}

/* Doubles must do even for a pixel that goes on to pass within a sixteenth of its size of 0. */
static bool can_end_directly(const Group *group, const Audit *audit) {
    const int power = FOLDED ? formula_most_power(&group->job->formula) : power_of(group);
    const double least_derivative = power * smaller(audit->least_derivative, 0) - 4 * (power - 1);
    return group->track->orbit && may_have_grown(group) &&
           least_derivative + group->log_tolerance > LOG_DOUBLE_ERROR &&
           4 * __builtin_popcountll(lanes_below(group, audit->size, LOG_GROWN)) <= group->count;
}

/* Returns false if the group has changed instead. */
static bool choose_skip(Group *group, Audit *audit, Move *move) {
    const int watching = group->replaying ? 0 : group->watcher_count;
    for (int k = 0; k < watching; k++) group->watchers[k].bar = trap_bar(group, &group->watchers[k]);
    if (FOLDED && begins_by_axis(group)) audit_sides(group, audit);
    const Skip *skip = longest_skip(group, audit);
    const Skip *longer = may_park(group) && !group->at_origin ? split_off_large(group, audit, skip) : NULL;
    /* What is left of a group may be too thin, or able to take whole periods. */
    if (longer ? should_disband(group) || longer->length == group->track->orbit->length
               : try_periods(group, audit, skip))
        return false;
    if (longer) skip = longer;
    *move = (Move){skip, skip && needs_c(group, audit, &skip->approx)};
    for (int k = 0; skip && k < watching; k++)
        if (bearing_on(group, &group->watchers[k], audit, skip, audit->largest_size) == SKIP_AS_REFERENCE)
            adopt_summary(group, &group->watchers[k], skip);
    return true;
}

/* Returns false if pixels have left instead, so that there is a new group to plan for. */
static bool plan_move(Group *group, bool at_station, Move *move) {
    Audit audit;
    audit_group(group, &audit);
    if (!group->replaying) {
        doubt_far_reaching(group, &audit);
        if (!group->at_origin && (handle_interior(group, &audit) || handle_haven(group))) return false;
    }
    if (keeps_checkpoints(group) && may_park(group) && !group->wide)
        take_checkpoints(group, audit.slack, SPARE_BITS);
    if (should_disband(group) && !lanes_above(group, audit.slack, SPARE_BITS)) {
        park_all(group);
        return false;
    }
    if (at_station && !choose_skip(group, &audit, move)) return false;
    if (!move->skip && can_end_directly(group, &audit)) {
        restart(group);
        enter_track(group, &group->job->direct);
    }
    set_width(group, needs_wide(group, &audit, move->skip));
    return true;
}

/* The orbit index at which plain steps must pause. */
static int64_t next_stop(const Group *group) {
    const Track *track = group->track;
    return track->table   ? track->table->stations[group->station].index
           : track->orbit ? track->orbit->length
                          : INT64_MAX;
}

static void advance(Group *group) {
    const bool at_station = group->track->table && group->index == next_stop(group);
    const bool audit_is_due = group->elapsed - group->audited_at >= AUDIT_INTERVAL || is_at_deep_dip(group);
    Move move = {0};
    if ((audit_is_due ||
         (at_station && (may_skip(group) || may_have_grown(group) || may_be_in_minibrot(group)))) &&
        !plan_move(group, at_station, &move))
        return;

    bool eventful;
    if (move.skip) {
        eventful = take_skip(group, move.skip, move.with_c);
    } else {
        group->station += at_station && group->track->table;
        const int64_t until_audit = group->audited_at + AUDIT_INTERVAL - group->elapsed;
        const int64_t until_stop = least_of(next_stop(group) - group->index, room_to_skip(group));
        const bool watched = group->watcher_count && (!group->replaying || room_to_skip(group) <= 0);
        eventful = take_steps(group, watched ? 1 : least_of(until_audit, until_stop));
    }
    show_traps(group);
    if (eventful) handle_events(group);
    if (group->elapsed == group->deadline) handle_deadline(group);
}

static bool run_group(Group *group) {
    enter_track(group, group->track);
    group->elapsed = group->work = 0;
    group->audited_at = -AUDIT_INTERVAL;
    fill_spare_lanes(group);
    group->has_unstarted = false;
    if (group->has_proofs && !group->replaying) (void)retire_interior(group, lanes_proved(group));
    for (int lane = 0; group->cell_watcher_count && group->job->julia && lane < group->count; lane++)
        group->has_unstarted |= lane_count(group, lane) == 0;
    if (group->replaying || group->track != &group->job->first)
        find_deadline(group);
    else
        group->deadline = group->limit;
    for (int64_t patience = group->work_budget; group->count;) {
        /* Pixels that keep close to the reference cannot rest without losing their digits. */
        if ((group->work_before + group->work) / 2 >= patience) {
            patience = 2 * (group->work_before + group->work);
            if (!group->prove_in_place(group)) return false;
            (void)retire_interior(group, lanes_proved(group));
            continue;
        }
        const Orbit *orbit = group->track->orbit;
        if (orbit && group->index == orbit->length)
            handle_end_of_orbit(group);
        else
            advance(group);
        if (++group->moves % POLL_INTERVAL == 0 && !monitor_advance(group->job->monitor, 0)) return false;
    }
    return true;
}
