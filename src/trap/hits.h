/* Hits: the records of an orbit that a picture needs in order to paint a cell trap. docs/traps.md defines
 * records and cells. Fading is left to the painter, because a zoom paints one sample at many scales. */
#pragma once

#include "sample/samples.h"
#include "trap/trap.h"

#include <stdlib.h>
#include <string.h>

/* A shadow or a glow reaches out to these levels, beside a line and beside a solid shape. */
#define LINE_HALO_LEVEL 2.6F
#define SOLID_HALO_LEVEL 1.2F

/* Hits are floats. */
#define LARGEST_PAINTED_CELL 1e30

static inline float painted_cell(double cell) {
    return (float)(cell < LARGEST_PAINTED_CELL ? cell : LARGEST_PAINTED_CELL);
}

/* The sizes of the pictures' pixels for which samples will be painted, in the samples' unit of distance, and
 * how far beyond a shape its smoothed edge will reach. */
typedef struct {
    double finest, coarsest, blur;
} PixelRange;

/* An edge is smoothed over this many times the distance between samples. */
#define EDGE_WIDTH 1.25

#define ONE_PIXEL ((PixelRange){1, 1, EDGE_WIDTH / 2})

static inline float clamp_share(float x) {
    x = x > 0 ? x : 0;
    return x < 1 ? x : 1;
}

static inline float smooth_share(float x) {
    x = clamp_share(x);
    return x * x * (3 - 2 * x);
}

/* Good to 0.01. */
static inline float rough_log2f(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float fraction = (float)(bits & 0x7fffff) * 0x1p-23F;
    return (float)bits * 0x1p-23F - 127 + 0.346F * fraction * (1 - fraction);
}

typedef struct {
    float smallest, largest, rise_rate, fall_rate;
} CellFade;

static inline CellFade cell_fade_of(const Trap *trap) {
    return (CellFade){painted_cell(trap->painted_cells.smallest), painted_cell(trap->painted_cells.largest),
                      trap->rise_rate, trap->fall_rate};
}

static inline float cell_rise(float cell, CellFade fade) {
    return smooth_share((cell / fade.smallest - 1) * fade.rise_rate);
}

static inline float cell_fall(float cell, CellFade fade) {
    return smooth_share(rough_log2f(fade.largest / cell) * fade.fall_rate);
}

/* Whether the shape of its trap, or the halo of that, covers the hit. */
bool hit_paints(const Hit *hit, const Trap *trap);

/* What trap `number` makes of one sample's records, for a picture whose pixel has that size in the samples'
 * unit. The trap must keep every record. */
TrapResult hits_reduce(const Hits *hits, int32_t last, const Trap *trap, int number, double pixel);

/* Gives the cell traps that keep their records the values that pictures use. The pixel of sample k has the
 * size `scale`, times `sizes[k]` unless that is NULL. */
void samples_reduce_hits(const Samples *samples, int count, TrapList traps, const double *sizes,
                         double scale);
