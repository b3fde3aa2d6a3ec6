/* Part of the kernel template: remembering where to replay a pixel's window from.
 *
 * Where a window lies is known only when the orbit has ended. So each pixel carries two checkpoints, at least
 * a window apart, and the older is always early enough. They are taken where rebasing costs nothing, so a
 * replay starts at index 0 like any parked pixel. A checkpoint at count 0 stands for the start of the orbit.
 */
#pragma once

#include "kernel/group.h"

INLINE bool keeps_checkpoints(const Group *group) { return group->longest_window && !group->replaying; }

static void reset_checkpoints(Group *group) {
    EACH_VECTOR(lane, group) {
        for (int field = 0; field < 2 * CHECKPOINT_FIELDS; field++)
            store(group->rows, NEWER_CHECKPOINT + field, lane, vec_of(0));
    }
}

/* For a narrow group. `slack` holds the bits that each lane would lose by being rebased. */
static void take_checkpoints(Group *group, const double *slack, double spare_bits) {
    Row *rows = group->rows;
    const CVec here = cvec_of(reference_point(group));
    EACH_VECTOR(lane, group) {
        const VecBits count = vec_bits(load(rows, COUNT, lane)) + (uint64_t)group->elapsed;
        const Vec since =
            vec_from_whole(count - vec_bits(load(rows, NEWER_CHECKPOINT + CHECKPOINT_COUNT, lane)));
        const Mask due = vec_less(vec_of((double)group->longest_window - 0.5), since) &
                         vec_less(vec_load(slack + lane), vec_of(spare_bits));
        if (!mask_lanes(due)) continue;
        const CVec sum = cvec_add(here, load_complex(rows, Z_RE, lane));
        const DVec d = load_d(rows, lane);
        const Vec present[CHECKPOINT_FIELDS] = {
            sum.re, sum.im, FOLDED ? vec_power_of_two(vec_round(dvec_log_weakest(d))) : dvec_largest_part(d),
            vec_from_bits(count)};
#pragma GCC unroll 4
        for (int field = 0; field < CHECKPOINT_FIELDS; field++) {
            const Vec newer = load(rows, NEWER_CHECKPOINT + field, lane);
            store(rows, OLDER_CHECKPOINT + field, lane,
                  vec_select(due, newer, load(rows, OLDER_CHECKPOINT + field, lane)));
            store(rows, NEWER_CHECKPOINT + field, lane, vec_select(due, present[field], newer));
        }
    }
}

/* `last` is the last iteration that the traps see. */
INLINE void choose_checkpoint(const Group *group, int lane, int64_t last) {
    const bool newer_will_do =
        group->rows[NEWER_CHECKPOINT + CHECKPOINT_COUNT][lane].whole <= last - group->longest_window;
    const Row *rows = group->rows + (newer_will_do ? NEWER_CHECKPOINT : OLDER_CHECKPOINT);
    group->space->replays[lane_sample(group, lane)] =
        (Replay){{{rows[CHECKPOINT_RE][lane].real, rows[CHECKPOINT_IM][lane].real}, 0},
                 {{rows[CHECKPOINT_D][lane].real, 0}, 0},
                 rows[CHECKPOINT_COUNT][lane].whole,
                 last,
                 .missed = false};
}
