#include "formula/approximation.h"

/* A positive bound, as a mantissa and an exponent. */
typedef struct {
    double mantissa;
    int exponent;
} Bound;

static Bound bound_make(double value, int64_t exponent) {
    const int shift = exponent_of(value);
    return (Bound){value * power_of_two(-shift), (int)(exponent + shift)};
}

static Bound bound_add(Bound a, Bound b) {
    const int exponent = a.exponent > b.exponent ? a.exponent : b.exponent;
    return bound_make(a.mantissa * power_of_two(a.exponent - exponent) +
                          b.mantissa * power_of_two(b.exponent - exponent),
                      exponent);
}

static Complex shifted(Complex value, int64_t exponent) {
    return complex_scale(value, power_of_two(exponent));
}

static void set_bounds(Approximation *approx, Bound nonlinearity, Bound drift, Bound shift) {
    approx->nonlinearity = (float)nonlinearity.mantissa;
    approx->in_exponent = nonlinearity.exponent;
    approx->log_mantissa = (float)(rough_log2(nonlinearity.mantissa) + 0.05);
    approx->drift_bound = (float)drift.mantissa;
    approx->drift_exponent = drift.exponent;
    approx->shift_bound = (float)shift.mantissa;
    approx->shift_exponent = shift.exponent;
}

/* Keeps the leading coefficient near 1. */
static void normalize_series(Approximation *approx, int64_t out_exponent) {
    const int shift = exponent_of(larger(fabs(approx->series[0].re), fabs(approx->series[0].im)));
    for (int j = 0; j < APPROX_DEGREE; j++) approx->series[j] = shifted(approx->series[j], -shift);
    approx->out_exponent = (int32_t)(out_exponent + shift);
}

/* With A = P Z^(P-1) and K = (P - 1) / 2Z, the step is A (z + K z^2 + ...) + c. Putting t = z + c/A gives the
 * shift 1/A, the drift -2K/A and the shift_change K/A^2. */
Approximation approx_of_step(FloatExp z, int power, double escape_radius) {
    const Complex inverse = complex_inverse(z.mantissa);
    const double inverse_size = sqrt(complex_norm(inverse));
    const Complex shift = complex_scale(complex_power(inverse, power - 1), 1.0 / power);
    const int64_t shift_exponent = -z.exponent * (power - 1);
    const Bound shift_bound = bound_make(sqrt(complex_norm(shift)), shift_exponent);

    Bound nonlinearity = bound_make((power - 1) / 2.0 * inverse_size, -z.exponent);
    /* No pixel may escape unseen in an approximation, so near the escape radius z must be small against the
     * gap. */
    const double size = power_of_two(z.exponent) / inverse_size;
    if (2 * size > escape_radius)
        nonlinearity = bound_add(nonlinearity, bound_make(1 / larger(escape_radius - size, 0x1p-52), 0));
    const Bound drift_bound = bound_make(2 * nonlinearity.mantissa * shift_bound.mantissa,
                                         nonlinearity.exponent + shift_bound.exponent);

    Approximation approx;
    set_bounds(&approx, nonlinearity, drift_bound, shift_bound);
    approx.shift = shifted(shift, shift_exponent - approx.shift_exponent);
    approx.drift = shifted(complex_scale(complex_mul(inverse, shift), 1 - power),
                           shift_exponent - z.exponent - approx.drift_exponent);
    approx.shift_change = complex_scale(complex_mul(approx.drift, approx.shift), -0.5);

    const Complex ratio = shifted(inverse, -z.exponent - approx.in_exponent);
    approx.series[0] = complex_scale(complex_power(z.mantissa, power - 1), power);
    for (int j = 1; j < APPROX_DEGREE; j++)
        approx.series[j] =
            complex_scale(complex_mul(approx.series[j - 1], ratio), (double)(power - j) / (j + 1));
    normalize_series(&approx, -shift_exponent - approx.in_exponent);
    return approx;
}

/* The two bounds are at least the greatest gain within the approximation, and the inverse of the least. */
bool approx_from_doubles(Approximation *approx, const DoubleApproximation *doubles) {
    static const double RANGE = 0x1p150;
    if (!(doubles->nonlinearity < RANGE && doubles->shift_bound < RANGE)) return false;
    set_bounds(approx, bound_make(doubles->nonlinearity, 0), bound_make(doubles->drift_bound, 0),
               bound_make(doubles->shift_bound, 0));
    approx->shift = shifted(doubles->shift, -approx->shift_exponent);
    approx->drift = shifted(doubles->drift, -approx->drift_exponent);
    approx->shift_change = shifted(doubles->shift_change, -approx->shift_exponent - approx->drift_exponent);
    for (int j = 0; j < APPROX_DEGREE; j++)
        approx->series[j] = shifted(doubles->series[j], -(int64_t)j * approx->in_exponent);
    normalize_series(approx, -approx->in_exponent);
    return true;
}

/* result(v) = outer(inner(v)). Element j of each is the coefficient of v^(j+1). */
static void compose_series(Complex *result, const Complex *outer, const Complex *inner) {
    Complex power[APPROX_DEGREE];
    for (int j = 0; j < APPROX_DEGREE; j++) {
        power[j] = inner[j];
        result[j] = complex_mul(outer[0], inner[j]);
    }
#pragma GCC unroll 8
    for (int degree = 1; degree < APPROX_DEGREE; degree++) {
        if (outer[degree].re == 0 && outer[degree].im == 0) continue;
        Complex next[APPROX_DEGREE] = {{0}};
#pragma GCC unroll 8
        for (int j = degree; j < APPROX_DEGREE; j++) {
#pragma GCC unroll 8
            for (int k = degree - 1; k < j; k++)
                next[j] = complex_add(next[j], complex_mul(power[k], inner[j - 1 - k]));
            result[j] = complex_add(result[j], complex_mul(outer[degree], next[j]));
        }
        memcpy(power, next, sizeof power);
    }
}

/* Let A and K be the first approximation's linear and relative quadratic coefficients, and d = (second shift)
 * / A. Matching terms up to the second order in t and c gives shift = shift1 + d     drift = drift1 + drift2
 * - 2 K d     shift_change = change1 + change2 / A + d (K d - drift1)
 */
static void compose_c_terms(Approximation *approx, const Approximation *first, const Approximation *second,
                            Complex inverse_gain) {
    const int gain_exponent = first->in_exponent + first->out_exponent;
    const int added_exponent = second->shift_exponent - gain_exponent;
    const Complex added = complex_mul(second->shift, inverse_gain);
    const Complex quadratic = complex_mul(first->series[1], inverse_gain);

    const double first_share = power_of_two(first->shift_exponent - approx->shift_exponent);
    const double added_share = power_of_two(added_exponent - approx->shift_exponent);
    const double first_drift_share = power_of_two(first->drift_exponent - approx->drift_exponent);
    const double second_drift_share = power_of_two(second->drift_exponent - approx->drift_exponent);
    const Complex first_drift = complex_scale(first->drift, first_drift_share);
    const Complex cross =
        shifted(complex_mul(quadratic, added), first->in_exponent + added_exponent - approx->drift_exponent);

    approx->shift = complex_add(complex_scale(first->shift, first_share), complex_scale(added, added_share));
    approx->drift = complex_add(complex_sub(first_drift, complex_scale(cross, 2)),
                                complex_scale(second->drift, second_drift_share));
    const Complex added_change =
        complex_add(complex_scale(complex_mul(second->shift_change, inverse_gain), second_drift_share),
                    complex_mul(added, complex_sub(cross, first_drift)));
    approx->shift_change = complex_add(complex_scale(first->shift_change, first_share * first_drift_share),
                                       complex_scale(added_change, added_share));
}

Approximation approx_compose_without_c(const Approximation *first, const Approximation *second) {
    const int gain_exponent = first->in_exponent + first->out_exponent;
    const double gain_norm = complex_norm(first->series[0]), inverse_norm = 1 / gain_norm,
                 gain = sqrt(gain_norm);
    const Bound first_nonlinearity = {first->nonlinearity, first->in_exponent};
    const Bound added_shift = {second->shift_bound * gain * inverse_norm,
                               second->shift_exponent - gain_exponent};
    const Bound cross = {2 * first->nonlinearity * added_shift.mantissa,
                         first->in_exponent + added_shift.exponent};
    const Bound drifts = bound_add((Bound){first->drift_bound, first->drift_exponent},
                                   (Bound){second->drift_bound, second->drift_exponent});
    Approximation approx;
    set_bounds(&approx,
               bound_add(first_nonlinearity,
                         (Bound){second->nonlinearity * gain, second->in_exponent + gain_exponent}),
               bound_add(drifts, cross),
               bound_add((Bound){first->shift_bound, first->shift_exponent}, added_shift));

    /* The second approximation's variable is 2^handed_exponent inner(v), in the new approximation's v. */
    const int handed_exponent = second->in_exponent + gain_exponent - approx.in_exponent;
    const double inner_ratio = power_of_two(first->in_exponent - approx.in_exponent);
    const double outer_ratio = power_of_two(handed_exponent);
    Complex inner[APPROX_DEGREE], outer[APPROX_DEGREE];
    double inner_scale = 1, outer_scale = 1;
    for (int j = 0; j < APPROX_DEGREE; j++) {
        inner[j] = complex_scale(first->series[j], inner_scale);
        outer[j] = complex_scale(second->series[j], outer_scale);
        /* Terms this small change nothing, and denormal numbers are slow. */
        inner_scale = inner_scale * inner_ratio > 0x1p-100 ? inner_scale * inner_ratio : 0;
        outer_scale = outer_scale * outer_ratio > 0x1p-100 ? outer_scale * outer_ratio : 0;
    }
    compose_series(approx.series, outer, inner);
    normalize_series(&approx, (int64_t)second->out_exponent + handed_exponent);
    return approx;
}

Approximation approx_compose(const Approximation *first, const Approximation *second) {
    Approximation approx = approx_compose_without_c(first, second);
    compose_c_terms(&approx, first, second, complex_inverse(first->series[0]));
    return approx;
}
