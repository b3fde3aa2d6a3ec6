/* Computing a reference orbit and its skip table.
 *
 * One thread takes the steps, or reads them from the cache, and finds where the orbit ends. Another packs the
 * points, builds the table and writes to the cache meanwhile. The result depends on neither the threads nor
 * the cache. */
#pragma once

#include "orbit/arithmetic/stepper.h"
#include "orbit/skips/skip_table.h"
#include "orbit/tracing/request.h"

typedef struct {
    StepTally computed; /* if it has disagreed, all was computed again in MPFR */
    int64_t cached_steps;
    double table_seconds; /* that the steps did not hide */
} TraceTally;

typedef struct {
    char text[48];
} ArithmeticText;

/* What gave the steps, such as "columns+limbs+mpfr" or "cache". */
ArithmeticText trace_arithmetic(const TraceTally *traced);

/* The precision of each step follows the size that a pixel has reached there. `table` may be NULL. Clear both
 * even on failure. */
bool orbit_trace(Orbit *orbit, SkipTable *table, const OrbitRequest *request, Monitor *monitor,
                 TraceTally *tally, Error *error);

static inline size_t traced_bytes(const Orbit *orbit, const SkipTable *table) {
    return orbit_bytes(orbit) + (table ? skip_table_bytes(table) : 0);
}

/* How far a Julia point's gain may fall without its being attracted: LOG_OF_ZERO if the set has no attractor
 * that shows within `limit` steps. */
bool julia_fall(const View *view, int64_t limit, OrbitMeans means, double *log_fall, Monitor *monitor,
                Error *error);
