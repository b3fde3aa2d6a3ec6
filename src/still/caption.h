/* Writing a name on a picture, in small capitals. */
#pragma once

#include "base/text/option.h"

enum { CAPTION_HEIGHT = 14 };

/* Draws letters and dashes in 8-bit RGB rows that lie `stride` bytes apart, as many as fit in `width`. */
void caption_draw(const char *text, uint8_t *corner, size_t stride, int width, uint8_t level);
