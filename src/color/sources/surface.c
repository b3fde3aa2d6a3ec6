/* The ground between the set's filaments, as a glossy surface under the layer's lights. */
#include "color/sources/writing.h"

typedef struct {
    Lamps lamps;
    double height, ripples;
} SurfaceKeys;

static const Option KEYS[] = {
    LAMP_KEYS(SurfaceKeys),
    HEIGHT_KEY(SurfaceKeys),
    {"ripples", "N", "0", "surface: how many run round the set, each time the distance from it halves",
     KIND_REAL, offsetof(SurfaceKeys, ripples), 0, 100},
};

static bool prepare(Layer *layer, Canvas *canvas, Error *error) {
    (void)canvas;
    SurfaceKeys *keys = layer->keys;
    return lamps_prepare(&keys->lamps, error);
}

/* The ground is steepest beside the set and levels off away from it, so highlights run along its contours.
 * Ripples keep their place in the plane. Where the ground is too rough to see, it counts as level. */
static VECTORIZED(find_normals,
                  (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   float *restrict x, float *restrict y),
                  (layer, canvas, samples, count, x, y)) {
    static const double SHOULDER_SHARE = 0.012, LEAST_SLOPE = 0.12, STEEPEST = 1.4, ROUGH_PIXELS = 0.5;
    const SurfaceKeys *keys = layer->keys;
    const double per_shoulder = 1 / (SHOULDER_SHARE * canvas->height), height = keys->height;
    const double rough = layer->filter ? ROUGH_PIXELS * shading_fineness(canvas) : 1e-30,
                 ripples = keys->ripples, filters = layer->filter;
    const double first_turn = fmod(canvas->log_pixel * ripples, 1), has_ripples = ripples > 0;
    for (int k = 0; k < count; k++) {
        const double scaled = larger(smaller(samples->distance[k] * canvas->distance_scale, 1e30), 1e-30),
                     distance = scaled / canvas->pixel_sizes[k];
        const double smooth = LEAST_SLOPE + STEEPEST / sqrt(1 + distance * per_shoulder);
        const double ripple = 1.6 * smooth_wave(first_turn + quick_log2(scaled) * ripples) - 0.55;
        const double share = has_ripples * wave_sharpness(filters * ripples / (4 * distance));
        const double slope = height * (smooth + share * (ripple - smooth)) * near_sharpness(distance, rough);
        const double tilt = slope / sqrt(1 + slope * slope);
        x[k] = (float)(samples->normal_re[k] * tilt);
        y[k] = (float)(samples->normal_im[k] * tilt);
    }
}

/* Level ground is middle grey, so that hard-light leaves the colours below it as they are. */
static void paint_surface(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                          Color *colors) {
    float x[PAINT_CHUNK], y[PAINT_CHUNK];
    const SurfaceKeys *keys = layer->keys;
    const Lights *lights = &keys->lamps.lights;
    Lighting lighting;
    lights_shine(lights, lamps_angle(&keys->lamps, canvas), &(float){0}, &(float){0}, 1, &lighting);
    const Color level = lights_sum(lights, lighting.diffuse, 0);
    find_normals(layer, canvas, samples, count, x, y);
    lights_shine(lights, lamps_angle(&keys->lamps, canvas), x, y, count, &lighting);
    for (int k = 0; k < count; k++) {
        const Color shade = color_clamp(0.5F + 0.5F * (lights_sum(lights, lighting.diffuse, k) - level));
        const Color glint = color_clamp(lights_sum(lights, lighting.highlight, k) * (float)keys->lamps.shine);
        colors[k] = shade + glint * (1 - shade);
        colors[k][OPACITY] = sample_escaped(samples, k) ? 1.0F : 0.0F;
    }
}

static const Source SOURCES[] = {
    {"surface", "glossy ground under coloured lights; blend it with hard-light", SCALE_COLOR,
     .heeds = "filter", OWN_KEYS(KEYS, SurfaceKeys), .prepare = prepare, .needs = HAS_NORMAL,
     .colors = paint_surface},
};

const Names SURFACE_SOURCES = NAME_TABLE(SOURCES);
