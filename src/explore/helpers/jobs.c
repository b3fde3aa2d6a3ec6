#include "explore/helpers/jobs.h"

#include "base/files/folder.h"
#include "base/files/text_file.h"
#include "base/hash.h"
#include "base/threads/monitor.h"
#include "explore/helpers/tabs.h"
#include "format/save.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define LOG_NAME "log"

/* So many jobs run at once, each with that share of the memory. The others wait their turn. */
typedef struct {
    int most;
    double memory_share;
} Lane;

static const Lane FILES = {1, 0.34}, OTHERS = {3, 0.2 / 3};

static const Lane *lane_of(const Job *job) { return job->order.kind == JOB_SAVE ? &FILES : &OTHERS; }

static Path job_path(const Jobs *jobs, const Job *job, const char *name) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%.4000s/%" PRId64 "/%s", jobs->nursery->folder.text,
                   job->number, name);
    return path;
}

static bool is_running(Job *job) {
    return job->child.process.number && !child_has_ended(&job->child, &job->end);
}
static bool is_unfinished(Job *job) { return job->is_waiting || is_running(job); }

static bool has_output(Job *job) {
    return !is_unfinished(job) && job->end.status == 0 && job->order.kind != JOB_ESTIMATE &&
           job->order.kind != JOB_PREVIEW;
}

static void remove_job(const Jobs *jobs, Job *job) {
    child_stop(&job->child);
    remove_folder(job_path(jobs, job, "").text);
    *job = (Job){0};
}

static bool find_room(Jobs *jobs, int64_t page, JobKind kind, Job **place, Error *error) {
    enum { MOST_FILES = 10 };
    int files = 0;
    for (Job *job = jobs->jobs; job < jobs->jobs + MOST_JOBS; job++) {
        const bool is_alike = job->number && job->page == page && job->order.kind == kind;
        if (is_alike && kind == JOB_SAVE && is_unfinished(job))
            return reject(error, "another file is being made; wait for it, or cancel it");
        if (is_alike && kind != JOB_SAVE) remove_job(jobs, job);
        files += is_alike && kind == JOB_SAVE;
        if (!job->number) *place = job;
    }
    return (*place && files < MOST_FILES) ||
           reject(error, "the explorer holds %d files already; dismiss one that you have saved",
                  *place ? files : MOST_JOBS);
}

/* Of what a page's jobs have in common. */
static Path page_path(const Jobs *jobs, int64_t page, const char *name) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%.4000s/page-%" PRId64 "/%s", jobs->nursery->folder.text,
                   page, name);
    return path;
}

static bool make_folder(Path path, Error *error) {
    return folder_make(path.text, TO_KEEP_OWN) || errno == EEXIST ||
           fail(error, "cannot make '%s': %s", path.text, strerror(errno));
}

/* Of all that a map's samples depend on. */
static uint64_t map_hash(const Scene *scene) {
    uint64_t hash = 0;
    EACH_SETTING(setting) {
        const bool counts = setting_section(setting) == SECTION_VIEW ||
                            setting_is_in(setting, SETTING_BIT(PRESET) | SETTING_BIT(TRAP));
        const char *text;
        for (size_t k = 0; (text = scene_given(scene, setting, k)); k++) {
            if (!counts && !(setting == SETTING(PARAM) && scene_formula_reads(scene, text))) continue;
            hash = hash_mix(hash + (uint64_t)(setting - SETTINGS));
            for (; *text; text++) hash = hash_mix(hash ^ (uint8_t)*text);
        }
    }
    return hash;
}

/* A page keeps the map of one view, for maps would pile up otherwise. */
static bool make_way_for_map(const Jobs *jobs, int64_t page, const Scene *scene, Error *error) {
    char mark[32];
    (void)snprintf(mark, sizeof mark, "maps/%" PRIx64, map_hash(scene));
    if (!file_exists(page_path(jobs, page, mark).text)) remove_folder(page_path(jobs, page, "maps").text);
    return make_folder(page_path(jobs, page, ""), error) &&
           make_folder(page_path(jobs, page, "maps"), error) &&
           make_folder(page_path(jobs, page, mark), error);
}

bool jobs_take_soundtrack(Jobs *jobs, int64_t page, const char *path, Error *error) {
    return make_folder(page_path(jobs, page, ""), error) &&
           (file_rename(path, page_path(jobs, page, SOUNDTRACK_NAME).text) ||
            fail(error, "cannot keep the soundtrack: %s", strerror(errno)));
}

/* A link keeps it for the job, whatever is uploaded next. */
static bool give_soundtrack(const Jobs *jobs, const Job *job, const Scene *scene, Error *error) {
    const char *audio = scene_given(scene, SETTING(AUDIO), 0);
    return !audio || strcmp(audio, SOUNDTRACK_NAME) != 0 ||
           file_link(page_path(jobs, job->page, audio).text, job_path(jobs, job, audio).text) ||
           reject(error, "the explorer has no soundtrack for this film: %s", strerror(errno));
}

static bool launch(const Jobs *jobs, Job *job, Error *error) {
    const char *words[MOST_CHILD_WORDS];
    order_words(&job->order, words);
    const Path folder = job_path(jobs, job, "");
    const ChildRequest request = {words,
                                  folder.text,
                                  lane_of(job)->memory_share,
                                  0,
                                  job->order.kind == JOB_PREVIEW ? job->order.output : NULL,
                                  LOG_NAME};
    job->is_waiting = false, job->end = (ProcessEnd){HADAL_FAILED, 0};
    return child_start(&job->child, jobs->nursery, &request, error);
}

/* The one that has waited longest, if the lane has room for it. */
static Job *next_in_lane(Jobs *jobs, const Lane *lane) {
    Job *next = NULL;
    int running = 0;
    for (Job *job = jobs->jobs; job < jobs->jobs + MOST_JOBS; job++) {
        if (!job->number || lane_of(job) != lane) continue;
        running += is_running(job);
        if (job->is_waiting && (!next || job->number < next->number)) next = job;
    }
    return running < lane->most ? next : NULL;
}

static bool prepare(Jobs *jobs, Job *job, const Scene *scene, Error *error) {
    return make_folder(job_path(jobs, job, ""), error) &&
           (job->order.kind != JOB_PREVIEW || make_way_for_map(jobs, job->page, scene, error)) &&
           write_scene_file(job_path(jobs, job, SCENE_NAME).text, "", scene, error) &&
           give_soundtrack(jobs, job, scene, error) &&
           (next_in_lane(jobs, lane_of(job)) != job || launch(jobs, job, error));
}

bool jobs_start(Jobs *jobs, int64_t page, Bytes body, int64_t *number, bool *is_busy, Error *error) {
    Order order;
    json_t *request = NULL;
    Job *job = NULL;
    Scene *scene = hadal_scene_new();
    char map[FLAG_BYTES];
    (void)snprintf(map, sizeof map, "../page-%" PRId64 "/maps/map", page);
    /* Also while parsing, which takes many times the request's size. */
    pthread_mutex_lock(&jobs->lock);
    bool ok = (scene || fail_memory(error, "a scene")) && json_from_request(body, &request, error) &&
              order_read(&order, request, map, error) &&
              json_to_scene(json_object_get(request, "scene"), scene, error);
    *is_busy = ok && !find_room(jobs, page, order.kind, &job, error);
    if ((ok = ok && !*is_busy)) {
        *job = (Job){*number = ++jobs->last_number, page, clock_seconds() + SECONDS_OF_SILENCE, order,
                     .is_waiting = true};
        if (!(ok = prepare(jobs, job, scene, error))) remove_job(jobs, job);
    }
    json_decref(request);
    pthread_mutex_unlock(&jobs->lock);
    hadal_scene_free(scene);
    return ok;
}

static json_t *progress_json(const Jobs *jobs, const Job *job) {
    char *text;
    if (!read_text_file(job_path(jobs, job, PROGRESS_NAME).text, &text, &(Error){0})) return NULL;
    json_t *progress = json_loads(text, 0, NULL);
    free(text);
    return progress;
}

static json_t *job_json(const Jobs *jobs, Job *job) {
    static const char *const kinds[] = {"search", "survey", "estimate", "preview", "save"};
    const bool runs = is_unfinished(job);
    char *log = NULL;
    (void)read_text_file(job_path(jobs, job, LOG_NAME).text, &log, &(Error){0}); /* it may be empty */
    json_t *progress = job->is_waiting
                           ? json_pack("{s:s, s:i}", "stage", "waiting for other work to end", "share", -1)
                       : runs ? progress_json(jobs, job)
                              : NULL;
    json_t *whole = json_pack(
        "{s:I, s:s, s:s, s:s, s:o, s:o?, s:b, s:b, s:s?}", "number", (json_int_t)job->number, "kind",
        kinds[job->order.kind], "output", job->order.output, "state",
        runs                   ? "running"
        : job->end.status == 0 ? "done"
                               : "failed",
        "log", json_from_lines(log), "progress", progress, "wasFetched", job->was_fetched, "isOwn",
        job->page != NO_PAGE, "signal", !runs && job->end.signal ? signal_name(job->end.signal) : NULL);
    free(log);
    return whole;
}

static void leave(Jobs *jobs, Job *job) {
    if (job->order.kind == JOB_SAVE)
        job->page = NO_PAGE;
    else
        remove_job(jobs, job);
}

json_t *jobs_json(Jobs *jobs, int64_t page) {
    json_t *list = json_array();
    pthread_mutex_lock(&jobs->lock);
    for (Job *job; (job = next_in_lane(jobs, &FILES)) || (job = next_in_lane(jobs, &OTHERS));)
        (void)launch(jobs, job, &(Error){0}); /* it is then listed as failed */
    for (Job *job = jobs->jobs; list && job < jobs->jobs + MOST_JOBS; job++) {
        if (job->page == page) job->expires = clock_seconds() + SECONDS_OF_SILENCE;
        if (job->number && clock_seconds() > job->expires) leave(jobs, job);
        if (job->number && (job->page == page || job->page == NO_PAGE) &&
            json_array_append_new(list, job_json(jobs, job)) != 0)
            json_decref(list), list = NULL;
    }
    pthread_mutex_unlock(&jobs->lock);
    return list;
}

void jobs_leave(Jobs *jobs, int64_t page) {
    pthread_mutex_lock(&jobs->lock);
    for (Job *job = jobs->jobs; job < jobs->jobs + MOST_JOBS; job++)
        if (job->number && job->page == page) leave(jobs, job);
    remove_folder(page_path(jobs, page, "").text);
    pthread_mutex_unlock(&jobs->lock);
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
    const int file = job && test(job) ? file_open(job_path(jobs, job, job->order.output).text, TO_READ) : -1;
    pthread_mutex_unlock(&jobs->lock);
    return file;
}

static bool is_preview(Job *job) { return job->order.kind == JOB_PREVIEW; }

int jobs_open_preview(Jobs *jobs, int64_t number) { return open_output_if(jobs, number, is_preview); }
int jobs_open_output(Jobs *jobs, int64_t number) { return open_output_if(jobs, number, has_output); }

void jobs_claim(Jobs *jobs, int64_t page, int64_t number) {
    Job *job = lock_and_find(jobs, number);
    if (job && job->page == NO_PAGE) job->page = page, job->expires = clock_seconds() + SECONDS_OF_SILENCE;
    pthread_mutex_unlock(&jobs->lock);
}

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
        if (job->number && job->order.kind == JOB_SAVE && has_output(job) && !job->was_fetched)
            has_any = true, tell(job_path(jobs, job, job->order.output).text);
        else if (job->number)
            remove_job(jobs, job);
    }
    return has_any;
}
