/* Part of the kernel template: from a pixel's last iterate to its smooth count, distance and normal. */
#pragma once

#include "formula/derivative.h"
#include "kernel/space.h"
#include "math/vector_math.h"

INLINE CVec last_iterate(const Samples *samples, int first) {
    return (CVec){vec_load(samples->z_re + first), vec_load(samples->z_im + first)};
}

/* `smooth` must hold log2 of the last iterate's norm. */
INLINE void finish_distance(const Samples *samples, int first) {
    const CVec z = last_iterate(samples, first),
               d = {vec_load(samples->normal_re + first), -vec_load(samples->normal_im + first)};
    const Vec norm = cvec_norm(z);
    /* A derivative that overflowed is NaN, and means a distance of nothing. */
    const Vec ratio = vec_sqrt(vec_max(norm / cvec_norm(d), vec_of(0)));
    const Mask has_normal = vec_less(vec_of(0), ratio) & vec_less(ratio, vec_of(INFINITY));
    const CVec normal = cvec_scale(cvec_mul(z, d), ratio / norm);
    const Vec distance = ratio * vec_load(samples->smooth + first) * (M_LN2 / 2);
    vec_store(samples->distance + first, vec_select(vec_less(vec_of(0), norm), distance, vec_of(NAN)));
    vec_store(samples->normal_re + first, vec_select(has_normal, normal.re, vec_of(0)));
    vec_store(samples->normal_im + first, vec_select(has_normal, normal.im, vec_of(0)));
}

static void stretch_derivatives(const Batch *batch) {
    const Samples *samples = &batch->samples;
    const Matrix stretch = stretch_matrix(batch->stretch);
    for (int k = 0; k < batch->count; k++) {
        const Complex d = escape_derivative(
            (Complex){samples->z_re[k], samples->z_im[k]},
            matrix_mul(matrix_of((Complex){samples->normal_re[k], samples->normal_im[k]}), stretch));
        samples->normal_re[k] = d.re, samples->normal_im[k] = d.im;
    }
}

/* The smooth counts must have been found with the first step's power. */
static void heed_last_powers(const Formula *formula, const Batch *batch) {
    double ratios[MAX_POWER + 1];
    for (int power = 2; power <= MAX_POWER; power++)
        ratios[power] = log2(formula_power(formula)) / log2(power);
    for (int k = 0; k < batch->count; k++) {
        const double next = (double)batch->samples.count[k] + 1;
        batch->samples.smooth[k] = next + (batch->samples.smooth[k] - next) *
                                              ratios[formula_last_power(formula, batch->samples.count[k])];
    }
}

/* Three short loops over each chunk let the processor overlap their long chains of operations. */
static void finish_values(const KernelJob *job, const Batch *batch) {
    enum { CHUNK = 256 };
    static const double LEAST_ESCAPED_NORM = 1.2; /* keeps the logarithms of the others finite */
    const Samples samples = batch->samples;
    const double log_log_escape = log2(2 * log2(job->escape_radius)),
                 per_step = 1 / log2(formula_power(&job->formula));
    if (!FOLDED && batch->stretch.factor != 1) stretch_derivatives(batch);
    for (int start = 0; start < batch->count; start += CHUNK) {
        const int end = start + CHUNK < batch->count ? start + CHUNK : batch->count;
        for (int first = start; first < end; first += LANES)
            vec_store(samples.smooth + first, vec_log2(vec_max(cvec_norm(last_iterate(&samples, first)),
                                                               vec_of(LEAST_ESCAPED_NORM))));
        for (int first = start; first < end; first += LANES) finish_distance(&samples, first);
        for (int first = start; first < end; first += LANES) {
            const Vec count = vec_from_whole(vec_bits(vec_load(samples.count + first)));
            const Vec smooth =
                count + (1 - (vec_log2(vec_load(samples.smooth + first)) - log_log_escape) * per_step);
            vec_store(samples.smooth + first, vec_select(vec_less(count, vec_of(0)), vec_of(NAN), smooth));
        }
    }
    if (FOLDED && formula_least_power(&job->formula) < formula_most_power(&job->formula))
        heed_last_powers(&job->formula, batch);
}

/* A doubt is the bits by which rounding may have exceeded the tolerance. It is dropped where the pixel is so
 * far from the set that even then its values have not changed, and where it did not escape: an orbit whose
 * derivative shrinks forgets its errors. */
static void settle_doubts(const KernelJob *job, const Batch *batch) {
    enum { LOG_UNSEEN_CHANGE = -24 };
    const Samples *samples = &batch->samples;
    for (int k = 0; k < batch->count; k++) {
        if (samples->doubt[k] <= 0 || samples->fate[k] == FATE_GLITCHED) continue;
        const double log_error = samples->doubt[k] + log2(job->tolerance);
        const bool harmless = samples->fate[k] == FATE_ESCAPED
                                  ? samples->distance[k] == INFINITY ||
                                        log_error - log2(samples->distance[k]) < LOG_UNSEEN_CHANGE
                                  : job->remedy != GLITCH_OFF && job->arithmetic == ARITHMETIC_PERTURBED;
        if (harmless) samples->doubt[k] = 0;
    }
}
