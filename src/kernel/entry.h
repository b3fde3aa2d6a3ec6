/* The kernel template's entry. It is compiled once for each instruction set, with KERNEL_ISA set to its name
 * and VECTOR_LANES to its width, and for each value of GENERAL_FORMULAS. The headers that it includes are the
 * rest of the template. */
#pragma once

#include "kernel/finish.h"
#include "kernel/inside.h"
#include "kernel/kernel.h"
#include "math/denormals.h"

/* Pauldelbrot's test: Z + z has lost digits where its norm is under this share of Z's. Rebasing is cheap, so
 * it is done sooner than a new reference would be worth. The next step raises the loss to the power P - 1, so
 * a high power must heed a milder dip. */
static double glitch_share_for(const KernelJob *job) {
    enum { MOST_LOST_BITS = 14 };
    return larger(job->remedy == GLITCH_AUTO ? 0x1p-8 : 1e-6,
                  exp2(-2.0 * MOST_LOST_BITS / (formula_most_power(&job->formula) - 1)));
}

static void describe_batch(Group *group) {
    enum { LEAST_OFFSET = 64 }; /* what holds for c must hold for its derivative too */
    const KernelJob *job = group->job;
    const Batch *batch = group->batch;
    const bool perturbed = job->arithmetic == ARITHMETIC_PERTURBED;
    double largest_norm = LEAST_OFFSET * LEAST_OFFSET;
#pragma omp simd reduction(max : largest_norm)
    for (int k = 0; k < batch->count; k++)
        largest_norm = larger(complex_norm(batch->offsets[k]), largest_norm);
    group->log_pixel = floatexp_log2(batch->pixel);
    const double log_stretch = stretch_log_size(batch->stretch);
    group->stretch = stretch_matrix(batch->stretch);
    group->log_largest_c = job->julia ? LOG_NEVER : group->log_pixel + log2(largest_norm) / 2 + log_stretch;
    if (FOLDED && perturbed) group->log_largest_c_im = larger(job->log_c_im, group->log_largest_c) + 1;
    const int power = formula_least_power(&job->formula);
    group->common_power = power == formula_most_power(&job->formula) ? power : 0;
    group->glitch_share = glitch_share_for(job);
    group->log_power_squared = FOLDED ? 0 : 2 * log2(power);
    /* One complex derivative cannot hold the stretch, so errors are judged as if they all lay where pixels
     * are thinnest. */
    group->log_skew = FOLDED ? log_stretch : 0;
    group->log_tolerance = log2(job->tolerance) - (FOLDED ? 0 : log_stretch);
    group->has_narrow_c = !perturbed || (!job->julia && group->log_pixel > LOG_LEAST_NARROW_C);
    group->to_wide_c = group->has_narrow_c ? power_of_two(-batch->pixel.exponent) : 1;

    for (int k = 0; k < job->traps.count; k++)
        if (job->traps.items[k].window > group->longest_window)
            group->longest_window = job->traps.items[k].window;

    /* Unperturbed, the very point is rounded. */
    const double log_error = job->arithmetic == ARITHMETIC_SINGLE ? LOG_SINGLE_ERROR : LOG_DOUBLE_ERROR;
    const double excess = rough_log2(complex_norm(job->centre)) / 2 + log_error - group->log_pixel +
                          group->log_skew - group->log_tolerance;
    const float doubt = perturbed ? 0 : (float)larger(excess, 0);
    group->has_doubts = doubt > 0;
    for (int k = 0, count = batch->count; k < count; k++) batch->samples.doubt[k] = doubt;
    memset(batch->samples.fate, FATE_ESCAPED, (size_t)batch->count);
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
