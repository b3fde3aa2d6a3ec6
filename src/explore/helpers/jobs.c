#include "explore/helpers/jobs.h"

#include "base/files/output_file.h"
#include "base/files/path.h"
#include "base/files/text_file.h"
#include "base/hash.h"
#include "format/location/scene_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define SCENE_NAME "scene.toml"
#define LOG_NAME "log"
#define PROGRESS_NAME "progress"
#define MAP_NAME "map"

/* All that the page may choose. None of these flags takes a path. */
static const struct {
    const char *name, *formats, *flags;
} COMMANDS[] = {{"locate", "toml", "dive seed end character unskew no-bulb"},
                {"convert", "toml kfr f3.toml", ""},
                {"render", "png jpg tif exr", ""},
                {"zoom", "mp4 webm mkv mov gif y4m", "codec quality"}};

enum { MOST_FLAGS = 6, FLAG_BYTES = 64 };

typedef struct {
    Job job;
    const char *words[MOST_CHILD_WORDS];
    char flags[MOST_FLAGS][FLAG_BYTES];
    Scene *scene;
} Order;

static Path job_path(const Jobs *jobs, const Job *job, const char *name) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%" PRId64 "/%s", jobs->nursery->folder, job->number,
                   name);
    return path;
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool is_listed(const char *word, const char *words) {
    return *word && !strchr(word, ' ') && is_among_words(word, words);
}

static bool read_order(Order *order, json_t *request, Error *error) {
    int row;
    if (!choose_name(NAMES_OF(COMMANDS), "job", text_at(request, "command"), &row, error)) return false;
    const char *format = text_at(request, "format");
    if (!is_listed(format, COMMANDS[row].formats))
        return reject(error, "the format %s is not one of: %s", quoted(format).text, COMMANDS[row].formats);
    (void)snprintf(order->job.output, sizeof order->job.output, "hadal.%s", format);
    const bool estimates = json_is_true(json_object_get(request, "estimate"));
    const bool previews = json_is_true(json_object_get(request, "preview")) && strcmp(format, "y4m") == 0;
    order->job.kind = estimates                                   ? JOB_ESTIMATE
                      : previews                                  ? JOB_PREVIEW
                      : strcmp(COMMANDS[row].name, "locate") == 0 ? JOB_SEARCH
                                                                  : JOB_SAVE;
    const char **word = order->words;
    *word++ = COMMANDS[row].name, *word++ = SCENE_NAME, *word++ = "-o",
    *word++ = order->job.kind == JOB_PREVIEW ? STREAM_NAME : order->job.output;
    if (order->job.kind == JOB_PREVIEW) *word++ = "--timeline=" STREAM_NAME, *word++ = "--map=../" MAP_NAME;
    if (estimates) *word++ = "--dry-run";
    json_t *flags = json_object_get(request, "flags");
    int count = 0;
    for (void *at = json_object_iter(flags); at; at = json_object_iter_next(flags, at), count++) {
        const char *name = json_object_iter_key(at);
        if (count == MOST_FLAGS || !is_listed(name, COMMANDS[row].flags))
            return reject(error, "the page cannot give %s to %s", quoted(name).text, COMMANDS[row].name);
        if (snprintf(order->flags[count], FLAG_BYTES, "--%s=%s", name, text_at(flags, name)) >= FLAG_BYTES)
            return reject(error, "%s: the value is too long", name);
        *word++ = order->flags[count];
    }
    return (order->scene = hadal_scene_new())
               ? json_to_scene(json_object_get(request, "scene"), order->scene, error)
               : fail_memory(error, "a scene");
}

static bool is_running(Job *job) { return job->child.process && !child_has_ended(&job->child, &job->status); }

static bool has_output(Job *job) {
    return !is_running(job) && job->status == 0 && job->kind != JOB_ESTIMATE && job->kind != JOB_PREVIEW;
}

static void remove_job(const Jobs *jobs, Job *job) {
    child_stop(&job->child);
    remove_folder(job_path(jobs, job, "").text);
    *job = (Job){0};
}

static bool find_room(Jobs *jobs, JobKind kind, Job **place, Error *error) {
    int files = 0;
    for (Job *job = jobs->jobs; job < jobs->jobs + MOST_JOBS; job++) {
        const bool is_alike = job->number && job->kind == kind;
        if (is_alike && kind == JOB_SAVE && is_running(job))
            return reject(error, "another file is being made; wait for it, or cancel it");
        if (is_alike && kind != JOB_SAVE) remove_job(jobs, job);
        files += job->number && job->kind == JOB_SAVE;
        if (!job->number) *place = job;
    }
    return kind != JOB_SAVE || files < MOST_JOBS - JOB_SAVE ||
           reject(error, "the explorer holds %d files already; dismiss one that you have saved", files);
}

static bool write_scene(const char *path, const Scene *scene, Error *error) {
    OutputFile file = {0};
    char *text = NULL;
    const bool ok = scene_file_text(scene, &text, error) && output_open(&file, path, error) &&
                    output_write(&file, text, strlen(text), error) && output_commit(&file, 1, error);
    output_clear(&file);
    free(text);
    return ok;
}

static Path shared_path(const Jobs *jobs, const char *name) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", jobs->nursery->folder, name);
    return path;
}

/* Maps would pile up otherwise. */
static void forget_other_map(Jobs *jobs, const Scene *scene) {
    uint64_t hash = 0;
    EACH_SETTING(setting) {
        for (const char *at = setting_section(setting) == SECTION_VIEW || setting == SETTING(PRESET) ||
                                      setting == SETTING(TRAP)
                                  ? scene_given(scene, setting, 0)
                                  : NULL;
             at && *at; at++)
            hash = hash_mix(hash ^ (uint8_t)*at);
    }
    if (hash != jobs->previewed) remove_folder(shared_path(jobs, MAP_NAME).text);
    jobs->previewed = hash;
}

bool jobs_take_soundtrack(Jobs *jobs, const char *path, Error *error) {
    return rename(path, shared_path(jobs, SOUNDTRACK_NAME).text) == 0 ||
           fail(error, "cannot keep the soundtrack: %s", strerror(errno));
}

/* A link keeps it for the job, whatever is uploaded next. */
static bool give_soundtrack(const Jobs *jobs, const Job *job, const Scene *scene, Error *error) {
    const char *audio = scene_given(scene, SETTING(AUDIO), 0);
    return !audio || strcmp(audio, SOUNDTRACK_NAME) != 0 ||
           link(shared_path(jobs, audio).text, job_path(jobs, job, audio).text) == 0 ||
           reject(error, "the explorer has no soundtrack for this film: %s", strerror(errno));
}

static bool start(Jobs *jobs, Job *job, const Order *order, Error *error) {
    *job = order->job;
    job->number = ++jobs->last_number;
    const Path folder = job_path(jobs, job, "");
    const ChildRequest request = {order->words,
                                  folder.text,
                                  jobs->memory_shares[job->kind],
                                  0,
                                  PROGRESS_NAME,
                                  LOG_NAME,
                                  job->kind == JOB_PREVIEW ? job->output : NULL};
    if (job->kind == JOB_PREVIEW) forget_other_map(jobs, order->scene);
    const bool ok = (mkdir(folder.text, 0700) == 0 ||
                     fail(error, "cannot make '%s': %s", folder.text, strerror(errno))) &&
                    write_scene(job_path(jobs, job, SCENE_NAME).text, order->scene, error) &&
                    give_soundtrack(jobs, job, order->scene, error) &&
                    child_start(&job->child, jobs->nursery, &request, error);
    if (!ok) remove_job(jobs, job);
    return ok;
}

bool jobs_start(Jobs *jobs, Bytes body, int64_t *number, bool *is_busy, Error *error) {
    Order order = {0};
    json_t *request = NULL;
    Job *job = NULL;
    /* Also while parsing, which takes many times the request's size. */
    pthread_mutex_lock(&jobs->lock);
    bool ok = json_from_request(body, &request, error) && read_order(&order, request, error);
    *is_busy = ok && !find_room(jobs, order.job.kind, &job, error);
    ok = ok && !*is_busy && job && start(jobs, job, &order, error);
    if (ok) *number = job->number;
    json_decref(request);
    hadal_scene_free(order.scene);
    pthread_mutex_unlock(&jobs->lock);
    return ok;
}

static json_t *job_json(const Jobs *jobs, Job *job) {
    static const char *const kinds[] = {"search", "estimate", "preview", "save"};
    const bool runs = is_running(job);
    char *log = NULL;
    (void)read_text_file(job_path(jobs, job, LOG_NAME).text, &log, &(Error){0}); /* it may be empty */
    json_t *progress = runs ? json_load_file(job_path(jobs, job, PROGRESS_NAME).text, 0, NULL) : NULL;
    json_t *whole =
        json_pack("{s:I, s:s, s:s, s:s, s:o, s:o?, s:b, s:s?}", "number", (json_int_t)job->number, "kind",
                  kinds[job->kind], "output", job->output, "state",
                  runs               ? "running"
                  : job->status == 0 ? "done"
                                     : "failed",
                  "log", json_from_lines(log), "progress", progress, "wasFetched", job->was_fetched, "signal",
                  !runs && WIFSIGNALED(job->status) ? strsignal(WTERMSIG(job->status)) : NULL);
    free(log);
    return whole;
}

json_t *jobs_json(Jobs *jobs) {
    json_t *list = json_array();
    pthread_mutex_lock(&jobs->lock);
    for (Job *job = jobs->jobs; list && job < jobs->jobs + MOST_JOBS; job++)
        if (job->number && json_array_append_new(list, job_json(jobs, job)) != 0)
            json_decref(list), list = NULL;
    pthread_mutex_unlock(&jobs->lock);
    return list;
}

/* It leaves the jobs locked. */
static Job *lock_and_find(Jobs *jobs, int64_t number) {
    pthread_mutex_lock(&jobs->lock);
    for (Job *job = jobs->jobs; number && job < jobs->jobs + MOST_JOBS; job++)
        if (job->number == number) return job;
    return NULL;
}

static int open_output_if(Jobs *jobs, int64_t number, bool (*test)(Job *job)) {
    Job *job = lock_and_find(jobs, number);
    const int file =
        job && test(job) ? open(job_path(jobs, job, job->output).text, O_RDONLY | O_CLOEXEC) : -1;
    pthread_mutex_unlock(&jobs->lock);
    return file;
}

static bool is_preview(Job *job) { return job->kind == JOB_PREVIEW; }

int jobs_open_preview(Jobs *jobs, int64_t number) { return open_output_if(jobs, number, is_preview); }
int jobs_open_output(Jobs *jobs, int64_t number) { return open_output_if(jobs, number, has_output); }

void jobs_note_fetched(Jobs *jobs, int64_t number) {
    Job *job = lock_and_find(jobs, number);
    if (job) job->was_fetched = true;
    pthread_mutex_unlock(&jobs->lock);
}

bool jobs_remove(Jobs *jobs, int64_t number) {
    Job *job = lock_and_find(jobs, number);
    if (job) remove_job(jobs, job);
    pthread_mutex_unlock(&jobs->lock);
    return job;
}

bool jobs_close(Jobs *jobs, void (*tell)(const char *path)) {
    bool has_any = false;
    for (Job *job = jobs->jobs; job < jobs->jobs + MOST_JOBS; job++) {
        if (job->number && job->kind == JOB_SAVE && has_output(job) && !job->was_fetched)
            has_any = true, tell(job_path(jobs, job, job->output).text);
        else if (job->number)
            remove_job(jobs, job);
    }
    return has_any;
}
