/* Raw video: YUV 4:2:0 by BT.709, at limited range, in the framing of YUV4MPEG2. */
#pragma once

#include "base/option.h"

typedef struct {
    char text[128];
} Y4mHeader;

Y4mHeader y4m_header(Size size, double fps);

/* With its own marker. */
size_t y4m_frame_bytes(Size size);

/* From 8-bit RGB. */
void y4m_encode_frame(Size size, const uint8_t *rgb, uint8_t *frame);
