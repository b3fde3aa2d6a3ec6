#include "formula/general_approximation.h"

#include "formula/operations.h"

/* The most that the angle from the real axis may be, for a step to keep pixels by it. */
enum { LOG_AXIS_ANGLE = -6 };

static const float NO_CREASE = -1e30F;

/* The sign of the imaginary part that the second fold is given. */
static int raised_side(const Step *step, double re, int side) {
    const bool turns_over = re < 0 && !step->before.re && step->power % 2 == 0;
    return (step->before.im ? 1 : side) * (turns_over ? -1 : 1);
}

int side_after_step(const Step *step, double re, int side) {
    return (step->after.im ? 1 : raised_side(step, re, side)) * (step->negated.im ? -1 : 1);
}

/* For one part of z, and the same part of its power, whose slope is 2^log_slope. */
static float log_crease_bound(bool before, FloatExp part, bool after, FloatExp raised_part,
                              double log_slope) {
    return (float)larger(before ? -floatexp_rough_log2(part) : NO_CREASE,
                         after ? log_slope - floatexp_rough_log2(raised_part) : NO_CREASE);
}

static Creases creases_of(const Step *step, const CreasePoint *point, int side, double log_slope) {
    const float of_re = log_crease_bound(step->before.re, point->z.re, step->after.re, point->raised.re,
                                         log_slope),
                of_im = log_crease_bound(step->before.im, point->z.im, step->after.im, point->raised.im,
                                         log_slope),
                of_both = of_re > of_im ? of_re : of_im;
    if (point->z.im.exponent >= point->z.re.exponent + LOG_AXIS_ANGLE)
        return (Creases){of_both, of_both, 0, 0};
    return (Creases){of_both, of_re, (int8_t)side,
                     (int8_t)side_after_step(step, point->z.re.mantissa.re, side)};
}

Approximation general_approx_of_step(const Step *step, const CreasePoint *point, int side,
                                     double escape_radius) {
    Approximation approx = approx_of_step(floatexp_from_parts(point->z), step->power, escape_radius);
    const Creases creases = creases_of(step, point, side, approx_log_gain(&approx));
    const double re = point->z.re.mantissa.re;
    const bool raised_is_below =
        creases.side ? raised_side(step, re, side) < 0 : point->raised.im.mantissa.re < 0;
    Step unfolded = {.power = 1, .negated = {step->before.re && re < 0, step->before.im && side < 0}};
    (void)step_append_power(&unfolded, step->power);
    const bool negates_re = unfolded.negated.re ^ (step->after.re && point->raised.re.mantissa.re < 0) ^
                            step->negated.re,
               negates_im = unfolded.negated.im ^ (step->after.im && raised_is_below) ^ step->negated.im;

    const double sign = negates_re ? -1 : 1;
    const Complex shift = complex_scale(approx.shift, sign), none = {0, 0};
    for (int j = 0; j < APPROX_DEGREE; j++) approx.series[j] = complex_scale(approx.series[j], sign);
    approx.mirrors = negates_re != negates_im;
    approx.shift = approx.mirrors ? none : shift;
    approx.mirror_shift = approx.mirrors ? shift : none;
    approx.creases = creases;
    return approx;
}

/* The approximation as it is seen in a mirror, but with the true c. */
static Approximation mirrored(const Approximation *approx) {
    Approximation image = *approx;
    for (int j = 0; j < APPROX_DEGREE; j++) image.series[j] = complex_conjugate(approx->series[j]);
    image.shift = complex_conjugate(approx->mirror_shift);
    image.mirror_shift = complex_conjugate(approx->shift);
    return image;
}

static Creases compose_creases(Creases first, Creases second, double log_gain) {
    const bool stays = first.exit_side && first.exit_side == second.side;
    return (Creases){(float)larger(first.log_bound, log_gain + second.log_bound),
                     (float)larger(first.log_bound_off_axis,
                                   log_gain + (stays ? second.log_bound_off_axis : second.log_bound)),
                     first.side, (int8_t)(stays ? second.exit_side : 0)};
}

Approximation general_approx_compose(const Approximation *first, const Approximation *second) {
    const Approximation next = first->mirrors ? mirrored(second) : *second;
    Approximation approx = approx_compose_without_c(first, &next);
    const double share = power_of_two(first->shift_exponent - approx.shift_exponent);
    const Complex next_share = complex_scale(
        complex_inverse(first->series[0]),
        power_of_two(next.shift_exponent - first->in_exponent - first->out_exponent - approx.shift_exponent));
    approx.shift = complex_add(complex_scale(first->shift, share), complex_mul(next.shift, next_share));
    approx.mirror_shift =
        complex_add(complex_scale(first->mirror_shift, share), complex_mul(next.mirror_shift, next_share));
    approx.creases = compose_creases(first->creases, next.creases, approx_log_gain(first));
    approx.mirrors = first->mirrors != next.mirrors;
    return approx;
}
