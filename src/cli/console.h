/* The user's side of a running job: messages, the progress bar and Ctrl-C. */
#pragma once

#include "base/monitor.h"

/* From now on, a signal stops the job at its next report, so that it can clean up. A second one ends it at
 * once. */
void console_start(void);

/* Draws a bar if standard error is a terminal. */
Monitor console_monitor(void);

/* A line on standard error, after "hadal: ". */
void console_say(const char *format, ...) PRINTF_LIKE(1);

/* For a process that only helps: it says nothing but its failures. */
void console_hush(void);
void console_fail(const char *message);

/* If a signal stopped the job, ends the process by that signal, as a shell expects. */
void console_finish(void);

typedef struct {
    char text[32];
} Duration;

/* Such as "0.42 s", "12 s" or "3 h 05 min". */
Duration duration(double seconds);
