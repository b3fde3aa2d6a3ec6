/* Part of the kernel template: the first pass, in stages. Pixels that have used up a stage's work rest until
 * all have. Those that can be proved inside then leave, and the others go on with more. */
#pragma once

#include "kernel/proof.h"

enum { STAGE_GROWTH = 4, PERIODS_BEFORE_TRIAL = 8 };

static bool can_find_cycles(const Group *group) {
    return !group->job->julia && group->job->arithmetic != ARITHMETIC_SINGLE && may_park(group);
}

/* In z^P + c the orbit of 0 is drawn to any cycle that attracts. In a folded formula it need not be. */
static bool can_prove(const Group *group) { return !FOLDED && can_find_cycles(group); }

static void return_tally(Group *group, const Prover *prover) { group->tally = prover->group.tally; }

/* Returns false if the sample has its proof already. */
static bool await_proof(KernelSpace *space, int64_t sample, int64_t count) {
    Proof *proof = &space->proofs[sample];
    if (!space->has_rested[sample]) *proof = (Proof){.period = 0};
    space->has_rested[sample] = true;
    if (!proof->period) proof->longest = count / PERIODS_BEFORE_TRIAL;
    return !proof->period;
}

static bool prove_listed(Group *group, uint16_t *samples, int count, bool insists) {
    Prover prover;
    prover_init(&prover, group, follows_cycles(group));
    if (!prove_samples(&prover, samples, count, insists)) return false;
    return_tally(group, &prover);
    group->has_proofs = true;
    return true;
}

static bool prove_in_place(Group *group) {
    uint16_t samples[GROUP_CAPACITY];
    int count = 0;
    for (int lane = 0; lane < group->count; lane++)
        if (await_proof(group->space, lane_sample(group, lane), lane_count(group, lane)))
            samples[count++] = (uint16_t)lane_sample(group, lane);
    return prove_listed(group, samples, count, false);
}

static bool prove_resting(Group *group) {
    enum { PROVED_CLASS = CLASS_COUNT - 1 };
    const Pool *resting = &group->space->resting;
    Proof *proofs = group->space->proofs;
    const size_t fields = (size_t)group->field_count;
    for (int k = 0; k < resting->count; k++) {
        const Slot *record = resting->records + (size_t)k * fields;
        const bool waits = await_proof(group->space, record[SAMPLE].whole, record[COUNT].whole);
        proofs[record[SAMPLE].whole].waits = waits;
    }
    uint16_t samples[BATCH_CAPACITY];
    int count = 0;
    for (int sample = 0; sample < group->batch->count; sample++) {
        if (!group->space->has_rested[sample] || !proofs[sample].waits) continue;
        proofs[sample].waits = false;
        samples[count++] = (uint16_t)sample;
    }
    if (!prove_listed(group, samples, count, group->work_budget > PROOF_WORK)) return false;
    for (int k = 0; k < resting->count; k++)
        if (proofs[resting->records[(size_t)k * fields + SAMPLE].whole].period)
            resting->classes[k] = PROVED_CLASS;
    return true;
}

static bool run_first_pass(Group *group) {
    const int count = group->batch->count;
    KernelSpace *space = group->space;
    begin_pass(group, PASS_FIRST);
    /* Most batches have nothing to prove. One group that finds otherwise has wasted little of the whole. */
    group->work_budget = !can_prove(group) ? INT64_MAX : count / 2 > PROOF_WORK ? count / 2 : PROOF_WORK;
    group->may_hasten = can_prove(group);
    group->prove_in_place = FOLDED ? NULL : prove_in_place;
    space->resting.count = 0;
    memset(space->work, 0, (size_t)count * sizeof *space->work);
    if (FOLDED) memset(space->falls, 0, (size_t)count);
    memset(space->has_rested, 0, (size_t)count * sizeof *space->has_rested);
    for (int sample = 0; sample < count; sample++) space->order[sample] = (uint16_t)sample;
    for (int first = 0; first < count; first += GROUP_CAPACITY) {
        start_group(group, space->order + first, count - first);
        if (!run_group(group)) return false;
        heed_lingering(group);
    }
    while (drain_pool(group)) {
        if (FOLDED || !space->resting.count) return true;
        group->may_hasten = false;
        if (!prove_resting(group)) return false;
        const Pool empty = *group->pool;
        *group->pool = space->resting, space->resting = empty;
        group->work_budget *= STAGE_GROWTH;
    }
    return false;
}
