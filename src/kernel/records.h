/* Part of the kernel template: finding the records of each orbit, for cell traps.
 *
 * A pixel carries the square of the cell that its next record will have. A point is looked at when a step is
 * about to leave it. The loops only note the vectors that hold a record, and the traps see those after the
 * move. Cells beyond the traps' range do not matter, so a pixel starts just above that, and stops looking
 * below it. */
#pragma once

#include "kernel/leads.h"
#include "kernel/traps.h"
#include "trap/records.h"

/* A note is taken raw, and turned into records after the move. */
typedef struct {
    union {
        struct {
            CVec z;
            DVec d; /* the two may share a positive factor */
            Vec cell_norm;
            Vec steps; /* since the move began */
            Vec norm;
        } raw;
        Records records;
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
} Lookout;

INLINE Lookout lookout_of(const Group *group) {
    return (Lookout){group->rows[group->cell_field], group->least_cell_norm, group->space->notes};
}

/* `size` is the norm of `z`, and `norm` that of the true point. */
INLINE void look_at(Lookout *lookout, int lane, Mask among, CVec z, DVec d, Vec size, Vec norm, Vec steps) {
    const Vec cell_norm = vec_load(lookout->cell_norms + lane), d_norm = dvec_norm(d);
    const Mask found = among & vec_less(size, d_norm * cell_norm * RECORD_MARGIN);
    if (!mask_lanes(found)) return;
    const Vec next = size / d_norm;
    vec_store(lookout->cell_norms + lane,
              vec_select(found, vec_select(vec_less(next, vec_of(lookout->least_norm)), vec_of(0), next),
                         cell_norm));
    *lookout->next++ = (RecordNote){.raw = {z, d, cell_norm, steps, norm}, .found = found, .lane = lane};
}

INLINE void look_at_wide(Lookout *lookout, int lane, Mask among, FloatExpVec z, FloatExpDVec d, Vec steps) {
    const CVec scaled = fxvec_at(z, d.exponent);
    look_at(lookout, lane, among, scaled, d.mantissa, cvec_norm(scaled),
            cvec_norm(z.mantissa) * vec_power_of_two(2 * z.exponent), steps);
}

static void reduce_records(Group *group, const Watcher *watcher, const RecordNote *end) {
    const Trap *trap = watcher->trap;
    for (const RecordNote *note = group->space->notes; note < end; note++) {
        const Records *records = &note->records;
        const Mask seen = note->found & sees_cell(trap, records->cell, ONE_PIXEL);
        if (!mask_lanes(seen)) continue;
        const Vec distance = trap_distance(trap, (Complex){0, 0}, records->u, records->iteration);
        const Sighting sighting = {
            vec_select(vec_less(distance, vec_of(TINY_DISTANCE)), vec_of(ZERO_DISTANCE), distance),
            records->u, records->iteration, vec_select(seen, vec_of(1), vec_of(0))};
        reduce(group->rows, trap, watcher->field, note->lane, &sighting, false);
    }
}

INLINE void add_note(const Group *group, const RecordNote *note, const Trap *trap, Shape shape, int number) {
    const Batch *batch = group->batch;
    const HitSink sink = {batch->samples.hits, batch->samples.last_hit,
                          &group->rows[SAMPLE][note->lane].whole, batch->range, group->steepest_u};
    const Mask in_group = vec_less(vec_lane_numbers(), vec_of(group->count - note->lane));
    add_hits(&sink, trap, shape, number, &note->records, note->found & in_group);
}

/* Note by note, so that the hits of several traps come in the order of their records. */
static void keep_hits(const Group *group, const RecordNote *end) {
    const Watcher *first = group->watchers + group->watcher_count;
    for (const RecordNote *note = group->space->notes; note < end; note++)
        for (const Watcher *watcher = first; watcher < first + group->cell_watcher_count; watcher++)
            add_note(group, note, watcher->trap, watcher->trap->shape, watcher->number);
}

/* For a lone trap that fades, neither moves nor distorts, and needs only its hits. */
INLINE void keep_plain_hits(const Group *group, const Watcher *watcher, Shape shape, const RecordNote *end) {
    Trap trap = *watcher->trap; /* a copy, which no store to the hits can change */
    trap.moves = trap.distorts = trap.keeps_records = trap.fill = false;
    trap.fade = true, trap.size_rate = 0, trap.shape = shape;
    for (const RecordNote *note = group->space->notes; note < end; note++)
        add_note(group, note, &trap, shape, watcher->number);
}

static void note_leads(const Group *group, const RecordNote *end) {
    for (const RecordNote *note = group->space->notes; note < end; note++) {
        double counts[LANES];
        vec_store(counts, note->records.iteration);
        EACH_LANE(lane, (LaneSet)mask_lanes(note->found) << note->lane & all_lanes(group)) {
            const int64_t sample = lane_sample(group, lane);
            leads_add(&group->space->leads[sample],
                      (int64_t)counts[lane - note->lane] + group->space->replays[sample].last);
        }
    }
}

/* The plane and the steps in which a move took its notes. */
typedef struct {
    int64_t length; /* of a step, in iterations */
    Complex turn;   /* to the plane of z, if the steps are whole periods */
} NoteFrame;

#define PLAIN_STEPS ((NoteFrame){1, {1, 0}})

/* In a loop with no branch on their results, the roots and divisions of many notes overlap. */
static void read_notes(const Group *group, RecordNote *end, NoteFrame frame) {
    for (RecordNote *note = group->space->notes; note < end; note++) {
        const Vec count =
            vec_from_whole(vec_bits(load(group->rows, COUNT, note->lane)) + (uint64_t)group->elapsed);
        CVec z = note->raw.z;
        DVec d = note->raw.d;
        const bool in_periods = frame.length > 1;
        if (in_periods) z = cvec_mul(z, cvec_of(frame.turn)), d = dvec_mul(d, cvec_of(frame.turn));
        CVec across = dvec_across(d), up = dvec_up(d);
        if (!FOLDED && group->batch->stretch.factor != 1)
            up = cvec_mul(across, cvec_of(group->stretch.up)),
            across = cvec_mul(across, cvec_of(group->stretch.across));
        note->records = records_of(z, across, up, dvec_norm(d), vec_sqrt(note->raw.cell_norm),
                                   vec_mul_add(note->raw.steps, vec_of((double)frame.length), count),
                                   in_periods ? vec_of(0) : note->raw.norm);
    }
}

/* Call it before the move's steps are booked. The commonest traps have loops of their own. */
static void show_records(Group *group, RecordNote *end, NoteFrame frame) {
    if (end == group->space->notes) return;
    read_notes(group, end, frame);
    if (group->pass == PASS_SCOUT) {
        note_leads(group, end);
        return;
    }
    const Watcher *first = group->watchers + group->watcher_count;
    const Trap *trap = first->trap;
    const bool is_plain = group->cell_watcher_count == 1 && trap->fade && !trap->moves && !trap->distorts &&
                          !trap->keeps_records;
    if (!group->job->faded)
        for (int k = 0; k < group->cell_watcher_count; k++) reduce_records(group, first + k, end);
    else if (is_plain && trap->shape == SHAPE_CROSS)
        keep_plain_hits(group, first, SHAPE_CROSS, end);
    else if (is_plain && trap->shape == SHAPE_POINT)
        keep_plain_hits(group, first, SHAPE_POINT, end);
    else
        keep_hits(group, end);
}

/* Whether any pixel of the group can still have a record that a trap sees. */
INLINE bool seeks_records(const Group *group) {
    if (!group->cell_watcher_count) return false;
    Mask open = no_lanes();
    EACH_VECTOR(lane, group) open |= vec_less(vec_of(0), load(group->rows, group->cell_field, lane));
    return mask_lanes(open);
}

/* For points that no step will look at. Looking twice does no harm. */
static void look_where_standing(Group *group, LaneSet lanes) {
    if (!seeks_records(group)) return;
    Lookout lookout = lookout_of(group);
    const FloatExpVec here = fxvec_of(wide_reference_point(group));
    EACH_VECTOR(lane, group) {
        const Vec count = vec_from_whole(vec_bits(load(group->rows, COUNT, lane)) + (uint64_t)group->elapsed);
        look_at_wide(&lookout, lane, mask_of_lanes((unsigned)(lanes >> lane)) & vec_less(vec_of(0), count),
                     fxvec_add(here, fxvec_normalize(load_wide_z(group->rows, lane))),
                     fxdvec_normalize(load_wide_d(group->rows, lane)), vec_of(0));
    }
    show_records(group, lookout.next, PLAIN_STEPS);
}

static void reset_cells(Group *group) {
    EACH_VECTOR(lane, group) store(group->rows, group->cell_field, lane, vec_of(group->first_cell_norm));
}
