/* The shell and the processes of the machine that the tests run on. That is Linux, also when the tests were
 * built for Windows: Wine lets them start its programs. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <sys/types.h>

#if defined(_WIN32)
enum { HAS_POSIX = false, USES_LINUX = false, SIGKILL = 9 };
#elif defined(__linux__) && !defined(HADAL_PLAIN_POSIX)
enum { HAS_POSIX = true, USES_LINUX = true };
#else
enum { HAS_POSIX = true, USES_LINUX = false };
#endif

/* Its output goes to the files .out and .err. */
pid_t start_shell(const char *line);

bool has_ended(pid_t process);

/* The exit status, or 128 plus the signal. */
int await_status(pid_t process);

void send_signal(pid_t process, int signal);

/* For this program and for the shell. */
void set_variable(const char *name, const char *value);

/* As the shell spells it. */
const char *present_folder(void);
