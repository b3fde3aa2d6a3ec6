#include "orbit/skips/minibrot.h"

/* `t` is the unit of u. The terms fall at about the rate of those that are known, and the run's bound says
 * how much more slowly the next one may. */
static void set_series(Minibrot *minibrot, const Run *run, Wide t, int power) {
    enum { LOG_MOST_BOUND = -4 };
    const double log_most_u = power * log_minibrot_radius(power) + 0.5,
                 log_bound = run->in_exponent + log2((double)run->nonlinearity) + wide_log2(t) + log_most_u;
    if (log_bound > LOG_MOST_BOUND) return;
    const Complex v = wide_at(t, -run->in_exponent);
    Complex factor = complex_inverse(run->series[0]);
    double log_rate = log_bound - 8;
    for (int j = 1; j < RUN_DEGREE; j++) {
        factor = complex_mul(factor, v);
        minibrot->series[j] = complex_mul(run->series[j], factor);
        log_rate = larger(wide_log2(wide_make(minibrot->series[j], 0)) / j + log_most_u, log_rate);
    }
    for (int j = 0; j < RUN_DEGREE; j++)
        minibrot->log_errors[j] = j * log_rate + (j + 1 < RUN_DEGREE ? log_rate : log_bound);
}

Minibrot minibrot_of(int64_t period, int32_t skip, const Run *run, Wide end, int power) {
    const Wide gain = run_gain(run);
    const Wide unit = wide_inverse_root(gain, power - 1), per_unit = wide_inverse(unit),
               per_t = wide_mul(gain, per_unit), t = wide_inverse(per_t);
    Minibrot minibrot = {
        period,
        skip,
        unit,
        per_unit,
        wide_mul(per_t, wide_add(wide_real(1, 0), wide_make(run->shift, run->shift_exponent))),
        wide_mul(per_t, wide_make(run->bend, (int64_t)run->shift_exponent + run->drift_exponent)),
        wide_mul(end, per_unit),
        {{1, 0}},
        .log_unit = wide_log2(unit)};
    set_series(&minibrot, run, t, power);
    return minibrot;
}

Minibrot folded_minibrot_of(int64_t period, int32_t skip, const Run *run, Wide end, int power) {
    const Wide gain = run_gain(run);
    const double size = sqrt(complex_norm(gain.mantissa));
    const Wide unit = wide_inverse_root(wide_real(size, gain.exponent), power - 1),
               per_unit = wide_inverse(unit), per_t = wide_mul(wide_real(size, gain.exponent), per_unit);
    Minibrot minibrot = {
        period,
        skip,
        unit,
        per_unit,
        .origin = wide_mul(end, per_unit),
        .series = {{1, 0}},
        .log_unit = wide_log2(unit),
        .turn = matrix_mul((Matrix){{1, 0}, {0, run->mirrors ? -1 : 1}},
                           matrix_of(complex_scale(gain.mantissa, 1 / size))),
        .of_c =
            wide_matrix_add(wide_matrix(UNIT_MATRIX, per_t),
                            wide_matrix(run_shift(run), wide_mul(per_t, wide_real(1, run->shift_exponent))))};
    set_series(&minibrot, run, wide_inverse(per_t), power);
    return minibrot;
}

bool minibrot_is_clear_of_creases(const Minibrot *minibrot, const Run *run, int power) {
    enum { LOG_MARGIN = 2 }; /* for c's part of t, and for the bend */
    return run->creases.log_bound + power * (minibrot->log_unit + log_minibrot_radius(power)) + LOG_MARGIN <
           0;
}

bool minibrot_holds_pixels(const Minibrot *minibrot, int power) {
    enum { SHORTEST_PERIOD = 5, LOG_MOST_ERROR = -20 };
    return minibrot->period >= SHORTEST_PERIOD && wide_log2(minibrot->origin) < log_minibrot_radius(power) &&
           minibrot->log_errors[RUN_DEGREE - 1] < LOG_MOST_ERROR;
}
