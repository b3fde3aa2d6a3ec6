/* Measuring a group, so that its next move can be chosen.
 *
 * An error e in z moves the point that a pixel shows by e / abs(D) pixels. So abs(z) / abs(D), the offset "in
 * pixels", turns a relative error into pixels. It decides how long a skip may be. */
#pragma once

#include "formula/general_approximation.h"
#include "kernel/lanes/formats.h"

/* Each is a rough log2 of an absolute value. An approximation begins one step after its station, so unless
 * its name says "now", each is for after the next step. Offsets are upper bounds. Derivatives and gains are
 * estimates, which ignore any cancellation between D and the derivative of c; the margins in bounds.h are for
 * that too. */
typedef struct {
    _Alignas(64) double offset[GROUP_CAPACITY]; /* z */
    double derivative[GROUP_CAPACITY];          /* D; of a Jacobian, in its weakest direction */
    double gain[GROUP_CAPACITY];
    double iterate_now[GROUP_CAPACITY]; /* Z + z */
    double rebase_loss[GROUP_CAPACITY]; /* (Z + z) / z now: the bits that rebasing would lose */
    Vec least_gains;
    double least_offset, largest_offset, largest_in_pixels;
    double least_derivative, least_derivative_now; /* the second only in floatexp */
    double largest_cell, largest_cell_image; /* that a record may have: in pixels, and in the plane of z */
    /* Bits to take off each skip's allowance, for the work so far; see tightening_for. */
    double tightening;
    /* But for c, the next step takes all pixels to this side of the real axis, and at least so far from it.
     * The side is 0 if they differ, or unless measure_sides has been called. */
    int side;
    double least_height;
} Measures;

INLINE Vec log_size(FloatExpVec value, bool in_floatexp) {
    const Vec of_mantissa = vec_rough_log2_root(cvec_norm(value.mantissa));
    return in_floatexp ? of_mantissa + value.exponent : of_mantissa;
}

/* Keeps the GAIN_NORM field in range, by moving its growth into its exponent. Returns that exponent. */
INLINE Vec normalize_gain(Row *rows, int lane) {
    const Vec gain = load(rows, GAIN_NORM, lane),
              exponent = load(rows, GAIN_EXPONENT, lane) + vec_exponent(gain);
    store(rows, GAIN_NORM, lane, vec_mantissa(gain));
    store(rows, GAIN_EXPONENT, lane, exponent);
    return exponent;
}

INLINE void measure_in_format(Group *group, Measures *measures, bool in_floatexp) {
    static const double LOG_ROOT_OF_2 =
        0.5; /* a Jacobian's strongest direction is at most this above its mean */
    static const double ROUGHNESS = 0.05; /* of each rough logarithm that goes into a power */
    Row *rows = group->rows;
    const RecordRange records = group->pass->records;
    const FloatExpVec here = reference_as_stored(group, in_floatexp);
    const int power = power_of(group);
    const Vec log_here = log_size(here, in_floatexp), degree = vec_of(power - 1);
    const Vec log_power = vec_of(rough_log2(power) + ROUGHNESS * power);
    /* Each step adds a pixel to D, so D counts as no less. The returns pass adds nothing, but its errors too
     * need only be small against a pixel. */
    const Vec log_dc = vec_of(group->job->julia ? LOG_OF_ZERO : log_thinnest_pixel(group->constants));
    const Vec lowest = vec_of(LOG_OF_ZERO), highest = vec_of(-LOG_OF_ZERO);
    Vec largest_offset = lowest, largest_in_pixels = lowest, largest_cell = lowest,
        largest_cell_image = lowest;
    Vec least_offset = highest, least_d = highest, least_d_now = highest, least_gains = highest;
    EACH_VECTOR(lane, group) {
        const FloatExpVec z = load_fx_z(rows, lane);
        const FloatExpVec sum =
            in_floatexp ? fxvec_add(here, z) : (FloatExpVec){cvec_add(here.mantissa, z.mantissa), z.exponent};
        const Vec log_z = log_size(z, in_floatexp), log_sum = log_size(sum, in_floatexp);
        const FloatExpDVec d = load_fx_d(rows, lane);
        const Vec log_d =
            in_floatexp ? dvec_log_weakest(d.mantissa) + d.exponent : dvec_log_weakest(d.mantissa);
        const Vec log_slope = vec_mul_add(log_sum, degree, log_power);
        const Vec offset = vec_mul_add(vec_max(log_sum, log_here), degree, log_z + log_power);
        const Vec derivative = vec_max(log_d + log_slope, log_dc);
        const Vec gain = vec_mul_add(normalize_gain(rows, lane), vec_of(0.5), log_slope);

        vec_store(measures->offset + lane, offset);
        vec_store(measures->derivative + lane, derivative);
        vec_store(measures->iterate_now + lane, log_sum);
        vec_store(measures->gain + lane, gain);
        vec_store(measures->rebase_loss + lane, log_sum - log_z);
        least_gains = vec_min(gain, least_gains);
        least_offset = vec_min(offset, least_offset);
        largest_offset = vec_max(offset, largest_offset);
        largest_in_pixels = vec_max(offset - derivative, largest_in_pixels);
        least_d = vec_min(derivative, least_d);
        least_d_now = vec_min(log_d, least_d_now);
        if (!records.is_on) continue;
        const Vec cell_norm = load(rows, records.cell_field, lane);
        const Vec cell =
            vec_select(vec_less(vec_of(0), cell_norm),
                       vec_min(vec_rough_log2_root(cell_norm), vec_of(records.log_largest_cell)), lowest);
        largest_cell = vec_max(cell, largest_cell);
        const Vec strongest = WITH_JACOBIAN ? vec_rough_log2_root(dvec_norm(d.mantissa)) + d.exponent +
                                                  log_slope + LOG_ROOT_OF_2
                                            : derivative;
        largest_cell_image = vec_max(cell + strongest, largest_cell_image);
    }
    measures->largest_cell = records.is_on ? vec_largest(largest_cell) : LOG_OF_ZERO;
    measures->largest_cell_image = records.is_on ? vec_largest(largest_cell_image) : LOG_OF_ZERO;
    measures->least_gains = least_gains;
    measures->least_offset = vec_smallest(least_offset);
    measures->largest_offset = vec_largest(largest_offset);
    measures->largest_in_pixels = vec_largest(largest_in_pixels);
    measures->least_derivative = vec_smallest(least_d);
    measures->least_derivative_now = in_floatexp ? vec_smallest(least_d_now) : 0;
}

/* Round a nearly neutral cycle, thousands of skips all err the same way. So after the first hundred, a skip's
 * allowance falls in proportion to the work that has gone before. */
INLINE double tightening_for(int64_t work) {
    enum { SKIPS_AT_FULL_ALLOWANCE = 100 };
    return larger(rough_log2((double)work / (SKIPS_AT_FULL_ALLOWANCE * SKIP_WORK)), 0);
}

static void measure_group(Group *group, Measures *measures) {
    measures->side = 0;
    if (group->in_floatexp)
        measure_in_format(group, measures, true);
    else
        measure_in_format(group, measures, false);
    group->measured_at = group->elapsed;
    measures->tightening = tightening_for(total_work(group));
}

/* For a group at a station by the real axis. The imaginary part of z^P is that of z times the slope, and has
 * the sign that side_after_step gives, as long as P times the angle is under a right angle. */
static void measure_sides(const Group *group, Measures *measures) {
    enum { LOG_MOST_ANGLE = -3 }; /* in radians; 8 is the highest power */
    const Step *step = step_of(group);
    const FloatExpParts here = orbit_parts(group->track->orbit, group->index, reference_point(group));
    const Vec zero = vec_of(0), one = vec_of(1), degree = vec_of(step->power - 1);
    Vec least_height = vec_of(-LOG_OF_ZERO), least_side = one, most_side = -one;
    EACH_VECTOR(lane, group) {
        const FloatExpVec z = load_fx_z(group->rows, lane),
                          x = fxvec_add(fxvec_of(here.re),
                                        fxvec_normalize((FloatExpVec){{z.mantissa.re, zero}, z.exponent})),
                          y = fxvec_add(fxvec_of(here.im),
                                        fxvec_normalize((FloatExpVec){{z.mantissa.im, zero}, z.exponent}));
        const Vec log_x = log_size(x, true), log_y = log_size(y, true);
        const Mask is_left = vec_less(x.mantissa.re, zero);
        const Vec side = vec_select(
            vec_less(y.mantissa.re, zero),
            vec_select(is_left, vec_of(side_after_step(step, -1, -1)), vec_of(side_after_step(step, 1, -1))),
            vec_select(is_left, vec_of(side_after_step(step, -1, 1)), vec_of(side_after_step(step, 1, 1))));
        const Mask is_steep = step->power == 2 ? no_lanes() : vec_less(log_x + (double)LOG_MOST_ANGLE, log_y);
        least_height = vec_min(vec_select(is_steep, vec_of(LOG_OF_ZERO), vec_mul_add(log_x, degree, log_y)),
                               least_height);
        least_side = vec_min(side, least_side), most_side = vec_max(side, most_side);
    }
    measures->side = (int)(vec_smallest(least_side) + vec_largest(most_side)) / 2;
    measures->least_height = vec_smallest(least_height) + 1;
}
