/* What the threads of one job share: progress, cancellation and the first failure. */
#pragma once

#include "base/error.h"
#include "base/system/machine.h"

#include <stdatomic.h>
#include <stdint.h>

/* What the pixels of a job are expected to take. */
typedef struct {
    double seconds;        /* 0 if that is not known */
    bool is_least;         /* it may well be far more */
    int64_t limit;         /* of the iterations */
    int64_t cheaper_limit; /* one that would halve the time and blacken few points, or 0 */
} Forecast;

/* Where messages for the user go. Zero-initialised, it is nobody. */
typedef struct {
    hadal_warning *callback; /* any thread may call it */
    void *user;
} Listener;

void listener_tell(Listener listener, const char *format, ...) PRINTF_LIKE(2);

/* Zero-initialised, it reports to nobody. */
typedef struct {
    hadal_progress *callback;
    void *user;
    Forecast *forecast; /* NULL unless one is wanted, for it takes a little time */
    Listener warnings;
    const char *stage;
    int64_t total;
    _Atomic int64_t done;
    atomic_bool reporting, is_stopping, stopped;
    double next_report;
    Error error; /* why it stopped */
} Monitor;

/* A monitor for a part of the work, which reports no progress but stops when the whole does. */
Monitor monitor_within(Monitor *whole);

/* The same, but it also stops after so many seconds. It must not be moved. */
typedef struct {
    Monitor monitor;
    Monitor *whole;
    double end;
} TimedMonitor;

void timed_monitor_init(TimedMonitor *timed, Monitor *whole, double seconds);

/* Starts a stage of `total` units, or of unknown length if that is 0. Call it from one thread. */
void monitor_begin(Monitor *monitor, const char *stage, int64_t total);

/* A total for stages that use monitor_reach. */
enum { FINE_UNITS = 100000 };

/* Counts finished units, which may be 0. Returns false once the job has stopped. */
bool monitor_advance(Monitor *monitor, int64_t units);

/* For a stage that knows the share that is done better than its units. It never goes back. */
bool monitor_reach(Monitor *monitor, double share);

/* Call it from one thread, while no other reports. A stage that counts its progress keeps the forecast that
 * it began with. */
static inline void monitor_forecast(Monitor *monitor, Forecast forecast) {
    if (monitor->forecast && !monitor->total) *monitor->forecast = forecast;
}

/* The monitor may be NULL. */
static inline void monitor_warn(const Monitor *monitor, const char *message) {
    if (monitor) listener_tell(monitor->warnings, "%s", message);
}

/* Stops the job, unless an earlier failure did. */
void monitor_stop(Monitor *monitor, const Error *error);

/* Returns false, and gives the reason, if the job has stopped. */
bool monitor_check(const Monitor *monitor, Error *error);

/* For a thread that has just seen the job stop, while others may still run. */
#define fail_stopped(error) fail(error, "interrupted")

/* For loops over steps at some precision: true the more often the slower a step is. */
static inline bool monitor_is_due(int64_t step, int64_t bits) {
    enum { BITS_BETWEEN_POLLS = 1 << 20 };
    return (step * bits) % BITS_BETWEEN_POLLS < bits;
}

/* The monitor may be NULL. */
static inline bool monitor_poll(Monitor *monitor, int64_t step, int64_t bits) {
    return !monitor || !monitor_is_due(step, bits) || monitor_advance(monitor, 0);
}
