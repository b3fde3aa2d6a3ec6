/* The approximations that a reference orbit offers, in a tree that is cut where the orbit dips towards 0.
 *
 * A station is an index of the orbit at which skips may start. A skip takes the step at the station as it is,
 * because that is where z stops being small against Z, and the steps from there to a later station as one
 * approximation. Deeper dips end longer skips, so the tree follows the orbit's periods. The table depends
 * neither on the view nor on the tolerance.
 */
#pragma once

#include "base/memory/array.h"
#include "orbit/skips/minibrot.h"

enum { NO_SKIP = -1, MOST_MINIBROTS = 12 };

typedef struct {
    int64_t length;                  /* with the step at the station; if it is 1, there is no approximation */
    int32_t end;                     /* the station that it arrives at */
    int32_t longer;                  /* the next longer skip from the same station, or NO_SKIP */
    int32_t first_half, second_half; /* the earlier skips that it joins; NO_SKIP for a shortest one */
    Approximation approx;
} Skip;

typedef struct {
    int64_t index;     /* in the orbit */
    Complex points[2]; /* there and next, so that a skip unpacks nothing */
    int32_t shortest;  /* its skip */
} Station;

/* Zeroed, it offers nothing. */
typedef struct {
    Station *stations; /* stations[station_count] is the orbit's end, and has no skip */
    Skip *skips;
    size_t station_capacity, skip_capacity;
    int32_t station_count, skip_count, minibrot_count;
    Minibrot minibrots[MOST_MINIBROTS]; /* that may hold pixels, each within the one before */
    Minibrot whole;                     /* the whole orbit as one period, if a skip covers it */
} SkipTable;

static inline size_t skip_table_bytes(const SkipTable *table) {
    return (size_t)table->station_count * sizeof(Station) + (size_t)table->skip_count * sizeof(Skip);
}

static inline void skip_table_clear(SkipTable *table) {
    ARRAY_FREE(table->stations, table->station_capacity);
    ARRAY_FREE(table->skips, table->skip_capacity);
    *table = (SkipTable){0};
}
