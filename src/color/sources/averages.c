/* Averages over the end of the orbit. Each layer adds a trap of its own, whose mean is its value. */
#include "color/sources/writing.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    int stripes;
    int64_t window; /* 0 for all */
} AverageKeys;

/* clang-format off */
#define WINDOW_KEY \
    {"window", "K|all", "24", "averages: over the last K points", KIND_COUNT, offsetof(AverageKeys, window), \
     1, 1e9}
/* clang-format on */

static const Option KEYS[] = {WINDOW_KEY};
static const Option STRIPE_KEYS[] = {{"stripes", "N", "5",
                                      "stripe: how many stripes there are in a turn round 0", KIND_INTEGER,
                                      offsetof(AverageKeys, stripes), 2, 64},
                                     WINDOW_KEY};

static bool add_mean_of(const char *shape, Layer *layer, Canvas *canvas, Error *error) {
    const AverageKeys *keys = layer->keys;
    char spec[96], window[24] = "all";
    if (keys->window) (void)snprintf(window, sizeof window, "%" PRId64, keys->window);
    (void)snprintf(spec, sizeof spec, "%s,reduce=mean,window=%s", shape, window);
    return layer_add_own_trap(layer, canvas, spec, error);
}

/* For a source whose trap has its name. */
static bool add_namesake(Layer *layer, Canvas *canvas, Error *error) {
    return add_mean_of(layer->source->name, layer, canvas, error);
}

static bool add_stripes(Layer *layer, Canvas *canvas, Error *error) {
    const AverageKeys *keys = layer->keys;
    char shape[32];
    (void)snprintf(shape, sizeof shape, "stripes,points=%d", keys->stripes);
    return add_mean_of(shape, layer, canvas, error);
}

SOURCE(averages, larger(0, trap_of(layer, samples, k)->distance))

static const Source SOURCES[] = {
    {"stripe", "the stripe average", SCALE_UNIT, READS_OWN_TRAP, GRAIN_TRAP,
     OWN_KEYS(STRIPE_KEYS, AverageKeys), .keys_shape_trap = true, .prepare = add_stripes, .values = averages},
    {"triangle", "the triangle-inequality average", SCALE_UNIT, READS_OWN_TRAP, GRAIN_TRAP, .is_narrow = true,
     OWN_KEYS(KEYS, AverageKeys), .keys_shape_trap = true, .prepare = add_namesake, .values = averages},
    {"curvature", "the curvature average", SCALE_UNIT, READS_OWN_TRAP, GRAIN_TRAP, .is_narrow = true,
     OWN_KEYS(KEYS, AverageKeys), .keys_shape_trap = true, .prepare = add_namesake, .values = averages},
};

const Names AVERAGE_SOURCES = NAME_TABLE(SOURCES);
