/* The candidates pass: which periods a sample's cycle may have.
 *
 * A point inside a component lies near its nucleus, whose orbit is at 0 after one period. So the period is
 * among the iterations at which the orbit sets a record; see traps/records.h. */
#pragma once

#include "kernel/proofs/prover.h"

/* Lists, for each sample, the periods above its proof's `searched` and up to its `longest`. */
static bool find_candidates(const Prover *prover, const uint16_t *samples, int count) {
    /* In pixels. A smaller component is too rare to look for, and a larger one is known by its gain. */
    static const double SMALLEST_CELL = 0x1p-12, LARGEST_CELL = 1e100;
    Pass pass;
    prover_pass_init(&pass, PASS_CANDIDATES, prover);
    pass.candidates = prover->space->candidates;
    pass_find_records(&pass, SMALLEST_CELL * SMALLEST_CELL, LARGEST_CELL * LARGEST_CELL, LARGEST_CELL);
    for (int k = 0; k < count; k++) {
        const Proof *proof = &prover->proofs[samples[k]];
        prover->space->replays[samples[k]] = (Replay){.last = proof->longest + 1};
        pass.candidates[samples[k]] = (Candidates){.above = proof->searched};
    }
    return run_replays(&pass, samples, count);
}
