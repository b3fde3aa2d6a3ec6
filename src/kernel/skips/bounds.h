/* Whether an approximation is good enough for a group. In short, it is if
 *
 *     relative error <= tolerance / 8 / (the offset in pixels) / 2^tightening
 *
 * where the right side is kept between the tightest and the loosest bound below. formula/approximation.h
 * bounds the left side by (a t)^5 + b c (a t + b c), where t is z with what c adds to it.
 *
 * All values here are log2. `offset` bounds the pixels' z as they enter the approximation. */
#pragma once

#include "kernel/skips/measure.h"

/* The share of the tolerance that one skip may use, and that leaving c out of one skip may use. The errors of
 * an orbit's skips add up, but few of them come near their bound. A term in c errs the same way each time. */
enum { LOG_SKIP_SHARE = -3, LOG_C_SHARE = -7 };

/* However few pixels an offset is, a skip's relative error stays below the first of these, for the sake of
 * the derivative. A Jacobian may be nearly flat, and needs more digits. However many pixels it is, the error
 * may be the second, which is less than a plain step's rounding. */
enum { LOG_LOOSEST_SKIP = WITH_JACOBIAN ? -20 : -16, LOG_TIGHTEST_SKIP = -54 };

/* Taken off once, the tightening lets the sum of all errors grow only as the logarithm of the work. Where
 * that is still too much it is taken off twice, and then the sum stays bounded. */
INLINE double strict_tightening(const Measures *measures) { return 2 * measures->tightening; }

/* a */
INLINE double log_nonlinearity(const Approximation *approx) {
    return approx->in_exponent + (double)approx->log_mantissa;
}

/* The most that c adds to t. Here and below, a bound's mantissa is under 2, hence the 1. */
INLINE double log_shift(const Group *group, const Approximation *approx) {
    return approx->shift_exponent + 1 + group->constants->log_largest_c;
}

/* b c, at most */
INLINE double log_b_c(const Group *group, const Approximation *approx) {
    return approx->drift_exponent + 1 + group->constants->log_largest_c;
}

/* The relative error that a skip may make in an offset of so many pixels.
 *
 * Where a formula has chaotic orbits that never escape, their D is huge, which would allow any error. Yet an
 * error can throw such an orbit off its attractor, the more likely so the longer it goes on. So there the
 * loosest bound is tightened too. */
INLINE double allowed_error(const Group *group, const Measures *measures, double in_pixels) {
    const double loosest = LOG_LOOSEST_SKIP - (WITH_CHAOS ? strict_tightening(measures) : 0);
    return larger(smaller(group->constants->log_tolerance + LOG_SKIP_SHARE - in_pixels, loosest),
                  LOG_TIGHTEST_SKIP);
}

/* The most that a z may be, for the terms in c aside. The series leaves out (a z)^APPROX_DEGREE. */
INLINE double allowed_nonlinearity(const Group *group, const Measures *measures) {
    return allowed_error(group, measures, measures->largest_in_pixels + measures->tightening) / APPROX_DEGREE;
}

/* Leaving out c is an error like any other, so it must be small against z as well as against D. Each gives a
 * whole allowance, of which c may use its share. Against z, the whole is that of which the loosest bound is a
 * skip's share. */
INLINE bool needs_c(const Group *group, const Measures *measures, const Approximation *approx) {
    const double allowed = smaller(measures->least_derivative + group->constants->log_tolerance,
                                   measures->least_offset + LOG_LOOSEST_SKIP - LOG_SKIP_SHARE);
    return log_shift(group, approx) > allowed + LOG_C_SHARE - strict_tightening(measures);
}

/* The terms in c that are left out: b c (a t + b c), or for a general formula b c. */
INLINE double log_error_in_c(const Group *group, const Approximation *approx, double a_t) {
    const double b_c = log_b_c(group, approx);
    return GENERAL_FORMULAS ? b_c : b_c + larger(a_t, b_c);
}

/* Whether the terms that the approximation leaves out are within the tolerance. */
INLINE bool is_accurate(const Group *group, const Measures *measures, const Approximation *approx,
                        double offset) {
    /* A pixel that sits on the reference has no offset, but its derivative must not overflow in the series.
     * So it counts as lying a little way off. */
    enum { LOG_LEAST_PIXELS = -30 };
    static const double LOG_SUM_OF_TWO =
        0.5; /* t is the sum of two parts, of which a_t counts only the larger */
    const double shift = log_shift(group, approx);
    offset = larger(offset, smaller(measures->least_derivative, 0) + LOG_LEAST_PIXELS);
    const double a_t = log_nonlinearity(approx) + larger(offset, shift);
    if (!needs_c(group, measures, approx))
        return a_t * APPROX_DEGREE <=
               allowed_error(group, measures, measures->largest_in_pixels + measures->tightening);

    const double shift_in_pixels =
        smaller(log_largest_c_in_pixels(group->constants), shift - measures->least_derivative);
    const double allowed = allowed_error(
        group, measures, larger(measures->largest_in_pixels, shift_in_pixels) + measures->tightening);
    return (a_t + LOG_SUM_OF_TWO) * APPROX_DEGREE <= allowed && log_error_in_c(group, approx, a_t) <= allowed;
}

/* Whether no record in the pass's range can fall within the approximation.
 *
 * After a gain of g within it, an iterate lies at least g (P - 1) / 2a from 0, and its derivative is at most
 * g times what it entered with, c's part included. A record needs their ratio to be less than the cell. That
 * cannot be while a times the cell's image is small. */
INLINE bool hides_no_record(const Group *group, const Measures *measures, const Approximation *approx) {
    enum { LOG_MARGIN = 3 }; /* for the 2, for the sum of the two parts, and for the series' higher terms */
    const BatchConstants *constants = group->constants;
    const double of_c = group->job->julia
                            ? LOG_OF_ZERO
                            : measures->largest_cell + constants->log_pixel + constants->log_skew +
                                  larger(approx->shift_exponent + 1, 0) + 1;
    return log_nonlinearity(approx) + larger(measures->largest_cell_image, of_c) + LOG_MARGIN <= 0;
}

/* The most that t can be, with the c of the step at the station. */
INLINE double log_most_t(const Group *group, const Approximation *approx, double offset) {
    /* A sum is at most twice its larger part, or 1.125 times if the other is 3 bits less. Both margins have
     * 0.4 bits more, for the series' higher terms. */
    static const double LOG_APART = 3, MARGIN_IF_CLOSE = 1.4, MARGIN_IF_APART = 0.6;
    const double of_c = larger(log_shift(group, approx), group->constants->log_largest_c) + 1;
    return larger(offset, of_c) + (fabs(offset - of_c) < LOG_APART ? MARGIN_IF_CLOSE : MARGIN_IF_APART);
}

/* A series holds only while each pixel is folded as the reference is. `Creases` explains the two ways. */
INLINE bool crosses_no_crease(const Group *group, const Measures *measures, const Approximation *approx,
                              double offset) {
    enum { LOG_CLEAR_OF_C = 3 }; /* a height must outweigh the imaginary part of c by this */
    const double log_t = log_most_t(group, approx, offset);
    if (approx->creases.log_bound + log_t < 0) return true;
    return approx->creases.side == measures->side && approx->creases.side &&
           approx->creases.log_bound_off_axis + log_t < 0 &&
           measures->least_height >
               group->constants->log_largest_c_im + larger(approx->shift_exponent + 1, 0) + LOG_CLEAR_OF_C;
}
