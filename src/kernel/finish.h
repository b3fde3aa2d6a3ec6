/* Part of the kernel template: from a pixel's last iterate to its smooth count, distance and normal. */
#pragma once

#include "base/vector_math.h"
#include "kernel/kernel.h"

static void finish_values(const KernelJob *job, const Batch *batch) {
    const Samples samples = batch->samples;
    const double escape_norm = job->escape_radius * job->escape_radius;
    const double log_log_escape = log2(log2(escape_norm)), per_step = 1 / log2(job->power);
    for (int first = 0; first < batch->count; first += LANES) {
        const CVec z = {vec_load(samples.z_re + first), vec_load(samples.z_im + first)};
        const CVec d = {vec_load(samples.normal_re + first), -vec_load(samples.normal_im + first)};
        const Vec norm = cvec_norm(z), log_norm = vec_log2(vec_max(norm, vec_of(2)));
        const Mask escaped = vec_less(vec_of(0), norm);
        /* A derivative that overflowed is NaN, and means a distance of nothing. */
        const Vec ratio = vec_sqrt(vec_max(norm / cvec_norm(d), vec_of(0)));
        const Mask has_normal = vec_less(vec_of(0), ratio) & vec_less(ratio, vec_of(INFINITY));
        const CVec normal = cvec_scale(cvec_mul(z, d), ratio / norm);

        double counts[LANES];
        for (int k = 0; k < LANES; k++) counts[k] = (double)samples.count[first + k];
        const Vec smooth = vec_load(counts) + (1 - (vec_log2(log_norm) - log_log_escape) * per_step);
        vec_store(samples.smooth + first, vec_select(escaped, smooth, vec_of(NAN)));
        vec_store(samples.distance + first, vec_select(escaped, ratio * log_norm * (M_LN2 / 2), vec_of(NAN)));
        vec_store(samples.normal_re + first, vec_select(has_normal, normal.re, vec_of(0)));
        vec_store(samples.normal_im + first, vec_select(has_normal, normal.im, vec_of(0)));
    }
}

/* A doubt is the bits by which rounding may have exceeded the tolerance. It is dropped where the pixel is so
 * far from the set that even then its values have not changed, and where it did not escape: an orbit whose
 * derivative shrinks forgets its errors. */
static void settle_doubts(const KernelJob *job, const Batch *batch) {
    enum { LOG_UNSEEN_CHANGE = -24 };
    const Samples *samples = &batch->samples;
    for (int k = 0; k < batch->count; k++) {
        if (samples->doubt[k] <= 0 || samples->verdict[k] == VERDICT_ABANDONED) continue;
        const double log_error = samples->doubt[k] + log2(job->tolerance);
        const bool harmless = samples->verdict[k] == VERDICT_ESCAPED
                                  ? samples->distance[k] == INFINITY ||
                                        log_error - log2(samples->distance[k]) < LOG_UNSEEN_CHANGE
                                  : job->remedy != GLITCH_OFF && job->arithmetic == ARITHMETIC_PERTURBED;
        if (harmless) samples->doubt[k] = 0;
    }
}
