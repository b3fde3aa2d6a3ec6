#include "support/system/host.h"

#include "support/testing.h"

#include <limits.h>
#include <sys/wait.h>
#include <unistd.h>

pid_t start_shell(const char *line) {
    const pid_t process = fork();
    require(process >= 0, "cannot fork");
    if (process == 0) {
        /* A shell has its background jobs ignore SIGINT, and the program would respect that. */
        if (signal(SIGINT, SIG_DFL) != SIG_ERR && freopen(".out", "w", stdout) &&
            freopen(".err", "w", stderr))
            execl("/bin/sh", "sh", "-c", line, (char *)NULL);
        _exit(127);
    }
    return process;
}

bool has_ended(pid_t process) {
    siginfo_t news = {0};
    return waitid(P_PID, (id_t)process, &news, WEXITED | WNOHANG | WNOWAIT) != 0 || news.si_pid;
}

int await_status(pid_t process) {
    int status;
    require(waitpid(process, &status, 0) == process, "cannot wait");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void send_signal(pid_t process, int signal) { assert_int_equal(kill(process, signal), 0); }

void set_variable(const char *name, const char *value) { assert_int_equal(setenv(name, value, 1), 0); }

const char *present_folder(void) {
    char here[PATH_MAX];
    assert_non_null(getcwd(here, sizeof here));
    return text_of("%s", here);
}
