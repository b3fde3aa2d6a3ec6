/* Sources from the count, the distance and the last iterate of points that escape. */
#include "color/sources/writing.h"

/* The value is worked out either way, so that the loop has no branch. */
static inline double if_escaped(const Samples *samples, int k, double value) {
    return sample_escaped(samples, k) ? value : NAN;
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
static VECTORIZED(waves,
                  (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   double *restrict values),
                  (layer, canvas, samples, count, values)) {
    static const double SHORTEST = 190, RATIO = 4.7;
    int64_t most = 0;
    for (int k = 0; k < count; k++) most = samples->count[k] > most ? samples->count[k] : most, values[k] = 0;
    double rate = RATIO / SHORTEST;
    const double filters = layer->filter, *spreads = canvas->grain->spreads;
    while (16 * ((double)most + 2) * (rate /= RATIO) > 1) {
        for (int k = 0; k < count; k++) {
            /* A wave sets in gently, when the count is a sixteenth of its length. */
            const double turns = larger(samples->smooth[k] * rate - 1.0 / 16, 0);
            /* One that is shorter than a pixel gives way to its mean. */
            const double wave = smooth_wave(turns), lost = 1 - wave_sharpness(filters * spreads[k] * rate);
            values[k] += wave + lost * (smaller(turns, 0.5) - wave);
        }
    }
    for (int k = 0; k < count; k++) values[k] = if_escaped(samples, k, values[k]);
    if (layer->filter && canvas->settles_waves) settle_noise(canvas, count, values);
}

/* This goes on rising where the distance itself is long since lost in noise. */
static VECTORIZED(densities,
                  (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   double *restrict values),
                  (layer, canvas, samples, count, values)) {
    const double *halvings = canvas->grain->halvings;
    for (int k = 0; k < count; k++) values[k] = if_escaped(samples, k, quick_log2(1 + halvings[k]));
    if (layer->filter) settle_noise(canvas, count, values);
}

/* An orbit's derivative doubles once for each halving of its distance from the set, and a few times more on
 * its way out. Where counts and distances are both noise, it is much the same noise, and their ratio is
 * steady. */
static VECTORIZED(lyapunovs,
                  (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   double *restrict values),
                  (layer, canvas, samples, count, values)) {
    static const double ON_THE_WAY_OUT = 4;
    for (int k = 0; k < count; k++) {
        const double doublings =
            -canvas->log_pixel - quick_log2(larger(distance_of(canvas, samples, k), 1e-300));
        values[k] = if_escaped(
            samples, k, quick_log2(larger(samples->smooth[k], 1) / (ON_THE_WAY_OUT + larger(doublings, 0))));
    }
    if (layer->filter) settle_noise(canvas, count, values);
}

typedef struct {
    double light;
} SlopeKeys;

static const Option SLOPE_KEYS[] = {LIGHT_KEY(SlopeKeys, light)};

/* The ground rises towards the set. Where it is too rough to see, it counts as level. */
static VECTORIZED(slopes,
                  (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   double *restrict values),
                  (layer, canvas, samples, count, values)) {
    const SlopeKeys *keys = layer->keys;
    const Complex light = light_direction(keys->light, canvas);
    const double rough = 0.1 * shading_fineness(canvas);
    for (int k = 0; k < count; k++) {
        const double facing = samples->normal_re[k] * light.re + samples->normal_im[k] * light.im;
        const double distance = distance_of(canvas, samples, k);
        values[k] = if_escaped(samples, k,
                               0.5 + 0.5 * facing * distance / (distance + rough * canvas->pixel_sizes[k]));
    }
}

SOURCE(counts, sample_escaped(samples, k) ? (double)samples->count[k] : NAN)
SOURCE(smooth_counts, samples->smooth[k])
SOURCE(distances, if_escaped(samples, k,
                             larger(distance_of(canvas, samples, k) / canvas->pixel_sizes[k], TINY_DISTANCE)))
SOURCE(depths, if_escaped(samples, k, depth_of(canvas, samples, k)))
SOURCE(angles, sample_escaped(samples, k) ? turn_of((Complex){samples->z_re[k], samples->z_im[k]}) : NAN)

SOURCE(roots, canvas->converges &&sample_escaped(samples, k) && samples->root[k] > 0 ? samples->root[k] : NAN)

static bool prepare_roots(Layer *layer, Canvas *canvas, Error *error) {
    (void)error;
    if (canvas->converges) layer->needs |= HAS_ROOT;
    return true;
}

static const char *why_no_roots(const Layer *layer, const Canvas *canvas) {
    (void)layer;
    return canvas->converges ? NULL : "orbits reach roots only with --converge";
}

static const Source SOURCES[] = {
    {"count", "the iteration at which the point escapes", SCALE_COUNT, .grain = GRAIN_COUNT,
     .values = counts},
    {"smooth", "the count with a fraction, so that it has no bands", SCALE_COUNT, .grain = GRAIN_COUNT,
     .needs = HAS_FRACTION, .is_gentle = true, .values = smooth_counts},
    {"waves", "waves of every length over the smooth count, each from 0 to 1, summed", SCALE_OCTAVES,
     .heeds = "filter", .needs = HAS_FRACTION, .is_gentle = true, .values = waves},
    {"distance", "the estimated distance from the set, in pixels", SCALE_MAGNITUDE, .palette = "gray",
     .needs = HAS_DISTANCE, .is_gentle = true, .values = distances},
    {"depth", "minus log2 of the distance from the set, in the plane", SCALE_OCTAVES, .needs = HAS_DISTANCE,
     .is_gentle = true, .values = depths},
    {"density",
     "how far below a pixel the detail goes: 0 in the open, 1 a pixel from the set, 5 in the densest places",
     SCALE_OCTAVES, .is_narrow = true, .heeds = "filter", .needs = HAS_DISTANCE, .is_gentle = true,
     .values = densities},
    {"lyapunov",
     "log2 of the iterations in which the orbit's derivative doubles; it shows the form of dense places",
     SCALE_OCTAVES, .is_narrow = true, .heeds = "filter", .needs = HAS_DISTANCE | HAS_FRACTION,
     .is_gentle = true, .values = lyapunovs},
    {"angle", "the angle of the first point beyond the escape radius", SCALE_TURN, .grain = GRAIN_ENDING,
     .needs = HAS_ANGLE, .values = angles},
    {"root", "with --converge: a shade for the point that the orbit reaches", SCALE_TURN,
     .grain = GRAIN_ENDING, .prepare = prepare_roots, .why_blank = why_no_roots, .values = roots},
    {"slope", "light on ground that rises towards the set", SCALE_UNIT, .palette = "gray",
     OWN_KEYS(SLOPE_KEYS, SlopeKeys), .needs = HAS_NORMAL, .is_gentle = true, .values = slopes},
};

const Names OUTSIDE_SOURCES = NAME_TABLE(SOURCES);
