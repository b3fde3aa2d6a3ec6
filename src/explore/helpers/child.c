#include "explore/helpers/child.h"

#include "base/files/confinement.h"
#include "base/files/path.h"
#include "base/memory/memory.h"
#include "base/threads/pipeline.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Children work in other folders, so the cache needs its whole path. */
static bool add_flag(Nursery *nursery, const Option *setting, const char *text, Error *error) {
    const char *place =
        setting == SETTING(CACHE) ? settings_cache(&(Settings){.cache = text, .cache_limit = 1}).place : NULL;
    char *here = place && *place != '/' && strcmp(place, "auto") != 0 ? get_current_dir_name() : NULL;
    const int length = asprintf(&nursery->flags[nursery->flag_count], "--%s=%s%s%s", setting->name,
                                here ? here : "", here ? "/" : "", text);
    free(here);
    return length < 0 ? fail_memory(error, "a flag") : ++nursery->flag_count;
}

bool nursery_init(Nursery *nursery, const Scene *scene, double bytes, Error *error) {
    static const double BYTES_IF_UNKNOWN = 8e9;
    const double room = memory_room();
    *nursery = (Nursery){.bytes = bytes > 0 ? bytes : isinf(room) ? BYTES_IF_UNKNOWN : room};
    Settings settings;
    bool ok = scene_resolve(scene, &settings, error);
    nursery->threads = thread_count(settings.threads);
    settings_clear(&settings);
    EACH_SETTING(setting) {
        if (ok && setting_section(setting) == SECTION_MACHINE && scene_given(scene, setting, 0))
            ok = add_flag(nursery, setting, scene_given(scene, setting, 0), error);
    }
    if (!ok) return false;
    /* Threads that spin while they wait would take the browser's processors. */
    if (setenv("OMP_WAIT_POLICY", "passive", false) != 0) return fail_memory(error, "the environment");
    const char *place = getenv("TMPDIR");
    if (!place || *place != '/') place = "/tmp";
    if (asprintf(&nursery->folder, "%s/hadal-explore-XXXXXX", place) < 0)
        return nursery->folder = NULL, fail_memory(error, "a folder's name");
    if (mkdtemp(nursery->folder)) return true;
    error_set(error, HADAL_FAILED, "cannot make a folder in '%s': %s; $TMPDIR names another place", place,
              strerror(errno));
    free(nursery->folder);
    return nursery->folder = NULL, false;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    (void)remove(path); /* what is left is only a temporary file */
    return 0;
}

void remove_folder(const char *path) {
    enum { OPEN_FOLDERS = 8 };
    (void)nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

void nursery_clear(Nursery *nursery, bool keeps_folder) {
    if (nursery->folder && !keeps_folder) remove_folder(nursery->folder);
    free(nursery->folder);
    for (int k = 0; k < nursery->flag_count; k++) free(nursery->flags[k]);
}

static int arrange_files(posix_spawn_file_actions_t *actions, const ChildRequest *request, int channel) {
    int failure = posix_spawn_file_actions_adddup2(actions, channel, STDIN_FILENO);
    if (!failure) failure = posix_spawn_file_actions_addchdir_np(actions, request->folder);
    if (!failure)
        failure = posix_spawn_file_actions_addopen(actions, STDOUT_FILENO,
                                                   request->output ? request->output : "/dev/null",
                                                   O_WRONLY | O_CREAT, 0600);
    if (!failure && request->log)
        failure =
            posix_spawn_file_actions_addopen(actions, STDERR_FILENO, request->log, O_WRONLY | O_CREAT, 0600);
    if (!failure && request->stream)
        failure = posix_spawn_file_actions_addopen(actions, STDERR_FILENO + 1, request->stream,
                                                   O_WRONLY | O_CREAT, 0600);
    return failure;
}

int spawn_apart(pid_t *process, const char *program, const posix_spawn_file_actions_t *actions,
                const char *const *words) {
    posix_spawnattr_t attributes;
    sigset_t none;
    (void)sigemptyset(&none);
    int failure = posix_spawnattr_init(&attributes);
    if (failure) return failure;
    failure = posix_spawnattr_setsigmask(&attributes, &none);
    if (!failure)
        failure = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK);
    if (!failure)
        failure = posix_spawnp(process, program, actions, &attributes, (char *const *)words, environ);
    (void)posix_spawnattr_destroy(&attributes);
    return failure;
}

static int spawn(pid_t *process, const Nursery *nursery, const ChildRequest *request, int channel) {
    char bytes[32], threads[32];
    (void)snprintf(bytes, sizeof bytes, "%.0f", nursery->bytes * request->memory_share);
    (void)snprintf(threads, sizeof threads, "--threads=%d", request->most_threads);
    const char *words[MOST_CHILD_WORDS + MOST_MACHINE_FLAGS + 5] = {"hadal", CHILD_WORD, bytes};
    int count = 3;
    for (const char *const *word = request->words; *word; word++) words[count++] = *word;
    for (int k = 0; k < nursery->flag_count; k++) words[count++] = nursery->flags[k];
    if (request->most_threads && request->most_threads < nursery->threads) words[count] = threads;
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure) return failure;
    failure = arrange_files(&actions, request, channel);
    if (!failure) failure = spawn_apart(process, "/proc/self/exe", &actions, words);
    (void)posix_spawn_file_actions_destroy(&actions);
    return failure;
}

bool child_start(Child *child, const Nursery *nursery, const ChildRequest *request, Error *error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail(error, "cannot make a channel to a process: %s", strerror(errno));
    const int failure = spawn(&child->process, nursery, request, ends[1]);
    (void)close(ends[1]);
    child->channel = ends[0];
    if (!failure) return true;
    (void)close(ends[0]);
    *child = (Child){0};
    return fail(error, "cannot start a process: %s", strerror(failure));
}

bool child_has_ended(Child *child, int *status) {
    if (!child->process || waitpid(child->process, status, WNOHANG) != child->process) return false;
    (void)close(child->channel);
    *child = (Child){0};
    return true;
}

void child_stop(Child *child) {
    if (!child->process) return;
    (void)kill(-child->process, SIGKILL);
    (void)waitpid(child->process, NULL, 0);
    (void)close(child->channel);
    *child = (Child){0};
}

bool child_confine(int64_t bytes, Error *error) {
    enum { NICENESS = 3 };
    forbid_named_files(SOUNDTRACK_NAME);
    /* The browser comes first, so that gestures stay fluent. */
    (void)setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    (void)prctl(PR_SET_NAME, "hadal"); /* or lists of processes would call it exe */
    return child_limit_memory(bytes, error);
}

bool child_is_over_limit(void) {
    enum { PROBE_BYTES = 1 << 20 };
    void *probe = mmap(NULL, PROBE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return probe == MAP_FAILED || munmap(probe, PROBE_BYTES) != 0;
}

bool child_limit_memory(int64_t bytes, Error *error) {
#ifdef HADAL_SANITIZED
    return (void)bytes, (void)error, true; /* its shadow alone is beyond any limit */
#else
    /* Stacks count in full, though they are hardly touched. An encoder has several for each processor. */
    enum { STACK_BYTES = 8 << 20, STACKS_A_PROCESSOR = 6 };
    const rlim_t most = (rlim_t)bytes + (rlim_t)STACK_BYTES * STACKS_A_PROCESSOR * (rlim_t)thread_count(0);
    /* The user's own limit still holds, and ours may rise again as far as that. */
    static struct rlimit given;
    return ((given.rlim_max || getrlimit(RLIMIT_DATA, &given) == 0) &&
            setrlimit(RLIMIT_DATA, &(struct rlimit){most < given.rlim_cur ? most : given.rlim_cur,
                                                    given.rlim_max}) == 0) ||
           fail(error, "cannot limit the memory: %s", strerror(errno));
#endif
}

static void *await_end_of_server(void *unused) {
    while (read(STDIN_FILENO, &(char){0}, 1) != 0 && errno == EINTR) continue;
    /* The server made this process the leader of a group, which holds any encoder. */
    (void)kill(-getpid(), SIGKILL);
    return unused;
}

bool child_watch_server(Error *error) {
    pthread_t thread;
    const int failure = pthread_create(&thread, NULL, await_end_of_server, NULL);
    if (!failure) (void)pthread_detach(thread);
    return !failure || fail(error, "cannot start a thread: %s", strerror(failure));
}
