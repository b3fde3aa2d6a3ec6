/* The inner loops of resampler.h that make the frames of a video. The map is kept as planes of luma and of
 * chroma, and each plane of a frame is resampled from its own. */
#pragma once

#include "sequence/resample/geometry.h"

typedef struct PlaneTile PlaneTile;

/* Two pixels that lie opposite each other read the map half a turn apart. So a ring holds half a turn, and
 * each of its cells has a texel and the opposite one, and then the two below those. One load of two cells has
 * all that both pixels need of a level. */
typedef struct {
    uint16_t own[2], below[2];
} Cell;

/* The pixels of luma or of chroma, and the rings that they read. */
typedef struct {
    Size size;
    int coarseness;   /* of its pixels, and so also of the level that suits one: 1 for chroma */
    PlaneTile *tiles; /* of a symmetric frame */
    Ring rings[MOST_LEVELS];
    size_t plane_cells; /* from the rings of blue to those of red */
} PlaneGrid;

typedef struct {
    FrameShape shape;
    PlaneGrid luma, chroma;
} Planes;

/* Clear them even on failure. */
bool planes_init(Planes *planes, FrameShape shape, size_t *store_bytes, Error *error);
void planes_clear(Planes *planes);

void planes_take(const Planes *planes, Cell *store, Tile tile);
void planes_resample(const Planes *planes, const FrameOrder *orders, int count);
