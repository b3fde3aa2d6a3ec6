/* What the files of this folder share. Each defines a table of sources, which registry.c lists. */
#pragma once

#include "base/system/isa.h"
#include "color/grain.h"
#include "math/floatexp.h"

extern const Names OUTSIDE_SOURCES, SURFACE_SOURCES, AVERAGE_SOURCES, BIOMORPH_SOURCES, CELL_SOURCES,
    TRAP_SOURCES, INSIDE_SOURCES, EXPRESSION_SOURCES, TEXTURE_SOURCES, KALLES_SOURCES;

/* In a source's row. */
#define OWN_KEYS(table, Struct) .keys = NAME_TABLE(table), .keys_size = sizeof(Struct)

/* Keys that several sources have. A key means the same wherever it is, and help lists it once. */
/* clang-format off */
#define LIGHT_KEY(Struct, member) \
    {"light", "DEG", "120", "where the light comes from", KIND_REAL, offsetof(Struct, member), -1e9, 1e9}
#define HEIGHT_KEY(Struct) \
    {"height", "H", "1", "surface, texture, kf-slope: how steep it is; below 0, the set lies in valleys", KIND_REAL, \
     offsetof(Struct, height), -1e9, 1e9}
/* It is 0 if it is not given, until the source's `prepare` settles it. */
#define SIZE_KEY \
    {"size", "R", NULL, "biomorph: what counts as small; trap-wheel: the distance of black", KIND_REAL, \
     offsetof(SizeKeys, size), 1e-100, 1e100}
typedef struct {
    double size;
} SizeKeys;

/* For a struct that has Lamps as its member `lamps`. */
#define LAMP_KEYS(Struct) \
    LIGHT_KEY(Struct, lamps.degrees), \
    {"lights", "DEG:UP:HEX[+...]", "0:45:fff6e8+165:20:28405c", \
     "surface, cells: each one's turn from light, elevation and colour", KIND_TEXT, \
     offsetof(Struct, lamps.text), 0, 0}, \
    {"shine", "SHARE", "0.7", "surface, cells: the strength of highlights", KIND_REAL, \
     offsetof(Struct, lamps.shine), 0, 4}
/* clang-format on */

/* The keys of a source that is lit by several lights. */
typedef struct {
    Lights lights;
    const char *text;
    double degrees, shine;
} Lamps;

static inline bool lamps_prepare(Lamps *lamps, Error *error) {
    return lights_parse(lamps->text, &lamps->lights, error) || fail_within(error, "lights");
}

static inline LightAngle lamps_angle(const Lamps *lamps, const Canvas *canvas) {
    return (LightAngle){lamps->degrees, canvas->turn, canvas->reflect};
}

/* In the plane, of a light that comes from so many degrees on the screen. */
static inline Complex light_direction(double degrees, const Canvas *canvas) {
    return complex_mul(canvas->turn, complex_turn(canvas->reflect ? -degrees : degrees));
}

/* For a source that READS_OWN_TRAP. */
static inline bool layer_add_own_trap(Layer *layer, Canvas *canvas, const char *spec, Error *error) {
    layer->trap = canvas->traps.count;
    if (!traps_append(&canvas->traps, spec, canvas_stage(canvas), error)) return false;
    layer->traps_read = UINT64_C(1) << layer->trap;
    return true;
}

/* Defines a source from an expression for sample k. */
#define SOURCE(function, expression)                                                                         \
    static VECTORIZED(function,                                                                              \
                      (const Layer *layer, const Canvas *canvas, const Samples *samples, int count,          \
                       double *restrict values),                                                             \
                      (layer, canvas, samples, count, values)) {                                             \
        (void)layer;                                                                                         \
        const Canvas own_canvas = *canvas;                                                                   \
        const Samples own_samples = *samples; /* no store can change these */                                \
        canvas = &own_canvas, samples = &own_samples;                                                        \
        for (int k = 0; k < count; k++) values[k] = (expression);                                            \
    }

/* In the picture's pixels, but that a zoom's samples have their own. */
static inline double distance_of(const Canvas *canvas, const Samples *samples, int k) {
    return smaller(samples->distance[k] * canvas->distance_scale, 1e300);
}

/* The unit vector that points away from the set, on the screen. */
static inline Complex screen_normal(const Canvas *canvas, const Samples *samples, int k) {
    const Complex turned = complex_mul((Complex){samples->normal_re[k], samples->normal_im[k]},
                                       (Complex){canvas->turn.re, -canvas->turn.im});
    return (Complex){turned.re, canvas->reflect ? -turned.im : turned.im};
}

static inline double turn_of(Complex z) { return atan2(z.im, z.re) / (2 * M_PI) + 0.5; }

static inline const TrapResult *trap_of(const Layer *layer, const Samples *samples, int k) {
    return samples_traps(samples, (size_t)k) + layer->trap;
}
