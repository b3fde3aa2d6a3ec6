/* Showing records to the traps that lie in cells. For a picture each record that paints anything is kept, as
 * a hit. For raw data they are reduced to one value, as iterates are in the plane. */
#pragma once

#include "kernel/traps/records.h"
#include "kernel/traps/reduce.h"

/* Call it after the traps in the plane have been added. */
static void pass_add_cell_traps(Pass *pass) {
    const KernelJob *job = pass->constants->job;
    const Batch *batch = pass->constants->batch;
    ServedTraps *traps = &pass->traps;
    double smallest = INFINITY, largest = 0;
    for (int k = 0; k < job->traps.count; k++) {
        const Trap *trap = &job->traps.items[k];
        if (!trap_in_cells(trap)) continue;
        traps->items[traps->plane_count + traps->cell_count++] = (ServedTrap){trap, k, pass->field_count};
        pass->field_count += job->faded ? 0 : TRAP_FIELDS;
        const CellRange seen = job->faded ? cells_painted_for(trap, batch->range) : trap->cells;
        smallest = smaller(seen.smallest, smallest), largest = larger(seen.largest, largest);
    }
    if (!traps->cell_count) return;
    pass_find_records(pass, smallest * smallest * RECORD_MARGIN, 2 * largest * largest, largest);
    pass->records.steepest_u = WITH_JACOBIAN ? M_SQRT2 : exp2(stretch_log_size(batch->stretch));
    memset(batch->samples.last_hit, 0, (size_t)batch->count * sizeof(int32_t));
}

static void reduce_records(Group *group, const ServedTrap *served, const RecordNote *end) {
    const Trap *trap = served->trap;
    for (const RecordNote *note = first_note(group); note < end; note++) {
        const Records *records = &note->records;
        const Mask seen = note->found & sees_cell(trap->cells, records->cell);
        if (!mask_lanes(seen)) continue;
        const Vec distance = trap_distance(trap, (Complex){0, 0}, records->u, records->iteration);
        const Sighting sighting = {
            vec_select(vec_less(distance, vec_of(TINY_DISTANCE)), vec_of(ZERO_DISTANCE), distance),
            records->u, records->iteration, vec_select(seen, vec_of(1), vec_of(0))};
        reduce(group->rows, trap, served->field, note->lane, &sighting, false);
    }
}

INLINE void keep_hits_of_note(const Group *group, const RecordNote *note, const Trap *trap, Shape shape,
                              int number) {
    const Batch *batch = group->batch;
    const HitSink sink = {batch->samples.hits, batch->samples.last_hit,
                          &group->rows[SAMPLE][note->lane].whole, batch->range,
                          group->pass->records.steepest_u};
    const Mask in_group = vec_less(vec_lane_numbers(), vec_of(group->count - note->lane));
    add_hits(&sink, trap, shape, number, &note->records, note->found & in_group);
}

/* Note by note, so that the hits of several traps come in the order of their records. */
static void keep_hits(const Group *group, const RecordNote *end) {
    for (const RecordNote *note = first_note(group); note < end; note++)
        EACH_CELL_TRAP(served, group->pass)
            keep_hits_of_note(group, note, served->trap, served->trap->shape, served->number);
}

/* For a lone trap that fades, neither moves nor distorts, and needs only its hits. */
INLINE void keep_simple_hits(const Group *group, const ServedTrap *served, Shape shape,
                             const RecordNote *end) {
    Trap trap = *served->trap; /* a copy, which no store to the hits can change */
    trap.moves = trap.distorts = trap.keeps_records = trap.fill = false;
    trap.fade = true, trap.size_rate = 0, trap.shape = shape;
    for (const RecordNote *note = first_note(group); note < end; note++)
        keep_hits_of_note(group, note, &trap, shape, served->number);
}

/* The notes must have been read. The commonest traps have loops of their own. */
static void show_to_cell_traps(Group *group, const RecordNote *end) {
    const ServedTraps *traps = &group->pass->traps;
    const ServedTrap *first = traps->items + traps->plane_count;
    const Trap *trap = first->trap;
    const bool is_simple =
        traps->cell_count == 1 && trap->fade && !trap->moves && !trap->distorts && !trap->keeps_records;
    if (!group->job->faded) {
        EACH_CELL_TRAP(served, group->pass) reduce_records(group, served, end);
    } else if (is_simple && trap->shape == SHAPE_CROSS) {
        keep_simple_hits(group, first, SHAPE_CROSS, end);
    } else if (is_simple && trap->shape == SHAPE_POINT) {
        keep_simple_hits(group, first, SHAPE_POINT, end);
    } else {
        keep_hits(group, end);
    }
}
