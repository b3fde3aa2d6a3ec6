/* A head start: where all pixels of a tile stand after their first moves, as one polynomial.
 *
 * A skip from the start of the orbit holds while the offsets from the reference are small. But a tile is far
 * smaller than its distance from the reference, so its pixels stay together for several moves more. */
#pragma once

#include "kernel/moves/run.h"

enum { HEAD_TERMS = 12 };

/* In the batch's offsets. */
typedef struct {
    Complex middle;
    double radius;
} Disc;

typedef struct {
    Disc disc;
    /* z, by the powers of a place in the disc, which is at most 1 in size. They share an exponent. */
    Complex terms[HEAD_TERMS];
    int term_count; /* 0 if there is no head start */
    double exponent;
    double gain_exponent; /* no pixel's gain has a larger norm */

    /* As in a Group. */
    const Track *track;
    int64_t index, iteration, work;
    int32_t station;
    Complex point; /* Z */
    bool in_floatexp;
} HeadStart;

INLINE void evaluate_head_start(Group *group, const HeadStart *head, const CVec *places, bool in_floatexp,
                                NormRange *range) {
    const FloatExpVec here = reference_as_stored(group, in_floatexp);
    const Vec per_radius = vec_of(1 / head->disc.radius), exponent = vec_of(head->exponent);
    Row *rows = group->rows;
    EACH_VECTOR(lane, group) {
        const CVec place = places[lane / LANES];
        CVec z = cvec_of(head->terms[head->term_count - 1]), slope = z;
        for (int k = head->term_count - 2; k; k--) {
            z = cvec_mul_add(z, place, cvec_of(head->terms[k]));
            slope = cvec_mul_add(slope, place, z);
        }
        z = cvec_mul_add(z, place, cvec_of(head->terms[0]));
        FloatExpVec fx_z = {z, exponent};
        FloatExpDVec fx_d = {{{cvec_scale(slope, per_radius)}}, exponent};
        if (in_floatexp) {
            fx_z = fxvec_normalize(fx_z), fx_d = fxdvec_normalize(fx_d);
            note_fx_norm(group, lane, here, fx_z, range);
        } else {
            note_norm(group, lane, cvec_norm(cvec_add(here.mantissa, z)), range);
        }
        store_fx_z(rows, lane, fx_z), store_fx_d(rows, lane, fx_d);
        store(rows, GAIN_EXPONENT, lane, vec_of(head->gain_exponent));
    }
}

/* For a group that has begun its moves at the start of the orbit, and lies in the disc. The head start must
 * last while it moves. */
static void take_head_start(Group *group, const HeadStart *head) {
    if (!head->term_count) return;
    _Alignas(64) double re[GROUP_CAPACITY], im[GROUP_CAPACITY];
    for (int lane = 0, end = vector_count(group) * LANES; lane < end; lane++) {
        const Complex offset = group->pass->offsets[lane_sample(group, lane)];
        re[lane] = offset.re, im[lane] = offset.im;
    }
    CVec places[GROUP_CAPACITY / LANES];
    EACH_VECTOR(lane, group)
        places[lane / LANES] =
            cvec_scale(cvec_sub((CVec){vec_load(re + lane), vec_load(im + lane)}, cvec_of(head->disc.middle)),
                       vec_of(1 / head->disc.radius));

    enter_track(group, head->track);
    group->index = head->index, group->station = head->station;
    if (head->index) group->cursor = (OrbitCursor){&head->point, head->index};
    group->in_floatexp = head->in_floatexp, group->at_origin = false;
    group->elapsed = head->iteration, group->work = head->work;
    group->measured_at = group->elapsed - MOST_PLAIN_STEPS;
    tally_of(group)->skips += group->count;
    NormRange range = no_norms();
    if (head->in_floatexp)
        evaluate_head_start(group, head, places, true, &range);
    else
        evaluate_head_start(group, head, places, false, &range);
    if (is_eventful(group, range)) handle_events(group);
}
