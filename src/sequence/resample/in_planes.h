/* The inner loops of resampler.h that make the frames of a video. The map is kept as planes of luma and of
 * chroma, and each plane of a frame is resampled from its own. */
#pragma once

#include "sequence/resample/geometry.h"

typedef struct PlaneTile PlaneTile;

/* A luma and the one below it, or a blue and a red. */
typedef struct {
    uint16_t first, second;
} Twin;

/* The pixels of luma or of chroma, and the rings that they read. */
typedef struct {
    Size size;
    int coarseness;   /* of its pixels, and so also of the level that suits one: 1 for chroma */
    PlaneTile *tiles; /* of a symmetric frame */
    Ring rings[MOST_LEVELS];
} PlaneGrid;

typedef struct {
    FrameShape shape;
    PlaneGrid luma, chroma;
    float *encoded; /* sRGB, by light */
} Planes;

/* Clear them even on failure. */
bool planes_init(Planes *planes, FrameShape shape, size_t *store_bytes, Error *error);
void planes_clear(Planes *planes);

void planes_take(const Planes *planes, Twin *store, Tile tile);
void planes_resample(const Planes *planes, const Twin *store, Shot shot, const Frame *frame);
