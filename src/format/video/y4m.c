#include "format/video/y4m.h"

#include "base/system/isa.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char MARKER[] = "FRAME\n";

FrameRate frame_rate_of(double fps) {
    const bool is_ntsc = fabs(fps * 1.001 - round(fps * 1.001)) < 1e-4 * fps && fps != round(fps);
    const int seconds = is_ntsc ? 1001 : fps == round(fps) ? 1 : 1000;
    return (FrameRate){(int)lround(is_ntsc ? 1000 * round(fps * 1.001) : fps * seconds), seconds};
}

Y4mHeader y4m_header(Size size, double fps, int bits) {
    const FrameRate rate = frame_rate_of(fps);
    Y4mHeader header;
    (void)snprintf(header.text, sizeof header.text,
                   "YUV4MPEG2 W%d H%d F%d:%d Ip A1:1 C420%s XCOLORRANGE=LIMITED\n", size.width, size.height,
                   rate.frames, rate.seconds, bits > 8 ? "p10" : "jpeg");
    return header;
}

static size_t half_of(int length) { return ((size_t)length + 1) / 2; }

size_t y4m_frame_bytes(Size size, int bits) {
    const size_t samples =
        (size_t)size.width * (size_t)size.height + 2 * half_of(size.width) * half_of(size.height);
    return strlen(MARKER) + samples * (bits > 8 ? 2 : 1);
}

uint8_t *y4m_begin_frame(uint8_t *frame) {
    return (uint8_t *)memcpy(frame, MARKER, sizeof MARKER - 1) + sizeof MARKER - 1;
}

/* The weights are those of BT.709, times 219/255 or 224/255, in 16 bits. */
static inline uint8_t luma(const uint8_t *rgb) {
    return (uint8_t)((11966 * rgb[0] + 40254 * rgb[1] + 4064 * rgb[2] + (33 << 15)) >> 16);
}

static inline void chroma(const uint8_t *top, const uint8_t *bottom, int to_right, uint8_t *blue,
                          uint8_t *red) {
    int sums[3];
    for (int k = 0; k < 3; k++) sums[k] = top[k] + top[k + to_right] + bottom[k] + bottom[k + to_right];
    *blue = (uint8_t)((-6596 * sums[0] - 22188 * sums[1] + 28784 * sums[2] + (257 << 17)) >> 18);
    *red = (uint8_t)((28784 * sums[0] - 26145 * sums[1] - 2639 * sums[2] + (257 << 17)) >> 18);
}

VECTORIZED(y4m_encode_frame, (Size size, const uint8_t *restrict rgb, uint8_t *restrict frame),
           (size, rgb, frame)) {
    const size_t width = (size_t)size.width, height = (size_t)size.height, columns = half_of(size.width);
    uint8_t *lumas = y4m_begin_frame(frame);
    for (size_t row = 0; row < half_of(size.height); row++) {
        const size_t rows = 2 * row + 1 < height ? 2 : 1;
        const uint8_t *top = rgb + 6 * row * width, *bottom = top + 3 * (rows - 1) * width;
        uint8_t *blues = lumas + width * height + row * columns,
                *reds = blues + columns * half_of(size.height);
        for (size_t k = 0; k < rows * width; k++) lumas[2 * row * width + k] = luma(top + 3 * k);
#pragma omp simd
        for (size_t k = 0; k < width / 2; k++) chroma(top + 6 * k, bottom + 6 * k, 3, blues + k, reds + k);
        if (width % 2)
            chroma(top + 3 * (width - 1), bottom + 3 * (width - 1), 0, blues + columns - 1,
                   reds + columns - 1);
    }
}
