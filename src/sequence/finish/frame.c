#include "sequence/finish/frame.h"

#include "base/memory/memory.h"
#include "base/system/isa.h"
#include "format/video/y4m.h"

#include <stdlib.h>

enum { WHITE = UINT8_MAX * LEVEL_STEPS };

bool frame_init(Frame *frame, Size size, bool is_yuv, Error *error) {
    *frame = (Frame){size, is_yuv, {NULL}};
    frame->planes[0] = large_alloc((plane_values(frame, 0) + 2 * plane_values(frame, 1)) * sizeof(uint16_t));
    if (!frame->planes[0]) return fail_memory(error, "a frame");
    for (int k = 1; k < 3; k++) frame->planes[k] = frame->planes[k - 1] + plane_values(frame, k - 1);
    return true;
}

void frame_clear(Frame *frame) { large_free(frame->planes[0]); }

float plane_gray(const Frame *frame, int plane, float gray) {
    return LEVEL_STEPS * (!frame->is_yuv ? UINT8_MAX * gray
                          : plane        ? y4m_blue(gray, gray, gray)
                                         : y4m_luma(gray, gray, gray));
}

VECTORIZED(frame_mix, (const Frame *frame, const Frame *other, float share), (frame, other, share)) {
    uint16_t *restrict values = frame->planes[0];
    const uint16_t *restrict others = other->planes[0];
    for (size_t k = 0, count = plane_values(frame, 0) + 2 * plane_values(frame, 1); k < count; k++)
        values[k] = (uint16_t)(int32_t)((float)values[k] + (float)(others[k] - values[k]) * share + 0.5F);
}

VECTORIZED(frame_darken, (const Frame *frame, float share), (frame, share)) {
    for (int plane = 0; plane < 3; plane++) {
        uint16_t *values = frame->planes[plane];
        const float black = plane_gray(frame, plane, 0) * share + 0.5F;
        for (size_t k = 0, count = plane_values(frame, plane); k < count; k++)
            values[k] = (uint16_t)(int32_t)((float)values[k] * (1 - share) + black);
    }
}

void frame_from_rgb(const Frame *frame, const uint8_t *rgb) {
    for (size_t k = 0, count = plane_values(frame, 0); k < count; k++)
        for (int plane = 0; plane < 3; plane++, rgb += 2)
            frame->planes[plane][k] =
                (uint16_t)((((unsigned)rgb[0] << 8 | rgb[1]) * LEVEL_STEPS + 128) / 257);
}

VECTORIZED(frame_to_rgb, (const Frame *frame, int channel_bytes, bool dither, uint8_t *restrict rgb),
           (frame, channel_bytes, dither, rgb)) {
    const int width = frame->size.width;
    for (int y = 0; y < frame->size.height; y++, rgb += 3 * (size_t)channel_bytes * (size_t)width) {
        const size_t first = (size_t)y * (size_t)width;
        const uint16_t *const lines[] = {frame->planes[0] + first, frame->planes[1] + first,
                                         frame->planes[2] + first};
        for (int x = 0; channel_bytes == 1 && x < width; x++)
            for (int plane = 0; plane < 3; plane++)
                rgb[3 * x + plane] = (uint8_t)((lines[plane][x] + rounding_at(x, y, dither)) >> 8);
        for (int k = 0; channel_bytes == 2 && k < 3 * width; k++) {
            const unsigned whole = lines[k % 3][k / 3] * 257U >> 8;
            rgb[2 * k] = (uint8_t)(whole >> 8), rgb[2 * k + 1] = (uint8_t)whole;
        }
    }
}

VECTORIZED(frame_to_yuv, (const Frame *rgb, const Frame *yuv), (rgb, yuv)) {
    const uint16_t *reds = rgb->planes[0], *greens = rgb->planes[1], *blues = rgb->planes[2];
    const float unit = 1.0F / WHITE;
    for (size_t k = 0, count = plane_values(rgb, 0); k < count; k++)
        yuv->planes[0][k] = (uint16_t)(int32_t)(y4m_luma((float)reds[k] * unit, (float)greens[k] * unit,
                                                         (float)blues[k] * unit) *
                                                    LEVEL_STEPS +
                                                0.5F);
    const Size half = plane_size(yuv, 1);
    const size_t width = (size_t)rgb->size.width;
    for (size_t y = 0, at = 0; y < (size_t)half.height; y++)
        for (size_t x = 0; x < (size_t)half.width; x++, at++) {
            const size_t first = 2 * y * width + 2 * x, right = 2 * x + 1 < width,
                         down = 2 * y + 1 < (size_t)rgb->size.height ? width : 0;
            float means[3];
            for (int plane = 0; plane < 3; plane++) {
                const uint16_t *values = rgb->planes[plane] + first;
                means[plane] =
                    (float)(values[0] + values[right] + values[down] + values[down + right]) * (unit / 4);
            }
            yuv->planes[1][at] = (uint16_t)(y4m_blue(means[0], means[1], means[2]) * LEVEL_STEPS + 0.5F);
            yuv->planes[2][at] = (uint16_t)(y4m_red(means[0], means[1], means[2]) * LEVEL_STEPS + 0.5F);
        }
}

VECTORIZED(frame_to_samples, (const Frame *frame, int bits, bool dither, uint8_t *restrict samples),
           (frame, bits, dither, samples)) {
    for (int plane = 0; plane < 3; plane++) {
        const Size size = plane_size(frame, plane);
        for (int y = 0; y < size.height; y++, samples += (size_t)size.width * (bits > 8 ? 2 : 1)) {
            const uint16_t *line = frame->planes[plane] + (size_t)y * (size_t)size.width;
            for (int x = 0; bits == 8 && x < size.width; x++)
                samples[x] = (uint8_t)((line[x] + rounding_at(x, y, dither)) >> 8);
            for (int x = 0; bits > 8 && x < size.width; x++) {
                const unsigned value = (4U * line[x] + rounding_at(x, y, dither)) >> 8;
                samples[2 * x] = (uint8_t)value, samples[2 * x + 1] = (uint8_t)(value >> 8);
            }
        }
    }
}
