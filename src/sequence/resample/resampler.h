/* Making the frames of a zoom from its map. Each pixel blends four texels from each of two levels.
 *
 * One geometry serves two inner loops. in_light.c mixes linear light and makes RGB, for any zoom. in_planes.c
 * mixes luma and chroma, as a video wants them, in under half the time. The resampler takes that one where it
 * can. */
#pragma once

#include "sequence/resample/in_light.h"
#include "sequence/resample/in_planes.h"

typedef struct {
    /* Then frames are the three planes of Y4M, and it keeps its own copy of the strips. Otherwise they are
     * RGB. */
    bool makes_yuv;
    LightResampler light;
    Planes planes;
} Resampler;

/* The most strips that one frame reads. */
static inline int strips_a_frame(const Map *map) {
    return (int)(map_last_strip(map, map->log_outer_pixel) + 2);
}

bool resampler_would_make_yuv(FrameShape shape, bool wants_yuv);
double resampler_seconds_a_frame(FrameShape shape, bool wants_yuv);

/* Clear it even on failure. */
bool resampler_init(Resampler *resampler, FrameShape shape, bool wants_yuv, int channel_bytes, Error *error);
void resampler_clear(Resampler *resampler);

/* Show it each strip before any frame that reads it. */
void resampler_take_strip(const Resampler *resampler, int64_t strip, const Texel *texels, int threads);

/* Unless it makes YUV, `strips[k]` must hold strip map_first_strip() + k. */
bool resample_frame(const Resampler *resampler, const Texel *const *strips, double log_pixel, double rotation,
                    uint8_t *frame, Error *error);
