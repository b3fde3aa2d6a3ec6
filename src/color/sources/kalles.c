#include "color/sources/kalles.h"

#include "color/sources/writing.h"

#define MEMBER(name) offsetof(KallesKeys, name)
/* clang-format off */
#define METHOD_KEY \
    {"method", "N", "0", "kf: Kalles Fraktaler's ColorMethod", KIND_INTEGER, MEMBER(method), 0, KF_FOURTH_ROOT}
#define FLAT_KEY {"flat", NULL, "false", "kf: drop the count's fraction", KIND_SWITCH, MEMBER(flat), 0, 0}
#define ANALYTIC_KEY \
    {"analytic", NULL, "false", "kf: use the analytic distance, and not differences of the count", \
     KIND_SWITCH, MEMBER(analytic), 0, 0}
/* clang-format on */

static const Option SMOOTH_KEYS[] = {METHOD_KEY,
                                     {"radius", "R", "10000", "kf: the escape radius in Kalles Fraktaler",
                                      KIND_REAL, MEMBER(radius), 1.1, 1e100},
                                     FLAT_KEY,
                                     ANALYTIC_KEY};
static const Option LINEAR_KEYS[] = {METHOD_KEY, FLAT_KEY, ANALYTIC_KEY};
static const Option SLOPE_KEYS[] = {LIGHT_KEY(KallesKeys, light), HEIGHT_KEY(KallesKeys), ANALYTIC_KEY};

static bool is_by_distance(const KallesKeys *keys) {
    return keys->method >= KF_DISTANCE && keys->method <= KF_DISTANCE_ROOT;
}

/* Linear smoothing needs the last point before the escape, which a trap gives. */
static bool prepare_count(Layer *layer, Canvas *canvas, Error *error) {
    if (is_by_distance(layer->keys)) layer->needs |= HAS_DISTANCE;
    return layer->source->reads != READS_OWN_TRAP ||
           layer_add_own_trap(layer, canvas, "point,window=1,fade=false", error);
}

static const char *why_count_ignores(const Layer *layer, const char *key) {
    return same_letters(key, "analytic") && !is_by_distance(layer->keys) ? "with that method=" : NULL;
}

/* Its counts are one less than ours. */
static double linear_count(const Layer *layer, const Canvas *canvas, const Samples *samples, int k) {
    const double last = samples_traps(samples, (size_t)k)[layer->trap].distance, before = last > 0 ? last : 0,
                 after = hypot(samples->z_re[k], samples->z_im[k]);
    return (double)samples->count[k] - (after - canvas->escape_radius) / (after - before);
}

/* Of the count, over a 640th of the picture's width. */
static double steepness(const KallesKeys *keys, const Canvas *canvas, const Samples *samples, int k) {
    const double distance = samples->distance[k] * canvas->distance_scale / canvas->pixel_sizes[k];
    return canvas->width / 640.0 / larger(distance * (keys->analytic ? 1 : log(canvas->power)), 1e-30);
}

static double transferred(const Layer *layer, const Canvas *canvas, const Samples *samples, int k,
                          double count) {
    const KallesKeys *keys = layer->keys;
    switch ((KallesMethod)keys->method) {
    case KF_COUNT:
    case KF_STRETCHED: return count;
    case KF_SQUARE_ROOT: return sqrt(count);
    case KF_CUBE_ROOT: return cbrt(count);
    case KF_FOURTH_ROOT: return sqrt(sqrt(count));
    case KF_LOG: return log(larger(count, 1));
    case KF_LOG_LOG: return log1p(log1p(count));
    case KF_ARCTANGENT: return atan(count);
    default: break;
    }
    const double steep = steepness(keys, canvas, samples, k);
    const double value = smaller(keys->method == KF_DISTANCE       ? steep
                                 : keys->method == KF_DISTANCE_LOG ? log1p(steep)
                                                                   : sqrt(steep),
                                 KF_TABLE_SIZE);
    return keys->method == KF_DISTANCE_OR_COUNT && value > layer->period / KF_TABLE_SIZE ? count : value;
}

static void kalles_values(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                          double *values) {
    const KallesKeys *keys = layer->keys;
    const double lag = layer_uses_traps(layer)
                           ? 0
                           : 1 - log(log(keys->radius) / log(canvas->escape_radius)) / log(canvas->power);
    for (int k = 0; k < count; k++) {
        values[k] = NAN;
        if (!sample_escaped(samples, k)) continue;
        const double smooth = larger(
            layer_uses_traps(layer) ? linear_count(layer, canvas, samples, k) : samples->smooth[k] - lag, 0);
        values[k] = transferred(layer, canvas, samples, k, keys->flat ? floor(smooth) : smooth);
    }
}

static void kalles_slopes(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                          Color *colors) {
    const KallesKeys *keys = layer->keys;
    const Complex light = light_direction(keys->light, canvas);
    for (int k = 0; k < count; k++) {
        const double facing = samples->normal_re[k] * light.re + samples->normal_im[k] * light.im,
                     tilt = facing * keys->height * steepness(keys, canvas, samples, k);
        colors[k] = color_gray(tilt > 0 ? 1.0F : 0.0F);
        colors[k][OPACITY] =
            !sample_escaped(samples, k) || isnan(tilt) ? 0 : (float)(atan(fabs(tilt)) * M_2_PI);
    }
}

const KallesKeys *kalles_count_keys(const Layer *layer) {
    return layer->source->values == kalles_values ? layer->keys : NULL;
}
const KallesKeys *kalles_slope_keys(const Layer *layer) {
    return layer->source->colors == kalles_slopes ? layer->keys : NULL;
}

static const Source SOURCES[] = {
    {"kf", "the smooth count of Kalles Fraktaler, through its method=", SCALE_COUNT,
     OWN_KEYS(SMOOTH_KEYS, KallesKeys), .prepare = prepare_count, .why_ignores = why_count_ignores,
     .needs = HAS_FRACTION, .values = kalles_values},
    {"kf-linear", "the linearly smoothed count of Kalles Fraktaler, for a small escape radius", SCALE_COUNT,
     READS_OWN_TRAP, OWN_KEYS(LINEAR_KEYS, KallesKeys), .prepare = prepare_count,
     .why_ignores = why_count_ignores, .needs = HAS_ANGLE, .values = kalles_values},
    {"kf-slope", "the slopes of Kalles Fraktaler: black and white, to lay over colour", SCALE_COLOR,
     OWN_KEYS(SLOPE_KEYS, KallesKeys), .needs = HAS_NORMAL, .colors = kalles_slopes},
};

const Names KALLES_SOURCES = NAME_TABLE(SOURCES);
