/* Searching for the cycles of many samples, at little cost to those that have none. */
#pragma once

#include "kernel/proofs/candidates.h"
#include "kernel/proofs/newton.h"

/* A trial takes about so many periods. So it waits until the orbit has had as many, and at most doubles the
 * work. */
enum { PERIODS_BEFORE_TRIAL = 8 };

/* Each listed sample that has no proof tries its own candidates, from the shortest. */
static bool search_cycles(const Prover *prover, const uint16_t *samples, int count) {
    uint16_t searching[BATCH_CAPACITY];
    int left = 0;
    for (int k = 0; k < count; k++) {
        const Proof *proof = &prover->proofs[samples[k]];
        if (!proof->period && proof->longest > proof->searched) searching[left++] = samples[k];
    }
    if (left && !find_candidates(prover, searching, left)) return false;
    for (int turn = 0; left; turn++) {
        count = left, left = 0;
        for (int k = 0; k < count; k++) {
            Proof *proof = &prover->proofs[searching[k]];
            const Candidates *candidates = &prover->space->candidates[searching[k]];
            if (proof->period || turn == candidates->count) continue;
            proof->searched = candidates->periods[turn];
            begin_trial(&proof->trial, proof->searched, CRITICAL_POINT);
            searching[left++] = searching[k];
        }
        if (!run_trials(prover, searching, left)) return false;
    }
    return true;
}

/* Samples that lie near each other in the list mostly share a cycle. So a few leaders search, and the others
 * try the cycle of the leader before or after them.
 *
 * Most that are then left will escape. They search for themselves only if `is_thorough`, and they are few or
 * some leader found a cycle; and then only for periods 8 times shorter than a leader tried, which is a 64th
 * of their iterations so far. */
static bool prove_samples(const Prover *prover, const uint16_t *samples, int count, bool is_thorough) {
    enum { CLOSEST_LEADERS = 16, FURTHEST_LEADERS = 64, ENOUGH_LEADERS = 16, FURTHER_CUT = 8 };
    const int spacing =
        (int)larger(smaller((double)count / ENOUGH_LEADERS, FURTHEST_LEADERS), CLOSEST_LEADERS);
    uint16_t chosen[BATCH_CAPACITY];
    if (!count) return true;
    int leaders = 0, followers = 0;
    do chosen[leaders] = samples[leaders * spacing];
    while (++leaders * spacing < count);
    if (!search_cycles(prover, chosen, leaders)) return false;

    for (int k = 0; k < count; k++) {
        const int before = k - k % spacing, after = before + spacing;
        const Proof *leader = &prover->proofs[samples[before]];
        if (!leader->period && after < count) leader = &prover->proofs[samples[after]];
        if (k == before || !leader->period) continue;
        begin_trial(&prover->proofs[samples[k]].trial, leader->period, leader->point);
        chosen[followers++] = samples[k];
    }
    if (!run_trials(prover, chosen, followers)) return false;

    for (int k = 0; k < count; k++) prover->proofs[samples[k]].longest /= FURTHER_CUT;
    const bool is_worth_it = is_thorough && (followers || count < GROUP_CAPACITY);
    return !is_worth_it || search_cycles(prover, samples, count);
}
