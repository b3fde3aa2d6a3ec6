/* The kernel's entry. It is compiled once for each instruction set, with KERNEL_ISA set to its name and
 * VECTOR_LANES to its width. The headers that it includes are the rest of the template. */
#include "kernel/finish.h"
#include "kernel/inside.h"
#include "kernel/kernel.h"
#include "math/denormals.h"

static void describe_batch(Group *group) {
    enum { LEAST_OFFSET = 64 }; /* what holds for c must hold for its derivative too */
    const KernelJob *job = group->job;
    const Batch *batch = group->batch;
    const bool perturbed = job->arithmetic == ARITHMETIC_PERTURBED;
    double largest_norm = LEAST_OFFSET * LEAST_OFFSET;
#pragma omp simd reduction(max : largest_norm)
    for (int k = 0; k < batch->count; k++)
        largest_norm = larger(complex_norm(batch->offsets[k]), largest_norm);
    group->log_pixel = wide_log2(batch->pixel);
    group->log_largest_c = job->julia ? LOG_NEVER : group->log_pixel + log2(largest_norm) / 2;
    group->log_power_squared = 2 * log2(job->power);
    group->log_tolerance = log2(job->tolerance);
    group->has_narrow_c = !perturbed || (!job->julia && group->log_pixel > LOG_NEGLIGIBLE_PIXEL);
    group->to_wide_c = group->has_narrow_c ? power_of_two(-batch->pixel.exponent) : 1;

    for (int k = 0; k < job->traps.count; k++)
        if (job->traps.items[k].window > group->longest_window)
            group->longest_window = job->traps.items[k].window;

    /* Unperturbed, the very point is rounded. */
    const double log_error = job->arithmetic == ARITHMETIC_SINGLE ? LOG_SINGLE_ERROR : LOG_DOUBLE_ERROR;
    const double excess =
        rough_log2(complex_norm(job->centre)) / 2 + log_error - group->log_pixel - group->log_tolerance;
    const float doubt = perturbed ? 0 : (float)larger(excess, 0);
    group->has_doubts = doubt > 0;
    for (int k = 0, count = batch->count; k < count; k++) batch->samples.doubt[k] = doubt;
    memset(batch->samples.verdict, VERDICT_ESCAPED, (size_t)batch->count);
}

static bool run_batch(Group *group) {
    if (!run_first_pass(group)) return false;
    finish_values(group->job, group->batch);
    return (!group->longest_window || replay_windows(group)) &&
           (!group->job->inside.cycles || describe_inside(group));
}

static bool iterate(const KernelJob *job, const Batch *batch, KernelSpace *space, KernelTally *tally) {
    Group group = {.job = job, .batch = batch, .space = space, .rows = space->rows, .tally = *tally};
    describe_batch(&group);
    for (KernelSpace *each = space; each; each = each->for_proofs)
        memset(each->is_open, 0, sizeof each->is_open);
    const unsigned control = flush_denormals();
    const bool finished = run_batch(&group);
    restore_denormals(control);
    if (finished && group.has_doubts) settle_doubts(job, batch);
    *tally = group.tally;
    return finished;
}

const Kernel FOR_THIS_ISA(kernel) = {NAME_OF_THIS_ISA, iterate};
