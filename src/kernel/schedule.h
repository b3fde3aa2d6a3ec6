/* Part of the kernel template: forming groups.
 *
 * A batch is first cut into groups as it comes. Pixels that fall out of step with their group are parked in a
 * pool, which is then sorted and cut into groups in its turn, until no pixel is left. */
#pragma once

#include "kernel/moves.h"

/* The mantissas of the point's derivative by the pixel. */
INLINE Matrix pixel_columns(const Group *group) {
    return matrix_scale(FOLDED ? group->stretch : UNIT_MATRIX, group->batch->pixel.mantissa.re);
}

/* The point's z, D and C fields before the first step. */
INLINE void start_vector(Group *group, int lane, CVec offset) {
    const KernelJob *job = group->job;
    const FloatExp pixel = group->batch->pixel;
    const FloatExpVec zero = {cvec_of((Complex){0, 0}), vec_of(group->wide ? (double)ZERO_EXPONENT : 0)};
    if (group->batch->stretch.factor != 1) offset = cvec_apply(group->stretch, offset);
    const FloatExpVec wide_point = {cvec_scale(offset, vec_of(pixel.mantissa.re)),
                                    vec_of((double)pixel.exponent)};
    CVec point = fxvec_at(wide_point, vec_of(0)), constant = cvec_of(job->constant);
    if (job->arithmetic != ARITHMETIC_PERTURBED) point = cvec_add(point, cvec_of(job->centre));
    if (job->arithmetic == ARITHMETIC_SINGLE) {
        point = (CVec){vec_to_single(point.re), vec_to_single(point.im)};
        constant = (CVec){vec_to_single(constant.re), vec_to_single(constant.im)};
    }
    if (job->julia) {
        store_wide_z(group->rows, lane,
                     group->wide ? fxvec_normalize(wide_point) : (FloatExpVec){point, vec_of(0)});
        const FloatExpDVec d = {dvec_of(pixel_columns(group)), vec_of((double)pixel.exponent)};
        store_wide_d(group->rows, lane, group->wide ? d : (FloatExpDVec){fxdvec_at(d, vec_of(0)), vec_of(0)});
        store_complex(group->rows, C_RE, lane, constant);
    } else {
        store_wide_z(group->rows, lane, zero);
        store_wide_d(group->rows, lane, (FloatExpDVec){.exponent = zero.exponent});
        store_complex(group->rows, C_RE, lane, group->has_narrow_c ? point : wide_point.mantissa);
    }
}

INLINE void set_offset(Row *restrict rows, int lane, const Complex *restrict offset) {
    rows[C_RE][lane].real = offset->re;
    rows[C_IM][lane].real = offset->im;
}

/* Puts the first of the `listed` samples at the start of their orbits. */
static void start_group(Group *group, const uint16_t *samples, int listed) {
    const Complex *offsets = group->batch->offsets;
    Row *rows = group->rows;
    group->count = (int)least_of(GROUP_CAPACITY, listed);
    group->waiting = listed - group->count;
    group->track = &group->job->first;
    group->first_phase = 0;
    group->work_before = 0;
    group->at_origin = !group->job->julia;
    group->wide = group->job->arithmetic == ARITHMETIC_PERTURBED &&
                  group->log_pixel - group->log_skew <= LOG_NARROW_FLOOR;
    const int count = group->count;
    for (int lane = 0; lane < count; lane++) rows[SAMPLE][lane].whole = samples[lane];
    /* A first pass takes its samples as they come, and those can be copied in vectors. */
    if (!group->replaying)
        for (int lane = 0; lane < count; lane++) set_offset(rows, lane, offsets + samples[0] + lane);
    else
        for (int lane = 0; lane < count; lane++) set_offset(rows, lane, offsets + samples[lane]);
    memset(rows[COUNT], 0, sizeof(Row));
    EACH_VECTOR(lane, group) start_vector(group, lane, load_complex(rows, C_RE, lane));
    reset_gain(group);
    reset_traps(group);
    if (group->cell_watcher_count) reset_cells(group);
    if (keeps_checkpoints(group)) reset_checkpoints(group);
}

/* How many of those that are listed, in the order of their classes, make the next group. */
static int share_phase(const uint16_t *classes, const uint16_t *order, int listed) {
    int count = (int)least_of(GROUP_CAPACITY, listed);
    while (FOLDED && classes[order[count - 1]] / CLASS_COUNT != classes[order[0]] / CLASS_COUNT) count--;
    return count;
}

static void fill_from_pool(Group *group, const Pool *pool, const uint16_t *order, int first) {
    group->count = share_phase(pool->classes, order + first, pool->count - first);
    group->waiting = pool->count - first - group->count;
    start_at_phase(group, pool->classes[order[first]] / CLASS_COUNT);
    group->at_origin = group->wide = false;
    int64_t any_exponent = 0, most_work = 0;
    for (int lane = 0; lane < group->count; lane++) {
        const Slot *record = pool->records + (size_t)order[first + lane] * (size_t)group->field_count;
        copy_fields(group, lane_slots(group, lane), GROUP_CAPACITY, record, 1);
        any_exponent |= record[Z_EXPONENT].whole | record[D_EXPONENT].whole;
        if (!group->replaying && group->space->work[record[SAMPLE].whole] > most_work)
            most_work = group->space->work[record[SAMPLE].whole];
    }
    group->work_before = most_work;
    set_width(group, any_exponent != 0);
}

/* A stable sort, so that neighbours stay together: by counting, first the low half of the bits and then the
 * high. */
static void order_by_class(const uint16_t *classes, int count, uint16_t *order) {
    enum { HALF = 64, HIGH_HALF = FOLDED ? HALF * MAX_PHASES : HALF };
    _Static_assert(HALF * HALF == CLASS_COUNT, "a class has two halves");
    int low[HALF + 1] = {0}, high[HIGH_HALF + 1] = {0};
    uint16_t by_low[BATCH_CAPACITY];
    for (int k = 0; k < count; k++) low[classes[k] % HALF + 1]++, high[classes[k] / HALF + 1]++;
    for (int half = 0; half < HALF; half++) low[half + 1] += low[half];
    for (int half = 0; half < HIGH_HALF; half++) high[half + 1] += high[half];
    for (int k = 0; k < count; k++) by_low[low[classes[k] % HALF]++] = (uint16_t)k;
    for (int k = 0; k < count; k++) order[high[classes[by_low[k]] / HALF]++] = by_low[k];
}

/* Cuts the first stage short once enough pixels have shown that proofs would pay. */
static void heed_lingering(Group *group) {
    enum { ENOUGH = GROUP_CAPACITY / 4 };
    if (!group->may_hasten || group->replaying) return;
    if (group->slow_unescaped + group->space->resting.count >= ENOUGH) group->work_budget = PROOF_WORK;
}

static bool drain_pool(Group *group) {
    KernelSpace *space = group->space;
    while (group->pool->count) {
        const Pool *full = group->pool;
        group->pool = &space->pools[full == space->pools];
        group->pool->count = 0;
        order_by_class(full->classes, full->count, space->order);
        for (int first = 0; first < full->count;) {
            fill_from_pool(group, full, space->order, first);
            first += group->count;
            if (!run_group(group)) return false;
            heed_lingering(group);
        }
    }
    return true;
}

static void watch_cells(Group *group) {
    const TrapList traps = group->job->traps;
    const PixelRange range = group->job->faded ? group->batch->range : ONE_PIXEL;
    double smallest = INFINITY, largest = 0;
    group->cell_field = group->field_count++;
    for (int k = 0; k < traps.count; k++) {
        const Trap *trap = &traps.items[k];
        if (!trap_in_cells(trap)) continue;
        group->watchers[group->watcher_count + group->cell_watcher_count++] =
            (Watcher){trap, k, group->field_count, 0};
        group->field_count += group->job->faded ? 0 : TRAP_FIELDS;
        smallest = smaller(trap->smallest * range.finest, smallest);
        largest = larger(trap->largest * range.coarsest, largest);
    }
    group->least_cell_norm = smallest * smallest * RECORD_MARGIN;
    group->first_cell_norm = 2 * largest * largest;
    group->log_largest_cell = log2(largest);
    group->steepest_u = FOLDED ? M_SQRT2 : exp2(stretch_log_size(group->batch->stretch));
    memset(group->batch->samples.last_hit, 0, (size_t)group->batch->count * sizeof(int32_t));
}

static void begin_pass(Group *group, Pass pass) {
    const TrapList traps = group->job->traps;
    const bool replaying = pass != PASS_FIRST;
    group->pass = pass;
    group->work_budget = INT64_MAX;
    group->seed = group->batch->pixel;
    if (group->job->julia || pass == PASS_RETURN) group->seed.mantissa = (Complex){0, 0};
    group->seed_columns = matrix_scale(pixel_columns(group), group->seed.mantissa.re != 0);
    group->narrow_seed = matrix_scale(group->seed_columns, power_of_two(group->seed.exponent));
    group->replaying = replaying;
    group->limit = replaying ? 0 : group->job->limit;
    group->field_count = replaying               ? REPLAY_FIELDS
                         : group->longest_window ? FIELDS_WITH_CHECKPOINTS
                                                 : COMMON_FIELDS;
    group->watcher_count = group->cell_watcher_count = 0;
    for (int k = 0; k < traps.count; k++) {
        if (trap_in_cells(&traps.items[k]) || (traps.items[k].window > 0) != replaying) continue;
        group->watchers[group->watcher_count++] = (Watcher){&traps.items[k], k, group->field_count, 0};
        group->field_count += TRAP_FIELDS;
    }
    if (!replaying && traps_use_cells(traps)) watch_cells(group);
    group->pool = &group->space->pools[0];
    group->pool->count = 0;
}
