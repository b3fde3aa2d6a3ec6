/* Colours, and the ways between sRGB, linear light and OKLab. */
#pragma once

#include "base/error.h"

#include <stdint.h>

/* Red, green, blue and opacity, from 0 to 1. It is sRGB unless something says otherwise. */
typedef float Color __attribute__((vector_size(16)));
typedef int32_t ColorMask __attribute__((vector_size(16)));

enum { OPACITY = 3 };

static inline float lesser(float a, float b) { return a < b ? a : b; }
static inline float greater(float a, float b) { return a > b ? a : b; }

static inline Color color_gray(float level) { return (Color){level, level, level, level}; }

static inline Color color_select(ColorMask mask, Color yes, Color no) {
    return (Color)((mask & (ColorMask)yes) | (~mask & (ColorMask)no));
}

static inline Color color_min(Color a, Color b) { return color_select(a < b, a, b); }
static inline Color color_max(Color a, Color b) { return color_select(a > b, a, b); }
static inline Color color_clamp(Color a) { return color_min(color_max(a, color_gray(0)), color_gray(1)); }
static inline Color color_mix(Color a, Color b, float share) { return a + (b - a) * share; }

/* The most that they differ in any channel. */
static inline float color_gap(Color a, Color b) {
    const Color gaps = color_max(a - b, b - a);
    return greater(greater(gaps[0], gaps[1]), greater(gaps[2], gaps[3]));
}

/* From a colour that has been multiplied by its opacity. */
static inline Color color_unweighted(Color weighted) {
    Color color = weighted * (1 / (weighted[OPACITY] + 1e-20F));
    color[OPACITY] = weighted[OPACITY];
    return color;
}

/* Opacity passes through. */
static inline Color color_root(Color color) {
    const Color positive = color_max(color, color_gray(0));
    Color root;
    for (int k = 0; k < 4; k++) root[k] = __builtin_sqrtf(positive[k]);
    root[OPACITY] = color[OPACITY];
    return root;
}

double srgb_to_linear(double level);
double srgb_from_linear(double light);

/* Opacity passes through these. */
Color color_each_channel(double (*curve)(double), Color color);
Color color_to_oklab(Color srgb);
Color color_from_oklab(Color lab);

/* The two matrices on the way from OKLab to linear light. What the first gives is cubed. */
typedef double ColorMatrix[3][3];
extern const ColorMatrix CONES_FROM_LAB, LIGHT_FROM_CONES;

/* Hue is in turns. */
Color color_from_hsv(double hue, double saturation, double value);

/* The first `length` characters of `text`: RGB, RGBA, RRGGBB or RRGGBBAA, after an optional #. */
bool color_parse(const char *text, size_t length, Color *color, Error *error);

/* The sRGB curve as tables, good to a fifth of a 16-bit step. */
enum { CURVE_STEPS = 2048 };

typedef struct {
    float to_linear[CURVE_STEPS + 2];
    float from_root[CURVE_STEPS + 2]; /* by the square root of the light */
} Curves;

void curves_init(Curves *curves);

static inline Color curve_lookup(const float *curve, Color level) {
    const Color place = color_clamp(level) * (float)CURVE_STEPS;
    const ColorMask step = __builtin_convertvector(place, ColorMask);
    const Color low = {curve[step[0]], curve[step[1]], curve[step[2]], 1};
    const Color high = {curve[step[0] + 1], curve[step[1] + 1], curve[step[2] + 1], 1};
    return low + (high - low) * (place - __builtin_convertvector(step, Color));
}

static inline Color color_to_light(const Curves *curves, Color srgb) {
    return curve_lookup(curves->to_linear, srgb);
}

static inline Color color_from_light(const Curves *curves, Color light) {
    light = color_max(light, color_gray(0));
    return curve_lookup(curves->from_root, (Color){__builtin_sqrtf(light[0]), __builtin_sqrtf(light[1]),
                                                   __builtin_sqrtf(light[2]), 1});
}

/* Thresholds from a low-discrepancy lattice, built on the plastic number: even, and with little to see. They
 * stay clear of 0 and 1, so a level that needs no rounding gets none. */
static inline uint32_t dither_noise(int x, int y) {
    return (uint32_t)x * 3242174889U + (uint32_t)y * 2447445414U;
}

static inline float dither_threshold(int x, int y) {
    return 0.02F + 0.96F * 0x1p-24F * (float)(int32_t)(dither_noise(x, y) >> 8);
}

/* Replaces the first `count` colours by the mean linear light of each run of `each`. */
void colors_average(const Curves *curves, Color *colors, int count, int each);

/* The same to a 16-bit step, but for opacity, and with no tables. It spoils the other colours. Black is first
 * lifted to the level `lift`. */
void colors_average_quickly(Color *colors, int count, int each, float lift);

/* Back to sRGB, to a hundredth of an 8-bit level, and also with no tables. It spoils the opacity. */
void colors_from_light_quickly(Color *colors, int count);

/* Stores `count` pixels of row y, from column x on, as RGB of one byte a channel or two, high byte first. */
void quantize_row(const Color *colors, int count, int x, int y, int channel_bytes, bool dither, uint8_t *out);
