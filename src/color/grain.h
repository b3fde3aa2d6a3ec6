/* Detail that is finer than a pixel. Sampled, it is grit, and averaged, it is grey. So layers drop it. */
#pragma once

#include "color/paint.h"
#include "math/quick.h"

void measure_grain(const Canvas *canvas, const Samples *samples, int count, ChunkGrain *grain);

/* Where all detail is far below a pixel, a value is noise about a mean that has a form. So there each value
 * gives way to the mean of its neighbours, before a palette can turn that noise to grey. */
void settle_noise(const Canvas *canvas, int count, double *values);

static inline double smooth_step(double x) {
    x = x > 0 ? x : 0;
    x = x < 1 ? x : 1;
    return x * x * (3 - 2 * x);
}

/* Light and shade cancel in the mean, so a poster may show them down to its own pixels and keep its tones. */
static inline double shading_fineness(const Canvas *canvas) {
    return canvas->fineness < 1 ? canvas->fineness : 1;
}

/* How much to keep of something that repeats so many times in a pixel. */
static inline double wave_sharpness(double turns) { return smooth_step(1.2 - 1.7 * sqrt(turns)); }

/* How much to keep of something that is as fine as the set is near, and is half lost at `half`. */
static inline double near_sharpness(double distance, double half) {
    return distance * distance / (distance * distance + half * half);
}

/* From 0 at each whole turn to 1 half way between. */
static inline double smooth_wave(double turns) {
    const double slope = 2 * fabs(turns - ((turns + 0x1.8p52) - 0x1.8p52));
    return slope * slope * (3 - 2 * slope);
}
