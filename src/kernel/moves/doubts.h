/* Doubts: the count pass's word to render/glitch.c that a pixel may be wrong, and needs a nearer reference.
 *
 * A doubt is the number of bits by which rounding may have exceeded the tolerance, or else 0. */
#pragma once

#include "kernel/lanes/lane_set.h"
#include "kernel/skips/measure.h"

/* Without perturbation, the very point is rounded to the number format. Returns whether that is a doubt. */
static bool begin_doubts(const BatchConstants *constants) {
    const KernelJob *job = constants->job;
    const double log_error = job->arithmetic == ARITHMETIC_SINGLE ? LOG_SINGLE_ERROR : LOG_DOUBLE_ERROR;
    const double excess = rough_log2(complex_norm(job->centre)) / 2 + log_error - constants->log_pixel +
                          constants->log_skew - constants->log_tolerance;
    const float doubt = is_perturbed(job) ? 0 : (float)larger(excess, 0);
    float *doubts = constants->batch->samples.doubt;
    for (int k = 0, count = constants->batch->count; k < count; k++) doubts[k] = doubt;
    return doubt > 0;
}

/* Pixels whose offset is so many pixels that its rounding alone may exceed the tolerance. Rebasing cannot
 * cure that. */
static void doubt_far_offsets(Group *group, const Measures *measures) {
    const double safe = group->constants->log_tolerance - LOG_DOUBLE_ERROR;
    if (measures->largest_in_pixels <= safe) return;
    group->pass->counting->has_doubts = true;
    for (int lane = 0; lane < group->count; lane++) {
        float *doubt = &group->batch->samples.doubt[lane_sample(group, lane)];
        *doubt = (float)larger(measures->offset[lane] - measures->derivative[lane] - safe, *doubt);
    }
}

/* Pixels that may not be rebased, and have failed Pauldelbrot's test or outlived the reference. Their doubt
 * is above any other, and is highest for the one nearest to 0, which will make the best new reference. */
static void doubt_glitched(Group *group, LaneSet lanes) {
    enum { SURE_DOUBT = 1024, MOST_BITS_OFF = 64 };
    group->pass->counting->has_doubts = true;
    const double log_here = floatexp_log2(reference_floatexp(group));
    EACH_LANE(lane, lanes) {
        const double lost_bits = log_here - floatexp_log2(lane_iterate(group, lane));
        group->batch->samples.doubt[lane_sample(group, lane)] =
            (float)(SURE_DOUBT + larger(lost_bits, -MOST_BITS_OFF));
    }
}

/* For a finished batch. A doubt is dropped where the pixel is so far from the set that the error cannot
 * change its values, and where it did not escape: an orbit whose derivative shrinks forgets its errors. */
static void settle_doubts(const KernelJob *job, const Batch *batch) {
    enum { LOG_UNSEEN_CHANGE = -24 }; /* a float's rounding */
    const Samples *samples = &batch->samples;
    for (int k = 0; k < batch->count; k++) {
        if (samples->doubt[k] <= 0 || samples->fate[k] == FATE_GLITCHED) continue;
        const double log_error = samples->doubt[k] + log2(job->tolerance);
        const bool harmless =
            samples->fate[k] == FATE_ESCAPED
                ? samples->distance[k] == INFINITY ||
                      log_error - log2(samples->distance[k]) < LOG_UNSEEN_CHANGE
                : job->remedy != GLITCH_OFF && (is_perturbed(job) || job->may_end_unperturbed);
        if (harmless) samples->doubt[k] = 0;
    }
}
