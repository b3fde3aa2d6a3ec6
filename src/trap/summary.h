/* What a whole-orbit trap would see of the reference inside each skip, and how far a pixel can differ from
 * that. */
#pragma once

#include "orbit/skip_table.h"
#include "trap/trap.h"

/* It covers the points after the skip's station and before its end. A pixel enters the run with an offset of
 * size T, counting what c adds; the logarithms are to be added to log2 T. */
typedef struct {
    double extreme; /* the least distance, or the greatest for reduce=max, in stored form */
    double sum, squares;
    double log_change;     /* the most that one distance can change */
    double log_total;      /* the most that their sum can change */
    double log_share;      /* the most that one distance can change, as a share of itself */
    double log_reach;      /* these bounds hold only while this stays below 0 */
    int32_t extreme_index; /* in the orbit */
} TrapSummary;

/* An array to free: for skip s and trap t it has element s * traps.count + t. NULL if no trap needs one. */
bool summarize_traps(TrapSummary **summaries, TrapList traps, const SkipTable *table, const Orbit *orbit,
                     int power, int threads, Error *error);
