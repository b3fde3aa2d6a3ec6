#include "trap/one_point.h"

#include "trap/measure.h"

#include <stdlib.h>

bool trap_resolves_tiny(const Trap *trap) {
    const bool thin = trap->shape == SHAPE_POINT ? trap->size == 0 && trap->size_rate == 0
                                                 : trap->shape == SHAPE_LINE || trap->shape == SHAPE_CROSS;
    return thin && has_whole_power(trap) && !trap->polar && trap->wave == 0 && trap->wave_rate == 0;
}

static FloatExpParts parts_add(FloatExpParts a, FloatExpParts b) {
    return (FloatExpParts){floatexp_add(a.re, b.re), floatexp_add(a.im, b.im)};
}

static FloatExpParts parts_mul(FloatExpParts a, FloatExpParts b) {
    return (FloatExpParts){floatexp_sub(floatexp_mul(a.re, b.re), floatexp_mul(a.im, b.im)),
                           floatexp_add(floatexp_mul(a.re, b.im), floatexp_mul(a.im, b.re))};
}

double trap_measure_tiny(const Trap *trap, const FloatExpParts *reference, FloatExp z, double iteration) {
    const Complex back = complex_scale(complex_add(trap->at, complex_scale(trap->at_rate, iteration)), -1);
    const bool is_centred = back.re == 0 && back.im == 0;
    FloatExpParts point =
        is_centred || trap->power != 1 ? *reference : parts_add(*reference, parts_of((FloatExp){back, 0}));
    point = parts_add(point, parts_of(z));
    if (trap->power != 1) {
        const FloatExpParts sum = point;
        for (int k = 1; k < (int)trap->power; k++) point = parts_mul(point, sum);
        point = parts_add(point, parts_of((FloatExp){back, 0}));
    }
    const double angle = trap->angle + trap->angle_rate * iteration;
    if (angle != 0)
        point = parts_mul(
            point, parts_of((FloatExp){trap->angle_rate == 0 ? trap->unturn : complex_turn(-angle), 0}));

    FloatExp distance = trap->shape == SHAPE_POINT ? floatexp_from_parts(point) : point.im;
    if (trap->shape == SHAPE_CROSS && floatexp_rough_log2(point.re) < floatexp_rough_log2(point.im))
        distance = point.re;
    if (distance.exponent == ZERO_EXPONENT) return ZERO_DISTANCE;
    const double log_distance = floatexp_log2(distance);
    return log_distance < log2(TINY_DISTANCE) ? log_distance : exp2(log_distance);
}

double trap_measure(const Trap *trap, FloatExpParts reference, FloatExp z, double iteration) {
    const Complex here = {floatexp_at(reference.re, 0).re, floatexp_at(reference.im, 0).re};
    const double distance = trap_distance(trap, here, cvec_of(floatexp_at(z, 0)), iteration);
    if (distance >= TINY_DISTANCE) return distance;
    return trap_resolves_tiny(trap) ? trap_measure_tiny(trap, &reference, z, iteration) : ZERO_DISTANCE;
}

/* log2 of the distance from the negative real axis, where the argument jumps. */
static double log_from_cut(FloatExp point) {
    return point.mantissa.re < 0 ? floatexp_log2(floatexp_real(point.mantissa.im, point.exponent))
                                 : floatexp_log2(point);
}

double trap_log_steepness(const Trap *trap, FloatExp point, double *log_range) {
    /* `steepness` is that of the distortions so far, and turns a range after them into one before them. */
    double steepness = 0, range = -(double)ZERO_EXPONENT, log_size = floatexp_log2(point);
    if (trap->power != 1) {
        const double log_power = log2(fabs(trap->power) + 1);
        range = (has_whole_power(trap) ? log_size : log_from_cut(point)) - log_power;
        steepness = log_power + (trap->power - 1) * log_size + 1;
        log_size *= trap->power;
    }
    if (trap->polar) {
        const CVec direction = raise_to_power(trap, cvec_of(point.mantissa), 0);
        const FloatExp unit = floatexp_make((Complex){direction.re, direction.im}, 0);
        range = smaller(range, log_from_cut(unit) - floatexp_log2(unit) + log_size - steepness);
        steepness += larger(-log_size, 0) + 1;
    }
    steepness += log2(1 + 2 * M_PI * fabs(trap->wave) * trap->wave_frequency);
    if (trap->shape == SHAPE_FLOWER || trap->shape == SHAPE_STRIPES || trap->shape == SHAPE_SPIRAL) {
        const double radius =
            sqrt(cvec_norm(in_shape_frame(trap, floatexp_at(point, 0), (CVec){0, 0}, 0))) + TINY_DISTANCE;
        range = smaller(range, log2(radius) - steepness);
        const int turns = trap->shape == SHAPE_SPIRAL ? abs(trap->arms) : trap->points;
        steepness += log2(1 + turns * (trap->shape == SHAPE_STRIPES ? 1 : trap->size) / radius);
    }
    *log_range = range;
    return steepness;
}

const uint8_t *trap_image_pixel(const Trap *trap, const TrapResult *result) {
    if (isnan(result->distance) || isnan(result->iteration)) return NULL;
    const CVec point = in_shape_frame(trap, result->point, (CVec){0, 0}, result->iteration);
    return image_pixel(trap, (Complex){point.re, point.im}, trap_size(trap, result->iteration));
}

double trap_outside_image(const Trap *trap, Complex point) {
    return outside_image(trap, in_shape_frame(trap, point, (CVec){0, 0}, 0), trap->size);
}
