/* What traps have seen of a point: a value for each, and the hits of those in cells. See docs/traps.md. */
#pragma once

#include "base/error.h"
#include "math/complex.h"

#include <stdint.h>
#include <stdlib.h>

/* A distance is stored as it is down to TINY_DISTANCE, and below that as its log2. Order is kept. */
#define TINY_DISTANCE 0x1p-500
#define ZERO_DISTANCE (-1e15)

static inline double distance_decode(double stored) { return stored < 0 ? exp2(stored) : stored; }
static inline double distance_log2(double stored) { return stored < 0 ? stored : log2(stored); }

/* `distance` is the reduced one, in stored form, or NaN if the trap saw nothing or stopped nothing. The point
 * and its iteration are those that gave the minimum, the maximum or the stop. */
typedef struct {
    double distance;
    Complex point;
    double iteration;
} TrapResult;

typedef struct {
    int32_t previous; /* the same sample's hit before this one, in a larger cell; NO_HIT if there is none */
    uint32_t period;  /* the record's iteration, modulo 2^32 */
    int32_t trap;
    float u_re, u_im;
    float cell;               /* in the samples' unit of distance */
    float level;              /* 0 on the ridge or at the heart of the tapered shape, and 1 at its edge */
    float slope_re, slope_im; /* the level's gradient in the plane, for each cell of distance */
    float weight;             /* in a reduction: it falls to 0 at the trap's extent, and as z escapes */
} Hit;

enum { NO_HIT = 0 };

/* The hits of many samples, each of which knows its last one. Zeroed, it is empty. */
typedef struct {
    Hit *items; /* from NO_HIT + 1 to `last` */
    int32_t last, capacity;
    bool overflowed; /* memory ran out, and some were lost */
} Hits;

bool hits_grow(Hits *hits, int32_t more);

/* Makes room for `more`, or else notes the overflow. */
static inline bool hits_reserve(Hits *hits, int32_t more) {
    return hits->capacity - hits->last > more || hits_grow(hits, more);
}

bool hits_copy(Hits *to, const Hits *from, Error *error);
static inline void hits_clear(Hits *hits) { free(hits->items), *hits = (Hits){0}; }
