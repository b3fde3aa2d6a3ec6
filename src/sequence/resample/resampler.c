#include "sequence/resample/resampler.h"

bool resampler_would_make_yuv(FrameShape shape, bool wants_yuv) {
    return wants_yuv && !map_is_warped(shape.map) &&
           planes_can_serve(shape.map, strips_a_frame(shape.map), shape.size);
}

double resampler_seconds_a_frame(FrameShape shape, bool wants_yuv) {
    static const double PLANES_SECONDS_A_PIXEL = 4e-9, RGB_SECONDS_A_PIXEL = 9e-9,
                        STRETCHED_SECONDS_A_PIXEL = 2e-8;
    return (map_is_warped(shape.map)                     ? STRETCHED_SECONDS_A_PIXEL
            : resampler_would_make_yuv(shape, wants_yuv) ? PLANES_SECONDS_A_PIXEL
                                                         : RGB_SECONDS_A_PIXEL) *
           shape.size.width * shape.size.height;
}

bool resampler_init(Resampler *resampler, FrameShape shape, bool wants_yuv, int channel_bytes, Error *error) {
    *resampler = (Resampler){.makes_yuv = resampler_would_make_yuv(shape, wants_yuv)};
    return resampler->makes_yuv ? planes_init(&resampler->planes, shape, strips_a_frame(shape.map), error)
                                : light_resampler_init(&resampler->light, shape, channel_bytes, error);
}

void resampler_clear(Resampler *resampler) {
    planes_clear(&resampler->planes);
    light_resampler_clear(&resampler->light);
}

void resampler_take_strip(const Resampler *resampler, int64_t strip, const Texel *texels, int threads) {
    if (resampler->makes_yuv) planes_take_strip(&resampler->planes, strip, texels, threads);
}

bool resample_frame(const Resampler *resampler, const Texel *const *strips, double log_pixel, double rotation,
                    uint8_t *frame, Error *error) {
    if (!resampler->makes_yuv)
        return resample_in_light(&resampler->light, strips, log_pixel, rotation, frame, error);
    planes_resample(&resampler->planes, log_pixel, rotation, frame);
    return true;
}
