/* Part of the kernel template: the least period, the multiplier and the interior distance, for layers that
 * show them. */
#pragma once

#include "kernel/stages.h"

/* The least prime factor of `number` above `after`, or 0. */
static int64_t next_prime_factor(int64_t number, int64_t after) {
    for (int64_t factor = 2; factor * factor <= number; factor++) {
        if (number % factor == 0 && factor > after) return factor;
        while (number % factor == 0) number /= factor;
    }
    return number > after && number > 1 ? number : 0;
}

/* A proof holds for every multiple of the period, and may have met one of those first. `searched` is here the
 * highest factor that the period is known to need. */
static bool reduce_periods(Prover *prover, const uint16_t *samples, int count) {
    uint16_t trying[BATCH_CAPACITY];
    for (int k = 0; k < count; k++) {
        Proof *proof = &prover->proofs[samples[k]];
        proof->searched = 0, proof->trial = proof->period;
    }
    for (;;) {
        int listed = 0;
        for (int k = 0; k < count; k++) {
            Proof *proof = &prover->proofs[samples[k]];
            if (proof->trial && proof->trial != proof->period) proof->searched = proof->period / proof->trial;
            if (proof->trial == proof->period) proof->own_point = proof->point;
            const int64_t factor =
                proof->trial ? next_prime_factor(proof->period / phases_of(&prover->group), proof->searched)
                             : 0;
            begin_trial(proof, factor ? proof->period / factor : 0, proof->own_point);
            if (factor) trying[listed++] = samples[k];
        }
        if (!listed) return true;
        if (!run_trials(prover, trying, listed)) return false;
    }
}

static bool polish_cycles(Prover *prover, const uint16_t *samples, int count) {
    uint16_t trying[BATCH_CAPACITY];
    for (int k = 0; k < count; k++) {
        Proof *proof = &prover->proofs[trying[k] = samples[k]];
        begin_trial(proof, proof->period, proof->point);
    }
    prover->is_precise = true;
    return run_trials(prover, trying, count);
}

static double angle_between(Complex from, Complex to) {
    const Complex ratio = complex_mul(to, complex_conjugate(from));
    return atan2(ratio.im, ratio.re);
}

/* The multiplier's root w of degree P - 1 maps the component onto the unit disc, so the distance is about
 * (1 - abs(w)^2) / abs(its slope). This gives the change of w from the proof's own cycle to its nudged one,
 * or if `only_outward` that of its size, over 1 - abs(w)^2. */
static double share_of_way(const Proof *proof, int power, bool only_outward) {
    const double degree = power - 1, size = pow(complex_norm(proof->own_multiplier), 0.5 / degree),
                 nudged_size = pow(complex_norm(proof->multiplier), 0.5 / degree);
    /* In a tiny component the multiplier may go right round. The cycle's point by 0 turns nearly as w does,
     * and so tells which root is meant. */
    const double rough_turn = angle_between(proof->own_point.mantissa, proof->point.mantissa),
                 excess = angle_between(proof->own_multiplier, proof->multiplier) - degree * rough_turn,
                 turn = only_outward ? 0 : rough_turn + remainder(excess, 2 * M_PI) / degree;
    return hypot(nudged_size - size, 2 * sqrt(size * nudged_size) * sin(turn / 2)) / (1 - size * size);
}

/* The slope comes from the cycle of a point close by; or of two, where angles are not kept. */
static bool measure_by_nudge(Prover *prover, const uint16_t *samples, int count, double nudge) {
    static const double SETTLED = 0x1p-20;
    const Complex *own_offsets = prover->batch.offsets;
    const int directions = FOLDED || prover->batch.stretch.factor != 1 ? 2 : 1;
    Complex *offsets = prover->group.space->nudged;
    uint16_t trying[BATCH_CAPACITY];
    prover->batch.offsets = offsets;
    for (int direction = 0; direction < directions; direction++) {
        for (int k = 0; k < count; k++) {
            Proof *proof = &prover->proofs[trying[k] = samples[k]];
            offsets[samples[k]] =
                complex_add(own_offsets[samples[k]], direction ? (Complex){0, nudge} : (Complex){nudge, 0});
            begin_trial(proof, proof->period, proof->own_point);
        }
        if (!run_trials(prover, trying, count)) return false;
        for (int k = 0; k < count; k++) {
            const Proof *proof = &prover->proofs[samples[k]];
            float *distance = &prover->batch.samples.inside[samples[k]].distance;
            const double slope =
                share_of_way(proof, formula_power(&prover->job.formula), directions > 1) / nudge;
            /* A cycle that is lost within the nudge belongs to a component that is smaller still. */
            const double most = proof->step_size < SETTLED ? 1e30 : nudge / 4;
            *distance = (float)smaller(1 / hypot(slope, direction ? 1 / *distance : 0), most);
        }
    }
    prover->batch.offsets = own_offsets;
    return true;
}

/* A component that is hardly wider than the nudge is measured again with a finer one. Uses up the list. */
static bool measure_inner_distances(Prover *prover, uint16_t *samples, int count) {
    static const double NUDGE = 0.02, FINE_NUDGE = 0.002;
    for (int k = 0; k < count; k++) {
        Proof *proof = &prover->proofs[samples[k]];
        proof->own_multiplier = proof->multiplier, proof->own_point = proof->point;
        proof->only_follows = true;
    }
    if (!measure_by_nudge(prover, samples, count, NUDGE)) return false;
    int tiny = 0;
    for (int k = 0; k < count; k++)
        if (!(prover->batch.samples.inside[samples[k]].distance > 4 * NUDGE)) samples[tiny++] = samples[k];
    return measure_by_nudge(prover, samples, tiny, FINE_NUDGE);
}

/* Those of the listed samples that have no cycle yet try that of the last before them that has. */
static bool borrow_cycles(Prover *prover, const uint16_t *samples, int count) {
    uint16_t trying[BATCH_CAPACITY];
    int listed = 0;
    const Proof *lender = NULL;
    for (int k = 0; k < count; k++) {
        Proof *proof = &prover->proofs[samples[k]];
        if (proof->period) lender = proof;
        if (proof->period || !lender) continue;
        begin_trial(proof, lender->period, lender->point);
        proof->phase = lender->phase;
        trying[listed++] = samples[k];
    }
    return run_trials(prover, trying, listed);
}

/* A folded formula may have several cycles that attract, so the search starts where the orbit has come back
 * to. */
static Proof proof_from(const Group *group, const Cycle *cycle) {
    Proof proof = {.phase = formula_phase(&group->job->formula, cycle->count)};
    begin_trial(&proof, cycle->period, cycle->point);
    return proof;
}

static bool confirm_cycles(Prover *prover, uint16_t *samples, int count) {
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (prover->proofs[samples[k]].trial) samples[kept++] = samples[k];
    return run_trials(prover, samples, kept);
}

static int list_interior(const Group *group, bool with_cycles_only, uint16_t *samples) {
    int count = 0;
    for (int sample = 0; sample < group->batch->count; sample++)
        if (group->batch->samples.fate[sample] == FATE_INTERIOR &&
            (!with_cycles_only || group->space->proofs[sample].period))
            samples[count++] = (uint16_t)sample;
    return count;
}

/* Gives each sample that has not escaped its cycle, if it can be found. */
static bool describe_inside(Group *group) {
    enum { EXTRA_BITS = 12 };
    Inside *insides = group->batch->samples.inside;
    memset(insides, 0, (size_t)group->batch->count * sizeof *insides);
    if (!can_find_cycles(group)) return true;
    Proof *proofs = group->space->proofs;
    uint16_t samples[BATCH_CAPACITY];
    int count = list_interior(group, false, samples);
    for (int k = 0; k < count; k++)
        if (!proof_of(group, samples[k]))
            proofs[samples[k]] = FOLDED ? proof_from(group, &group->space->cycles[samples[k]])
                                        : (Proof){.longest = group->space->reached[samples[k]] + 1};
    Prover prover;
    prover_init(&prover, group, false);
    /* A component may be no larger than the tolerance, and what skips leave out would then drown the last
     * steps. */
    prover.group.log_tolerance -= EXTRA_BITS;
    if (!(FOLDED ? confirm_cycles : search_cycles)(&prover, samples, count) ||
        !borrow_cycles(&prover, samples, list_interior(group, false, samples)))
        return false;
    count = list_interior(group, true, samples);
    if (!reduce_periods(&prover, samples, count) || !polish_cycles(&prover, samples, count)) return false;
    for (int k = 0; k < count; k++)
        insides[samples[k]] = inside_of(proofs[samples[k]].period, proofs[samples[k]].multiplier, NAN);
    if (!measure_inner_distances(&prover, samples, count)) return false;
    return_tally(group, &prover);
    return true;
}
