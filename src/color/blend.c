#include "color/blend.h"

#include "base/isa.h"

static inline Color blended(Blend mode, Color below, Color above) {
    switch (mode) {
    case BLEND_MULTIPLY: return below * above;
    case BLEND_SCREEN: return below + above - below * above;
    case BLEND_OVERLAY:
        return color_select(below < 0.5F, 2 * below * above, 1 - 2 * (1 - below) * (1 - above));
    case BLEND_SOFT_LIGHT: return below * (below + 2 * above * (1 - below));
    case BLEND_ADD: return color_min(below + above, color_gray(1));
    case BLEND_DIFFERENCE: return color_max(below - above, above - below);
    case BLEND_LIGHTEN: return color_max(below, above);
    case BLEND_DARKEN: return color_min(below, above);
    case BLEND_NORMAL:
    case BLEND_PHASE: break;
    }
    return above;
}

/* A loop for each mode, so that the choice is made only once. */
#define BLEND_ALL(mode)                                                                                      \
    case mode:                                                                                               \
        for (int k = 0; k < count; k++)                                                                      \
            below[k] = color_mix(below[k], blended(mode, below[k], above[k]), opacity * above[k][OPACITY]);  \
        break;

VECTORIZED void blend_colors(Blend mode, float opacity, const Color *above, Color *below, int count) {
    switch (mode) {
        BLEND_ALL(BLEND_NORMAL)
        BLEND_ALL(BLEND_MULTIPLY)
        BLEND_ALL(BLEND_SCREEN)
        BLEND_ALL(BLEND_OVERLAY)
        BLEND_ALL(BLEND_SOFT_LIGHT)
        BLEND_ALL(BLEND_ADD)
        BLEND_ALL(BLEND_DIFFERENCE)
        BLEND_ALL(BLEND_LIGHTEN)
        BLEND_ALL(BLEND_DARKEN)
    case BLEND_PHASE: break;
    }
}
