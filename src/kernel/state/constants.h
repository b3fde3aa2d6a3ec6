/* What holds for a whole batch, worked out once. Names that begin with log_ are logarithms to base 2. */
#pragma once

#include "kernel/state/fields.h"
#include "kernel/state/job.h"

/* In a pixel smaller than this, c is 110 bits below the least D that a group keeps in doubles, so steps in
 * doubles leave it out. But a fold can pin an orbit to an axis, as under the Burning Ship's hull, at a height
 * like c's own. So formulas with folds keep c for as long as doubles can hold it. */
enum { LOG_NEGLIGIBLE_PIXEL = -560, LOG_LEAST_C_IN_DOUBLES = WITH_FOLDS ? -1000 : LOG_NEGLIGIBLE_PIXEL };

typedef struct {
    const KernelJob *job;
    const Batch *batch;
    double log_pixel;
    double log_tolerance; /* in pixels */
    double log_skew;      /* the most by which a Jacobian, at its start, differs in size from the pixel */
    Matrix stretch;
    double log_largest_c;    /* of any pixel's offset c */
    double log_largest_c_im; /* of any pixel's whole c, with the reference's */
    bool c_in_doubles;       /* the C fields hold c itself, and not c / 2^(the pixel's exponent) */
    double c_to_mantissa;    /* the factor from the C fields to the latter */
    int common_power;        /* of all steps, or 0 */
    double log_power_squared;
    double glitch_share; /* see glitch_share_for */
} BatchConstants;

/* Pauldelbrot's test: Z + z has lost digits where its norm is under this share of Z's. A new reference is
 * dear, and waits for the customary 1e-6. Rebasing is cheap, so it is done once 4 bits are lost. The next
 * step raises the loss to the power P - 1, so a high power must heed a milder dip. */
static double glitch_share_for(const KernelJob *job) {
    static const double SHARE_TO_REBASE = 0x1p-8, SHARE_FOR_A_NEW_REFERENCE = 1e-6;
    enum { MOST_BITS_LOST_IN_A_STEP = 14 };
    return larger(job->remedy == GLITCH_AUTO ? SHARE_TO_REBASE : SHARE_FOR_A_NEW_REFERENCE,
                  exp2(-2.0 * MOST_BITS_LOST_IN_A_STEP / (formula_most_power(&job->formula) - 1)));
}

/* In pixels. A bound that holds for c must hold for its derivative too, which is one pixel, so even a batch
 * of one point counts as having some extent. */
static double log_largest_offset(const Batch *batch) {
    enum { LEAST_OFFSET = 64 };
    double largest_norm = LEAST_OFFSET * LEAST_OFFSET;
#pragma omp simd reduction(max : largest_norm)
    for (int k = 0; k < batch->count; k++)
        largest_norm = larger(complex_norm(batch->offsets[k]), largest_norm);
    return log2(largest_norm) / 2;
}

static BatchConstants batch_constants(const KernelJob *job, const Batch *batch) {
    const bool perturbed = job->arithmetic == ARITHMETIC_PERTURBED;
    const double log_pixel = floatexp_log2(batch->pixel), log_stretch = stretch_log_size(batch->stretch);
    const double log_largest_c =
        job->julia ? LOG_OF_ZERO : log_pixel + log_largest_offset(batch) + log_stretch;
    const bool c_in_doubles = !perturbed || (!job->julia && log_pixel > LOG_LEAST_C_IN_DOUBLES);
    const int power = formula_least_power(&job->formula);
    return (BatchConstants){.job = job,
                            .batch = batch,
                            .log_pixel = log_pixel,
                            /* One complex derivative cannot hold the stretch, so without a Jacobian errors
                             * are judged as if they all lay where pixels are thinnest. */
                            .log_tolerance = log2(job->tolerance) - (WITH_JACOBIAN ? 0 : log_stretch),
                            .log_skew = WITH_JACOBIAN ? log_stretch : 0,
                            .stretch = stretch_matrix(batch->stretch),
                            .log_largest_c = log_largest_c,
                            .log_largest_c_im =
                                WITH_FOLDS && perturbed ? larger(job->log_c_im, log_largest_c) + 1 : 0,
                            .c_in_doubles = c_in_doubles,
                            .c_to_mantissa = c_in_doubles ? power_of_two(-batch->pixel.exponent) : 1,
                            .common_power = power == formula_most_power(&job->formula) ? power : 0,
                            .log_power_squared = GENERAL_FORMULAS ? 0 : 2 * log2(power),
                            .glitch_share = glitch_share_for(job)};
}

/* The pixel's size in the direction in which it is thinnest. */
INLINE double log_thinnest_pixel(const BatchConstants *constants) {
    return constants->log_pixel - constants->log_skew;
}

INLINE double log_largest_c_in_pixels(const BatchConstants *constants) {
    return constants->log_largest_c - constants->log_pixel + constants->log_skew;
}

/* The mantissas of a point's derivative by the pixel. */
INLINE Matrix pixel_columns(const BatchConstants *constants) {
    return matrix_scale(WITH_JACOBIAN ? constants->stretch : UNIT_MATRIX,
                        constants->batch->pixel.mantissa.re);
}

INLINE double escape_norm_of(const KernelJob *job) { return job->escape_radius * job->escape_radius; }
INLINE int phases_of(const KernelJob *job) { return WITH_PHASES ? job->formula.phases : 1; }
INLINE bool is_perturbed(const KernelJob *job) { return job->arithmetic == ARITHMETIC_PERTURBED; }

/* `--glitch references` and `--glitch off` keep each pixel on its first reference. */
INLINE bool may_rebase(const KernelJob *job) { return job->remedy == GLITCH_AUTO || !is_perturbed(job); }

INLINE int64_t least_of(int64_t a, int64_t b) { return a < b ? a : b; }
