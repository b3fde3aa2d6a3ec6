/* Forming new groups from a pool.
 *
 * Pixels of about the same size can take the same skips, so each gets a class as it enters a pool. The pool
 * is sorted by class and cut into groups. Those fill a second pool, and the two take turns until both are
 * empty.
 */
#pragma once

#include "kernel/lanes/formats.h"

/* Each phase has CLASS_COUNT classes, in this order:
 * - by size, in pairs, of which the odd one is for rebase_apart;
 * - by the iterations that are left, for pixels of the window pass that are near their window;
 * - one for pixels that have been proved inside. */
enum {
    CLASS_COUNT = 1 << 12,
    NEAR_WINDOW_CLASSES = 64,
    SIZE_CLASSES = CLASS_COUNT - 2 * NEAR_WINDOW_CLASSES, /* which leaves a gap before the last */
    PROVED_CLASS = CLASS_COUNT - 1
};

/* From log2 of z to the number of its pair of classes: 0 for an offset of 2 or more, and higher for smaller
 * ones. There are 64 for each doubling of the exponent, so they are finest for the large offsets, whose skips
 * are short. */
INLINE Vec size_rank(Vec log_size) {
    enum { RANKS_PER_DOUBLING = 64 };
    return vec_min(vec_rough_log2_root(vec_max(2 - log_size, vec_of(1))) * (2.0 * RANKS_PER_DOUBLING),
                   vec_of(SIZE_CLASSES / 2.0 - 1));
}

/* A group takes single steps once any pixel is in its window, so those that enter together belong together.
 */
INLINE uint16_t pool_class(const Pass *pass, double rank, int64_t count, int phase) {
    enum { NEAR_WINDOWS = 4 };
    const int64_t near = NEAR_WINDOWS * pass->traps.window;
    const int within_phase = near && -count < near
                                 ? (int)(SIZE_CLASSES + (double)-count * NEAR_WINDOW_CLASSES / (double)near)
                                 : 2 * (int)rank;
    return (uint16_t)(within_phase + CLASS_COUNT * phase);
}

INLINE int phase_of_class(uint16_t class) { return class / CLASS_COUNT; }

INLINE Slot *pool_pixel(const Pass *pass, const Pool *pool, int place) {
    return pool->pixels + (size_t)place * (size_t)pass->field_count;
}

/* A radix sort in two rounds. It is stable, so neighbours in the picture stay together. */
static void order_by_class(const uint16_t *classes, int count, uint16_t *order) {
    enum { RADIX = 64, HIGH_RADIX = WITH_PHASES ? RADIX * MAX_PHASES : RADIX };
    _Static_assert(RADIX * RADIX == CLASS_COUNT, "a class has two digits");
    int low[RADIX + 1] = {0}, high[HIGH_RADIX + 1] = {0};
    uint16_t by_low[BATCH_CAPACITY];
    for (int k = 0; k < count; k++) low[classes[k] % RADIX + 1]++, high[classes[k] / RADIX + 1]++;
    for (int digit = 0; digit < RADIX; digit++) low[digit + 1] += low[digit];
    for (int digit = 0; digit < HIGH_RADIX; digit++) high[digit + 1] += high[digit];
    for (int k = 0; k < count; k++) by_low[low[classes[k] % RADIX]++] = (uint16_t)k;
    for (int k = 0; k < count; k++) order[high[classes[by_low[k]] / RADIX]++] = by_low[k];
}

/* How many of the `listed` pixels, which are in order of class, make the next group. They must share a phase.
 */
static int next_group_size(const uint16_t *classes, const uint16_t *order, int listed) {
    int count = (int)least_of(GROUP_CAPACITY, listed);
    while (WITH_PHASES && phase_of_class(classes[order[count - 1]]) != phase_of_class(classes[order[0]]))
        count--;
    return count;
}

/* For a group whose lanes have been filled with rebased pixels, of which some may have exponents. */
INLINE void resume_at_phase(Group *group, int phase, bool has_exponents) {
    group->first_phase = phase;
    group->track = &group->job->restarts[phase];
    group->at_origin = group->in_floatexp = false;
    use_floatexp(group, has_exponents);
}

static void fill_from_pool(Group *group, const Pool *pool, const uint16_t *order, int listed) {
    const Pass *pass = group->pass;
    const int64_t *work = pass->kind == PASS_COUNT ? pass->counting->work : NULL;
    const int count = group->count = next_group_size(pool->classes, order, listed);
    int64_t any_exponent = 0, most_work = 0;
    for (int lane = 0; lane < count; lane++) {
        const Slot *pixel = pool_pixel(pass, pool, order[lane]);
        copy_fields(group, lane_slots(group, lane), GROUP_CAPACITY, pixel, 1);
        any_exponent |= pixel[Z_EXPONENT].whole | pixel[D_EXPONENT].whole;
        if (work && work[pixel[SAMPLE].whole] > most_work) most_work = work[pixel[SAMPLE].whole];
    }
    group->waiting = listed - count;
    group->work_before = most_work;
    resume_at_phase(group, phase_of_class(pool->classes[order[0]]), any_exponent != 0);
}

/* It starts zeroed. */
typedef struct {
    const Pool *pool;
    int taken;
} PoolReader;

/* Fills the group with the next pixels that wait. Returns false if none do. */
static bool take_group_from_pools(Group *group, PoolReader *reader) {
    Pass *pass = group->pass;
    GroupSpace *space = pass->space;
    if (!reader->pool || reader->taken == reader->pool->count) {
        if (!pass->pool->count) return false;
        *reader = (PoolReader){pass->pool, 0};
        pass->pool = &space->pools[reader->pool == space->pools];
        pass->pool->count = 0;
        order_by_class(reader->pool->classes, reader->pool->count, space->order);
    }
    fill_from_pool(group, reader->pool, space->order + reader->taken, reader->pool->count - reader->taken);
    reader->taken += group->count;
    return true;
}
