/* Handing the records that a move has found to whoever asked for them: cell traps, or a proof. */
#pragma once

#include "kernel/traps/cells.h"

/* Inside a component, the record after that of the period comes a whole period later. Round a spiral, records
 * follow each other closely and none is a period, so one that comes within a quarter more replaces the last.
 */
INLINE void add_candidate(Candidates *candidates, int64_t period) {
    if (period <= candidates->above) return;
    const int64_t last = candidates->count ? candidates->periods[candidates->count - 1] : 0;
    const bool replaces_last = period - last < last / 4;
    if (!replaces_last && candidates->count == MOST_CANDIDATES) {
        candidates->above = INT64_MAX; /* the rest must wait for another search */
        return;
    }
    candidates->count += !replaces_last;
    candidates->periods[candidates->count - 1] = period;
}

static void add_candidates(const Group *group, const RecordNote *end) {
    const Pass *pass = group->pass;
    for (const RecordNote *note = first_note(group); note < end; note++) {
        double counts[LANES];
        vec_store(counts, note->records.iteration);
        EACH_LANE(lane, (LaneSet)mask_lanes(note->found) << note->lane & all_lanes(group)) {
            const int64_t sample = lane_sample(group, lane);
            add_candidate(&pass->candidates[sample],
                          (int64_t)counts[lane - note->lane] + pass->replays[sample].last);
        }
    }
}

/* Call it before the move's steps are added to `elapsed`. */
static void hand_on_records(Group *group, RecordNote *end, NoteFrame frame) {
    if (end == first_note(group)) return;
    read_notes(group, end, frame);
    if (group->pass->kind == PASS_CANDIDATES)
        add_candidates(group, end);
    else
        show_to_cell_traps(group, end);
}

/* For iterates that no step will look at. Looking twice does no harm. */
static void look_where_standing(Group *group, LaneSet lanes) {
    if (!seeks_records(group)) return;
    RecordFinder finder = record_finder(group);
    const FloatExpVec here = fxvec_of(reference_floatexp(group));
    EACH_VECTOR(lane, group) {
        const Mask has_started = vec_less(vec_of(0), load_iterations(group->rows, lane, group->elapsed));
        look_for_fx_record(&finder, lane, mask_of_lanes((unsigned)(lanes >> lane)) & has_started,
                           fxvec_add(here, fxvec_normalize(load_fx_z(group->rows, lane))),
                           fxdvec_normalize(load_fx_d(group->rows, lane)), vec_of(0));
    }
    hand_on_records(group, finder.next, PLAIN_STEPS);
}
