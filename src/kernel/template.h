/* The top of the kernel template: all that is done to one batch. It is compiled with KERNEL_ISA set to the
 * name of an instruction set and VECTOR_LANES to its width, and for each value of GENERAL_FORMULAS. */
#pragma once

#include "kernel/kernel.h"
#include "kernel/passes/count.h"
#include "kernel/passes/values.h"
#include "kernel/passes/windows.h"
#include "kernel/proofs/describe.h"
#include "math/denormals.h"

static bool run_passes(const BatchConstants *constants, KernelSpace *space, Effort *effort) {
    if (!run_count_pass(constants, space, effort)) return false;
    find_values(constants, &space->counting);
    if (longest_window(constants->job->traps) && !run_window_pass(constants, space, effort)) return false;
    return !constants->job->inside.cycles || describe_interior(constants, space, effort);
}

static bool iterate(const KernelJob *job, const Batch *batch, KernelSpace *space, KernelTally *tally) {
    const BatchConstants constants = batch_constants(job, batch);
    Effort effort = {.tally = *tally};
    memset(space->groups.is_open, 0, sizeof space->groups.is_open);
    memset(space->proving.groups.is_open, 0, sizeof space->proving.groups.is_open);
    /* What underflows is too small to matter (see lanes/formats.h), and denormal numbers are very slow. */
    const unsigned control = flush_denormals();
    const bool finished = run_passes(&constants, space, &effort);
    restore_denormals(control);
    if (finished && space->counting.has_doubts) settle_doubts(job, batch);
    *tally = effort.tally;
    return finished;
}
