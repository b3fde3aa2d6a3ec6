/* Rebasing: a pixel takes its whole iterate Z + z as its new offset, from a reference orbit that starts at 0.
 *
 * Where Z + z is smaller than z, that gains digits, and it is the cure for a glitch. Elsewhere it loses the
 * bits by which Z + z is the larger. It is also the only way to another group, as all groups from a pool
 * start at index 0. */
#pragma once

#include "kernel/lanes/lane_set.h"
#include "kernel/lanes/pool.h"

/* A pixel that needs no rebasing may be rebased for the sake of speed if it loses at most so many bits. The
 * glitch test lets as many pass, up to power 4. */
enum { MOST_BITS_LOST = 4 };

/* Z + z and its size_rank, by lane. */
typedef struct {
    _Alignas(64) double re[GROUP_CAPACITY];
    double im[GROUP_CAPACITY], exponent[GROUP_CAPACITY], rank[GROUP_CAPACITY];
} NewOffsets;

/* Only for the vectors that hold any of those lanes. */
INLINE void find_new_offsets(const Group *group, LaneSet lanes, NewOffsets *offsets) {
    const FloatExpVec here = reference_as_stored(group, group->in_floatexp);
    EACH_VECTOR(lane, group) {
        if (!(lanes >> lane & ((1U << LANES) - 1))) continue;
        const FloatExpVec z = load_fx_z(group->rows, lane);
        const FloatExpVec sum = group->in_floatexp
                                    ? fxvec_normalize(fxvec_add(here, z))
                                    : (FloatExpVec){cvec_add(here.mantissa, z.mantissa), vec_of(0)};
        vec_store(offsets->re + lane, sum.mantissa.re);
        vec_store(offsets->im + lane, sum.mantissa.im);
        vec_store(offsets->exponent + lane, sum.exponent);
        vec_store(offsets->rank + lane,
                  size_rank(vec_rough_log2_root(cvec_norm(sum.mantissa)) + sum.exponent));
    }
}

/* Books the group's work to a pixel that leaves it. One that has used up its budget rests until the count
 * pass has tried to prove it. */
INLINE Pool *pool_after_booking_work(const Group *group, int lane) {
    const Pass *pass = group->pass;
    if (pass->kind != PASS_COUNT) return pass->pool;
    int64_t *work = &pass->counting->work[lane_sample(group, lane)];
    *work += group->work;
    return *work >= pass->work_budget ? &pass->counting->resting : pass->pool;
}

/* Rebases those pixels and copies them to a pool. The caller removes the lanes.
 *
 * The gain of a Julia pixel counts from its first visit to an orbit from 0, so that resets it. */
static void rebase_to_pool(Group *group, LaneSet lanes) {
    if (!lanes) return;
    const Pass *pass = group->pass;
    const bool resets_gain = is_on_julia_orbit(group);
    NewOffsets offsets;
    find_new_offsets(group, lanes, &offsets);
    EACH_LANE(lane, lanes) {
        Pool *pool = pool_after_booking_work(group, lane);
        Slot *pixel = pool_pixel(pass, pool, pool->count);
        const int64_t count = lane_iteration(group, lane);
        copy_fields(group, pixel, 1, lane_slots(group, lane), GROUP_CAPACITY);
        pixel[Z_RE].real = offsets.re[lane];
        pixel[Z_IM].real = offsets.im[lane];
        pixel[Z_EXPONENT].real = offsets.exponent[lane];
        pixel[ITERATION].whole = count;
        if (resets_gain) pixel[GAIN_NORM].real = 1, pixel[GAIN_EXPONENT].real = 0;
        pool->classes[pool->count++] = pool_class(pass, offsets.rank[lane], count, lane_phase(group, lane));
    }
    tally_of(group)->rebases += size_of_set(lanes);
}

/* The same, for pixels that have just failed to keep up with others of their size. They get the odd class, so
 * that the pool does not put the same group together again. The window pass has other classes. */
static void rebase_apart(Group *group, LaneSet lanes) {
    Pool *pool = group->pass->pool;
    const int first = pool->count;
    rebase_to_pool(group, lanes);
    for (int k = first; k < pool->count && group->pass->kind != PASS_WINDOWS; k++) pool->classes[k]++;
}

/* Sends every pixel to a pool. */
static void disband(Group *group) {
    rebase_to_pool(group, all_lanes(group));
    group->count = 0;
}

/* Rebases every pixel, and keeps them together. */
static void rebase_in_place(Group *group) {
    Row *rows = group->rows;
    if (group->in_floatexp) {
        const FloatExpVec here = fxvec_of(reference_floatexp(group));
        EACH_VECTOR(lane, group)
            store_fx_z(rows, lane, fxvec_normalize(fxvec_add(here, load_fx_z(rows, lane))));
    } else {
        const CVec here = cvec_of(reference_point(group));
        EACH_VECTOR(lane, group)
            store_complex(rows, Z_RE, lane, cvec_add(here, load_complex(rows, Z_RE, lane)));
    }
    if (is_on_julia_orbit(group)) reset_gain(group);
    enter_track(group, &group->job->restarts[phase_of(group)]);
    tally_of(group)->rebases += group->count;
}
