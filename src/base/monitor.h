/* What the threads of one job share: progress, cancellation and the first failure. */
#pragma once

#include "base/error.h"

#include <stdatomic.h>
#include <stdint.h>

/* Zero-initialised, it reports to nobody. */
typedef struct {
    hadal_progress *callback;
    void *user;
    const char *stage;
    int64_t total;
    _Atomic int64_t done;
    atomic_bool reporting, stopped;
    double next_report;
    Error error; /* why it stopped; read it only once the threads have joined */
} Monitor;

double clock_seconds(void);

/* A monitor for a part of the work, which reports no progress but stops when the whole does. */
Monitor monitor_within(Monitor *whole);

/* Starts a stage of `total` units, or of unknown length if that is 0. Call it from one thread. */
void monitor_begin(Monitor *monitor, const char *stage, int64_t total);

/* Counts finished units, which may be 0. Returns false once the job has stopped. */
bool monitor_advance(Monitor *monitor, int64_t units);

/* Stops the job, unless an earlier failure did. */
void monitor_stop(Monitor *monitor, const Error *error);

/* Returns false, and gives the reason, if the job has stopped. */
bool monitor_check(const Monitor *monitor, Error *error);

/* For a thread that has just seen the job stop, while others may still run. */
#define fail_stopped(error) fail(error, "interrupted")

/* For loops over steps at some precision: looks at the monitor, which may be NULL, the more often the slower
 * a step is. */
static inline bool monitor_poll(Monitor *monitor, int64_t step, int64_t bits) {
    enum { BITS_BETWEEN_POLLS = 1 << 20 };
    return !monitor || (step * bits) % BITS_BETWEEN_POLLS >= bits || monitor_advance(monitor, 0);
}
