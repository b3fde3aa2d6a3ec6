#include "color/blend.h"

#include "base/system/isa.h"

static inline float blended(Blend mode, float below, float above) {
    const float darker = below < above ? below : above, lighter = below < above ? above : below;
    switch (mode) {
    case BLEND_MULTIPLY: return below * above;
    case BLEND_SCREEN: return below + above - below * above;
    case BLEND_OVERLAY: return below < 0.5F ? 2 * below * above : 1 - 2 * (1 - below) * (1 - above);
    case BLEND_SOFT_LIGHT: return below * (below + 2 * above * (1 - below));
    case BLEND_HARD_LIGHT: return above < 0.5F ? 2 * below * above : 1 - 2 * (1 - below) * (1 - above);
    case BLEND_ADD: return below + above < 1 ? below + above : 1;
    case BLEND_DIFFERENCE: return lighter - darker;
    case BLEND_LIGHTEN: return lighter;
    case BLEND_DARKEN: return darker;
    case BLEND_NORMAL:
    case BLEND_DEEPEN:
    case BLEND_PHASE: break;
    }
    return above;
}

static inline __attribute__((always_inline)) void
blend_all(Blend mode, float opacity, const float *restrict above, float *restrict below, int count) {
    for (int k = 0; k < 4 * count; k += 4)
        for (int channel = k; channel < k + 4; channel++)
            below[channel] += (blended(mode, below[channel], above[channel]) - below[channel]) *
                              (opacity * above[k + OPACITY]);
}

/* The darker the layer, the more it raises the saturation below. Hue is kept, and dark colours are spared. */
static inline __attribute__((always_inline)) void deepen_all(float opacity, const float *restrict above,
                                                             float *restrict below, int count) {
    for (int k = 0; k < 4 * count; k += 4) {
        const float share = opacity * above[k + OPACITY];
        const float most = greater(below[k], greater(below[k + 1], below[k + 2])),
                    least = lesser(below[k], lesser(below[k + 1], below[k + 2]));
        const float gain = 3 * share * (3 - above[k] - above[k + 1] - above[k + 2]);
        const float stretch = (1 + gain) * most / (most + gain * (most - least) + 1e-6F);
#pragma GCC unroll 3
        for (int channel = k; channel < k + 3; channel++)
            below[channel] = (most - (most - below[channel]) * stretch) *
                             (1 - share * (1 - above[channel]) * (0.95F - 0.2F * most));
        below[k + OPACITY] += (1 - below[k + OPACITY]) * share;
    }
}

/* A loop for each mode, so that the choice is made only once. */
#define BLEND_ALL(mode)                                                                                      \
    case mode: blend_all(mode, opacity, (const float *)above, (float *)below, count); break;

VECTORIZED(blend_colors, (Blend mode, float opacity, const Color *above, Color *below, int count),
           (mode, opacity, above, below, count)) {
    switch (mode) {
        BLEND_ALL(BLEND_NORMAL)
        BLEND_ALL(BLEND_MULTIPLY)
        BLEND_ALL(BLEND_SCREEN)
        BLEND_ALL(BLEND_OVERLAY)
        BLEND_ALL(BLEND_SOFT_LIGHT)
        BLEND_ALL(BLEND_HARD_LIGHT)
        BLEND_ALL(BLEND_ADD)
        BLEND_ALL(BLEND_DIFFERENCE)
        BLEND_ALL(BLEND_LIGHTEN)
        BLEND_ALL(BLEND_DARKEN)
    case BLEND_DEEPEN: deepen_all(opacity, (const float *)above, (float *)below, count); break;
    case BLEND_PHASE: break;
    }
}

VECTORIZED(blend_light, (float opacity, const Color *above, Color *below, int count),
           (opacity, above, below, count)) {
    const float *restrict upper = (const float *)above;
    float *restrict lower = (float *)below;
    for (int k = 0; k < 4 * count; k += 4) {
        for (int channel = k; channel < k + 4; channel++) {
            const float light = lower[channel] * lower[channel];
            lower[channel] = __builtin_sqrtf(greater(
                light + (upper[channel] * upper[channel] - light) * (opacity * upper[k + OPACITY]), 0));
        }
    }
}
