/* What a whole-orbit trap would see of the reference inside each skip, and how far a pixel can differ from
 * that. */
#pragma once

#include "base/threads/monitor.h"
#include "orbit/skips/skip_table.h"
#include "orbit/storage/orbit.h"
#include "trap/trap.h"

/* It covers the points after the skip's station and before its end. A pixel enters the approximation with an
 * offset of size T, counting what c adds; the logarithms are to be added to log2 T. */
typedef struct {
    double extreme; /* the least distance, or the greatest for reduce=max, in stored form */
    double sum, squares;
    double log_change;     /* the most that one distance can change */
    double log_total;      /* the most that their sum can change */
    double log_share;      /* the most that one distance can change, as a share of itself */
    double log_reach;      /* these bounds hold only while this stays below 0 */
    int64_t extreme_index; /* in the orbit */
    Complex extreme_point; /* as trap_point gives it */
} TrapSummary;

typedef struct {
    TrapList traps;
    int threads;
    Monitor *monitor;
} SummaryRequest;

/* An array to free: for skip s and trap t it has element s * traps.count + t. NULL if no trap needs one. */
bool summarize_traps(TrapSummary **summaries, const SummaryRequest *request, const SkipTable *table,
                     const Orbit *orbit, Error *error);
