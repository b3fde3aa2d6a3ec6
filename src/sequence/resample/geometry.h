/* Where the pixels of a frame lie in the map. A frame is symmetric about both axes, so only its lower right
 * quarter is worked out, and the others mirror that. */
#pragma once

#include "color/color.h"
#include "math/floatexp.h"
#include "sequence/map/map.h"

/* What every frame of a zoom has in common. */
typedef struct {
    const Map *map;
    Size size;
    bool reflect, dither;
    Texel black; /* see look_lift */
} FrameShape;

/* Rows are counted in 2^-12 texels. Tables from light to sRGB have 2^14 entries. */
enum { FRACTION_BITS = 12, LIGHT_BITS = 14 };

static inline double level_of_entry(int entry) {
    return srgb_from_linear(smaller((double)entry / ((1 << LIGHT_BITS) - 1), 1));
}

/* As those tables give it, so that black comes out exactly. */
static inline double lift_of(FrameShape shape) {
    return level_of_entry(shape.black.channels[0] >> (16 - LIGHT_BITS));
}

static inline Size quarter_of(Size size) { return (Size){(size.width + 1) / 2, (size.height + 1) / 2}; }

typedef struct {
    double turns; /* from the axis of x */
    double rows;  /* of level 0, from that of the frame's corner */
    double level; /* at which a texel suits the pixel; it may be more than the map has */
} PixelPlace;

/* For a pixel of that quarter, in a plane of `size` whose pixels are 2^coarseness of the frame's. One beyond
 * the edge counts as on it. */
static inline PixelPlace place_of_pixel(const Map *map, Size size, int coarseness, int column, int line) {
    const double x = smaller(column + (size.width % 2 ? 0 : 0.5), (size.width - 1) / 2.0),
                 y = smaller(line + (size.height % 2 ? 0 : 0.5), (size.height - 1) / 2.0);
    const double radius =
        smaller(larger(ldexp(hypot(x, y), coarseness), INNERMOST_RADIUS), map->corner_radius);
    return (PixelPlace){atan2(y, x) / (2 * M_PI), log2(map->corner_radius / radius) * map->rows_per_octave,
                        larger(log2(map->sharp_radius / radius), 0) + coarseness};
}

static inline const Texel *texel_row(const Map *map, const Texel *strip, int level, int row) {
    return strip + map->level_starts[level] + (size_t)row * map_row_texels(map, level);
}
