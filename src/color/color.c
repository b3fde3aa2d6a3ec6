#include "color/color.h"

#include "base/system/isa.h"
#include "base/text/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double srgb_to_linear(double level) {
    return level <= 0.04045 ? level / 12.92 : pow((level + 0.055) / 1.055, 2.4);
}

double srgb_from_linear(double light) {
    return light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

/* The matrices of OKLab, as Björn Ottosson defined it. */
static const ColorMatrix CONES_FROM_LIGHT = {{0.4122214708, 0.5363325363, 0.0514459929},
                                             {0.2119034982, 0.6806995451, 0.1073969566},
                                             {0.0883024619, 0.2817188376, 0.6299787005}};
static const ColorMatrix LAB_FROM_CONES = {{0.2104542553, 0.7936177850, -0.0040720468},
                                           {1.9779984951, -2.4285922050, 0.4505937099},
                                           {0.0259040371, 0.7827717662, -0.8086757660}};
const ColorMatrix CONES_FROM_LAB = {
    {1, 0.3963377774, 0.2158037573}, {1, -0.1055613458, -0.0638541728}, {1, -0.0894841775, -1.2914855480}};
const ColorMatrix LIGHT_FROM_CONES = {{4.0767416621, -3.3077115913, 0.2309699292},
                                      {-1.2684380046, 2.6097574011, -0.3413193965},
                                      {-0.0041960863, -0.7034186147, 1.7076147010}};

static Color transform(const ColorMatrix matrix, Color color) {
    Color result = color;
    for (int row = 0; row < 3; row++)
        result[row] =
            (float)(matrix[row][0] * color[0] + matrix[row][1] * color[1] + matrix[row][2] * color[2]);
    return result;
}

Color color_each_channel(double (*curve)(double), Color color) {
    for (int k = 0; k < 3; k++) color[k] = (float)curve(color[k]);
    return color;
}

static double cube(double x) { return x * x * x; }

Color color_to_oklab(Color srgb) {
    return transform(
        LAB_FROM_CONES,
        color_each_channel(cbrt, transform(CONES_FROM_LIGHT, color_each_channel(srgb_to_linear, srgb))));
}

Color color_from_oklab(Color lab) {
    const Color light = transform(LIGHT_FROM_CONES, color_each_channel(cube, transform(CONES_FROM_LAB, lab)));
    return color_each_channel(srgb_from_linear, color_clamp(light));
}

Color color_from_hsv(double hue, double saturation, double value) {
    Color color = color_gray(1);
    for (int k = 0; k < 3; k++) {
        const double turn = hue - k / 3.0, from_primary = 6 * fabs(turn - round(turn));
        color[k] = (float)(value * (1 - saturation * fmin(fmax(from_primary - 1, 0), 1)));
    }
    return color;
}

bool color_parse(const char *text, size_t length, Color *color, Error *error) {
    char word[64];
    (void)snprintf(word, sizeof word, "%.*s", (int)(length < sizeof word ? length : sizeof word - 1), text);
    const char *digits = word + (*word == '#');
    const size_t count = strlen(digits);
    if (strspn(digits, "0123456789abcdefABCDEF") != count ||
        (count != 3 && count != 4 && count != 6 && count != 8))
        return reject(error, "%s is not a colour such as f80 or ff8800", quoted(word).text);
    const unsigned bits = count > 4 ? 8 : 4, channels = (unsigned)count * 4 / bits, top = (1U << bits) - 1;
    const unsigned long value = strtoul(digits, NULL, 16);
    *color = color_gray(1);
    for (unsigned k = 0; k < channels; k++)
        (*color)[k] = (float)(value >> (channels - 1 - k) * bits & top) / (float)top;
    return true;
}

void curves_init(Curves *curves) {
    for (size_t k = 0; k < COUNT_OF(curves->to_linear); k++) {
        const double place = (double)k / CURVE_STEPS;
        curves->to_linear[k] = (float)srgb_to_linear(place);
        curves->from_root[k] = (float)srgb_from_linear(place * place);
    }
}

static inline int32_t quantized(float value, float top, float threshold) {
    const int32_t level = (int32_t)(value * top + threshold);
    return level < 0 ? 0 : level > (int32_t)top ? (int32_t)top : level;
}

VECTORIZED(quantize_row,
           (const Color *colors, int count, int x, int y, int channel_bytes, bool dither,
            uint8_t *restrict out),
           (colors, count, x, y, channel_bytes, dither, out)) {
    const float *channels = (const float *)colors, strength = dither;
    for (int k = 0; channel_bytes == 1 && k < count; k++) {
        const float threshold = 0.5F + strength * (dither_threshold(x + k, y) - 0.5F);
        for (int channel = 0; channel < 3; channel++)
            out[3 * k + channel] = (uint8_t)quantized(channels[4 * k + channel], UINT8_MAX, threshold);
    }
    for (int k = 0; channel_bytes == 2 && k < 3 * count; k++) {
        const int32_t level =
            quantized(channels[k + k / 3], UINT16_MAX, dither ? dither_threshold(x + k / 3, y) : 0.5F);
        out[2 * k] = (uint8_t)(level >> 8);
        out[2 * k + 1] = (uint8_t)level;
    }
}

/* With u the level moved and scaled as sRGB has it, the light is u^2 times a polynomial in its root, fitted
 * to the power 0.8. */
VECTORIZED(colors_average_quickly, (Color * colors, int count, int each, float lift),
           (colors, count, each, lift)) {
    static const float FIT[] = {0.03932729F, 1.30542103F,  -0.69965780F,
                                0.59600039F, -0.31156179F, 0.07047405F};
    float *levels = (float *)colors;
#pragma omp simd
    for (int k = 0; k < 4 * count * each; k++) {
        const float level = lift + (1 - lift) * lesser(greater(levels[k], 0), 1),
                    u = (level + 0.055F) * (1 / 1.055F), root = __builtin_sqrtf(u);
        const float fit =
            FIT[0] + root * (FIT[1] + root * (FIT[2] + root * (FIT[3] + root * (FIT[4] + root * FIT[5]))));
        levels[k] = level > 0.04045F ? lesser(u * u * fit, 1) : level * (1 / 12.92F);
    }
    for (int k = 0; each > 1 && k < count; k++) {
        Color light = color_gray(0);
        for (int j = 0; j < each; j++) light += colors[k * each + j];
        colors[k] = light * (1 / (float)each);
    }
}

/* By a polynomial in the light's fourth root. */
VECTORIZED(colors_from_light_quickly, (Color * colors, int count), (colors, count)) {
    static const float FIT[] = {-0.06169903F, 0.16533586F, 1.24398825F,
                                -0.55895027F, 0.27527117F, -0.06395700F};
    float *levels = (float *)colors;
#pragma omp simd
    for (int k = 0; k < 4 * count; k++) {
        const float root = __builtin_sqrtf(__builtin_sqrtf(levels[k]));
        const float fit =
            FIT[0] + root * (FIT[1] + root * (FIT[2] + root * (FIT[3] + root * (FIT[4] + root * FIT[5]))));
        levels[k] = levels[k] > 0.0031308F ? fit : 12.92F * levels[k];
    }
}

VECTORIZED(colors_average, (const Curves *curves, Color *colors, int count, int each),
           (curves, colors, count, each)) {
    const Color *sample = colors;
    const float share = 1 / (float)each;
    for (int k = 0; k < count; k++) {
        Color light = color_gray(0);
        for (int j = 0; j < each; j++) light += color_to_light(curves, *sample++);
        colors[k] = light * share;
    }
}
