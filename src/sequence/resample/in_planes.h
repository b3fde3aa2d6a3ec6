/* The inner loops of resampler.h that make the frames of a video. The strips are kept as planes of luma and
 * of chroma, and each plane of a frame is resampled from its own. */
#pragma once

#include "sequence/resample/geometry.h"

typedef struct PlaneTile PlaneTile;

/* A luma and the one below it, or a blue and a red. */
typedef struct {
    uint16_t first, second;
} Twin;

/* The taps of a frame's plane, and the layout of what they read: a ring of strips for each level, one below
 * another. */
typedef struct {
    Size size;
    int first_level;
    uint32_t pitch;
    PlaneTile *tiles;
} PlaneGrid;

typedef struct {
    FrameShape shape;
    int strips; /* that a ring holds */
    PlaneGrid luma_grid, chroma_grid;
    Twin *lumas, *chromas;
    float *encoded; /* sRGB, by light */
} Planes;

/* Places in the rings must fit 32 bits, and chroma lies symmetrically only in a frame of even size. */
bool planes_can_serve(const Map *map, int strips, Size size);

/* Clear them even on failure. */
bool planes_init(Planes *planes, FrameShape shape, int strips, Error *error);
void planes_clear(Planes *planes);

void planes_take_strip(const Planes *planes, int64_t strip, const Texel *texels, int threads);

/* Makes the three planes of a frame of Y4M. */
void planes_resample(const Planes *planes, double log_pixel, double rotation, uint8_t *yuv);
