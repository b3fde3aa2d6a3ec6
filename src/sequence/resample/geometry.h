/* What both kinds of resampler rest on: where the pixels of a frame lie in the map, and where its rows lie in
 * memory. */
#pragma once

#include "color/color.h"
#include "math/floatexp.h"
#include "sequence/finish/frame.h"
#include "sequence/map/painting.h"

/* What every frame of a zoom has in common. */
typedef struct {
    const Map *map;
    double most_reach; /* see map_reach */
    bool reflect;
    double lift; /* see look_lift */
} FrameShape;

/* A store holds a frame's worth of the map, in one look. A frame is that share of the way from one to the
 * next, which is NULL if the share is 0. */
typedef struct {
    const void *store, *next;
    float share;
} StoreBlend;

/* Neighbouring frames read much the same texels, so several are made at once, while those are in the cache.
 */
enum { MOST_AT_ONCE = 8 };

typedef struct {
    StoreBlend blend;
    Pose pose;
    const Frame *frame;
    /* If the frame is YUV and needs no finishing, it can go straight here, as frame_to_samples would put it
     * in 8 bits. Otherwise this is NULL. */
    uint8_t *samples;
    bool dither;
} FrameOrder;

/* Places are counted in 2^-12 texels. */
enum { FRACTION_BITS = 12 };

/* A frame that is centred and not stretched is symmetric about both axes. So only its lower right quarter is
 * worked out, once for all frames, and the others mirror that. */
static inline bool is_symmetric(const Map *map, Pose pose) {
    return !map_is_warped(map) && pose_is_centred(pose);
}

static inline Size quarter_of(Size size) { return (Size){(size.width + 1) / 2, (size.height + 1) / 2}; }

/* The octaves inwards from the row that is furthest out in the frame, and the angle from the axis of x. */
typedef struct {
    double octaves, turns;
} MapPlace;

/* For a pixel of that quarter, in a plane of `size` whose pixels are 2^coarseness of the frame's. One beyond
 * the edge counts as on it. */
static inline MapPlace place_of_pixel(const Map *map, Size size, int coarseness, int column, int line) {
    const double x = smaller(column + (size.width % 2 ? 0 : 0.5), (size.width - 1) / 2.0),
                 y = smaller(line + (size.height % 2 ? 0 : 0.5), (size.height - 1) / 2.0);
    const double radius =
        smaller(larger(ldexp(hypot(x, y), coarseness), INNERMOST_RADIUS), map->corner_radius);
    return (MapPlace){log2(map->corner_radius / radius), atan2(y, x) / (2 * M_PI)};
}

/* The rows of one level that are in memory. Each has one texel more than the map, which repeats its first. */
typedef struct {
    size_t start;
    uint32_t rows, pitch, columns;
} Ring;

/* For a level that is made from the texels of `source`, and whose items have eight bytes. It begins at
 * `*end`, and moves that on. */
static inline Ring ring_for(FrameShape shape, int level, int source, uint32_t columns, size_t *end) {
    enum { LINE_TEXELS = 8 };
    const Map *map = shape.map;
    /* An odd number of cache lines, or a column would fall into a few of the cache's sets. */
    const Ring ring = {*end,
                       (uint32_t)(map_strips_a_frame(map, shape.most_reach, map_tier_of(map, source)) *
                                  (map->strip_rows >> level)),
                       ((columns / LINE_TEXELS + 1) | 1) * LINE_TEXELS, columns};
    *end += (size_t)ring.rows * ring.pitch;
    return ring;
}

static inline size_t ring_row(Ring ring, int64_t row) {
    return ring.start + (size_t)(row % ring.rows) * ring.pitch;
}
