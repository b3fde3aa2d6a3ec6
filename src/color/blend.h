/* Blend modes. They work on sRGB values, as those of image editors do. */
#pragma once

#include "color/color.h"

typedef enum {
    BLEND_NORMAL,
    BLEND_MULTIPLY,
    BLEND_SCREEN,
    BLEND_OVERLAY,
    BLEND_SOFT_LIGHT,
    BLEND_ADD,
    BLEND_DIFFERENCE,
    BLEND_LIGHTEN,
    BLEND_DARKEN,
    BLEND_PHASE, /* paints nothing, but moves the next layer along its palette */
} Blend;

#define BLEND_NAMES "normal|multiply|screen|overlay|soft-light|add|difference|lighten|darken|phase"

/* Lays `above`, with its own opacity times `opacity`, on `below`. */
void blend_colors(Blend mode, float opacity, const Color *above, Color *below, int count);
