/* The least period, the multiplier and the inner distance of interior samples, for layers that show them. */
#pragma once

#include "kernel/proofs/inner_distance.h"
#include "kernel/proofs/search.h"

static int list_interior(const Prover *prover, bool with_cycles_only, uint16_t *samples) {
    const Batch *batch = prover->constants.batch;
    int count = 0;
    for (int sample = 0; sample < batch->count; sample++)
        if (batch->samples.fate[sample] == FATE_INTERIOR &&
            (!with_cycles_only || prover->proofs[sample].period))
            samples[count++] = (uint16_t)sample;
    return count;
}

/* For the samples that the count pass knew by their gain, and did not prove. */
static bool find_own_cycles(const Prover *prover, const CountState *counting, const uint16_t *samples,
                            int count) {
    uint16_t trying[BATCH_CAPACITY];
    int listed = 0;
    for (int k = 0; k < count; k++) {
        if (proof_of(counting, samples[k])) continue;
        Proof *proof = &prover->proofs[samples[k]];
        *proof = (Proof){.period = 0};
        if (WITH_PROOFS) continue;
        /* Other formulas may have several cycles that attract, so a trial starts where the orbit came back
         * to. */
        const CycleMark *mark = &counting->marks[samples[k]];
        begin_trial(&proof->trial, mark->period,
                    (CyclePoint){mark->point, formula_phase(&prover->constants.job->formula, mark->count)});
        if (mark->period) trying[listed++] = samples[k];
    }
    if (!WITH_PROOFS) return run_trials(prover, trying, listed);
    /* Jumps may have taken an orbit far beyond its period, and replays take none. So short periods are tried
     * first. */
    enum { FIRST_SHARE = 4096, GROWTH = 8 };
    for (int64_t share = counting->owes_proofs ? FIRST_SHARE : 1; share; share /= GROWTH) {
        for (int k = 0; k < count; k++)
            prover->proofs[samples[k]].longest = counting->reached[samples[k]] / share + 1;
        if (!search_cycles(prover, samples, count)) return false;
    }
    return true;
}

/* For samples that met the limit while the count pass still owed them a proof. */
static bool prove_undecided(const Prover *prover, CountState *counting) {
    const Batch *batch = prover->constants.batch;
    uint16_t samples[BATCH_CAPACITY];
    int count = 0;
    for (int sample = 0; sample < batch->count; sample++) {
        if (batch->samples.fate[sample] != FATE_UNDECIDED) continue;
        prover->proofs[sample] = (Proof){.longest = counting->reached[sample] / PERIODS_BEFORE_TRIAL};
        counting->has_proof[sample] = counting->has_proofs = true;
        samples[count++] = (uint16_t)sample;
    }
    if (count && !prove_samples(prover, samples, count, true)) return false;
    for (int k = 0; k < count; k++)
        if (proof_of(counting, samples[k])) batch->samples.fate[samples[k]] = FATE_INTERIOR;
    return true;
}

/* Those that still have no cycle try that of the last sample before them that has. */
static bool borrow_cycles(const Prover *prover, const uint16_t *samples, int count) {
    uint16_t trying[BATCH_CAPACITY];
    int listed = 0;
    const Proof *lender = NULL;
    for (int k = 0; k < count; k++) {
        Proof *proof = &prover->proofs[samples[k]];
        if (proof->period) lender = proof;
        if (proof->period || !lender) continue;
        begin_trial(&proof->trial, lender->period, lender->point);
        trying[listed++] = samples[k];
    }
    return run_trials(prover, trying, listed);
}

/* The least prime factor of `number` above `after`, or 0. */
static int64_t next_prime_factor(int64_t number, int64_t after) {
    for (int64_t factor = 2; factor * factor <= number; factor++) {
        if (number % factor == 0 && factor > after) return factor;
        while (number % factor == 0) number /= factor;
    }
    return number > after && number > 1 ? number : 0;
}

/* A proof holds for every multiple of the period, and may have met one of those first. So each prime factor
 * is taken out in turn, for as long as the cycle is still found. */
static bool reduce_periods(const Prover *prover, const uint16_t *samples, int count) {
    uint16_t trying[BATCH_CAPACITY];
    memcpy(trying, samples, (size_t)count * sizeof *trying);
    for (int k = 0; k < count; k++) prover->proofs[trying[k]].trial.period = prover->proofs[trying[k]].period;
    while (count) {
        int left = 0;
        for (int k = 0; k < count; k++) {
            Proof *proof = &prover->proofs[trying[k]];
            const int64_t failed_factor = proof->period / proof->trial.period; /* 1 after a success */
            if (failed_factor > 1) proof->needed_factor = failed_factor;
            const int64_t factor =
                next_prime_factor(proof->period / phases_of(prover->constants.job), proof->needed_factor);
            if (!factor) continue;
            begin_trial(&proof->trial, proof->period / factor, proof->point);
            trying[left++] = trying[k];
        }
        count = left;
        if (!run_trials(prover, trying, count)) return false;
    }
    return true;
}

/* The cycles are known to attract, so each takes its trial's last guess, however that ended. */
static bool polish_cycles(const Prover *prover, const uint16_t *samples, int count) {
    for (int k = 0; k < count; k++) {
        Proof *proof = &prover->proofs[samples[k]];
        begin_trial(&proof->trial, proof->period, proof->point);
    }
    if (!run_trials(prover, samples, count)) return false;
    for (int k = 0; k < count; k++) adopt_trial(&prover->proofs[samples[k]]);
    return true;
}

/* Gives each interior sample its cycle, if that can be found. It follows the count pass. */
static bool describe_interior(const BatchConstants *constants, KernelSpace *space, Effort *effort) {
    /* A component may be no larger than the tolerance, and what skips leave out would then drown the last
     * steps. */
    enum { EXTRA_BITS = 12 };
    Inside *insides = constants->batch->samples.inside;
    memset(insides, 0, (size_t)constants->batch->count * sizeof *insides);
    if (!can_find_cycles(constants->job)) return true;
    Prover prover = prover_for(constants, space, effort);
    if (WITH_PROOFS && space->counting.owes_proofs && !constants->job->inside.may_miss_some &&
        !prove_undecided(&prover, &space->counting))
        return false;
    prover.constants.log_tolerance -= EXTRA_BITS;

    uint16_t samples[BATCH_CAPACITY];
    int count = list_interior(&prover, false, samples);
    if (!find_own_cycles(&prover, &space->counting, samples, count) ||
        !borrow_cycles(&prover, samples, count))
        return false;
    count = list_interior(&prover, true, samples);
    if (!reduce_periods(&prover, samples, count)) return false;
    prover.is_precise = true;
    if (!polish_cycles(&prover, samples, count)) return false;
    for (int k = 0; k < count; k++)
        insides[samples[k]] =
            inside_of(prover.proofs[samples[k]].period, prover.proofs[samples[k]].multiplier, NAN);
    return measure_inner_distances(&prover, samples, count);
}
