/* Remembering, in the count pass, where the window pass can start from.
 *
 * A window is the last so many iterations, so its place is known only when the orbit has ended. Each pixel
 * carries two checkpoints, at least a window apart, and the older is always early enough. They are taken
 * where rebasing costs few bits, so a replay starts at index 0 like any pixel from a pool. A checkpoint at
 * iteration 0 stands for the start of the orbit. */
#pragma once

#include "kernel/lanes/rebase.h"

INLINE bool keeps_checkpoints(const Pass *pass) {
    return pass->kind == PASS_COUNT && pass->counting->checkpoint_gap;
}

static void reset_checkpoints(Group *group) {
    EACH_VECTOR(lane, group) {
        for (int field = 0; field < 2 * CHECKPOINT_FIELDS; field++)
            store(group->rows, NEWER_CHECKPOINT + field, lane, vec_of(0));
    }
}

/* For a group in doubles. `rebase_loss` holds the bits that each lane would lose by being rebased. */
static void take_checkpoints(Group *group, const double *rebase_loss) {
    Row *rows = group->rows;
    const CVec here = cvec_of(reference_point(group));
    const Vec gap = vec_of((double)group->pass->counting->checkpoint_gap - 0.5);
    EACH_VECTOR(lane, group) {
        const VecBits count = vec_bits(load(rows, ITERATION, lane)) + (uint64_t)group->elapsed;
        const Vec since =
            vec_from_whole(count - vec_bits(load(rows, NEWER_CHECKPOINT + CHECKPOINT_ITERATION, lane)));
        const Mask due =
            vec_less(gap, since) & vec_less(vec_load(rebase_loss + lane), vec_of(MOST_BITS_LOST));
        if (!mask_lanes(due)) continue;
        const CVec sum = cvec_add(here, load_complex(rows, Z_RE, lane));
        const DVec d = load_d(rows, lane);
        const Vec present[CHECKPOINT_FIELDS] = {
            sum.re, sum.im,
            WITH_JACOBIAN ? vec_power_of_two(vec_round(dvec_log_weakest(d))) : dvec_largest_part(d),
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

/* Leaves word of the lane's window, whose last iteration is `last`, for the window pass. */
INLINE void plan_window(const Group *group, int lane, int64_t last) {
    const CountState *counting = group->pass->counting;
    const bool newer_will_do =
        group->rows[NEWER_CHECKPOINT + CHECKPOINT_ITERATION][lane].whole <= last - counting->checkpoint_gap;
    const Row *rows = group->rows + (newer_will_do ? NEWER_CHECKPOINT : OLDER_CHECKPOINT);
    counting->windows[lane_sample(group, lane)] =
        (Replay){{{rows[CHECKPOINT_RE][lane].real, rows[CHECKPOINT_IM][lane].real}, 0},
                 {{rows[CHECKPOINT_D][lane].real, 0}, 0},
                 rows[CHECKPOINT_ITERATION][lane].whole,
                 last};
}
