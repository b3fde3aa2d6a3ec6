/* Part of the kernel template: traps of interior pixels.
 *
 * A trap sees every iterate of a point that does not escape. Once the orbit repeats itself, which Brent's
 * method finds, the pixel leaps over whole rounds of the cycle to just before its last window. */
#pragma once

#include "kernel/traps.h"

static bool may_leap_from(const Group *group, int64_t count) {
    EACH_WATCHER(watcher, group) {
        if (watcher->trap->moves || count < watcher->trap->after) return false;
    }
    return true;
}

/* Until the pixel retires, its trap results hold the sums at the mark. */
static void mark_cycle(const Group *group, int lane, Cycle *cycle) {
    const int64_t count = lane_count(group, lane);
    *cycle = (Cycle){lane_sum(group, lane), count, cycle->count ? 2 * cycle->patience : 1, .leapt = false};
    EACH_WATCHER(watcher, group) {
        const Row *rows = group->rows + watcher->field;
        *sample_trap(group, watcher, lane) =
            (TrapResult){rows[WEIGHT][lane].real, {rows[SUM][lane].real, rows[SQUARES][lane].real}, 0};
    }
}

static void leap(Group *group, int lane, Cycle *cycle) {
    const int64_t count = lane_count(group, lane), period = count - cycle->count;
    cycle->period = period;
    const int64_t rounds = (group->limit - group->longest_window - 1 - count) / period;
    if (rounds <= 0) return;
    group->rows[COUNT][lane].whole += rounds * period;
    EACH_WATCHER(watcher, group) {
        if (!trap_sums(watcher->trap)) continue;
        const TrapResult *mark = sample_trap(group, watcher, lane);
        const double marked[] = {
            [WEIGHT] = mark->distance, [SUM] = mark->point.re, [SQUARES] = mark->point.im};
        for (int field = WEIGHT; field <= SQUARES; field++) {
            double *total = &group->rows[watcher->field + field][lane].real;
            *total += (double)rounds * (*total - marked[field]);
        }
    }
    cycle->leapt = true;
    const FloatExp z =
        group->wide ? lane_wide(group, Z_RE, lane) : (FloatExp){lane_complex(group, Z_RE, lane), 0};
    const FloatExp d =
        group->wide ? lane_wide(group, D_RE, lane) : (FloatExp){lane_complex(group, D_RE, lane), 0};
    group->space->replays[lane_sample(group, lane)] =
        (Replay){z, d, lane_count(group, lane), group->limit, .missed = false};
}

/* For interior pixels of a group whose reference point is 0. */
static void follow_cycles(Group *group, LaneSet lanes) {
    enum { SAME_POINT_BITS = 32 };
    EACH_LANE(lane, lanes) {
        const int64_t sample = lane_sample(group, lane), count = lane_count(group, lane);
        Cycle *cycle = &group->space->cycles[sample];
        if (group->batch->samples.fate[sample] != FATE_INTERIOR) *cycle = (Cycle){.count = 0};
        group->batch->samples.fate[sample] = FATE_INTERIOR;
        if (cycle->leapt || count == cycle->count ||
            (cycle->count && (count - cycle->count) % phases_of(group)) || !may_leap_from(group, count))
            continue;

        const FloatExp point = lane_sum(group, lane), gap = floatexp_sub(point, cycle->point);
        const double scale = larger((double)point.exponent, (double)lane_wide(group, D_RE, lane).exponent);
        if (cycle->count && (gap.exponent == ZERO_EXPONENT || (double)gap.exponent < scale - SAME_POINT_BITS))
            leap(group, lane, cycle);
        else if (!cycle->count || count - cycle->count >= cycle->patience)
            mark_cycle(group, lane, cycle);
    }
    fill_spare_lanes(group);
    find_deadline(group);
}

INLINE bool has_leapt(const Group *group, int64_t sample) {
    return group->batch->samples.fate[sample] == FATE_INTERIOR && group->space->cycles[sample].leapt;
}

/* NULL unless the sample has been proved inside. */
INLINE const Proof *proof_of(const Group *group, int64_t sample) {
    const KernelSpace *space = group->space;
    return group->has_proofs && space->has_rested[sample] && space->proofs[sample].period
               ? &space->proofs[sample]
               : NULL;
}

/* Whether pixels that are known to be inside must go on. In a picture, cell traps alone do not make them: the
 * later records lie on the rims of their cells, where nothing is painted. */
static bool follows_cycles(const Group *group) {
    const KernelJob *job = group->job;
    if (FOLDED && job->inside.cycles && !job->julia) return true;
    return job->inside.traps && (job->faded ? traps_use_plane(job->traps) : job->traps.count > 0);
}

/* The steps in which the distance from the cycle falls by a factor of e. */
static double settling_steps(const Proof *proof) {
    return (double)proof->period * -2 / log(larger(complex_norm(proof->multiplier), 1e-300));
}

/* If all that the traps see of a proved pixel is its cycle, has the window replayed from there. */
static bool leap_to_cycle(Group *group, int lane, const Proof *proof) {
    enum { SETTLINGS = 32, FIRST_PERIODS = 8 };
    const int64_t count = (group->limit - group->longest_window) / proof->period * proof->period;
    const bool sees_whole_orbit = group->watcher_count || (group->cell_watcher_count && !group->job->faded);
    if (sees_whole_orbit ||
        (double)count < SETTLINGS * settling_steps(proof) + FIRST_PERIODS * (double)proof->period)
        return false;
    const int64_t sample = lane_sample(group, lane);
    const FloatExp d = lane_wide(group, D_RE, lane);
    group->space->replays[sample] = group->wide
                                        ? (Replay){proof->point, d, count, group->limit, .missed = false}
                                        : (Replay){{floatexp_at(proof->point, 0), 0},
                                                   {floatexp_at(d, 0), 0},
                                                   count,
                                                   group->limit,
                                                   .missed = false};
    group->space->cycles[sample].leapt = true;
    group->batch->samples.fate[sample] = FATE_INTERIOR;
    return true;
}

/* The proved pixels that have nothing left to show. */
static LaneSet lanes_proved(Group *group) {
    enum { RECORD_SETTLINGS = 4 }; /* records that can be seen come while the orbit settles */
    const bool follows = follows_cycles(group),
               has_cells = group->cell_watcher_count && group->job->inside.traps;
    LaneSet lanes = 0;
    for (int lane = 0; lane < group->count; lane++) {
        const Proof *proof = proof_of(group, lane_sample(group, lane));
        if (!proof) continue;
        const bool awaits_records =
            has_cells && group->rows[group->cell_field][lane].real > 0 &&
            (double)lane_count(group, lane) < RECORD_SETTLINGS * settling_steps(proof);
        lanes |= (LaneSet)(!awaits_records && (!follows || leap_to_cycle(group, lane, proof))) << lane;
    }
    return lanes;
}
