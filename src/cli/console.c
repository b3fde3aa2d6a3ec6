#include "cli/console.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static atomic_int caught_signal;

static struct {
    bool enabled, drawn, hushed;
    double job_start, stage_start, first_share;
    const char *stage;
} bar;

static void on_signal(int number) { caught_signal = number; }

void console_start(void) {
    static const int stopping[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t k = 0; k < COUNT_OF(stopping); k++) {
        struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)},
                         before;
        /* Under nohup, or in the background of a script, some are to stay ignored. */
        if (sigaction(stopping[k], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            (void)sigaction(stopping[k], &action, NULL);
    }
    /* These become write errors, which name their cause. */
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)signal(SIGPIPE, SIG_IGN);
    bar.enabled = !bar.hushed && isatty(STDERR_FILENO);
    bar.job_start = clock_seconds();
}

Duration duration(double seconds) {
    Duration result;
    const long whole = (long)(seconds + 0.5);
    if (seconds < 99.5)
        (void)snprintf(result.text, sizeof result.text, "%.*f s", seconds < 10 ? 2 : 0, seconds);
    else if (whole < 3600)
        (void)snprintf(result.text, sizeof result.text, "%d min %02d s", (int)(whole / 60),
                       (int)(whole % 60));
    else
        (void)snprintf(result.text, sizeof result.text, "%d h %02d min", (int)(whole / 3600),
                       (int)(whole / 60 % 60));
    return result;
}

static void draw_bar(const char *stage, double share) {
    static const char FULL[] = "##############################";
    static const double QUIET_SECONDS = 0.2;
    const double now = clock_seconds();
    if (stage != bar.stage) bar.stage = stage, bar.stage_start = now, bar.first_share = share;
    if (now - bar.job_start < QUIET_SECONDS) return;
    bar.drawn = true;
    if (share <= bar.first_share) {
        (void)fprintf(stderr, "\r%-9s %s\033[K", stage, duration(now - bar.stage_start).text);
        return;
    }
    const int width = (int)sizeof FULL - 1;
    const double left = (now - bar.stage_start) * (1 - share) / (share - bar.first_share);
    (void)fprintf(stderr, "\r%-9s [%-*.*s] %3.0f%%  %s left\033[K", stage, width, (int)(share * width), FULL,
                  100 * share, duration(left).text);
}

static bool on_progress(void *user, const char *stage, double share) {
    (void)user;
    if (bar.enabled) draw_bar(stage, share);
    return !caught_signal;
}

Monitor console_monitor(void) { return (Monitor){.callback = on_progress}; }

void console_hush(void) { bar.hushed = true; }

void console_fail(const char *message) {
    bar.hushed = false;
    console_say("%s", message);
}

void console_say(const char *format, ...) {
    if (bar.hushed) return;
    va_list arguments;
    va_start(arguments, format);
    (void)fputs(bar.drawn ? "\r\033[Khadal: " : "hadal: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    bar.drawn = false;
}

void console_finish(void) {
    if (caught_signal) (void)raise(caught_signal);
}
