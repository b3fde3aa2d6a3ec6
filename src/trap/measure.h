/* The distance of points from a trap, in vectors of any width. */
#pragma once

#include "math/vector_math.h"
#include "trap/trap.h"

/* Each of the trap's numbers at that iteration. */
INLINE Vec at_iteration(double start, double rate, Vec iteration) {
    return vec_mul_add(iteration, vec_of(rate), vec_of(start));
}

INLINE bool has_whole_power(const Trap *trap) {
    return trap->power_rate == 0 && trap->power >= 1 && trap->power == (int)trap->power;
}

INLINE CVec raise_to_power(const Trap *trap, CVec z, Vec iteration) {
    enum { LOG_LARGEST = 200 }; /* whatever the power has grown to, squares must not overflow */
    if (has_whole_power(trap)) return cvec_power(z, (int)trap->power);
    const Vec power = at_iteration(trap->power, trap->power_rate, iteration);
    const Vec log_size = vec_log2(vec_max(cvec_norm(z), vec_of(0x1p-1000))) * power * 0.5;
    return cvec_scale(cvec_turn(cvec_argument(z) * power * (0.5 / M_PI)),
                      vec_exp2(vec_max(vec_min(log_size, vec_of(LOG_LARGEST)), vec_of(-1100))));
}

INLINE CVec distort(const Trap *trap, CVec z, Vec iteration) {
    z = raise_to_power(trap, z, iteration);
    if (trap->polar) z = (CVec){vec_sqrt(cvec_norm(z)), cvec_argument(z)};
    if (trap->wave == 0 && trap->wave_rate == 0) return z;
    const Vec height = at_iteration(trap->wave, trap->wave_rate, iteration),
              frequency = vec_of(trap->wave_frequency);
    const Vec phase = at_iteration(trap->wave_phase / 360, trap->wave_phase_rate / 360, iteration);
    return (CVec){vec_mul_add(height, cvec_turn(vec_mul_add(z.im, frequency, phase)).im, z.re),
                  vec_mul_add(height, cvec_turn(vec_mul_add(z.re, frequency, phase)).im, z.im)};
}

/* The point reference + z as the shape sees it. The centre is taken from the reference first, so that z keeps
 * its digits where the reference lies on the trap. */
INLINE CVec in_shape_frame(const Trap *trap, Complex reference, CVec z, Vec iteration) {
    CVec point = trap->distorts ? cvec_add(distort(trap, cvec_add(cvec_of(reference), z), iteration),
                                           cvec_of(complex_scale(trap->at, -1)))
                                : cvec_add(cvec_of(complex_sub(reference, trap->at)), z);
    if (trap->moves) {
        point = cvec_add(point, cvec_scale(cvec_of(trap->at_rate), -iteration));
        if (trap->angle_rate != 0) point = cvec_mul(point, cvec_turn(iteration * (-trap->angle_rate / 360)));
    }
    return trap->angle == 0 ? point : cvec_mul(point, cvec_of(trap->unturn));
}

INLINE Vec length_of(Vec x, Vec y) { return vec_sqrt(cvec_norm((CVec){x, y})); }
INLINE Vec positive_part(Vec x) { return vec_max(x, vec_of(0)); }

/* From a segment of the first axis. */
INLINE Vec from_segment(const Trap *trap, Vec along, Vec across, Vec size) {
    return isinf(trap->size) ? vec_abs(across) : length_of(positive_part(vec_abs(along) - size), across);
}

/* Negative inside. */
INLINE Vec from_box(CVec point, Vec half_width, Vec half_height) {
    const Vec x = vec_abs(point.re) - half_width, y = vec_abs(point.im) - half_height;
    return length_of(positive_part(x), positive_part(y)) + vec_min(vec_max(x, y), vec_of(0));
}

/* Turns a star's nearest tip onto the real axis. */
INLINE CVec towards_tip(const Trap *trap, CVec point) {
    CVec nearest = point;
    for (int tip = 1; tip < trap->points; tip++) {
        point = cvec_mul(point, cvec_of(trap->tip_turn));
        const Mask nearer = vec_less(nearest.re, point.re);
        nearest = (CVec){vec_select(nearer, point.re, nearest.re), vec_select(nearer, point.im, nearest.im)};
    }
    return nearest;
}

/* From the edge that leaves the nearest tip. */
INLINE Vec from_star(const Trap *trap, CVec point, Vec size) {
    const CVec nearest = towards_tip(trap, point);
    const Complex edge = {trap->notch.re - 1, trap->notch.im};
    const Vec x = nearest.re - size, y = vec_abs(nearest.im);
    const Vec along = vec_min(positive_part((x * edge.re + y * edge.im) * (1 / complex_norm(edge))), size);
    return length_of(x - along * edge.re, y - along * edge.im);
}

/* exp(i points arg(point)) */
INLINE CVec harmonic(const Trap *trap, CVec point, Vec radius) {
    return cvec_power(cvec_scale(point, 1 / vec_max(radius, vec_of(TINY_DISTANCE))), trap->points);
}

/* From the nearest of marks that lie `size` apart, of which one is `shift` times that from 0. */
INLINE Vec from_marks(Vec place, Vec shift, Vec size) {
    const Vec marks = vec_min(vec_abs(place / vec_max(size, vec_of(TINY_DISTANCE)) - shift), vec_of(0x1p50));
    return vec_abs(marks - vec_round(marks)) * size;
}

INLINE double image_aspect(const Trap *trap) { return (double)trap->image.height / trap->image.width; }

/* The pixel of an image trap under a point in its frame, or NULL. */
static inline const uint8_t *image_pixel(const Trap *trap, Complex point, double size) {
    const Image *image = &trap->image;
    const double scale = image->width / (2 * size);
    const double x = image->width / 2.0 + point.re * scale, y = image->height / 2.0 - point.im * scale;
    if (!(x >= 0 && x < image->width && y >= 0 && y < image->height)) return NULL;
    return image->pixels + 4 * ((size_t)y * (size_t)image->width + (size_t)x);
}

INLINE Vec outside_image(const Trap *trap, CVec point, Vec size) {
    return positive_part(from_box(point, size, size * image_aspect(trap)));
}

/* What is not opaque counts as a little way off, so the nearest point is the first on the opaque part. */
INLINE Vec from_image(const Trap *trap, CVec point, Vec size) {
    double x[LANES], y[LANES], sizes[LANES], clearness[LANES];
    vec_store(x, point.re);
    vec_store(y, point.im);
    vec_store(sizes, size);
    for (int k = 0; k < LANES; k++) {
        const uint8_t *pixel = image_pixel(trap, (Complex){x[k], y[k]}, sizes[k]);
        clearness[k] = pixel ? 1 - pixel[3] / 255.0 : 1;
    }
    return outside_image(trap, point, size) + vec_load(clearness) * size * 0.01;
}

INLINE Vec trap_size(const Trap *trap, Vec iteration) {
    return trap->size_rate == 0 ? vec_of(trap->size)
                                : positive_part(at_iteration(trap->size, trap->size_rate, iteration));
}

/* `shape` is the trap's own, given apart so that a caller can fix it at compile time. */
INLINE Vec from_shape(const Trap *trap, Shape shape, CVec point, Vec size) {
    const Vec x = point.re, y = point.im;
    switch (shape) {
    case SHAPE_POINT: return positive_part(length_of(x, y) - size);
    case SHAPE_LINE: return from_segment(trap, x, y, size);
    case SHAPE_CROSS: return vec_min(from_segment(trap, x, y, size), from_segment(trap, y, x, size));
    case SHAPE_CIRCLE: return vec_abs(length_of(x, y) - size);
    case SHAPE_RING: {
        const Vec radius = length_of(x, y);
        return positive_part(vec_max(radius - size, size * trap->inner - radius));
    }
    case SHAPE_ELLIPSE:
        return vec_abs(length_of(x, y * (1 / trap->aspect)) - size) * smaller(trap->aspect, 1);
    case SHAPE_HYPERBOLA:
        return vec_abs(vec_abs(x) - length_of(size, y * (1 / trap->aspect))) *
               (trap->aspect / sqrt(1 + trap->aspect * trap->aspect));
    case SHAPE_RECTANGLE: return vec_abs(from_box(point, size, size * trap->aspect));
    case SHAPE_STAR: return from_star(trap, point, size);
    case SHAPE_FLOWER: {
        const Vec radius = length_of(x, y),
                  dent = (1 - harmonic(trap, point, radius).re) * ((1 - trap->inner) / 2);
        return vec_abs(radius - size * (1 - dent));
    }
    case SHAPE_STRIPES: return positive_part(0.5 + 0.5 * harmonic(trap, point, length_of(x, y)).im);
    case SHAPE_SPIRAL:
        return from_marks(length_of(x, y), cvec_argument(point) * (trap->arms * 0.5 * M_1_PI), size);
    case SHAPE_GRID: return vec_min(from_marks(x, vec_of(0), size), from_marks(y, vec_of(0), size));
    case SHAPE_TRIANGLE:
    case SHAPE_CURVATURE: return vec_of(1); /* see averages.h */
    case SHAPE_IMAGE: break;
    }
    return from_image(trap, point, size);
}

/* Not in stored form: what is below TINY_DISTANCE may have underflowed. */
INLINE Vec trap_distance(const Trap *trap, Complex reference, CVec z, Vec iteration) {
    return from_shape(trap, trap->shape, in_shape_frame(trap, reference, z, iteration),
                      trap_size(trap, iteration));
}

/* Fading keeps a picture free of bands: a point gains weight as it enters the window, and loses it as it
 * leaves. A point enters from the escape radius, so the far ones weigh little. */
enum { FADE_RADIUS = 3 };

INLINE Vec far_weight(Vec norm) {
    const Vec share = (double)(FADE_RADIUS * FADE_RADIUS) / vec_max(norm, vec_of(FADE_RADIUS * FADE_RADIUS));
    return share * share;
}

/* `age` is the smooth count less the point's iteration. The oldest quarter of the window fades. */
INLINE Vec age_weight(const Trap *trap, Vec age) {
    const double window = (double)trap->window;
    return vec_max(vec_min((window + 1 - age) * (1 / larger(window / 4, 1)), vec_of(1)), vec_of(0x1p-60));
}
