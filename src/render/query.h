/* What a caller asks a sampler about some points. */
#pragma once

#include "base/threads/monitor.h"
#include "math/matrix.h"
#include "sample/samples.h"
#include "trap/hits.h"

/* What is wanted of the sampler's traps: nothing, raw values, or what a picture needs. */
typedef enum { TRAPS_UNUSED, TRAPS_EXACT, TRAPS_FADED } TrapUse;

typedef struct {
    TrapUse traps;
    InsideUse inside;
    bool soft_creases; /* see creases.h */
} Wants;

#define ONLY_COUNTS ((Wants){.traps = TRAPS_UNUSED})

static inline Wants wants_traps(TrapUse use) { return (Wants){use, .inside.traps = use != TRAPS_UNUSED}; }

static inline bool wants_only_fate_of_inside(Wants wants) {
    return wants.traps == TRAPS_UNUSED && !wants.inside.cycles;
}

/* Slow points cost least in queries of about this size. */
enum { BEST_QUERY_SIZE = 9 * 2048 };

typedef struct {
    int count; /* of the worker's offsets */
    Wants wants;
    /* The unit of the offsets: the view's own pixel and stretch, or if the reference is at the view's centre,
     * a larger pixel and any stretch. */
    FloatExp pixel;
    Stretch stretch;
    int64_t limit;    /* no higher than the one that the sampler was made for */
    PixelRange range; /* that faded cell traps will be painted for */
    Monitor *monitor; /* that may stop it */
    /* NULL, or for each point whether it is known to be inside. Those cost nothing, but get no traps or
     * cycles. */
    const bool *known_inside;
} Query;
