/* The inner loops of resampler.h that mix linear light, and make RGB. */
#pragma once

#include "sequence/resample/geometry.h"

/* Where a pixel of the frame's lower right quarter reads. The other quarters mirror it. */
typedef struct {
    uint32_t angle;                /* in 2^-32 turns, from the axis of x */
    uint32_t row;                  /* in 2^-12 rows of level 0, from the corner's */
    uint16_t level, coarser_share; /* the share is in 2^-16 */
    uint16_t x, y;
} Tap;

/* The table from light to sRGB has 2^14 entries. */
enum { LIGHT_BITS = 14 };

typedef struct {
    FrameShape shape;
    Ring rings[MOST_LEVELS];
    Tap *taps; /* tile by tile, because neighbours in both directions read the same lines of memory */
    uint16_t levels[(1 << LIGHT_BITS) + 1]; /* from light to sRGB, in 256ths of an 8-bit level */
} LightResampler;

/* Clear it even on failure. */
bool light_resampler_init(LightResampler *resampler, FrameShape shape, size_t *store_bytes, Error *error);
void light_resampler_clear(LightResampler *resampler);

void light_resampler_take(const LightResampler *resampler, Texel *store, Tile tile);
bool resample_in_light(const LightResampler *resampler, const Texel *store, Pose pose, const Frame *frame,
                       Error *error);
