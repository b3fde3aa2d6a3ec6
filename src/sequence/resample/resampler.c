#include "sequence/resample/resampler.h"

/* Chroma lies symmetrically only in a frame of even size. */
bool resampler_would_make_yuv(FrameShape shape, bool wants_yuv) {
    return wants_yuv && shape.map->size.width % 2 == 0 && shape.map->size.height % 2 == 0;
}

double resampler_seconds_a_frame(FrameShape shape, bool wants_yuv) {
    static const double PLANES_SECONDS_A_PIXEL = 3e-9, RGB_SECONDS_A_PIXEL = 9e-9,
                        STRETCHED_SECONDS_A_PIXEL = 2e-8;
    return (map_is_warped(shape.map)                     ? STRETCHED_SECONDS_A_PIXEL
            : resampler_would_make_yuv(shape, wants_yuv) ? PLANES_SECONDS_A_PIXEL
                                                         : RGB_SECONDS_A_PIXEL) *
           shape.map->size.width * shape.map->size.height;
}

bool resampler_init(Resampler *resampler, FrameShape shape, bool wants_yuv, Error *error) {
    *resampler = (Resampler){.makes_yuv = resampler_would_make_yuv(shape, wants_yuv)};
    return resampler->makes_yuv
               ? planes_init(&resampler->planes, shape, &resampler->store_bytes, error)
               : light_resampler_init(&resampler->light, shape, &resampler->store_bytes, error);
}

void resampler_clear(Resampler *resampler) {
    planes_clear(&resampler->planes);
    light_resampler_clear(&resampler->light);
}

void resampler_take(const Resampler *resampler, void *store, Tile tile) {
    if (resampler->makes_yuv)
        planes_take(&resampler->planes, store, tile);
    else
        light_resampler_take(&resampler->light, store, tile);
}

bool resample_frames(const Resampler *resampler, const FrameOrder *orders, int count, const Frame *spare,
                     Error *error) {
    if (resampler->makes_yuv) return planes_resample(&resampler->planes, orders, count), true;
    for (const FrameOrder *order = orders; order < orders + count; order++) {
        const StoreBlend blend = order->blend;
        if (!resample_in_light(&resampler->light, blend.store, order->pose, order->frame, error) ||
            (blend.next && !resample_in_light(&resampler->light, blend.next, order->pose, spare, error)))
            return false;
        if (blend.next) frame_mix(order->frame, spare, blend.share);
    }
    return true;
}
