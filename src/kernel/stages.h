/* Part of the kernel template: the first pass, in stages. Pixels that have used up a stage's work rest until
 * all have. Those that can be proved inside then leave, and the others go on with more. */
#pragma once

#include "kernel/proof.h"

/* A proof from a neighbour's cycle costs about as much as the first stage. */
enum { FIRST_STAGE_WORK = 256, STAGE_GROWTH = 4, PERIODS_BEFORE_TRIAL = 8 };

static bool can_prove(const Group *group) {
    return !group->job->julia && group->job->arithmetic != ARITHMETIC_SINGLE && may_park(group);
}

static void return_tally(Group *group, const Prover *prover) { group->tally = prover->group.tally; }

static bool prove_resting(Group *group) {
    enum { PROVED_CLASS = UINT8_MAX };
    const Pool *resting = &group->space->resting;
    Proof *proofs = group->space->proofs;
    const size_t fields = (size_t)group->field_count;
    for (int k = 0; k < resting->count; k++) {
        const Slot *record = resting->records + (size_t)k * fields;
        Proof *proof = &proofs[record[SAMPLE].whole];
        if (!group->space->has_rested[record[SAMPLE].whole]) *proof = (Proof){.period = 0};
        group->space->has_rested[record[SAMPLE].whole] = true;
        if (!proof->period) proof->longest = record[COUNT].whole / PERIODS_BEFORE_TRIAL;
        proof->waits = !proof->period;
    }
    uint16_t samples[BATCH_CAPACITY];
    int count = 0;
    for (int sample = 0; sample < group->batch->count; sample++) {
        if (!group->space->has_rested[sample] || !proofs[sample].waits) continue;
        proofs[sample].waits = false;
        samples[count++] = (uint16_t)sample;
    }
    Prover prover;
    prover_init(&prover, group, follows_cycles(group));
    if (!prove_samples(&prover, samples, count, group->work_budget > FIRST_STAGE_WORK)) return false;
    return_tally(group, &prover);
    for (int k = 0; k < resting->count; k++)
        if (proofs[resting->records[(size_t)k * fields + SAMPLE].whole].period)
            resting->classes[k] = PROVED_CLASS;
    return true;
}

static bool run_first_pass(Group *group) {
    const int count = group->batch->count;
    KernelSpace *space = group->space;
    begin_pass(group, PASS_FIRST);
    group->work_budget = can_prove(group) ? FIRST_STAGE_WORK : INT64_MAX;
    space->resting.count = 0;
    memset(space->work, 0, (size_t)count * sizeof *space->work);
    memset(space->has_rested, 0, (size_t)count * sizeof *space->has_rested);
    for (int sample = 0; sample < count; sample++) space->order[sample] = (uint16_t)sample;
    for (int first = 0; first < count; first += GROUP_CAPACITY) {
        start_group(group, space->order + first, count - first);
        if (!run_group(group)) return false;
    }
    while (drain_pool(group)) {
        if (!space->resting.count) return true;
        if (!prove_resting(group)) return false;
        const Pool empty = *group->pool;
        *group->pool = space->resting, space->resting = empty;
        group->work_budget *= STAGE_GROWTH;
        group->has_proofs = true;
    }
    return false;
}

/* (1 - abs(multiplier)^2) / abs(its slope), which comes from the cycle of a point close by. */
static bool measure_inner_distances(Prover *prover, uint16_t *samples, int count) {
    static const double NUDGE = 0.02;
    Inside *insides = prover->batch.samples.inside;
    Complex *offsets = prover->group.space->nudged;
    uint16_t trying[BATCH_CAPACITY];
    for (int k = 0; k < count; k++) {
        Proof *proof = &prover->proofs[samples[k]];
        offsets[samples[k]] = complex_add(prover->batch.offsets[samples[k]], (Complex){NUDGE, 0});
        proof->own_multiplier = proof->multiplier, proof->only_follows = true;
        begin_trial(proof, proof->period, proof->point);
        trying[k] = samples[k];
    }
    prover->batch.offsets = offsets;
    if (!run_trials(prover, trying, count)) return false;
    for (int k = 0; k < count; k++) {
        const Proof *proof = &prover->proofs[samples[k]];
        const double change = sqrt(complex_norm(complex_sub(proof->multiplier, proof->own_multiplier)));
        insides[samples[k]].distance =
            (float)smaller((1 - complex_norm(proof->own_multiplier)) * NUDGE / change, 1e30);
    }
    return true;
}

/* Gives each sample that has not escaped its cycle, if it can be found. A neighbour's may be a multiple of
 * the least, so the search starts again. */
static bool describe_inside(Group *group) {
    const Samples *results = &group->batch->samples;
    memset(results->inside, 0, (size_t)group->batch->count * sizeof *results->inside);
    if (!can_prove(group)) return true;
    Proof *proofs = group->space->proofs;
    uint16_t samples[BATCH_CAPACITY];
    int count = 0;
    for (int sample = 0; sample < group->batch->count; sample++) {
        if (results->verdict[sample] != VERDICT_INTERIOR) continue;
        proofs[sample] = (Proof){.longest = group->space->reached[sample] + 1};
        samples[count++] = (uint16_t)sample;
    }
    Prover prover;
    prover_init(&prover, group, true);
    if (!search_cycles(&prover, samples, count)) return false;
    count = 0;
    for (int sample = 0; sample < group->batch->count; sample++) {
        const Proof *proof = &proofs[sample];
        if (results->verdict[sample] != VERDICT_INTERIOR || !proof->period) continue;
        results->inside[sample] = inside_of(proof->period, proof->multiplier, NAN);
        samples[count++] = (uint16_t)sample;
    }
    if (!measure_inner_distances(&prover, samples, count)) return false;
    return_tally(group, &prover);
    return true;
}
