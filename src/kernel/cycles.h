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
    *cycle = (Cycle){lane_sum(group, lane), count, cycle->count ? 2 * cycle->patience : 1, false};
    EACH_WATCHER(watcher, group) {
        const Row *rows = group->rows + watcher->field;
        *sample_trap(group, watcher, lane) =
            (TrapResult){rows[WEIGHT][lane].real, {rows[SUM][lane].real, rows[SQUARES][lane].real}, 0};
    }
}

static void leap(Group *group, int lane, Cycle *cycle) {
    const int64_t count = lane_count(group, lane), period = count - cycle->count;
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
    const Wide z = group->wide ? lane_wide(group, Z_RE, lane) : (Wide){lane_complex(group, Z_RE, lane), 0};
    const Wide d = group->wide ? lane_wide(group, D_RE, lane) : (Wide){lane_complex(group, D_RE, lane), 0};
    group->space->replays[lane_sample(group, lane)] =
        (Replay){z, d, lane_count(group, lane), group->limit, false};
}

/* For interior pixels of a group whose reference point is 0. */
static void follow_cycles(Group *group, LaneSet lanes) {
    enum { SAME_POINT_BITS = 32 };
    EACH_LANE(lane, lanes) {
        const int64_t sample = lane_sample(group, lane), count = lane_count(group, lane);
        Cycle *cycle = &group->space->cycles[sample];
        if (group->batch->samples.verdict[sample] != VERDICT_INTERIOR) *cycle = (Cycle){.count = 0};
        group->batch->samples.verdict[sample] = VERDICT_INTERIOR;
        if (cycle->leapt || count == cycle->count || !may_leap_from(group, count)) continue;

        const Wide point = lane_sum(group, lane), gap = wide_sub(point, cycle->point);
        const double scale = larger((double)point.exponent, (double)lane_wide(group, D_RE, lane).exponent);
        if (cycle->count &&
            (gap.exponent == WIDE_ZERO_EXPONENT || (double)gap.exponent < scale - SAME_POINT_BITS))
            leap(group, lane, cycle);
        else if (!cycle->count || count - cycle->count >= cycle->patience)
            mark_cycle(group, lane, cycle);
    }
    fill_spare_lanes(group);
    find_deadline(group);
}

INLINE bool has_leapt(const Group *group, int64_t sample) {
    return group->batch->samples.verdict[sample] == VERDICT_INTERIOR && group->space->cycles[sample].leapt;
}
