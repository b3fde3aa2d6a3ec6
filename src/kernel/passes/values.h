/* From each sample's last iterate and derivative to its smooth count, distance estimate and normal. */
#pragma once

#include "kernel/state/constants.h"
#include "kernel/state/space.h"
#include "math/vector_math.h"

INLINE CVec last_iterate(const Samples *samples, int first) {
    return (CVec){vec_load(samples->z_re + first), vec_load(samples->z_im + first)};
}

/* `log_norm` is log2 of the last iterate's norm. */
INLINE void store_distance(const Samples *samples, int first, CVec derivative, Vec log_norm) {
    const CVec z = last_iterate(samples, first), d = {derivative.re, -derivative.im};
    const Vec norm = cvec_norm(z);
    /* A derivative that overflowed is NaN, and means a distance of nothing. */
    const Vec ratio = vec_sqrt(vec_max(norm / cvec_norm(d), vec_of(0)));
    const Mask has_normal = vec_less(vec_of(0), ratio) & vec_less(ratio, vec_of(INFINITY));
    const CVec normal = cvec_scale(cvec_mul(z, d), ratio / norm);
    const Vec distance = ratio * log_norm * (M_LN2 / 2);
    vec_store(samples->distance + first, vec_select(vec_less(vec_of(0), norm), distance, vec_of(NAN)));
    vec_store(samples->normal_re + first, vec_select(has_normal, normal.re, vec_of(0)));
    vec_store(samples->normal_im + first, vec_select(has_normal, normal.im, vec_of(0)));
}

/* One complex derivative leaves out the stretch, so that is applied at the end. */
static void stretch_derivatives(const BatchConstants *constants, const CountState *counting) {
    const Samples *samples = &constants->batch->samples;
    double *d_re = counting->escape_d_re, *d_im = counting->escape_d_im;
    for (int k = 0; k < constants->batch->count; k++) {
        const Complex d =
            escape_derivative((Complex){samples->z_re[k], samples->z_im[k]},
                              matrix_mul(matrix_of((Complex){d_re[k], d_im[k]}), constants->stretch));
        d_re[k] = d.re, d_im[k] = d.im;
    }
}

/* The smooth counts were found with the first step's power. In a hybrid, each needs that of its own last
 * step. */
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
static void find_values(const BatchConstants *constants, const CountState *counting) {
    enum { CHUNK = 256 };
    /* Under that of the least escape radius. It keeps the logarithms finite for samples that have not
     * escaped. */
    static const double LEAST_NORM = 1.2;
    const KernelJob *job = constants->job;
    const Batch *batch = constants->batch;
    const Samples samples = batch->samples;
    const double *d_re = counting->escape_d_re, *d_im = counting->escape_d_im;
    const double log_log_escape = log2(2 * log2(job->escape_radius)),
                 per_step = 1 / log2(formula_power(&job->formula));
    if (!WITH_JACOBIAN && batch->stretch.factor != 1) stretch_derivatives(constants, counting);
    for (int start = 0; start < batch->count; start += CHUNK) {
        const int end = (int)least_of(start + CHUNK, batch->count);
        Vec log_norms[CHUNK / LANES];
        for (int k = start; k < end; k += LANES)
            log_norms[(k - start) / LANES] =
                vec_log2(vec_max(cvec_norm(last_iterate(&samples, k)), vec_of(LEAST_NORM)));
        for (int k = start; k < end; k += LANES)
            store_distance(&samples, k, (CVec){vec_load(d_re + k), vec_load(d_im + k)},
                           log_norms[(k - start) / LANES]);
        for (int k = start; k < end; k += LANES) {
            const Vec count = vec_from_whole(vec_bits(vec_load(samples.count + k)));
            const Vec smooth =
                count + (1 - (vec_log2(log_norms[(k - start) / LANES]) - log_log_escape) * per_step);
            vec_store(samples.smooth + k, vec_select(vec_less(count, vec_of(0)), vec_of(NAN), smooth));
        }
    }
    if (WITH_PHASES && !constants->common_power) heed_last_powers(&job->formula, batch);
}
