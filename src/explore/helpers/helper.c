#include "explore/helpers/helper.h"

#include "explore/helpers/child.h"
#include "explore/painting/live_view.h"
#include "explore/painting/steering.h"

#include <string.h>

typedef struct {
    Answer answer;
    Monitor monitor;
    RequestKind kind;
    Bytes body; /* a zero follows it */
} Task;

typedef struct {
    LiveView live;
    CommandReader *read_command;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Task *running, *waiting;
    bool is_closed;
} Helper;

static void task_free(Task *task) {
    if (!task) return;
    socket_close(task->answer.socket);
    (void)pthread_mutex_destroy(&task->answer.lock);
    free(task->body.start);
    free(task);
}

static bool report_progress(void *user, const char *stage, double share) {
    return answer_add_note(user, json_pack("{s:s, s:f}", "stage", stage ? stage : "", "share", share));
}

/* NULL on failure, which the server sees as a closed socket. */
static Task *task_new(Socket socket) {
    Task *task = calloc(1, sizeof *task);
    if (!task) return socket_close(socket), NULL;
    task->answer.socket = socket, task->answer.lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    task->monitor.callback = report_progress, task->monitor.user = &task->answer;
    return request_read(socket, &task->kind, &task->body) ? task : (task_free(task), NULL);
}

static bool read_pixel(Helper *helper, const json_t *request, json_t **result, Error *error) {
    PixelValues values = {0};
    /* The helper has been started again, or has served another tab. */
    if (json_integer_value(json_object_get(request, "serial")) != helper->live.serial)
        return (*result = json_pack("{s:b}", "isLost", true)) || fail_memory(error, "a pixel");
    const bool is_known =
        kept_samples_read(&helper->live.samples, json_integer_value(json_object_get(request, "x")),
                          json_integer_value(json_object_get(request, "y")), &values);
    *result = !is_known ? json_object()
              : values.count < 0
                  ? json_pack("{s:b}", "isInside", values.fate == FATE_INTERIOR)
                  : json_pack("{s:I, s:o?, s:b}", "count", (json_int_t)values.count, "distance",
                              json_real(values.distance), "hasConverged", values.has_converged);
    return *result || fail_memory(error, "a pixel");
}

static bool find_aim(Helper *helper, const json_t *request, json_t **result, Error *error) {
    const json_t *focus = json_object_get(request, "focus");
    Complex aim = {json_number_value(json_array_get(focus, 0)), json_number_value(json_array_get(focus, 1))};
    *result = steer(&helper->live.samples, &aim) ? json_pack("{s:f, s:f}", "x", aim.re, "y", aim.im)
                                                 : json_object();
    return *result || fail_memory(error, "a glide");
}

/* One that already holds more ends, and is started again when it is needed. */
static bool take_limit(Helper *helper, const json_t *request, Error *error) {
    const int64_t bytes = json_integer_value(json_object_get(request, "bytes"));
    live_view_limit(&helper->live, bytes);
    if (!child_limit_memory(bytes, error) || child_is_over_limit()) _Exit(0);
    return true;
}

static bool run_request(Helper *helper, Task *task, const json_t *request, json_t **result, Error *error) {
    switch (task->kind) {
    case REQUEST_PIXEL: return read_pixel(helper, request, result, error);
    case REQUEST_READ: return live_view_read(&helper->live, request, result, error);
    case REQUEST_LIMIT: return take_limit(helper, request, error);
    case REQUEST_OPEN: return open_dropped_file(request, helper->read_command, result, error);
    default:
        return live_view_paint(&helper->live, request, &task->answer, &task->monitor, error) &&
               (task->kind != REQUEST_STEER || find_aim(helper, request, result, error));
    }
}

/* The last note has either `done`, with any result, or an `error`. An answer that is replaced just ends. */
static void run(Helper *helper, Task *task) {
    Error error = {0};
    json_t *request = NULL, *result = NULL;
    if (!answer_add(&task->answer, MESSAGE_TAKEN, NULL, 0)) return;
    const bool ok = json_from_request(task->body, &request, &error) &&
                    run_request(helper, task, request, &result, &error);
    json_decref(request);
    if (!ok) json_decref(result);
    (void)answer_add_note(&task->answer, ok ? json_pack("{s:o}", "done", result ? result : json_object())
                                            : json_pack("{s:o, s:b}", "error", json_from_text(error.message),
                                                        "isBadInput", error.status == HADAL_BAD_INPUT));
}

/* NULL ends the helper. */
static void replace_task(Helper *helper, Task *task) {
    pthread_mutex_lock(&helper->lock);
    if (helper->running) {
        /* It may be waiting for a slow reader. */
        socket_cut(helper->running->answer.socket);
        monitor_stop(&helper->running->monitor, &(Error){HADAL_FAILED, "interrupted"});
    }
    task_free(helper->waiting);
    helper->waiting = task, helper->is_closed = !task;
    pthread_cond_signal(&helper->changed);
    pthread_mutex_unlock(&helper->lock);
}

static void *listen_for_tasks(void *context) {
    enum { SECONDS_TO_END = 5 };
    Helper *helper = context;
    untie_thread();
    for (Socket socket; (socket = socket_take_over()) != NO_SOCKET;) {
        Task *task = task_new(socket);
        if (task && task->kind >= REQUEST_PIXEL)
            run(helper, task), task_free(task);
        else if (task)
            replace_task(helper, task);
    }
    replace_task(helper, NULL);
    /* The work may be where it cannot be stopped. */
    nap(SECONDS_TO_END);
    _Exit(HADAL_FAILED);
}

static Task *next_task(Helper *helper) {
    pthread_mutex_lock(&helper->lock);
    task_free(helper->running);
    helper->running = NULL;
    while (!helper->waiting && !helper->is_closed) pthread_cond_wait(&helper->changed, &helper->lock);
    Task *task = helper->running = helper->waiting;
    helper->waiting = NULL;
    pthread_mutex_unlock(&helper->lock);
    return task;
}

bool helper_serve(const Scene *machine, int64_t most_bytes, CommandReader *read_command, Error *error) {
    Helper helper = {
        .read_command = read_command, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    /* Every view needs the same arrays again, and fresh pages cost about as much as the pixels in them. */
    memory_keep_freed();
    live_view_init(&helper.live, machine, most_bytes);
    pthread_t listener;
    const int failure = pthread_create(&listener, NULL, listen_for_tasks, &helper);
    if (failure) return fail(error, "cannot start a thread: %s", strerror(failure));
    for (Task *task; (task = next_task(&helper));) run(&helper, task);
    (void)pthread_detach(listener);
    live_view_clear(&helper.live);
    return true;
}
