/* Making the frames of a zoom from its map. Each pixel blends four texels from each of two levels.
 *
 * One geometry serves two inner loops. in_light.c mixes linear light and makes RGB, for any zoom. in_planes.c
 * mixes luma and chroma, as a video wants them, in under half the time. The resampler takes that one where it
 * can. */
#pragma once

#include "sequence/resample/in_light.h"
#include "sequence/resample/in_planes.h"

typedef struct {
    bool makes_yuv;
    LightResampler light;
    Planes planes;
    size_t store_bytes;
} Resampler;

bool resampler_would_make_yuv(FrameShape shape, bool wants_yuv);
double resampler_seconds_a_frame(FrameShape shape, bool wants_yuv);

/* Clear it even on failure. */
bool resampler_init(Resampler *resampler, FrameShape shape, bool wants_yuv, Error *error);
void resampler_clear(Resampler *resampler);

static inline TexelKind resampler_texels(FrameShape shape, bool wants_yuv) {
    return resampler_would_make_yuv(shape, wants_yuv) ? TEXELS_OF_SRGB : TEXELS_OF_LIGHT;
}

/* Any thread may put a tile into a store. It takes the place of one that is a frame's worth of strips away.
 */
void resampler_take(const Resampler *resampler, void *store, Tile tile);

/* `spare` is a frame of the same kind. */
bool resample_frames(const Resampler *resampler, const FrameOrder *orders, int count, const Frame *spare,
                     Error *error);
