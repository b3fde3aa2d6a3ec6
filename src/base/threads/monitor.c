#include "base/threads/monitor.h"

#include <stdarg.h>
#include <stdio.h>

static const double REPORT_INTERVAL = 0.05;

void listener_tell(Listener listener, const char *format, ...) {
    if (!listener.callback) return;
    char message[8192]; /* room for the longest path */
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    listener.callback(listener.user, message);
}

static bool whole_goes_on(void *whole, const char *stage, double share) {
    (void)stage, (void)share;
    return monitor_advance(whole, 0);
}

Monitor monitor_within(Monitor *whole) {
    return (Monitor){.callback = whole_goes_on, .user = whole, .warnings = whole->warnings};
}

static bool has_time_left(void *user, const char *stage, double share) {
    const TimedMonitor *timed = user;
    return whole_goes_on(timed->whole, stage, share) && clock_seconds() < timed->end;
}

void timed_monitor_init(TimedMonitor *timed, Monitor *whole, double seconds) {
    *timed = (TimedMonitor){{.callback = has_time_left, .user = timed, .warnings = whole->warnings},
                            whole,
                            clock_seconds() + seconds};
}

void monitor_begin(Monitor *monitor, const char *stage, int64_t total) {
    monitor->stage = stage;
    monitor->total = total;
    monitor->done = 0;
    monitor->next_report = 0;
    (void)monitor_advance(monitor, 0);
}

bool monitor_advance(Monitor *monitor, int64_t units) {
    const int64_t done = atomic_fetch_add(&monitor->done, units) + units;
    if (monitor->callback && !atomic_exchange(&monitor->reporting, true)) {
        const double now = clock_seconds();
        if (now >= monitor->next_report) {
            monitor->next_report = now + REPORT_INTERVAL;
            const double share = monitor->total ? (double)done / (double)monitor->total : -1;
            if (!monitor->callback(monitor->user, monitor->stage, share))
                monitor_stop(monitor, &(Error){HADAL_FAILED, "interrupted"});
        }
        monitor->reporting = false;
    }
    return !monitor->stopped;
}

bool monitor_reach(Monitor *monitor, double share) {
    const int64_t done = (int64_t)((share < 1 ? share : 1) * (double)monitor->total);
    return monitor_advance(monitor, done > monitor->done ? done - monitor->done : 0);
}

void monitor_stop(Monitor *monitor, const Error *error) {
    /* Whoever sees that it has stopped must find the reason written. */
    if (atomic_exchange(&monitor->is_stopping, true)) {
        while (!monitor->stopped) continue;
        return;
    }
    monitor->error = *error;
    monitor->stopped = true;
}

bool monitor_check(const Monitor *monitor, Error *error) {
    if (!monitor->stopped) return true;
    *error = monitor->error;
    return false;
}
