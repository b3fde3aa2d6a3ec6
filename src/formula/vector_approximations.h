/* Part of the routines' template: the approximations of several short spans of an orbit at once, one in each
 * lane.
 *
 * It adds step after step as approx_compose does, but in plain doubles, with no exponents to keep. */
#pragma once

#include "formula/approximation.h"
#include "math/vector_math.h"

typedef struct {
    CVec series[APPROX_DEGREE], shift, drift, shift_change;
    Vec nonlinearity, drift_bound, shift_bound;
    CVec inverse_gain;
    Vec gain_size, inverse_gain_size;
} ApproximationLanes;

/* series <- (z + series)^P - z^P, by Horner's rule in the series. */
INLINE void raise_series(CVec *series, CVec z, int power) {
    const int top = power < APPROX_DEGREE ? power : APPROX_DEGREE;
    double binomial = 1;
    for (int k = 0; k < top; k++) binomial = binomial * (power - k) / (k + 1);
    CVec z_power = top < power ? cvec_power(z, power - top) : cvec_of((Complex){1, 0});
    CVec sum[APPROX_DEGREE];
#pragma GCC unroll 8
    for (int j = 0; j < APPROX_DEGREE; j++)
        sum[j] = power == top ? series[j] : cvec_mul(series[j], cvec_scale(z_power, vec_of(binomial)));
    for (int degree = top - 1; degree > 0; degree--) {
        binomial = binomial * (degree + 1) / (power - degree);
        z_power = degree + 1 == power ? z : cvec_mul(z_power, z);
        const CVec constant = cvec_scale(z_power, vec_of(binomial));
#pragma GCC unroll 8
        for (int j = APPROX_DEGREE - 1; j >= 0; j--) {
            CVec term = cvec_mul(series[j], constant);
#pragma GCC unroll 8
            for (int k = 0; k < j; k++) term = cvec_mul_add(sum[k], series[j - 1 - k], term);
            sum[j] = term;
        }
    }
    memcpy(series, sum, sizeof sum);
}

INLINE void append_step(ApproximationLanes *approx, CVec z, int power, double escape_radius) {
    const Vec norm = cvec_norm(z), inverse_norm = 1 / norm, inverse_size = vec_sqrt(inverse_norm),
              size = norm * inverse_size;
    const CVec inverse = cvec_scale(cvec_conjugate(z), inverse_norm);
    const CVec shift = cvec_scale(cvec_power(inverse, power - 1), vec_of(1.0 / power));
    const CVec drift = cvec_scale(cvec_mul(inverse, shift), vec_of(1 - power));
    Vec gain_size = size * (double)power, shift_size = inverse_size * (1.0 / power);
    for (int k = 2; k < power; k++) gain_size *= size, shift_size *= inverse_size;
    Vec nonlinearity = inverse_size * ((power - 1) / 2.0);
    const Mask near_escape = vec_less(vec_of(escape_radius), 2 * size);
    if (mask_lanes(near_escape))
        nonlinearity +=
            vec_select(near_escape, 1 / vec_max(escape_radius - size, vec_of(0x1p-52)), vec_of(0));

    const CVec added = cvec_mul(shift, approx->inverse_gain);
    const CVec cross = cvec_mul(cvec_mul(approx->series[1], approx->inverse_gain), added);
    const CVec bent = cvec_sub(cvec_sub(cross, approx->drift), cvec_scale(drift, vec_of(0.5)));
    approx->shift = cvec_add(approx->shift, added);
    approx->shift_change = cvec_mul_add(added, bent, approx->shift_change);
    approx->drift = cvec_add(cvec_sub(approx->drift, cvec_add(cross, cross)), drift);
    approx->inverse_gain = added;

    approx->inverse_gain_size *= shift_size;
    approx->drift_bound += 2 * (nonlinearity * shift_size + approx->nonlinearity * approx->inverse_gain_size);
    approx->shift_bound += approx->inverse_gain_size;
    approx->nonlinearity += nonlinearity * approx->gain_size;
    approx->gain_size *= gain_size;
    raise_series(approx->series, z, power);
}

INLINE double lane_value(Vec v, int lane) {
    double lanes[LANES];
    vec_store(lanes, v);
    return lanes[lane];
}

INLINE Complex lane_number(CVec v, int lane) {
    return (Complex){lane_value(v.re, lane), lane_value(v.im, lane)};
}

static void take_lane(DoubleApproximation *approx, const ApproximationLanes *lanes, int lane) {
    for (int j = 0; j < APPROX_DEGREE; j++) approx->series[j] = lane_number(lanes->series[j], lane);
    approx->shift = lane_number(lanes->shift, lane);
    approx->drift = lane_number(lanes->drift, lane);
    approx->shift_change = lane_number(lanes->shift_change, lane);
    approx->nonlinearity = lane_value(lanes->nonlinearity, lane);
    approx->drift_bound = lane_value(lanes->drift_bound, lane);
    approx->shift_bound = lane_value(lanes->shift_bound, lane);
}

/* A lane that is done stands at a point whose step changes no size, so that it stays in range. */
INLINE void build_lanes(DoubleApproximation *approxes, const Span *spans, int count, int power,
                        double escape_radius) {
    const CVec one = cvec_of((Complex){1, 0});
    const Complex idle = {pow(power, -1.0 / (power - 1)), 0};
    ApproximationLanes lanes = {
        .series = {one}, .inverse_gain = one, .gain_size = one.re, .inverse_gain_size = one.re};
    for (int step = 0;;) {
        int next_end = INT32_MAX;
        const Complex *sources[LANES];
        size_t strides[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            const int length = lane < count ? spans[lane].count : -1;
            if (length == step) take_lane(approxes + lane, &lanes, lane);
            if (length > step && length < next_end) next_end = length;
            sources[lane] = length > step ? spans[lane].points : &idle;
            strides[lane] = length > step;
        }
        if (next_end == INT32_MAX) return;
        ApproximationLanes approx = lanes;
        for (; step < next_end; step++) {
            double re[LANES], im[LANES];
#pragma GCC unroll 8
            for (int lane = 0; lane < LANES; lane++) {
                const Complex *point = sources[lane] + strides[lane] * (size_t)step;
                re[lane] = point->re, im[lane] = point->im;
            }
            append_step(&approx, (CVec){vec_load(re), vec_load(im)}, power, escape_radius);
        }
        lanes = approx;
    }
}

static void approximate_spans(DoubleApproximation *approxes, const Span *spans, int count, int power,
                              double escape_radius) {
    for (int first = 0; first < count; first += LANES) {
        if (power == 2)
            build_lanes(approxes + first, spans + first, count - first, 2, escape_radius);
        else
            build_lanes(approxes + first, spans + first, count - first, power, escape_radius);
    }
}
