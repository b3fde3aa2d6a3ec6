#include "base/system/process.h"

#include "base/system/paths.h"
#include "base/system/posix/posix.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ; /* NOLINT(readability-redundant-declaration): not every unistd.h has it */

#if ON_LINUX
#include <sys/prctl.h>

/* This still leads to the same program after a new build has replaced its file. */
static const Path own_program = {"/proc/self/exe"};

void remember_own_program(const char *name) { (void)name; }

/* Lists of processes would call it exe. */
static void take_own_name(void) { (void)prctl(PR_SET_NAME, "hadal"); }
#else
static Path own_program;

/* A name with no folder is looked for on the PATH again. */
void remember_own_program(const char *name) {
    char *whole = strchr(name, '/') ? realpath(name, NULL) : NULL;
    (void)snprintf(own_program.text, sizeof own_program.text, "%s", whole ? whole : name);
    free(whole);
}

static void take_own_name(void) {}
#endif

static pthread_mutex_t descriptors_lock = PTHREAD_MUTEX_INITIALIZER;

void hold_children_back(void) { pthread_mutex_lock(&descriptors_lock); }

bool keep_from_children(const int *descriptors, int count) {
    for (int k = 0; k < count; k++) (void)fcntl(descriptors[k], F_SETFD, FD_CLOEXEC);
    pthread_mutex_unlock(&descriptors_lock);
    return count;
}

bool pipe_open(int ends[2]) {
#if ON_LINUX
    return pipe2(ends, O_CLOEXEC) == 0; /* also safe from the forks of a program that uses the library */
#else
    hold_children_back();
    return keep_from_children(ends, pipe(ends) == 0 ? 2 : 0);
#endif
}

/* The functions from here to process_start return 0 or an error number. */
static int arrange_files(posix_spawn_file_actions_t *actions, const ProcessRequest *request) {
    int failure = request->folder ? posix_spawn_file_actions_addchdir_np(actions, request->folder) : 0;
    for (int k = STDIN_FILENO; !failure && k <= STDERR_FILENO; k++) {
        if (request->streams[k] == NO_STREAM)
            failure = posix_spawn_file_actions_addopen(actions, k, "/dev/null", O_RDWR, 0);
        else if (request->streams[k] != k)
            failure = posix_spawn_file_actions_adddup2(actions, request->streams[k], k);
    }
    return failure;
}

static int arrange_signals(posix_spawnattr_t *attributes, bool is_apart) {
    sigset_t none;
    (void)sigemptyset(&none);
    const int failure = posix_spawnattr_setsigmask(attributes, &none);
    return failure ? failure
                   : posix_spawnattr_setflags(attributes,
                                              POSIX_SPAWN_SETSIGMASK | (is_apart ? POSIX_SPAWN_SETSID : 0));
}

typedef struct {
    const ProcessRequest *request;
    pid_t process;
} Birth;

static int spawn(void *context) {
    Birth *birth = context;
    const ProcessRequest *request = birth->request;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure) return failure;
    if (!(failure = posix_spawnattr_init(&attributes))) {
        if (!(failure = arrange_files(&actions, request)) &&
            !(failure = arrange_signals(&attributes, request->is_apart)))
            failure = posix_spawnp(&birth->process, request->program ? request->program : own_program.text,
                                   &actions, &attributes, (char *const *)request->words, environ);
        (void)posix_spawnattr_destroy(&attributes);
    }
    (void)posix_spawn_file_actions_destroy(&actions);
    return failure;
}

bool process_start(Process *process, const ProcessRequest *request) {
    Birth birth = {request, 0};
    hold_children_back();
    const int failure = run_untied(spawn, &birth);
    (void)keep_from_children(NULL, 0);
    *process = (Process){.number = failure ? 0 : birth.process};
    return !(errno = failure);
}

static ProcessEnd end_from(int status) {
    return WIFSIGNALED(status) ? (ProcessEnd){128 + WTERMSIG(status), WTERMSIG(status)}
                               : (ProcessEnd){WEXITSTATUS(status), 0};
}

bool process_has_ended(Process *process, ProcessEnd *end) {
    int status;
    if (waitpid((pid_t)process->number, &status, WNOHANG) != process->number) return false;
    *process = (Process){0}, *end = end_from(status);
    return true;
}

ProcessEnd process_wait(Process *process) {
    int status;
    pid_t ended;
    while ((ended = waitpid((pid_t)process->number, &status, 0)) < 0 && errno == EINTR) continue;
    *process = (Process){0};
    return ended < 0 ? (ProcessEnd){-1, 0} : end_from(status);
}

void process_kill(const Process *process) {
    if (kill((pid_t)-process->number, SIGKILL) != 0) (void)kill((pid_t)process->number, SIGKILL);
}

const char *signal_name(int signal) { return strsignal(signal); }

void process_stand_back(void) {
    enum { NICENESS = 3 };
    (void)setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    take_own_name();
}

void process_end_family(void) {
    (void)kill(-getpid(), SIGKILL);
    _exit(EXIT_FAILURE);
}

bool variable_suggest(const char *name, const char *value) { return setenv(name, value, false) == 0; }

static bool is_set(const char *variable) { return *path_in_variable(variable).text; }

bool browser_open(const char *address) {
#ifdef __APPLE__
    const bool has_screen = !is_set("SSH_CONNECTION");
    const char *const programs[] = {getenv("BROWSER"), "open"};
#else
    const bool has_screen = is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
    const char *const programs[] = {getenv("BROWSER"), "xdg-open", "x-www-browser"};
#endif
    for (size_t k = 0; (has_screen || is_set("BROWSER")) && k < sizeof programs / sizeof *programs; k++) {
        const ProcessRequest request = {programs[k],
                                        (const char *const[]){programs[k], address, NULL},
                                        NULL,
                                        {NO_STREAM, NO_STREAM, NO_STREAM},
                                        true};
        if (programs[k] && process_start(&(Process){0}, &request)) return true;
    }
    return false;
}

const char *how_to_get_ffmpeg(void) { return "install it"; }
