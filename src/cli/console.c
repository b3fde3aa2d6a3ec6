#include "cli/console.h"

#include "base/system/files.h"
#include "base/system/terminal.h"
#include "base/text/number.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static struct {
    int drawn; /* the width of the bar */
    bool is_terminal, hushed, quiet, gave_up, records;
    int record_file;
    double start, patience;
    double told_at, told_end; /* when the user last heard of the job's end, and when that was to be */
    Outlook outlook;
} console;

void console_start(void) {
    interrupts_catch();
    console.is_terminal = is_terminal(STDERR_FILENO);
    console.start = clock_seconds();
}

/* Spaces cover the last one, as not every terminal knows the escape for that. */
static void replace_bar(const char *bar) {
    char line[256];
    (void)snprintf(line, sizeof line, "\r%-*s%s", console.drawn, bar, *bar ? "" : "\r");
    if (*bar || console.drawn) terminal_write(line);
    console.drawn = (int)strlen(bar);
}

static void draw_bar(const Outlook *outlook) {
    static const char FULL[] = "##############################";
    const int width = (int)sizeof FULL - 1;
    const double left = outlook_seconds_left(outlook);
    char bar[200];
    if (left < 0 || outlook->share < 0)
        (void)snprintf(bar, sizeof bar, "%-9s %s", outlook->stage,
                       duration(outlook->now - outlook->stage_start).text);
    else
        (void)snprintf(bar, sizeof bar, "%-9s [%-*.*s] %3.0f%%  %s left", outlook->stage, width,
                       (int)(outlook->share * width), FULL, 100 * outlook->share, duration(left).text);
    replace_bar(bar);
}

/* Once; and where there is no bar, again whenever that has turned out far wrong. */
static void tell_of_long_job(const Outlook *outlook) {
    static const double FIRST_WORD = 2.3, SHORT_REST = 1, LEAST_PAUSE = 5, FAR_WRONG = 1.7;
    const double spent = outlook->now - console.start, left = outlook_seconds_left(outlook);
    if (spent < FIRST_WORD || (left >= 0 && left < SHORT_REST) || console.patience) return;
    const double end = spent + (left < 0 ? 0 : left);
    const bool was_wrong = end > FAR_WRONG * console.told_end || FAR_WRONG * end < console.told_end;
    if (console.told_at && (console.is_terminal || !was_wrong || spent < LEAST_PAUSE + 1.5 * console.told_at))
        return;
    console.told_at = spent, console.told_end = end;
    console_say("%s", outlook_sentence(outlook, "will", spent).text);
}

/* Each record has the same length, and covers the last. */
static void record(const Outlook *outlook) {
    char text[160];
    memset(text, ' ', sizeof text);
    const int length =
        snprintf(text, sizeof text, "{\"stage\":\"%.32s\",\"share\":%s,\"secondsLeft\":%s}", outlook->stage,
                 format_json(outlook->share).text, format_json(outlook_seconds_left(outlook)).text);
    text[length] = ' ';
    console.records = file_write_at(console.record_file, text, sizeof text, 0);
}

static bool on_progress(void *user, const char *stage, double share) {
    static const double SECONDS_WITHOUT_BAR = 0.2;
    (void)user;
    const double now = clock_seconds();
    outlook_update(&console.outlook, stage, share, now);
    if (console.records && stage) {
        record(&console.outlook);
    } else if (!console.hushed && !console.quiet && stage) {
        tell_of_long_job(&console.outlook);
        if (console.is_terminal && now - console.start > SECONDS_WITHOUT_BAR) draw_bar(&console.outlook);
    }
    console.gave_up = console.patience && now - console.start > console.patience;
    return !was_interrupted() && !console.gave_up;
}

Monitor console_monitor(void) {
    const bool is_heard = !console.hushed && (!console.quiet || console.patience);
    return (Monitor){.callback = on_progress,
                     .forecast = is_heard ? &console.outlook.forecast : NULL,
                     .warnings = CONSOLE_WARNINGS};
}

Outlook *console_outlook(void) { return &console.outlook; }

void console_give_up_after(double seconds) { console.patience = seconds; }

bool console_answers_for_the_rest(void) {
    if (!console.gave_up || was_interrupted()) return false;
    console_answer("%s", outlook_sentence(&console.outlook, "would", clock_seconds() - console.start).text);
    return true;
}

void console_record_progress(const char *path) {
    console.records = (console.record_file = file_open(path, TO_WRITE | TO_CREATE | TO_KEEP_OWN)) >= 0;
}

void console_hush(void) { console.hushed = true; }
void console_quieten(void) { console.quiet = true; }

static void print_line(const char *opening, const char *format, va_list arguments) {
    char line[1 << 13]; /* room for the longest path */
    const size_t start = (size_t)snprintf(line, sizeof line, "hadal: %s", opening);
    (void)vsnprintf(line + start, sizeof line - start - 1, format, arguments);
    memcpy(line + strlen(line), "\n", 2);
    replace_bar("");
    terminal_write(line);
}

void console_say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!console.hushed && !console.quiet) print_line("", format, arguments);
    va_end(arguments);
}

void console_warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!console.hushed) print_line("warning: ", format, arguments);
    va_end(arguments);
}

void console_answer(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("", format, arguments);
    va_end(arguments);
}

void console_fail(const char *message) { console_answer("%s", message); }

void console_finish(void) {
    replace_bar("");
    end_if_interrupted();
}
