/* Proving that a point of the Mandelbrot set is inside it.
 *
 * An orbit whose cycle has the multiplier 1 - e takes about 1 / e periods to show that it is attracted.
 * Newton's method on F(z) = z, where F is one period, finds the cycle in a few, and a multiplier under 1 in
 * size is the proof. The kernel itself evaluates F, by replays, so that serves at any depth and with every
 * skip. It is a proof in floating point: the errors are estimated, and not bounded.
 *
 * candidates.h lists the periods to try, newton.h tries one, and search.h decides which samples try what. */
#pragma once

#include "kernel/moves/replay.h"

typedef struct {
    BatchConstants constants; /* its own, so that it can have its own tolerance */
    const Complex *offsets;
    Proof *proofs; /* by sample */
    ProverSpace *space;
    Effort *effort;
    bool is_precise; /* go on until the cycle is as good as doubles allow */
} Prover;

static Prover prover_for(const BatchConstants *constants, KernelSpace *space, Effort *effort) {
    return (Prover){*constants, constants->batch->offsets, space->counting.proofs, &space->proving, effort,
                    false};
}

/* A pass whose replays are those in the prover's space. */
static void prover_pass_init(Pass *pass, PassKind kind, const Prover *prover) {
    pass_init(pass, kind, &prover->constants, &prover->space->groups, prover->effort);
    pass->offsets = prover->offsets;
    pass->replays = prover->space->replays;
}

/* A Julia set has one cycle for all of its points, which is found elsewhere. */
static bool can_find_cycles(const KernelJob *job) {
    return !job->julia && job->arithmetic != ARITHMETIC_SINGLE && may_rebase(job);
}
