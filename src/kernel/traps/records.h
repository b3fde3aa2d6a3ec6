/* Finding the records of each orbit.
 *
 * abs(Z + z) / abs(D) is Newton's estimate of the distance, in pixels, to a point whose orbit is at 0 at this
 * iteration. A record is an iterate at which that is less than ever, and the previous record's distance is
 * its cell; the cells are much like atom domains. Cell traps paint records, and proofs try their iterations
 * as periods.
 *
 * A pixel carries the square of the cell that its next record will have. It starts just above the pass's
 * range, and becomes 0 below that range, which ends the search. An iterate is looked at when a step is about
 * to leave it. The loops only take a note of each vector that holds a record, and the notes are read after
 * the move. */
#pragma once

#include "kernel/lanes/lane_set.h"
#include "trap/records.h"

typedef struct {
    union {
        struct {
            CVec z; /* the whole iterate */
            DVec d; /* the two may share a positive factor */
            Vec cell_norm;
            Vec steps; /* since the move began */
            Vec norm;
        } raw;           /* as it is taken */
        Records records; /* once it is read */
    };
    Mask found;
    int lane;
} RecordNote;

_Static_assert(sizeof(RecordNote) <= (size_t)LANES * NOTE_BYTES, "the notes must fit their space");

/* What a loop needs in order to look for records. */
typedef struct {
    Slot *cell_norms;
    double least_norm;
    RecordNote *next;
} RecordFinder;

INLINE RecordNote *first_note(const Group *group) { return group->pass->space->notes; }

INLINE RecordFinder record_finder(const Group *group) {
    const RecordRange *range = &group->pass->records;
    return (RecordFinder){group->rows[range->cell_field], range->least_cell_norm, first_note(group)};
}

static void reset_record_search(Group *group) {
    const RecordRange *range = &group->pass->records;
    EACH_VECTOR(lane, group) store(group->rows, range->cell_field, lane, vec_of(range->first_cell_norm));
}

/* Whether any pixel of the group can still have a record in the pass's range. */
INLINE bool seeks_records(const Group *group) {
    const RecordRange *range = &group->pass->records;
    if (!range->is_on) return false;
    Mask open = no_lanes();
    EACH_VECTOR(lane, group) open |= vec_less(vec_of(0), load(group->rows, range->cell_field, lane));
    return mask_lanes(open);
}

/* `scaled_norm` is that of `z` as it is given, and `norm` that of the true iterate. */
INLINE void look_for_record(RecordFinder *finder, int lane, Mask among, CVec z, DVec d, Vec scaled_norm,
                            Vec norm, Vec steps) {
    const Vec cell_norm = vec_load(finder->cell_norms + lane), d_norm = dvec_norm(d);
    const Mask found = among & vec_less(scaled_norm, d_norm * cell_norm * RECORD_MARGIN);
    if (!mask_lanes(found)) return;
    const Vec next = scaled_norm / d_norm;
    vec_store(finder->cell_norms + lane,
              vec_select(found, vec_select(vec_less(next, vec_of(finder->least_norm)), vec_of(0), next),
                         cell_norm));
    *finder->next++ = (RecordNote){.raw = {z, d, cell_norm, steps, norm}, .found = found, .lane = lane};
}

INLINE void look_for_fx_record(RecordFinder *finder, int lane, Mask among, FloatExpVec z, FloatExpDVec d,
                               Vec steps) {
    const CVec scaled = fxvec_at(z, d.exponent);
    look_for_record(finder, lane, among, scaled, d.mantissa, cvec_norm(scaled),
                    cvec_norm(z.mantissa) * vec_power_of_two(2 * z.exponent), steps);
}

/* The plane and the steps in which a move took its notes. */
typedef struct {
    int64_t length; /* of a step, in iterations */
    Complex turn;   /* to the plane of z, if the steps are whole periods */
} NoteFrame;

#define PLAIN_STEPS ((NoteFrame){1, {1, 0}})

/* In a loop with no branch on their results, the roots and divisions of many notes overlap. */
static void read_notes(const Group *group, RecordNote *end, NoteFrame frame) {
    const Matrix *stretch = &group->constants->stretch;
    for (RecordNote *note = first_note(group); note < end; note++) {
        const Vec count = load_iterations(group->rows, note->lane, group->elapsed);
        CVec z = note->raw.z;
        DVec d = note->raw.d;
        const bool in_periods = frame.length > 1;
        if (in_periods) z = cvec_mul(z, cvec_of(frame.turn)), d = dvec_mul(d, cvec_of(frame.turn));
        CVec across = dvec_across(d), up = dvec_up(d);
        if (!WITH_JACOBIAN && group->batch->stretch.factor != 1)
            up = cvec_mul(across, cvec_of(stretch->up)), across = cvec_mul(across, cvec_of(stretch->across));
        note->records = records_of(z, across, up, dvec_norm(d), vec_sqrt(note->raw.cell_norm),
                                   vec_mul_add(note->raw.steps, vec_of((double)frame.length), count),
                                   in_periods ? vec_of(0) : note->raw.norm);
    }
}
