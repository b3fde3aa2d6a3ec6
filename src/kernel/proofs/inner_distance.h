/* The distance of an interior point from the edge of its component, by how fast its multiplier changes with
 * c. The kernel carries no second derivatives, so that comes from the cycle of a point close by. */
#pragma once

#include "kernel/proofs/newton.h"

static double angle_between(Complex from, Complex to) {
    const Complex ratio = complex_mul(to, complex_conjugate(from));
    return atan2(ratio.im, ratio.re);
}

/* The multiplier's root w of degree P - 1 maps the component onto the unit disc, so the distance is about
 * (1 - abs(w)^2) / abs(the slope of w). This gives the change of w from the proof's own cycle to its trial's,
 * or if `only_outward` the change of its size, over 1 - abs(w)^2. */
static double share_of_distance(const Proof *proof, int power, bool only_outward) {
    const Trial *nudged = &proof->trial;
    const double degree = power - 1, size = pow(complex_norm(proof->multiplier), 0.5 / degree),
                 nudged_size = pow(complex_norm(nudged->multiplier), 0.5 / degree);
    /* In a tiny component the multiplier may go right round. The cycle's point by 0 turns nearly as w does,
     * and so tells which root is meant. */
    const double rough_turn = angle_between(proof->point.z.mantissa, nudged->point.z.mantissa),
                 excess = angle_between(proof->multiplier, nudged->multiplier) - degree * rough_turn,
                 turn = only_outward ? 0 : rough_turn + remainder(excess, 2 * M_PI) / degree;
    return hypot(nudged_size - size, 2 * sqrt(size * nudged_size) * sin(turn / 2)) / (1 - size * size);
}

/* `nudge` is in pixels. Where angles are not kept, it takes one in each direction. */
static bool measure_by_nudge(const Prover *prover, const uint16_t *samples, int count, double nudge) {
    /* A cycle that is lost within the nudge belongs to a component that is smaller still. */
    static const double LOST_SHARE = 0.25;
    static const double FOUND_STEP = 0x1p-20, FARTHEST = 1e30; /* the second fits a float */
    const Batch *batch = prover->constants.batch;
    const int power = formula_power(&prover->constants.job->formula);
    const int directions = WITH_JACOBIAN || batch->stretch.factor != 1 ? 2 : 1;
    Complex *offsets = prover->space->nudged_offsets;
    Prover nudged = *prover;
    nudged.offsets = offsets;
    for (int direction = 0; direction < directions; direction++) {
        for (int k = 0; k < count; k++) {
            Proof *proof = &prover->proofs[samples[k]];
            offsets[samples[k]] = complex_add(batch->offsets[samples[k]],
                                              direction ? (Complex){0, nudge} : (Complex){nudge, 0});
            begin_trial(&proof->trial, proof->period, proof->point);
            proof->trial.is_nudged = true;
        }
        if (!run_trials(&nudged, samples, count)) return false;
        for (int k = 0; k < count; k++) {
            const Proof *proof = &prover->proofs[samples[k]];
            float *distance = &batch->samples.inside[samples[k]].distance;
            const double slope = share_of_distance(proof, power, directions > 1) / nudge;
            const double most = proof->trial.step_size < FOUND_STEP ? FARTHEST : LOST_SHARE * nudge;
            *distance = (float)smaller(1 / hypot(slope, direction ? 1 / *distance : 0), most);
        }
    }
    return true;
}

/* A point that is within a few nudges of the edge is measured again with a finer one. */
static bool measure_inner_distances(const Prover *prover, const uint16_t *samples, int count) {
    static const double NUDGE = 0.02, FINE_NUDGE = 0.002, FEW_NUDGES = 4;
    const Inside *insides = prover->constants.batch->samples.inside;
    if (!measure_by_nudge(prover, samples, count, NUDGE)) return false;
    uint16_t near_edge[BATCH_CAPACITY];
    int near_count = 0;
    for (int k = 0; k < count; k++)
        if (!(insides[samples[k]].distance > FEW_NUDGES * NUDGE)) near_edge[near_count++] = samples[k];
    return measure_by_nudge(prover, near_edge, near_count, FINE_NUDGE);
}
