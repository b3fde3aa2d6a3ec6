/* Making a frame from the map. Each pixel blends four texels from each of two levels, in linear light. */
#pragma once

#include "sequence/map.h"

/* Where a pixel of the frame's lower right quarter reads. The other quarters mirror it. */
typedef struct {
    uint32_t angle;                /* in 2^-32 turns, from the axis of x */
    uint32_t row;                  /* in 2^-12 rows of level 0, from the corner's */
    uint16_t level, coarser_share; /* the share is in 2^-16 */
    uint16_t x, y;
} Tap;

enum { ROW_FRACTION_BITS = 12, LIGHT_INDEX_BITS = 14 };

typedef struct {
    const Map *map;
    Size size;
    int channel_bytes;
    bool reflect, dither;
    Tap *taps; /* tile by tile, because neighbours in both directions read the same lines of memory */
    uint16_t levels[(1 << LIGHT_INDEX_BITS) + 1]; /* from light to sRGB, in 256ths of an 8-bit level */
} Resampler;

/* Clear it even on failure. */
bool resampler_init(Resampler *resampler, const Map *map, Size size, int channel_bytes, bool reflect,
                    bool dither, Error *error);
void resampler_clear(Resampler *resampler);

/* `strips[k]` holds strip map_first_strip() + k. */
bool resample_frame(const Resampler *resampler, const Texel *const *strips, double log_pixel, double rotation,
                    uint8_t *rgb, Error *error);
