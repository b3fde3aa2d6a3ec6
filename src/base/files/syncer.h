/* A thread that syncs a large file while it is being written, which leaves little for the last sync to wait
 * for. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* Zero-initialised, it is idle. It must not be moved while it works. */
typedef struct {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool has_thread, is_wanted, is_finished;
    int descriptor, failure;
} Syncer;

/* Starts a sync, unless one is under way. */
void syncer_nudge(Syncer *syncer, int descriptor);

/* Waits for it. Returns 0, or the errno of the first sync that failed: a later one would not report that
 * again. */
int syncer_finish(Syncer *syncer);
