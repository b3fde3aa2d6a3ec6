#include "base/system/terminal.h"

#include "base/system/machine.h"
#include "base/system/windows/win32.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static atomic_bool has_interrupt, is_held;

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

bool terminal_start(int *count, char ***words) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (!is_terminal(descriptor)) (void)_setmode(descriptor, O_BINARY);
    return take_words(count, words);
}

/* A console would read bytes in its own code page. */
void terminal_write(const char *text) {
    wchar_t wide[2 * sizeof(Path)];
    const int length =
        is_terminal(STDERR_FILENO) ? MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, ARRAYSIZE(wide)) : 0;
    if (length)
        (void)WriteConsoleW(handle_of(STDERR_FILENO), wide, (DWORD)length - 1, &(DWORD){0}, NULL);
    else
        (void)fputs(text, stderr), (void)fflush(stderr);
}

bool is_terminal(int descriptor) {
    return descriptor >= 0 && GetConsoleMode(handle_of(descriptor), &(DWORD){0});
}

bool has_window_of_its_own(void) {
    return is_terminal(STDERR_FILENO) && GetConsoleProcessList((DWORD[2]){0}, 2) == 1;
}

static _Noreturn void end_as_interrupted(void) {
    (void)fflush(stdout);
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
