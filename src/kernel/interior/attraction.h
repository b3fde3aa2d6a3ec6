/* Signs, within the count pass, that a pixel will never escape. Each function only finds the lanes.
 *
 * A pixel's gain is the derivative of its iterate by its first one. It falls towards 0 once the orbit is
 * drawn into a cycle. That shows soon in the middle of a component, and ever later towards its edge, where
 * proofs/ is faster. */
#pragma once

#include "kernel/lanes/lane_set.h"
#include "kernel/skips/measure.h"

/* In a hybrid the gain must fall several times; see falls_to_attraction. Returns those of the `fallen` for
 * which this fall was the last. The gain of the others starts again from 1. */
static LaneSet note_falls(Group *group, const Measures *measures, LaneSet fallen) {
    EACH_LANE(lane, fallen) {
        uint8_t *falls = &group->pass->counting->falls[lane_sample(group, lane)];
        if (*falls + 1 == group->job->falls) continue;
        ++*falls;
        group->rows[GAIN_EXPONENT][lane].real -= round(2 * measures->gain[lane]);
        fallen &= ~(UINT64_C(1) << lane);
    }
    fill_spare_lanes(group);
    return fallen;
}

/* Those whose gain has fallen further than that of an escaping orbit can. log_attracted_gain says why. */
static LaneSet lanes_attracted(Group *group, const Measures *measures) {
    const Track *track = group->track;
    const double rounds = 1 + (double)highest_iteration(group) * track->rounds_per_step;
    const double log_interior = track->log_interior_gain - 2 * rough_log2(rounds);
    if (!mask_lanes(vec_less(measures->least_gains, vec_of(log_interior)))) return 0;
    const LaneSet fallen = lanes_below(group, measures->gain, log_interior);
    return WITH_PHASES && group->job->falls > 1 ? note_falls(group, measures, fallen) : fallen;
}

/* For a group at the end of a reference that stopped because it was attracted: those whose gain has fallen
 * nearly as far, and any that is the reference itself. */
static LaneSet lanes_attracted_with_reference(Group *group) {
    enum { LOG_NEARLY = 8 };
    Measures measures;
    measure_group(group, &measures);
    const double log_gain = group->track->orbit->fate.log_final_gain + LOG_NEARLY;
    LaneSet lanes = group->job->falls > 1 ? 0 : lanes_below(group, measures.gain, log_gain);
    for (int lane = 0; lane < group->count; lane++)
        lanes |= (LaneSet)(complex_norm(lane_floatexp(group, Z_RE, lane).mantissa) == 0) << lane;
    return lanes;
}

/* The map is read lane by lane, so not at every move. */
static LaneSet lanes_in_siegel_disc(const Group *group, const SiegelMap *map) {
    enum { MOVES_BETWEEN_LOOKS = 3 };
    if (group->pass->effort->moves % MOVES_BETWEEN_LOOKS || group->in_floatexp) return 0;
    const Complex here = reference_point(group);
    LaneSet lanes = 0;
    for (int lane = 0; lane < group->count; lane++)
        lanes |= (LaneSet)siegel_map_holds(map, complex_add(here, lane_complex(group, Z_RE, lane))) << lane;
    return lanes;
}

/* Those that are sure to reach the limit. In a Siegel disc the gain never falls, and beside a parabolic point
 * too slowly to prove anything. */
static LaneSet lanes_lasting(const Group *group, const Measures *measures) {
    enum { STEPS_OF_RECORDS = 1024 }; /* that cell traps get to see */
    const Lasting *lasting = &group->job->lasting;
    if (group->pass->limit > lasting->steps) return 0;
    LaneSet lanes = lasting->siegel ? lanes_in_siegel_disc(group, lasting->siegel)
                                    : lanes_below(group, measures->gain, lasting->log_gain);
    const int64_t least_count = group->pass->records.is_on ? STEPS_OF_RECORDS : 0;
    EACH_LANE(lane, lanes) lanes ^= (LaneSet)(lane_iteration(group, lane) <= least_count) << lane;
    return lanes;
}
