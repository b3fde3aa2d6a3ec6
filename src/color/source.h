/* The values that layers are made from. */
#pragma once

#include "color/layer.h"

#include <string.h>

typedef enum {
    SCALE_COUNT,     /* iterations: at depth, only differences mean anything */
    SCALE_MAGNITUDE, /* a positive size, given in the stored form of trap distances */
    SCALE_UNIT,      /* from 0 to 1 */
    SCALE_TURN,      /* from 0 to 1, where both ends meet */
    SCALE_OCTAVES,   /* without bounds */
    SCALE_COLOR,     /* not a value, but a colour */
} Scale;

/* What makes a source finer than a pixel. */
typedef enum {
    GRAIN_NONE,   /* nothing, or it sees to that itself */
    GRAIN_COUNT,  /* a steep count */
    GRAIN_ENDING, /* it is drawn by the end of the orbit, and is as fine as the set is near */
    GRAIN_TRAP,   /* the same, if its trap has a window */
} Grain;

typedef enum {
    READS_NO_TRAP,
    READS_TRAP,     /* the one that the layer names */
    READS_TRAPS,    /* all that are given */
    READS_OWN_TRAP, /* an average that the layer adds to them */
    READS_HITS,
} TrapReading;

struct Source {
    const char *name, *help;
    Scale scale;
    TrapReading reads;
    Grain grain;
    bool reads_cycles;
    bool is_narrow;      /* it keeps to a small part of its scale, so a layer is fitted to the view */
    bool paints_inside;  /* with no trap or cycle */
    const char *palette; /* NULL for the scene's */
    const char *keys;    /* that it heeds besides those of every source of its scale */
    /* One of these is NULL. Where a sample has no value, it is NaN, or its colour is clear. */
    void (*values)(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   double *values);
    void (*colors)(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   Color *colors);
};

/* A table of Source. */
Names source_names(void);

/* From 0 at each whole turn to 1 half way between. */
static inline double smooth_wave(double turns) {
    const double slope = 2 * fabs(turns - ((turns + 0x1.8p52) - 0x1.8p52));
    return slope * slope * (3 - 2 * slope);
}

/* log2 of x > 0, to 1e-7: enough for any colour, and several times faster than the library's. */
static inline double quick_log2(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t root_half = UINT64_C(0x3fe6a09e667f3bcd);
    uint64_t biased = (bits + (UINT64_C(1023) << 52) - root_half) >> 52;
    bits -= (biased - 1023) << 52;
    biased |= UINT64_C(0x433) << 52; /* the bits of 2^52, plus the biased exponent */
    double exponent;
    memcpy(&exponent, &biased, sizeof exponent);
    memcpy(&x, &bits, sizeof x);
    const double ratio = (x - 1) / (x + 1), square = ratio * ratio;
    return (exponent - (0x1p52 + 1023)) +
           ratio * (2 / M_LN2) * (1 + square * (1.0 / 3 + square * (1.0 / 5 + square * (1.0 / 7))));
}
