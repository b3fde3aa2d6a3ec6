/* The user's side of a running job: messages, the progress bar and Ctrl-C. */
#pragma once

#include "cli/outlook.h"

/* From now on, Ctrl-C stops the job at its next report, so that it can clean up. */
void console_start(void);

/* Draws a bar if standard error is a terminal, and says how long a long job will take. */
Monitor console_monitor(void);
Outlook *console_outlook(void);

/* For a job that is only to be estimated: its monitor stops it after so many seconds. If it has, the second
 * call says what is known of the time, and returns true. */
void console_give_up_after(double seconds);
bool console_answers_for_the_rest(void);

/* A line on standard error, after "hadal: ". --quiet drops only the first kind. */
void console_say(const char *format, ...) PRINTF_LIKE(1);
void console_warn(const char *format, ...) PRINTF_LIKE(1);
void console_answer(const char *format, ...) PRINTF_LIKE(1);
void console_fail(const char *message);

/* The first two, for code that does not know of the console. */
static inline void console_hear_note(void *unused, const char *message) {
    (void)unused, console_say("%s", message);
}
static inline void console_hear_warning(void *unused, const char *message) {
    (void)unused, console_warn("%s", message);
}
#define CONSOLE_NOTES ((Listener){console_hear_note, NULL})
#define CONSOLE_WARNINGS ((Listener){console_hear_warning, NULL})

void console_quieten(void);

/* Keeps the progress as JSON in that file, and says nothing of how long the job takes. */
void console_record_progress(const char *path);

/* For a process that only helps: it says nothing but its failures. */
void console_hush(void);

/* If a signal stopped the job, ends the process by that signal, as a shell expects. */
void console_finish(void);
