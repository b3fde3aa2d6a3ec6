/* Work that is made in parts by many threads, and handed on in order while later parts are being made. */
#pragma once

#include "base/memory/memory.h"
#include "base/threads/monitor.h"

typedef struct {
    int64_t bands; /* the number after the last */
    int parts;     /* in each band */
    int slots;     /* bands that may be under way at once; band k may use the caller's buffer k % slots */
    int threads;
    void *context;
    bool (*make)(void *context, int thread, int64_t band, int part, Error *error);
    bool (*emit)(void *context, int64_t band, Error *error); /* one at a time, in order; may be NULL */

    /* These may be left out. */
    bool (*is_wanted)(void *context, int64_t band); /* others are neither made nor emitted */
    bool (*is_stored)(void *context, int64_t band); /* these are emitted without being made */
    Bytes (*bytes_of)(void *context,
                      int64_t band); /* all that making a band gives, for another process to emit */
    bool (*resize)(void *context, int64_t band,
                   size_t bytes); /* those, there, if their count differs by band */
    int64_t first_band;
    int part_units; /* of the monitor's progress; 0 for 1 */
} Pipeline;

bool pipeline_makes(const Pipeline *pipeline, int64_t band);
bool pipeline_emit(const Pipeline *pipeline, int64_t band, Error *error);

static inline int64_t pipeline_part_units(const Pipeline *pipeline) {
    return pipeline->part_units ? pipeline->part_units : 1;
}

/* `requested`, or the number of processors if that is 0. */
int thread_count(int requested);

/* Enough slots that threads seldom wait for a slow part. */
int pipeline_slots(int parts, int threads);

/* Advances the monitor for each part that it makes. */
bool pipeline_run(const Pipeline *pipeline, Monitor *monitor, Error *error);

/* Work within one part, whose pieces may be made in any order. */
typedef struct {
    int count;
    void *context;
    bool (*make)(void *context, int thread, int piece, Error *error);
} Pieces;

/* For a pipeline's `make` alone. It makes the pieces, with the help of any threads that have no part. */
bool pipeline_share(const Pieces *pieces, Error *error);
