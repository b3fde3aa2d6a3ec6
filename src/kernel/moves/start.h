/* Forming a group of samples at the start of their orbits. */
#pragma once

#include "kernel/traps/checkpoints.h"
#include "kernel/traps/records.h"
#include "kernel/traps/reduce.h"

/* Sets z, D and c. `offset` is the point's, in pixels. */
INLINE void start_vector(Group *group, int lane, CVec offset) {
    const KernelJob *job = group->job;
    const BatchConstants *constants = group->constants;
    const FloatExp pixel = group->batch->pixel;
    const bool in_floatexp = group->in_floatexp;
    const FloatExpVec zero = {cvec_of((Complex){0, 0}), vec_of(in_floatexp ? (double)ZERO_EXPONENT : 0)};
    if (group->batch->stretch.factor != 1) offset = cvec_apply(constants->stretch, offset);
    const FloatExpVec fx_point = {cvec_scale(offset, vec_of(pixel.mantissa.re)),
                                  vec_of((double)pixel.exponent)};
    CVec point = fxvec_at(fx_point, vec_of(0)), constant = cvec_of(job->constant);
    if (!is_perturbed(job)) point = cvec_add(point, cvec_of(job->centre));
    if (job->arithmetic == ARITHMETIC_SINGLE) {
        point = (CVec){vec_to_single(point.re), vec_to_single(point.im)};
        constant = (CVec){vec_to_single(constant.re), vec_to_single(constant.im)};
    }
    if (job->julia) {
        store_fx_z(group->rows, lane,
                   in_floatexp ? fxvec_normalize(fx_point) : (FloatExpVec){point, vec_of(0)});
        const FloatExpDVec d = {dvec_of(pixel_columns(constants)), vec_of((double)pixel.exponent)};
        store_fx_d(group->rows, lane, in_floatexp ? d : (FloatExpDVec){fxdvec_at(d, vec_of(0)), vec_of(0)});
        store_complex(group->rows, C_RE, lane, constant);
    } else {
        store_fx_z(group->rows, lane, zero);
        store_fx_d(group->rows, lane, (FloatExpDVec){.exponent = zero.exponent});
        store_complex(group->rows, C_RE, lane, constants->c_in_doubles ? point : fx_point.mantissa);
    }
}

INLINE void set_offset(Row *restrict rows, int lane, const Complex *restrict offset) {
    rows[C_RE][lane].real = offset->re;
    rows[C_IM][lane].real = offset->im;
}

/* The lanes must hold their samples' numbers, and in the C fields their offsets. */
static void start_orbits(Group *group, int waiting) {
    Row *rows = group->rows;
    group->waiting = waiting;
    group->track = &group->job->first;
    group->first_phase = 0;
    group->work_before = 0;
    group->at_origin = !group->job->julia;
    group->in_floatexp = pixels_start_in_floatexp(group->constants);
    memset(rows[ITERATION], 0, sizeof(Row));
    EACH_VECTOR(lane, group) start_vector(group, lane, load_complex(rows, C_RE, lane));
    reset_gain(group);
    reset_traps(group);
    if (group->pass->records.is_on) reset_record_search(group);
    if (keeps_checkpoints(group->pass)) reset_checkpoints(group);
}

static void start_listed_samples(Group *group, const uint16_t *samples, int count, int waiting) {
    group->count = count;
    for (int lane = 0; lane < count; lane++) {
        group->rows[SAMPLE][lane].whole = samples[lane];
        set_offset(group->rows, lane, group->pass->offsets + samples[lane]);
    }
    start_orbits(group, waiting);
}

/* From the batch's samples in their own order, from `first` up to `end`, less those that are known to be
 * inside. Returns the sample after the last that it took. */
static int start_next_samples(Group *group, int first, int end) {
    const Batch *batch = group->batch;
    Row *rows = group->rows;
    int count = 0, next = first;
    if (batch->known_inside) {
        for (; next < end && count < GROUP_CAPACITY; count += !batch->known_inside[next++])
            rows[SAMPLE][count].whole = next, set_offset(rows, count, batch->offsets + next);
    } else {
        next += count = (int)least_of(GROUP_CAPACITY, end - first);
        for (int lane = 0; lane < count; lane++) rows[SAMPLE][lane].whole = first + lane;
        for (int lane = 0; lane < count; lane++) set_offset(rows, lane, batch->offsets + first + lane);
    }
    group->count = count;
    start_orbits(group, batch->count - next);
    return next;
}
