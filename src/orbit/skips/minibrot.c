#include "orbit/skips/minibrot.h"

/* `t` is the unit of u. The terms fall at about the rate of those that are known, and the approximation's
 * bound says how much more slowly the next one may. */
static void set_series(Minibrot *minibrot, const Approximation *approx, FloatExp t, int power) {
    enum { LOG_MOST_BOUND = -4 };
    const double log_most_u = power * log_minibrot_radius(power) + 0.5,
                 log_bound =
                     approx->in_exponent + log2((double)approx->nonlinearity) + floatexp_log2(t) + log_most_u;
    if (log_bound > LOG_MOST_BOUND) return;
    const Complex v = floatexp_at(t, -approx->in_exponent);
    Complex factor = complex_inverse(approx->series[0]);
    double log_rate = log_bound - 8;
    for (int j = 1; j < APPROX_DEGREE; j++) {
        factor = complex_mul(factor, v);
        minibrot->series[j] = complex_mul(approx->series[j], factor);
        log_rate = larger(floatexp_log2(floatexp_make(minibrot->series[j], 0)) / j + log_most_u, log_rate);
    }
    for (int j = 0; j < APPROX_DEGREE; j++)
        minibrot->log_errors[j] = j * log_rate + (j + 1 < APPROX_DEGREE ? log_rate : log_bound);
}

Minibrot minibrot_of(int64_t period, int32_t skip, const Approximation *approx, FloatExp end, int power) {
    const FloatExp gain = approx_gain(approx);
    const FloatExp unit = floatexp_inverse_root(gain, power - 1), per_unit = floatexp_inverse(unit),
                   per_t = floatexp_mul(gain, per_unit), t = floatexp_inverse(per_t);
    Minibrot minibrot = {
        period,
        skip,
        unit,
        per_unit,
        floatexp_mul(per_t,
                     floatexp_add(floatexp_real(1, 0), floatexp_make(approx->shift, approx->shift_exponent))),
        floatexp_mul(per_t, floatexp_make(approx->shift_change,
                                          (int64_t)approx->shift_exponent + approx->drift_exponent)),
        floatexp_mul(end, per_unit),
        {{1, 0}},
        .log_unit = floatexp_log2(unit)};
    set_series(&minibrot, approx, t, power);
    return minibrot;
}

Minibrot general_minibrot_of(int64_t period, int32_t skip, const Approximation *approx, FloatExp end,
                             int power) {
    const FloatExp gain = approx_gain(approx);
    const double size = sqrt(complex_norm(gain.mantissa));
    const FloatExp unit = floatexp_inverse_root(floatexp_real(size, gain.exponent), power - 1),
                   per_unit = floatexp_inverse(unit),
                   per_t = floatexp_mul(floatexp_real(size, gain.exponent), per_unit);
    Minibrot minibrot = {period,
                         skip,
                         unit,
                         per_unit,
                         .origin = floatexp_mul(end, per_unit),
                         .series = {{1, 0}},
                         .log_unit = floatexp_log2(unit),
                         .turn = matrix_mul((Matrix){{1, 0}, {0, approx->mirrors ? -1 : 1}},
                                            matrix_of(complex_scale(gain.mantissa, 1 / size))),
                         .of_c = floatexp_matrix_add(
                             floatexp_matrix(UNIT_MATRIX, per_t),
                             floatexp_matrix(approx_shift(approx),
                                             floatexp_mul(per_t, floatexp_real(1, approx->shift_exponent))))};
    set_series(&minibrot, approx, floatexp_inverse(per_t), power);
    return minibrot;
}

bool minibrot_is_clear_of_creases(const Minibrot *minibrot, const Approximation *approx, int power) {
    enum { LOG_MARGIN = 2 }; /* for c's part of t, and for the bend */
    return approx->creases.log_bound + power * (minibrot->log_unit + log_minibrot_radius(power)) +
               LOG_MARGIN <
           0;
}

bool minibrot_holds_pixels(const Minibrot *minibrot, int power) {
    enum { SHORTEST_PERIOD = 5, LOG_MOST_ERROR = -20 };
    return minibrot->period >= SHORTEST_PERIOD &&
           floatexp_log2(minibrot->origin) < log_minibrot_radius(power) &&
           minibrot->log_errors[APPROX_DEGREE - 1] < LOG_MOST_ERROR;
}
