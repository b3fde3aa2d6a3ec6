#include "color/lights.h"

#include "base/system/isa.h"
#include "base/text/number.h"
#include "base/text/text.h"

#include <stdio.h>
#include <string.h>

static bool parse_light(char *text, Light *light, Error *error) {
    const char *degrees = split_next(&text, ':'), *elevation = split_next(&text, ':');
    if (!text) return reject(error, "expected DEG:ELEVATION:HEX, such as 0:40:fff+150:25:48f");
    return parse_real(degrees, -1e9, 1e9, &light->degrees, error) &&
           (parse_real(elevation, 0, 90, &light->elevation, error) || fail_within(error, "elevation")) &&
           color_parse(text, strlen(text), &light->color, error);
}

bool lights_parse(const char *text, Lights *lights, Error *error) {
    char copy[256], *rest = copy;
    if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy) return reject(error, "it is too long");
    for (lights->count = 0; rest; lights->count++) {
        if (lights->count == MOST_LIGHTS) return reject(error, "there are more than %d", MOST_LIGHTS);
        if (!parse_light(trim(split_next(&rest, '+')), &lights->items[lights->count], error)) return false;
    }
    return true;
}

typedef struct {
    float x, y, z;
} Direction;

static Direction direction_of(Complex bearing, double elevation) {
    const Complex rise = complex_turn(elevation);
    return (Direction){(float)(bearing.re * rise.re), (float)(bearing.im * rise.re), (float)rise.im};
}

/* Lambert's law, wrapped a little round the dark side, and Blinn's highlight for an eye straight above. */
static VECTORIZED(shine_one,
                  (Direction to, Direction halfway, const float *restrict x, const float *restrict y,
                   int count, float *restrict diffuse, float *restrict highlight),
                  (to, halfway, x, y, count, diffuse, highlight)) {
    for (int k = 0; k < count; k++) {
        const float rest = 1 - x[k] * x[k] - y[k] * y[k], z = sqrtf(rest > 0 ? rest : 0);
        const float facing = (x[k] * to.x + y[k] * to.y + z * to.z + 0.3F) * (1 / 1.3F);
        float glint = x[k] * halfway.x + y[k] * halfway.y + z * halfway.z;
        glint = glint > 0.6F ? glint : 0.6F; /* no denormal numbers */
#pragma GCC unroll 8
        for (int squarings = 0; squarings < 6; squarings++) glint *= glint;
        diffuse[k] = facing > 0 ? facing : 0;
        highlight[k] = glint;
    }
}

void lights_shine(const Lights *lights, LightAngle angle, const float *x, const float *y, int count,
                  Lighting *lighting) {
    for (int k = 0; k < lights->count; k++) {
        const Light *light = &lights->items[k];
        const double degrees = angle.degrees + light->degrees;
        const Complex bearing = complex_mul(angle.turn, complex_turn(angle.reflect ? -degrees : degrees));
        shine_one(direction_of(bearing, light->elevation), direction_of(bearing, (light->elevation + 90) / 2),
                  x, y, count, lighting->diffuse[k], lighting->highlight[k]);
    }
}
