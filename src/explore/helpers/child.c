#include "explore/helpers/child.h"

#include "base/files/confinement.h"
#include "base/files/folder.h"
#include "base/memory/memory.h"
#include "base/threads/pipeline.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Children work in other folders, so the cache needs its whole path. */
static bool add_flag(Nursery *nursery, const Option *setting, const char *text, Error *error) {
    const char *place =
        setting == SETTING(CACHE) ? settings_cache(&(Settings){.cache = text, .cache_limit = 1}).place : NULL;
    char *here = place && !path_is_absolute(place) && strcmp(place, "auto") != 0 ? path_resolve(".") : NULL;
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
    if (!variable_suggest("OMP_WAIT_POLICY", "passive")) return fail_memory(error, "the environment");
    char name[sizeof "hadal-explore-" + sizeof(UniqueName)];
    (void)snprintf(name, sizeof name, "hadal-explore-%s", unique_name().text);
    const Path place = user_folder(FOR_TEMPORARY_FILES), folder = path_within(place.text, name);
    if (folder_make(folder.text, TO_KEEP_OWN)) return nursery->folder = folder, true;
    return fail(error, "cannot make a folder in '%s': %s; %s names another place", place.text,
                strerror(errno), user_folder_variable(FOR_TEMPORARY_FILES));
}

void nursery_clear(Nursery *nursery, bool keeps_folder) {
    if (*nursery->folder.text && !keeps_folder) remove_folder(nursery->folder.text);
    for (int k = 0; k < nursery->flag_count; k++) free(nursery->flags[k]);
}

static bool open_stream(const ChildRequest *request, const char *name, int *stream) {
    return !name || (*stream = file_open(path_within(request->folder, name).text,
                                         TO_WRITE | TO_CREATE | TO_KEEP_OWN)) >= 0;
}

/* Returns 0 or an error number. */
static int spawn(Process *process, const Nursery *nursery, const ChildRequest *request, int channel) {
    char bytes[32], threads[32];
    (void)snprintf(bytes, sizeof bytes, "%.0f", nursery->bytes * request->memory_share);
    (void)snprintf(threads, sizeof threads, "--threads=%d", request->most_threads);
    const char *words[MOST_CHILD_WORDS + MOST_MACHINE_FLAGS + 5] = {"hadal", CHILD_WORD, bytes};
    int count = 3;
    for (const char *const *word = request->words; *word; word++) words[count++] = *word;
    for (int k = 0; k < nursery->flag_count; k++) words[count++] = nursery->flags[k];
    if (request->most_threads && request->most_threads < nursery->threads) words[count] = threads;
    ProcessRequest start = {NULL, words, request->folder, {channel, NO_STREAM, STDERR_FILENO}, true};
    int *output = &start.streams[STDOUT_FILENO], *log = &start.streams[STDERR_FILENO];
    const int failure = open_stream(request, request->output, output) &&
                                open_stream(request, request->log, log) && process_start(process, &start)
                            ? 0
                            : errno;
    if (*output >= 0) (void)close(*output);
    if (*log >= 0 && *log != STDERR_FILENO) (void)close(*log);
    return failure;
}

bool child_start(Child *child, const Nursery *nursery, const ChildRequest *request, Error *error) {
    int ends[2];
    if (!channel_open(ends)) return fail(error, "cannot make a channel to a process: %s", strerror(errno));
    const int failure = spawn(&child->process, nursery, request, ends[0]);
    (void)close(ends[0]);
    child->channel = ends[1];
    if (!failure) return true;
    (void)close(ends[1]);
    *child = (Child){0};
    return fail(error, "cannot start a process: %s", strerror(failure));
}

bool child_has_ended(Child *child, ProcessEnd *end) {
    if (!child->process.number || !process_has_ended(&child->process, end)) return false;
    (void)close(child->channel);
    *child = (Child){0};
    return true;
}

void child_stop(Child *child) {
    if (!child->process.number) return;
    process_kill(&child->process);
    (void)process_wait(&child->process);
    (void)close(child->channel);
    *child = (Child){0};
}

bool child_confine(int64_t bytes, Error *error) {
    forbid_named_files(SOUNDTRACK_NAME);
    /* The browser comes first, so that gestures stay fluent. */
    process_stand_back();
    return child_limit_memory(bytes, error);
}

bool child_is_over_limit(void) {
    void *probe = pages_map(HUGE_PAGE);
    if (probe) pages_unmap(probe, HUGE_PAGE);
    return !probe;
}

bool child_limit_memory(int64_t bytes, Error *error) {
    /* An encoder has several threads for each processor. */
    enum { THREADS_A_PROCESSOR = 6 };
    return memory_limit((size_t)bytes, THREADS_A_PROCESSOR * thread_count(0)) ||
           fail(error, "cannot limit the memory: %s", strerror(errno));
}

static void *await_end_of_server(void *unused) {
    while (read(STDIN_FILENO, &(char){0}, 1) < 0 && errno == EINTR) continue;
    (void)unused, process_end_family(); /* which holds any encoder */
}

bool child_watch_server(Error *error) {
    pthread_t thread;
    const int failure = pthread_create(&thread, NULL, await_end_of_server, NULL);
    if (!failure) (void)pthread_detach(thread);
    return !failure || fail(error, "cannot start a thread: %s", strerror(failure));
}
