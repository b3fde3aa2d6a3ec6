/* Coloured lights, and what they do to a surface. */
#pragma once

#include "color/color.h"
#include "math/complex.h"

enum { MOST_LIGHTS = 4, MOST_LIT = 256 };

typedef struct {
    double degrees, elevation;
    Color color;
} Light;

typedef struct {
    Light items[MOST_LIGHTS];
    int count;
} Lights;

/* DEG:ELEVATION:HEX, joined by plus signs. */
bool lights_parse(const char *text, Lights *lights, Error *error);

/* How the plane lies under the lights. */
typedef struct {
    double degrees; /* added to each light's own */
    Complex turn;
    bool reflect;
} LightAngle;

/* For each of at most MOST_LIT points: the light that it scatters, and its highlight. */
typedef struct {
    float diffuse[MOST_LIGHTS][MOST_LIT], highlight[MOST_LIGHTS][MOST_LIT];
} Lighting;

/* `x` and `y` are the parts of each unit normal that lie in the plane. */
void lights_shine(const Lights *lights, LightAngle angle, const float *x, const float *y, int count,
                  Lighting *lighting);

static inline Color lights_sum(const Lights *lights, const float amounts[MOST_LIGHTS][MOST_LIT], int k) {
    Color sum = lights->items[0].color * amounts[0][k];
    for (int light = 1; light < lights->count; light++) sum += lights->items[light].color * amounts[light][k];
    return sum;
}
