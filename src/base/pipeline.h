/* Work that is made in parts by many threads, and handed on in order while later parts are being made. */
#pragma once

#include "base/monitor.h"

typedef struct {
    int64_t bands;
    int parts; /* in each band */
    int slots; /* bands that may be under way at once; band k may use the caller's buffer k % slots */
    int threads;
    void *context;
    bool (*make)(void *context, int thread, int64_t band, int part, Error *error);
    bool (*emit)(void *context, int64_t band, Error *error); /* one at a time, in order; may be NULL */
} Pipeline;

/* `requested`, or the number of processors if that is 0. */
int thread_count(int requested);

/* Enough slots that threads seldom wait for a slow part. */
int pipeline_slots(int parts, int threads);

/* Advances the monitor by one for each part. */
bool pipeline_run(const Pipeline *pipeline, Monitor *monitor, Error *error);
