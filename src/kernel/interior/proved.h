/* Pixels of the count pass that have been proved inside, and when they may leave it. */
#pragma once

#include "kernel/interior/cycles.h"

/* NULL unless the sample has been proved inside. */
INLINE const Proof *proof_of(const CountState *counting, int64_t sample) {
    return counting->has_proofs && counting->has_proof[sample] && counting->proofs[sample].period
               ? &counting->proofs[sample]
               : NULL;
}

/* The iterations in which the distance from the cycle falls by a factor of e. */
static double settling_time(const Proof *proof) {
    return (double)proof->period * -2 / log(larger(complex_norm(proof->multiplier), 1e-300));
}

/* If all that the traps see of a proved pixel is its cycle, plans its window from there, and returns true. */
static bool leap_to_cycle(Group *group, int lane, const Proof *proof) {
    /* By the window, the orbit must have had some periods to come near, and then have settled to e^-32, which
     * is about what doubles can tell apart. */
    enum { FIRST_PERIODS = 8, SETTLING_TIMES = 32 };
    const Pass *pass = group->pass;
    const int64_t start = (pass->limit - pass->counting->checkpoint_gap) / proof->period * proof->period;
    if (traps_with_fields(pass) ||
        (double)start < SETTLING_TIMES * settling_time(proof) + FIRST_PERIODS * (double)proof->period)
        return false;
    const int64_t sample = lane_sample(group, lane);
    const FloatExp z = proof->point.z, d = lane_floatexp(group, D_RE, lane);
    pass->counting->windows[sample] =
        group->in_floatexp ? (Replay){z, d, start, pass->limit}
                           : (Replay){{floatexp_at(z, 0), 0}, {floatexp_at(d, 0), 0}, start, pass->limit};
    pass->counting->marks[sample].has_leapt = true;
    group->batch->samples.fate[sample] = FATE_INTERIOR;
    return true;
}

/* The iteration by which a proved orbit has set its records. */
static double end_of_records(const KernelJob *job, const Proof *proof) {
    enum { SETTLING_TIMES = 4 }; /* later records lie on the rims of their cells */
    /* The cell of a bulb of q periods reaches about 1 / q^2 of the way into the component, and an orbit that
     * starts so deep takes q^2 periods to settle. So a picture shows no record much later than the root of
     * the settling time. Differences begin to show at a third of this. */
    enum { ROOTS = 12 };
    const double settling = settling_time(proof), latest = SETTLING_TIMES * settling;
    return job->faded ? smaller(ROOTS * sqrt((double)proof->period * settling), latest) : latest;
}

/* The proved pixels that have nothing left to show to the traps. */
static LaneSet lanes_proved(Group *group) {
    const Pass *pass = group->pass;
    const bool follows = interior_must_go_on(group->job),
               wants_records = pass->records.is_on && group->job->inside.traps;
    LaneSet lanes = 0;
    for (int lane = 0; lane < group->count; lane++) {
        const Proof *proof = proof_of(pass->counting, lane_sample(group, lane));
        if (!proof) continue;
        const bool awaits_records = wants_records && group->rows[pass->records.cell_field][lane].real > 0 &&
                                    (double)lane_iteration(group, lane) < end_of_records(group->job, proof);
        lanes |= (LaneSet)(!awaits_records && (!follows || leap_to_cycle(group, lane, proof))) << lane;
    }
    return lanes;
}
