/* A frame before it is rounded for its file: three planes, in 256ths of an 8-bit level. */
#pragma once

#include "base/text/option.h"
#include "color/color.h"

enum { LEVEL_STEPS = 256 };

/* Either luma, blue and red as Y4M has them, or else red, green and blue. */
typedef struct {
    Size size;
    bool is_yuv;
    uint16_t *planes[3];
} Frame;

/* Clear it even on failure. */
bool frame_init(Frame *frame, Size size, bool is_yuv, Error *error);
void frame_clear(Frame *frame);

static inline bool plane_is_chroma(const Frame *frame, int plane) { return frame->is_yuv && plane; }

static inline Size plane_size(const Frame *frame, int plane) {
    const Size size = frame->size;
    return plane_is_chroma(frame, plane) ? (Size){(size.width + 1) / 2, (size.height + 1) / 2} : size;
}

static inline size_t plane_values(const Frame *frame, int plane) {
    return (size_t)plane_size(frame, plane).width * (size_t)plane_size(frame, plane).height;
}

/* What a plane holds for a gray of that sRGB value, from 0 to 1. */
float plane_gray(const Frame *frame, int plane, float gray);

/* Moves it that share of the way to another frame of its kind, or to black. */
void frame_mix(const Frame *frame, const Frame *other, float share);
void frame_darken(const Frame *frame, float share);

/* What is added before the lowest 8 bits are dropped. It stays clear of both ends, so that a value that is a
 * hair off a whole level gets that level. */
static inline unsigned rounding_at(int x, int y, bool dither) {
    const unsigned noise = 5 + ((dither_noise(x, y) >> 24) * 246 >> 8);
    return dither ? noise : 128;
}

/* RGB has its channels side by side, in one byte or two, high byte first. This takes two. */
void frame_from_rgb(const Frame *frame, const uint8_t *rgb);
void frame_to_rgb(const Frame *frame, int channel_bytes, bool dither, uint8_t *rgb);

void frame_to_yuv(const Frame *rgb, const Frame *yuv);

/* The planes one after another, in 8 bits or in 10, low byte first. */
void frame_to_samples(const Frame *frame, int bits, bool dither, uint8_t *samples);
