#include "explore/http/routes.h"

#include "base/files/path.h"
#include "base/text/number.h"
#include "explore/http/catalogue.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MOST_FILE_BYTES = 1 << 29 };

typedef struct Route Route;

struct Exchange {
    Services *services;
    Connection *connection;
    const Route *route;
    const char *rest; /* of the path; it lasts as long as the request */
    Bytes body;
    size_t promised;
    FILE *file; /* which takes the place of the body */
    int file_failure;
};

struct Route {
    const char *method, *path; /* a path that ends in a slash, or is empty, takes whatever follows */
    Replied (*reply)(Exchange *exchange);
    size_t most_bytes;
    HelperRole helper;
    RequestKind kind;
    const char *file_name; /* for a body that is a file. Only its name tells a palette from a location */
};

bool services_init(Services *services, SceneOrigin origin, double bytes, Error *error) {
    /* The shares of the memory come to one. */
    static const struct {
        double memory_share;
        int most_threads;
    } shares[] = {[HELPER_VIEW] = {0.32, 0},
                  [HELPER_INSET] = {0.02, 2},
                  [HELPER_THUMBNAILS] = {0.08, 4},
                  [HELPER_FILES] = {0.04, 1}};
    *services = (Services){
        .jobs = {.nursery = &services->nursery,
                 .memory_shares =
                     {[JOB_SEARCH] = 0.08, [JOB_ESTIMATE] = 0.06, [JOB_PREVIEW] = 0.06, [JOB_SAVE] = 0.34},
                 .lock = PTHREAD_MUTEX_INITIALIZER}};
    (void)sem_init(&services->drop_turn, false, 1);
    const char *folder = services->drop_folder.text;
    for (int k = 0; k < HELPER_COUNT; k++)
        supervisor_init(&services->supervisors[k], &services->nursery, folder, shares[k].memory_share,
                        shares[k].most_threads);
    if (!following_init(&services->following, origin, error) ||
        !nursery_init(&services->nursery, origin.scene, bytes, error))
        return false;
    (void)snprintf(services->drop_folder.text, sizeof services->drop_folder.text, "%s/dropped",
                   services->nursery.folder);
    return mkdir(folder, 0700) == 0 || fail(error, "cannot make '%s': %s", folder, strerror(errno));
}

void services_close(Services *services) {
    for (int k = 0; k < HELPER_COUNT; k++) supervisor_close(&services->supervisors[k]);
}

void services_clear(Services *services, void (*tell)(const char *path)) {
    nursery_clear(&services->nursery, jobs_close(&services->jobs, tell));
    following_clear(&services->following);
}

static Replied give_page_file(Exchange *exchange) {
    return reply_page_file(exchange->connection, MHD_HTTP_OK,
                           *exchange->rest ? exchange->rest : "index.html");
}

static Replied give_start(Exchange *exchange) {
    json_t *start = following_news(&exchange->services->following, 0);
    if (json_object_set_new(start, "catalogue", catalogue_json()) != 0) json_decref(start), start = NULL;
    return reply_json(exchange->connection, MHD_HTTP_OK, start);
}

static Replied ask_helper(Exchange *exchange, Bytes body) {
    Error error;
    int answer;
    return supervisor_ask(&exchange->services->supervisors[exchange->route->helper], exchange->route->kind,
                          body, &answer, &error)
               ? reply_stream(exchange->connection, answer)
               : reply_error(exchange->connection, &error);
}

static Replied pass_to_helper(Exchange *exchange) { return ask_helper(exchange, exchange->body); }

static Path dropped_path(const Exchange *exchange) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%.4100s/%s", exchange->services->drop_folder.text,
                   exchange->route->file_name);
    return path;
}

static bool close_dropped_file(Exchange *exchange, Error *error) {
    if (fclose(exchange->file) != 0 && !exchange->file_failure) exchange->file_failure = errno;
    exchange->file = NULL;
    return !exchange->file_failure ||
           fail(error, "cannot store the file for reading: %s", strerror(exchange->file_failure));
}

static Replied open_file(Exchange *exchange) {
    const char *name = exchange->route->file_name;
    Error error;
    return close_dropped_file(exchange, &error) ? ask_helper(exchange, (Bytes){(void *)name, strlen(name)})
                                                : reply_error(exchange->connection, &error);
}

/* The one that the command line named, and no other file. */
static Replied give_soundtrack(Exchange *exchange) {
    const char *path = scene_given(exchange->services->following.origin.scene, SETTING(AUDIO), 0);
    const int file = path && !is_special_file(path) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    return file >= 0 ? reply_download(exchange->connection, file, 0, MOST_FILE_BYTES)
                     : reply_refusal(exchange->connection, MHD_HTTP_NOT_FOUND,
                                     "the scene's soundtrack cannot be read");
}

static Replied take_soundtrack(Exchange *exchange) {
    Error error;
    return close_dropped_file(exchange, &error) &&
                   jobs_take_soundtrack(&exchange->services->jobs, dropped_path(exchange).text, &error)
               ? reply_json(exchange->connection, MHD_HTTP_OK, json_pack("{s:s}", "name", SOUNDTRACK_NAME))
               : reply_error(exchange->connection, &error);
}

static Replied list_jobs(Exchange *exchange) {
    return reply_json(exchange->connection, MHD_HTTP_OK, jobs_json(&exchange->services->jobs));
}

static Replied start_job(Exchange *exchange) {
    Error error;
    int64_t number;
    bool is_busy;
    if (jobs_start(&exchange->services->jobs, exchange->body, &number, &is_busy, &error))
        return reply_json(exchange->connection, MHD_HTTP_OK,
                          json_pack("{s:I}", "number", (json_int_t)number));
    return is_busy ? reply_refusal(exchange->connection, MHD_HTTP_TOO_MANY_REQUESTS, error.message)
                   : reply_error(exchange->connection, &error);
}

/* 0 if the path has none. */
static int64_t number_in_path(const Exchange *exchange) {
    int64_t number;
    return parse_whole(exchange->rest, 1, INT32_MAX, &number, &(Error){0}) ? number : 0;
}

static Replied give_news(Exchange *exchange) {
    return reply_json(exchange->connection, MHD_HTTP_OK,
                      following_news(&exchange->services->following, number_in_path(exchange)));
}

static Replied remove_job(Exchange *exchange) {
    return jobs_remove(&exchange->services->jobs, number_in_path(exchange))
               ? list_jobs(exchange)
               : reply_refusal(exchange->connection, MHD_HTTP_NOT_FOUND, "there is no such job");
}

static Replied give_output(Exchange *exchange) {
    const int file = jobs_open_output(&exchange->services->jobs, number_in_path(exchange));
    return file >= 0 ? reply_download(exchange->connection, file, 0, INT64_MAX)
                     : reply_refusal(exchange->connection, MHD_HTTP_NOT_FOUND, "no job has made that file");
}

/* The path is the job's number, a slash, and how many bytes the page has. */
static Replied give_preview(Exchange *exchange) {
    enum { MOST_BYTES = 1 << 22 };
    char path[64], *rest = path;
    (void)snprintf(path, sizeof path, "%s", exchange->rest);
    int64_t number, had;
    const bool is_sound = parse_whole(split_next(&rest, '/'), 1, INT32_MAX, &number, &(Error){0}) && rest &&
                          parse_whole(rest, 0, INT64_MAX, &had, &(Error){0});
    const int file = is_sound ? jobs_open_preview(&exchange->services->jobs, number) : -1;
    return file >= 0 ? reply_download(exchange->connection, file, had, MOST_BYTES)
                     : reply_refusal(exchange->connection, MHD_HTTP_NOT_FOUND, "there is no such preview");
}

static const Route ROUTES[] = {
    {"GET", "api/start", .reply = give_start},
    {"GET", "api/news/", .reply = give_news},
    {"POST", "api/check", pass_to_helper, MOST_REQUEST_BYTES, HELPER_VIEW, REQUEST_CHECK, NULL},
    {"POST", "api/view", pass_to_helper, MOST_REQUEST_BYTES, HELPER_VIEW, REQUEST_PAINT, NULL},
    {"POST", "api/pixel", pass_to_helper, MOST_REQUEST_BYTES, HELPER_VIEW, REQUEST_READ, NULL},
    {"POST", "api/inset", pass_to_helper, MOST_REQUEST_BYTES, HELPER_INSET, REQUEST_PAINT, NULL},
    {"POST", "api/thumbnail", pass_to_helper, MOST_REQUEST_BYTES, HELPER_THUMBNAILS, REQUEST_PAINT, NULL},
    {"POST", "api/open", open_file, MOST_FILE_BYTES, HELPER_FILES, REQUEST_OPEN, "the file"},
    {"POST", "api/open-kfp", open_file, MOST_FILE_BYTES, HELPER_FILES, REQUEST_OPEN, "the file.kfp"},
    {"GET", "api/soundtrack", .reply = give_soundtrack},
    {"POST", "api/soundtrack", take_soundtrack, MOST_FILE_BYTES, .file_name = "the sound"},
    {"GET", "api/previews/", .reply = give_preview},
    {"GET", "api/jobs", .reply = list_jobs},
    {"POST", "api/jobs", start_job, .most_bytes = MOST_REQUEST_BYTES},
    {"DELETE", "api/jobs/", .reply = remove_job},
    {"GET", "api/outputs/", .reply = give_output},
    {"GET", "", .reply = give_page_file},
};

static const Route *route_for(const char *method, const char *path) {
    for (const Route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++) {
        const size_t length = strlen(route->path);
        if (strcmp(method, route->method) == 0 && strncmp(path, route->path, length) == 0 &&
            (!path[length] || !length || route->path[length - 1] == '/'))
            return route;
    }
    return NULL;
}

/* The page may have its answer to one file, and send the next, just before the first has been cleared away.
 */
static bool take_drop_turn(Services *services) {
    struct timespec end = {0};
    (void)clock_gettime(CLOCK_REALTIME, &end);
    end.tv_sec++;
    return sem_timedwait(&services->drop_turn, &end) == 0;
}

static bool make_room_for_body(Exchange *exchange, Error *error) {
    if (exchange->route->file_name)
        return (exchange->file = fopen(dropped_path(exchange).text, "wbe")) ||
               fail(error, "cannot store the file for reading: %s", strerror(errno));
    return !exchange->promised || (exchange->body.start = malloc(exchange->promised)) ||
           fail_memory(error, "the request");
}

Replied exchange_begin(Services *services, Connection *connection, const char *method, const char *path,
                       Exchange **exchange) {
    const Route *route = route_for(method, path);
    if (!route) return reply_refusal(connection, MHD_HTTP_NOT_FOUND, "the explorer knows no such request");
    if (MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Transfer-Encoding"))
        return reply_refusal(connection, MHD_HTTP_LENGTH_REQUIRED, "a request must give its length");
    const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Length");
    int64_t promised = 0;
    Error error;
    if (length && !parse_whole(length, 0, (int64_t)route->most_bytes, &promised, &error)) {
        error_set(&error, HADAL_BAD_INPUT, "it is larger than the %zu MB that the explorer takes",
                  route->most_bytes >> 20);
        return reply_refusal(connection, MHD_HTTP_CONTENT_TOO_LARGE, error.message);
    }
    Exchange *begun = malloc(sizeof *begun);
    if (!begun) return MHD_NO;
    if (route->file_name && !take_drop_turn(services))
        return free(begun),
               reply_refusal(connection, MHD_HTTP_TOO_MANY_REQUESTS, "another file is being opened");
    *begun =
        (Exchange){services, connection, route, path + strlen(route->path), .promised = (size_t)promised};
    *exchange = begun;
    return make_room_for_body(begun, &error) ? MHD_YES : reply_error(connection, &error);
}

bool exchange_receive(Exchange *exchange, const char *bytes, size_t count) {
    if (count > exchange->promised) return false;
    exchange->promised -= count;
    if (exchange->file) {
        if (fwrite(bytes, 1, count, exchange->file) != count) exchange->file_failure = errno;
        return true;
    }
    memcpy((char *)exchange->body.start + exchange->body.count, bytes, count);
    exchange->body.count += count;
    return true;
}

Replied exchange_reply(Exchange *exchange) { return exchange->route->reply(exchange); }

void exchange_end(Exchange *exchange, bool was_completed) {
    if (!exchange) return;
    if (was_completed && exchange->route->reply == give_output)
        jobs_note_fetched(&exchange->services->jobs, number_in_path(exchange));
    if (exchange->file) (void)fclose(exchange->file); /* it is thrown away */
    if (exchange->route->file_name) {
        (void)unlink(dropped_path(exchange).text);
        (void)sem_post(&exchange->services->drop_turn);
    }
    free(exchange->body.start);
    free(exchange);
}
