/* Sources that paint the inside of the set: from its attracting cycles, or in one colour. */
#include "color/sources/writing.h"

static inline double if_attracted(const Samples *samples, int k, double value) {
    return !sample_escaped(samples, k) && samples->inside[k].period > 0 ? value : NAN;
}

static inline Complex multiplier_of(const Samples *samples, int k) {
    return (Complex){samples->inside[k].multiplier_re, samples->inside[k].multiplier_im};
}

SOURCE(zeros, 0)
SOURCE(periods, if_attracted(samples, k, samples->inside[k].period))
SOURCE(multipliers, if_attracted(samples, k, sqrt(complex_norm(multiplier_of(samples, k)))))
SOURCE(multiplier_angles, if_attracted(samples, k, turn_of(multiplier_of(samples, k)) - 0.5))
SOURCE(inner_distances,
       if_attracted(samples, k,
                    larger(samples->inside[k].distance * canvas->distance_scale / canvas->pixel_sizes[k],
                           TINY_DISTANCE)))

static const char *why_solid_ignores(const Layer *layer, const char *key) {
    (void)layer;
    return is_among_words(key, "transfer from to cycles period") ? "on that source" : NULL;
}

static const Source SOURCES[] = {
    {"period", "inside the Mandelbrot set: the period of the attracting cycle", SCALE_COUNT,
     .needs = HAS_CYCLES, .values = periods},
    {"multiplier", "inside: the size of the cycle's multiplier, from 0 at a nucleus to 1 at the edge",
     SCALE_UNIT, .needs = HAS_CYCLES, .values = multipliers},
    {"multiplier-angle", "inside: the angle of the cycle's multiplier", SCALE_TURN, .needs = HAS_CYCLES,
     .values = multiplier_angles},
    {"interior-distance", "inside: the distance from the edge, in pixels", SCALE_MAGNITUDE,
     .needs = HAS_CYCLES, .palette = "gray", .values = inner_distances},
    {"solid", "the palette's first colour", SCALE_UNIT, .paints_inside = true,
     .why_ignores = why_solid_ignores, .values = zeros},
};

const Names INSIDE_SOURCES = NAME_TABLE(SOURCES);
