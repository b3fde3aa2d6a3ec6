#include "trap/one_point.h"

#include "trap/measure.h"

#include <stdlib.h>

bool trap_resolves_tiny(const Trap *trap) {
    const bool thin = trap->shape == SHAPE_POINT ? trap->size == 0 && trap->size_rate == 0
                                                 : trap->shape == SHAPE_LINE || trap->shape == SHAPE_CROSS;
    return thin && has_whole_power(trap) && !trap->polar && trap->wave == 0 && trap->wave_rate == 0;
}

static WideParts parts_add(WideParts a, WideParts b) {
    return (WideParts){wide_add(a.re, b.re), wide_add(a.im, b.im)};
}

static WideParts parts_mul(WideParts a, WideParts b) {
    return (WideParts){wide_sub(wide_mul(a.re, b.re), wide_mul(a.im, b.im)),
                       wide_add(wide_mul(a.re, b.im), wide_mul(a.im, b.re))};
}

double trap_measure_tiny(const Trap *trap, const WideParts *reference, Wide z, double iteration) {
    const Complex back = complex_scale(complex_add(trap->at, complex_scale(trap->at_rate, iteration)), -1);
    const bool is_centred = back.re == 0 && back.im == 0;
    WideParts point =
        is_centred || trap->power != 1 ? *reference : parts_add(*reference, parts_of((Wide){back, 0}));
    point = parts_add(point, parts_of(z));
    if (trap->power != 1) {
        const WideParts sum = point;
        for (int k = 1; k < (int)trap->power; k++) point = parts_mul(point, sum);
        point = parts_add(point, parts_of((Wide){back, 0}));
    }
    const double angle = trap->angle + trap->angle_rate * iteration;
    if (angle != 0)
        point = parts_mul(point,
                          parts_of((Wide){trap->angle_rate == 0 ? trap->unturn : complex_turn(-angle), 0}));

    Wide distance = trap->shape == SHAPE_POINT ? wide_from_parts(point) : point.im;
    if (trap->shape == SHAPE_CROSS && wide_rough_log2(point.re) < wide_rough_log2(point.im))
        distance = point.re;
    if (distance.exponent == WIDE_ZERO_EXPONENT) return ZERO_DISTANCE;
    const double log_distance = wide_log2(distance);
    return log_distance < log2(TINY_DISTANCE) ? log_distance : exp2(log_distance);
}

double trap_measure(const Trap *trap, WideParts reference, Wide z, double iteration) {
    const Complex here = {wide_at(reference.re, 0).re, wide_at(reference.im, 0).re};
    const double distance = trap_distance(trap, here, cvec_of(wide_at(z, 0)), iteration);
    if (distance >= TINY_DISTANCE) return distance;
    return trap_resolves_tiny(trap) ? trap_measure_tiny(trap, &reference, z, iteration) : ZERO_DISTANCE;
}

/* log2 of the distance from the negative real axis, where the argument jumps. */
static double log_from_cut(Wide point) {
    return point.mantissa.re < 0 ? wide_log2(wide_real(point.mantissa.im, point.exponent)) : wide_log2(point);
}

double trap_log_steepness(const Trap *trap, Wide point, double *log_range) {
    /* `steepness` is that of the distortions so far, and turns a range after them into one before them. */
    double steepness = 0, range = -(double)WIDE_ZERO_EXPONENT, log_size = wide_log2(point);
    if (trap->power != 1) {
        const double log_power = log2(fabs(trap->power) + 1);
        range = (has_whole_power(trap) ? log_size : log_from_cut(point)) - log_power;
        steepness = log_power + (trap->power - 1) * log_size + 1;
        log_size *= trap->power;
    }
    if (trap->polar) {
        const CVec direction = raise(trap, cvec_of(point.mantissa), 0);
        const Wide unit = wide_make((Complex){direction.re, direction.im}, 0);
        range = smaller(range, log_from_cut(unit) - wide_log2(unit) + log_size - steepness);
        steepness += larger(-log_size, 0) + 1;
    }
    steepness += log2(1 + 2 * M_PI * fabs(trap->wave) * trap->wave_frequency);
    if (trap->shape == SHAPE_FLOWER || trap->shape == SHAPE_STRIPES || trap->shape == SHAPE_SPIRAL) {
        const double radius =
            sqrt(cvec_norm(in_shape_frame(trap, wide_at(point, 0), (CVec){0, 0}, 0))) + TINY_DISTANCE;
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
