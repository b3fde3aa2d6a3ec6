/* Blend modes. They work on sRGB values, as those of image editors do. */
#pragma once

#include "color/color.h"

typedef enum {
    BLEND_NORMAL,
    BLEND_MULTIPLY,
    BLEND_SCREEN,
    BLEND_OVERLAY,
    BLEND_SOFT_LIGHT,
    BLEND_HARD_LIGHT,
    BLEND_ADD,
    BLEND_DIFFERENCE,
    BLEND_LIGHTEN,
    BLEND_DARKEN,
    BLEND_DEEPEN, /* like multiply, but pale colours grow richer instead of grey */
    BLEND_PHASE,  /* paints nothing, but moves the next layer along its palette */
} Blend;

#define BLEND_NAMES                                                                                          \
    "normal|multiply|screen|overlay|soft-light|hard-light|add|difference|lighten|darken|deepen|phase"

/* Lays `above`, with its own opacity times `opacity`, on `below`. */
void blend_colors(Blend mode, float opacity, const Color *above, Color *below, int count);

/* The normal mode, but mixing the squares of the values, which are nearly linear light. */
void blend_light(float opacity, const Color *above, Color *below, int count);
