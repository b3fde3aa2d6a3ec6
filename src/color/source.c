#include "color/source.h"

#include "base/system/isa.h"
#include "color/cells.h"
#include "color/grain.h"
#include "color/kalles.h"
#include "color/surface.h"
#include "trap/one_point.h"

/* Defines a source from an expression for sample k. */
#define SOURCE(function, expression)                                                                         \
    VECTORIZED static void function(const Layer *layer, const Canvas *canvas, const Samples *samples,        \
                                    int count, double *restrict values) {                                    \
        (void)layer;                                                                                         \
        const Canvas own_canvas = *canvas;                                                                   \
        const Samples own_samples = *samples; /* no store can change these */                                \
        canvas = &own_canvas, samples = &own_samples;                                                        \
        for (int k = 0; k < count; k++) values[k] = (expression);                                            \
    }

/* The value is worked out either way, so that the loop has no branch. */
static inline double if_escaped(const Samples *samples, int k, double value) {
    return sample_escaped(samples, k) ? value : NAN;
}

static inline double if_attracted(const Samples *samples, int k, double value) {
    return !sample_escaped(samples, k) && samples->inside[k].period > 0 ? value : NAN;
}

static inline Complex multiplier_of(const Samples *samples, int k) {
    return (Complex){samples->inside[k].multiplier_re, samples->inside[k].multiplier_im};
}

static inline double turn_of(Complex z) { return atan2(z.im, z.re) / (2 * M_PI) + 0.5; }

static inline double distance_of(const Canvas *canvas, const Samples *samples, int k) {
    return smaller(samples->distance[k] * canvas->distance_scale, 1e300);
}

static inline const TrapResult *trap_of(const Layer *layer, const Samples *samples, int k) {
    return samples_traps(samples, (size_t)k) + layer->trap;
}

/* Close to the set the distance is noise, so the depth levels off, at the same place whatever the picture's
 * size. */
static inline __attribute__((always_inline)) double depth_of(const Canvas *canvas, const Samples *samples,
                                                             int k) {
    return -canvas->log_pixel - quick_log2(distance_of(canvas, samples, k) +
                                           canvas->pixel_sizes[k] * canvas->height * (1 / 720.0));
}

/* Any stretch of counts, however short or long and however deep, holds a good part of one of these waves.
 * Faster ones add only a little grain to it, where a steady climb would wrap round the palette and turn gray.
 */
VECTORIZED static void waves(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                             double *restrict values) {
    static const double SHORTEST = 190, RATIO = 4.7;
    int64_t most = 0;
    for (int k = 0; k < count; k++) most = samples->count[k] > most ? samples->count[k] : most, values[k] = 0;
    double rate = RATIO / SHORTEST;
    const double filters = layer->filter;
    while (16 * ((double)most + 2) * (rate /= RATIO) > 1) {
        for (int k = 0; k < count; k++) {
            /* A wave sets in gently, when the count is a sixteenth of its length. */
            const double turns = larger(samples->smooth[k] * rate - 1.0 / 16, 0);
            /* One that is shorter than a pixel gives way to its mean. */
            const double wave = smooth_wave(turns),
                         lost = 1 - wave_sharpness(filters * canvas->spreads[k] * rate);
            values[k] += wave + lost * (smaller(turns, 0.5) - wave);
        }
    }
    for (int k = 0; k < count; k++) values[k] = if_escaped(samples, k, values[k]);
}

/* The ground rises towards the set. Where it is too rough to see, it counts as level. */
VECTORIZED static void slopes(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                              double *restrict values) {
    const Complex light =
        complex_mul(canvas->turn, complex_turn(canvas->reflect ? -layer->light : layer->light));
    for (int k = 0; k < count; k++) {
        const double facing = samples->normal_re[k] * light.re + samples->normal_im[k] * light.im;
        const double distance = distance_of(canvas, samples, k);
        values[k] =
            if_escaped(samples, k, 0.5 + 0.5 * facing * distance / (distance + 0.1 * canvas->pixel_sizes[k]));
    }
}

static inline double biomorph_of(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const double bound = isnan(layer->size) ? canvas->escape_radius : layer->size;
    const double nearer = smaller(fabs(samples->z_re[k]), fabs(samples->z_im[k]));
    return sample_escaped(samples, k) && nearer < bound ? nearer / bound : NAN;
}

static inline double across_traps(const Canvas *canvas, const Samples *samples, int k,
                                  double (*choose)(double, double)) {
    double chosen = NAN;
    for (int trap = 0; trap < canvas->given_traps; trap++)
        chosen = choose(chosen, samples_traps(samples, (size_t)k)[trap].distance);
    return chosen;
}

SOURCE(counts, sample_escaped(samples, k) ? (double)samples->count[k] : NAN)
SOURCE(smooth_counts, samples->smooth[k])
SOURCE(distances, if_escaped(samples, k,
                             larger(distance_of(canvas, samples, k) / canvas->pixel_sizes[k], TINY_DISTANCE)))
SOURCE(depths, if_escaped(samples, k, depth_of(canvas, samples, k)))
SOURCE(angles, sample_escaped(samples, k) ? turn_of((Complex){samples->z_re[k], samples->z_im[k]}) : NAN)
SOURCE(biomorphs, biomorph_of(layer, canvas, samples, k))
SOURCE(trap_distances, trap_of(layer, samples, k)->distance)
SOURCE(averages, larger(0, trap_of(layer, samples, k)->distance))
SOURCE(trap_angles,
       isnan(trap_of(layer, samples, k)->iteration) ? NAN : turn_of(trap_of(layer, samples, k)->point))
SOURCE(trap_iterations, trap_of(layer, samples, k)->iteration)
SOURCE(least_of_traps, across_traps(canvas, samples, k, fmin))
SOURCE(most_of_traps, across_traps(canvas, samples, k, fmax))
SOURCE(zeros, 0)
SOURCE(periods, if_attracted(samples, k, samples->inside[k].period))
SOURCE(multipliers, if_attracted(samples, k, sqrt(complex_norm(multiplier_of(samples, k)))))
SOURCE(multiplier_angles, if_attracted(samples, k, turn_of(multiplier_of(samples, k)) - 0.5))
SOURCE(inner_distances,
       if_attracted(samples, k,
                    larger(samples->inside[k].distance * canvas->distance_scale / canvas->pixel_sizes[k],
                           TINY_DISTANCE)))

/* An orbit that was never stopped ends at its first point beyond the escape radius. */
static Color wheel_color(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const Trap *trap = &canvas->traps.items[layer->trap];
    TrapResult last = *trap_of(layer, samples, k);
    if (isnan(last.distance) && sample_escaped(samples, k)) {
        last.point = (Complex){samples->z_re[k], samples->z_im[k]};
        const FloatExpParts parts = {floatexp_real(last.point.re, 0), floatexp_real(last.point.im, 0)};
        if (!trap->window && !trap_in_cells(trap))
            last.distance = trap_measure(trap, parts, floatexp_real(0, 0), (double)samples->count[k]);
    }
    const double width = !isnan(layer->size) ? layer->size : trap->stop > 0 ? trap->stop : 0.1;
    const double share = larger(0, last.distance) / width;
    if (!(share <= 1)) return color_gray(0);
    return color_from_hsv(turn_of(last.point) + layer_offset(layer), smaller(2 * share, 1),
                          smaller(2 - 2 * share, 1));
}

static Color image_color(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const Trap *trap = &canvas->traps.items[layer->trap];
    const uint8_t *pixel = trap->file ? trap_image_pixel(trap, trap_of(layer, samples, k)) : NULL;
    return pixel ? (Color){pixel[0], pixel[1], pixel[2], pixel[3]} / 255 : color_gray(0);
}

#define COLOR_SOURCE(function, color_of)                                                                     \
    static void function(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,        \
                         Color *colors) {                                                                    \
        for (int k = 0; k < count; k++) colors[k] = color_of(layer, canvas, samples, k);                     \
    }

COLOR_SOURCE(wheel_colors, wheel_color)
COLOR_SOURCE(image_colors, image_color)

static const Source SOURCES[] = {
    {"count", "the iteration at which the point escapes", SCALE_COUNT, .grain = GRAIN_COUNT,
     .values = counts},
    {"smooth", "the same, without steps", SCALE_COUNT, .grain = GRAIN_COUNT, .needs = HAS_FRACTION,
     .values = smooth_counts},
    {"waves", "waves of every length over the smooth count, each from 0 to 1, summed", SCALE_OCTAVES,
     .keys = "filter", .needs = HAS_FRACTION, .values = waves},
    {"distance", "from the set, in pixels", SCALE_MAGNITUDE, .palette = "gray", .needs = HAS_DISTANCE,
     .values = distances},
    {"depth", "how often 1 must be halved to give that distance in the plane", SCALE_OCTAVES,
     .needs = HAS_DISTANCE, .values = depths},
    {"angle", "of the first point beyond the escape radius", SCALE_TURN, .grain = GRAIN_ENDING,
     .needs = HAS_ANGLE, .values = angles},
    {"slope", "light on ground that rises towards the set", SCALE_UNIT, .palette = "gray", .keys = "light",
     .needs = HAS_NORMAL, .values = slopes},
    {"surface", "glossy ground under coloured lights; blend it with hard-light", SCALE_COLOR,
     .keys = "light lights shine height ripples filter", .needs = HAS_NORMAL, .colors = paint_surface},
    {"stripe", "the stripe average", SCALE_UNIT, READS_OWN_TRAP, GRAIN_TRAP, .keys = "stripes window",
     .values = averages},
    {"triangle", "the triangle-inequality average", SCALE_UNIT, READS_OWN_TRAP, GRAIN_TRAP, .is_narrow = true,
     .keys = "window", .values = averages},
    {"curvature", "the curvature average", SCALE_UNIT, READS_OWN_TRAP, GRAIN_TRAP, .is_narrow = true,
     .keys = "window", .values = averages},
    {"biomorph", "the smaller part of the escaped point, where it is still small", SCALE_UNIT,
     .grain = GRAIN_ENDING, .keys = "size", .needs = HAS_ANGLE, .values = biomorphs},
    {"cells", "every hit of the traps with unit=cell, as a lit body", SCALE_COLOR, READS_HITS,
     .keys = "palette mix period cycles offset repeat light lights shine profile by rim front shadow",
     .colors = paint_cells},
    {"trap", "what a trap's reduce= gives", SCALE_MAGNITUDE, READS_TRAP, GRAIN_TRAP,
     .values = trap_distances},
    {"trap-angle", "of the point that the trap chose", SCALE_TURN, READS_TRAP, GRAIN_TRAP,
     .values = trap_angles},
    {"trap-iteration", "of the point that the trap chose", SCALE_COUNT, READS_TRAP, GRAIN_TRAP,
     .values = trap_iterations},
    {"traps-min", "the least distance of all traps", SCALE_MAGNITUDE, READS_TRAPS, GRAIN_TRAP,
     .values = least_of_traps},
    {"traps-max", "the greatest distance of all traps", SCALE_MAGNITUDE, READS_TRAPS, GRAIN_TRAP,
     .values = most_of_traps},
    {"trap-wheel", "hue by the chosen point's angle, from white on the trap to black", SCALE_COLOR,
     READS_TRAP, GRAIN_TRAP, .keys = "size offset", .colors = wheel_colors},
    {"trap-image", "the colour that the orbit picked up from an image trap", SCALE_COLOR, READS_TRAP,
     GRAIN_TRAP, .colors = image_colors},
    {"period", "inside the Mandelbrot set: that of the attracting cycle", SCALE_COUNT, .reads_cycles = true,
     .values = periods},
    {"multiplier", "inside: its size, from 0 at a nucleus to 1 at the edge", SCALE_UNIT, .reads_cycles = true,
     .values = multipliers},
    {"multiplier-angle", "inside: its angle", SCALE_TURN, .reads_cycles = true, .values = multiplier_angles},
    {"interior-distance", "inside: from the edge, in pixels", SCALE_MAGNITUDE, .reads_cycles = true,
     .palette = "gray", .values = inner_distances},
    {"solid", "the palette's first colour", SCALE_UNIT, .paints_inside = true, .values = zeros},
    {"kf", "the smooth count of Kalles Fraktaler, through its method=", SCALE_COUNT,
     .keys = "method radius flat analytic", .needs = HAS_FRACTION, .values = kalles_values},
    {"kf-linear", "the same with its linear smoothing, for a small escape radius", SCALE_COUNT,
     READS_OWN_TRAP, .keys = "method flat analytic", .needs = HAS_ANGLE, .values = kalles_values},
    {"kf-slope", "its slopes: black and white, to lay over colour", SCALE_COLOR,
     .keys = "light height analytic", .needs = HAS_NORMAL, .colors = kalles_slopes},
};

Names source_names(void) { return NAMES_OF(SOURCES); }
