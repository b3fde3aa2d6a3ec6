/* Raw video: YUV 4:2:0 by BT.709, at limited range, in the framing of YUV4MPEG2. */
#pragma once

#include "base/text/option.h"

typedef struct {
    char text[128];
} Y4mHeader;

/* So many frames in so many seconds. 29.97 and its kin stand for thousands in 1001. */
typedef struct {
    int frames, seconds;
} FrameRate;

FrameRate frame_rate_of(double fps);

/* `bits` is 8 or 10. */
Y4mHeader y4m_header(Size size, double fps, int bits);

/* With its own marker. */
size_t y4m_frame_bytes(Size size, int bits);

/* From 8-bit RGB. */
void y4m_encode_frame(Size size, const uint8_t *rgb, uint8_t *frame);

/* Writes a frame's marker, and returns where its planes go: luma, blue and red. */
uint8_t *y4m_begin_frame(uint8_t *frame);

/* From sRGB values of 0 to 1, and before rounding. */
static inline float y4m_luma(float red, float green, float blue) {
    return 16 + 219 * (0.2126F * red + 0.7152F * green + 0.0722F * blue);
}
static inline float y4m_blue(float red, float green, float blue) {
    return 128 + 224 / 1.8556F * (0.2126F * (blue - red) + 0.7152F * (blue - green));
}
static inline float y4m_red(float red, float green, float blue) {
    return 128 + 224 / 1.5748F * (0.7152F * (red - green) + 0.0722F * (red - blue));
}
