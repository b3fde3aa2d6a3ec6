/* A small picture in memory. */
#pragma once

#include <stdint.h>

typedef struct {
    int width, height;
    uint8_t *pixels; /* sRGB red, green and blue, then opacity; top row first */
} Image;
