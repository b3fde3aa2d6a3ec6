#include "base/system/terminal.h"

#include "base/system/machine.h"
#include "base/system/windows/win32.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static atomic_bool has_interrupt, is_held;
static UINT former_code_page;

/* The C library splits the command line, but no header declares its call for that. */
int __wgetmainargs(int *count, wchar_t ***words, wchar_t ***variables, int expands, int *mode); /* NOLINT */

/* A word may be a coordinate of any length. */
static bool take_words(int *count, char ***words) {
    wchar_t **wide = NULL, **variables;
    (void)__wgetmainargs(count, &wide, &variables, false, &(int){0});
    bool ok = wide && (*words = calloc((size_t)*count + 1, sizeof **words));
    for (int k = 0; ok && k < *count; k++) {
        const int bytes = WideCharToMultiByte(CP_UTF8, 0, wide[k], -1, NULL, 0, NULL, NULL);
        ok = ((*words)[k] = malloc((size_t)bytes)) &&
             WideCharToMultiByte(CP_UTF8, 0, wide[k], -1, (*words)[k], bytes, NULL, NULL);
    }
    return ok;
}

/* The console outlasts the program, and belongs to the shell. */
static void give_console_back(void) {
    (void)fflush(stdout), (void)fflush(stderr);
    if (former_code_page && former_code_page != CP_UTF8) (void)SetConsoleOutputCP(former_code_page);
}

bool terminal_start(int *count, char ***words) {
    DWORD mode;
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (!is_terminal(descriptor)) (void)_setmode(descriptor, O_BINARY);
    if (GetConsoleMode(handle_of(STDERR_FILENO), &mode))
        (void)SetConsoleMode(handle_of(STDERR_FILENO), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    /* Without a buffer, the bytes of one letter would reach the console apart. */
    (void)setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
    if (is_terminal(STDOUT_FILENO) || is_terminal(STDERR_FILENO)) {
        former_code_page = GetConsoleOutputCP();
        (void)SetConsoleOutputCP(CP_UTF8);
    }
    return atexit(give_console_back) == 0 && take_words(count, words);
}

bool is_terminal(int descriptor) {
    return descriptor >= 0 && GetConsoleMode(handle_of(descriptor), &(DWORD){0});
}

bool has_window_of_its_own(void) {
    return is_terminal(STDERR_FILENO) && GetConsoleProcessList((DWORD[2]){0}, 2) == 1;
}

static _Noreturn void end_as_interrupted(void) {
    give_console_back();
    (void)TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
    abort();
}

/* It runs on a thread of its own. If the window is being closed, the process ends when this returns. */
static BOOL WINAPI on_request_to_stop(DWORD kind) {
    static const double GRACE_SECONDS = 0.7, SECONDS_TO_CLOSE = 4;
    (void)kind;
    if (!atomic_exchange(&has_interrupt, true)) nap(is_held ? SECONDS_TO_CLOSE : GRACE_SECONDS);
    end_as_interrupted();
}

void interrupts_catch(void) { (void)SetConsoleCtrlHandler(on_request_to_stop, TRUE); }
bool was_interrupted(void) { return has_interrupt && !is_held; }

void end_if_interrupted(void) {
    if (was_interrupted()) end_as_interrupted();
}

void interrupts_hold(void) { is_held = true; }

void interrupt_await(void) {
    static const double NAP_SECONDS = 0.05;
    while (!has_interrupt) nap(NAP_SECONDS);
}
