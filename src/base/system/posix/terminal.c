#include "base/system/terminal.h"

#include "base/system/posix/posix.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

static const int STOPPING_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, 0};

static atomic_int caught_signal;
static sigset_t heeded;

bool terminal_start(int *count, char ***words) {
    if (*count) remember_own_program(**words);
    return true;
}

bool is_terminal(int descriptor) { return isatty(descriptor); }
void terminal_write(const char *text) { (void)fputs(text, stderr); }
bool has_window_of_its_own(void) { return false; }

static void send_again(int alarm) { (void)alarm, (void)kill(getpid(), caught_signal); }

/* The job may be where it cannot be stopped. */
static void on_signal(int number) {
    static const struct itimerval GRACE = {.it_value = {.tv_usec = 700000}};
    caught_signal = number;
    (void)sigaction(SIGALRM, &(struct sigaction){.sa_handler = send_again, .sa_flags = SA_RESTART}, NULL);
    (void)setitimer(ITIMER_REAL, &GRACE, NULL);
}

void interrupts_catch(void) {
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    (void)sigemptyset(&heeded);
    for (const int *number = STOPPING_SIGNALS; *number; number++) {
        struct sigaction before;
        /* Under nohup, or in the background of a script, some are to stay ignored. */
        if (sigaction(*number, NULL, &before) != 0 || before.sa_handler == SIG_IGN) continue;
        (void)sigaction(*number, &action, NULL);
        (void)sigaddset(&heeded, *number);
    }
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)signal(SIGPIPE, SIG_IGN);
}

bool was_interrupted(void) { return caught_signal; }

void end_if_interrupted(void) {
    if (caught_signal) (void)raise(caught_signal);
}

void interrupts_hold(void) { (void)pthread_sigmask(SIG_BLOCK, &heeded, NULL); }
void interrupt_await(void) { (void)sigwait(&heeded, &(int){0}); }
