#include "explore/http/routes.h"

#include "base/files/path.h"
#include "base/text/number.h"
#include "explore/http/catalogue.h"
#include "explore/http/places.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FILE_BYTES = 1 << 29 };

typedef struct Route Route;

struct Exchange {
    Services *services;
    Connection *connection;
    const Route *route;
    int64_t page;     /* that asks; 0 if it does not say */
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
    static const double OPENER_SHARE = 0.04;
    *services = (Services){.jobs = {.nursery = &services->nursery, .lock = PTHREAD_MUTEX_INITIALIZER}};
    const char *folder = services->drop_folder.text;
    tabs_init(&services->tabs, &services->nursery, folder);
    supervisor_init(&services->opener, &services->nursery, folder, OPENER_SHARE, 1);
    if (!following_init(&services->following, origin, error) ||
        !nursery_init(&services->nursery, origin.scene, bytes, error))
        return false;
    services->drop_folder = path_within(services->nursery.folder.text, "dropped");
    return folder_make(folder, TO_KEEP_OWN) || fail(error, "cannot make '%s': %s", folder, strerror(errno));
}

void services_close(Services *services) {
    tabs_close(&services->tabs);
    supervisor_close(&services->opener);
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
    Following *following = &exchange->services->following;
    json_t *start = following_news(following, 0);
    if (json_object_update_new(start, json_pack("{s:o, s:b}", "catalogue", catalogue_json(), "hasPlace",
                                                scene_has_place(following->origin.scene))) != 0)
        json_decref(start), start = NULL;
    return reply_json(exchange->connection, MHD_HTTP_OK, start);
}

static Replied ask_helper(Exchange *exchange, Supervisor *helper, Bytes body) {
    Error error;
    Socket answer;
    return supervisor_ask(helper, exchange->route->kind, body, &answer, &error)
               ? reply_stream(exchange->connection, answer)
               : reply_error(exchange->connection, &error);
}

static Replied pass_to_helper(Exchange *exchange) {
    return ask_helper(exchange,
                      tabs_helper(&exchange->services->tabs, exchange->page, exchange->route->helper),
                      exchange->body);
}

static Path dropped_path(const Exchange *exchange) {
    return path_within(exchange->services->drop_folder.text, exchange->route->file_name);
}

static bool close_dropped_file(Exchange *exchange, Error *error) {
    if (fclose(exchange->file) != 0 && !exchange->file_failure) exchange->file_failure = errno;
    exchange->file = NULL;
    return !exchange->file_failure ||
           fail(error, "cannot store the file for reading: %s", strerror(exchange->file_failure));
}

static Replied open_file(Exchange *exchange) {
    const char *size = MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, "Hadal-Size");
    Error error;
    if (!close_dropped_file(exchange, &error)) return reply_error(exchange->connection, &error);
    json_t *request =
        json_pack("{s:s, s:o}", "name", exchange->route->file_name, "size", json_from_text(size));
    char *body = json_dumps(request, JSON_COMPACT);
    const Replied replied =
        body ? ask_helper(exchange, &exchange->services->opener, (Bytes){body, strlen(body)}) : MHD_NO;
    free(body);
    json_decref(request);
    return replied;
}

/* The one that the command line named, and no other file. */
static Replied give_soundtrack(Exchange *exchange) {
    const char *path = scene_given(exchange->services->following.origin.scene, SETTING(AUDIO), 0);
    const int file = path && !is_special_file(path) ? file_open(path, TO_READ) : -1;
    return file >= 0 ? reply_download(exchange->connection, file, 0, MOST_FILE_BYTES)
                     : reply_refusal(exchange->connection, MHD_HTTP_NOT_FOUND,
                                     "the scene's soundtrack cannot be read");
}

static Replied take_soundtrack(Exchange *exchange) {
    Error error;
    return close_dropped_file(exchange, &error) &&
                   jobs_take_soundtrack(&exchange->services->jobs, exchange->page,
                                        dropped_path(exchange).text, &error)
               ? reply_json(exchange->connection, MHD_HTTP_OK, json_pack("{s:s}", "name", SOUNDTRACK_NAME))
               : reply_error(exchange->connection, &error);
}

static Replied list_jobs(Exchange *exchange) {
    tabs_note_alive(&exchange->services->tabs, exchange->page);
    return reply_json(exchange->connection, MHD_HTTP_OK,
                      jobs_json(&exchange->services->jobs, exchange->page));
}

static Replied start_job(Exchange *exchange) {
    Error error;
    int64_t number;
    bool is_busy;
    if (jobs_start(&exchange->services->jobs, exchange->page, exchange->body, &number, &is_busy, &error))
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

static Replied claim_job(Exchange *exchange) {
    jobs_claim(&exchange->services->jobs, exchange->page, number_in_path(exchange));
    return list_jobs(exchange);
}

static Replied forget_page(Exchange *exchange) {
    jobs_leave(&exchange->services->jobs, exchange->page);
    tabs_note_left(&exchange->services->tabs, exchange->page);
    return reply_json(exchange->connection, MHD_HTTP_OK, json_object());
}

static Replied list_places(Exchange *exchange) {
    Error error;
    json_t *list;
    return places_list(&list, &error) ? reply_json(exchange->connection, MHD_HTTP_OK, list)
                                      : reply_error(exchange->connection, &error);
}

static Replied keep_place(Exchange *exchange) {
    Error error;
    return places_keep(exchange->body, &error) ? list_places(exchange)
                                               : reply_error(exchange->connection, &error);
}

static Replied give_place(Exchange *exchange) {
    const int file = places_open(exchange->rest);
    return file >= 0 ? reply_download(exchange->connection, file, 0, MOST_FILE_BYTES)
                     : reply_refusal(exchange->connection, MHD_HTTP_NOT_FOUND, "there is no such place");
}

static Replied remove_place(Exchange *exchange) {
    Error error;
    return places_remove(exchange->rest, &error) ? list_places(exchange)
                                                 : reply_error(exchange->connection, &error);
}

static const Route ROUTES[] = {
    {"GET", "api/start", .reply = give_start},
    {"GET", "api/news/", .reply = give_news},
    {"POST", "api/read", pass_to_helper, MOST_REQUEST_BYTES, HELPER_VIEW, REQUEST_READ, NULL},
    {"POST", "api/view", pass_to_helper, MOST_REQUEST_BYTES, HELPER_VIEW, REQUEST_PAINT, NULL},
    {"POST", "api/pixel", pass_to_helper, MOST_REQUEST_BYTES, HELPER_VIEW, REQUEST_PIXEL, NULL},
    {"POST", "api/steer", pass_to_helper, MOST_REQUEST_BYTES, HELPER_INSET, REQUEST_STEER, NULL},
    {"POST", "api/inset", pass_to_helper, MOST_REQUEST_BYTES, HELPER_INSET, REQUEST_PAINT, NULL},
    {"POST", "api/thumbnail", pass_to_helper, MOST_REQUEST_BYTES, HELPER_THUMBNAILS, REQUEST_PAINT, NULL},
    {"POST", "api/open", open_file, MOST_FILE_BYTES, .kind = REQUEST_OPEN, "the file"},
    {"POST", "api/open-kfp", open_file, MOST_FILE_BYTES, .kind = REQUEST_OPEN, "the file.kfp"},
    {"GET", "api/soundtrack", .reply = give_soundtrack},
    {"POST", "api/soundtrack", take_soundtrack, MOST_FILE_BYTES, .file_name = "the sound"},
    {"GET", "api/previews/", .reply = give_preview},
    {"GET", "api/jobs", .reply = list_jobs},
    {"POST", "api/jobs", start_job, .most_bytes = MOST_REQUEST_BYTES},
    {"DELETE", "api/jobs/", .reply = remove_job},
    {"GET", "api/outputs/", .reply = give_output},
    {"POST", "api/claims/", .reply = claim_job},
    {"DELETE", "api/page", .reply = forget_page},
    {"GET", "api/places", .reply = list_places},
    {"POST", "api/places", keep_place, .most_bytes = MOST_REQUEST_BYTES},
    {"GET", "api/places/", .reply = give_place},
    {"DELETE", "api/places/", .reply = remove_place},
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
    static const double PATIENCE_SECONDS = 1, NAP_SECONDS = 0.005;
    for (const double start = clock_seconds(); atomic_exchange(&services->has_drop, true); nap(NAP_SECONDS))
        if (clock_seconds() > start + PATIENCE_SECONDS) return false;
    return true;
}

static bool make_room_for_body(Exchange *exchange, Error *error) {
    if (exchange->route->file_name)
        return (exchange->file = stream_over(
                    file_open(dropped_path(exchange).text, TO_WRITE | TO_CREATE | TO_EMPTY), "wb")) ||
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
    const char *named = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Hadal-Page");
    int64_t promised = 0, page = 0;
    Error error;
    if (named && !parse_whole(named, 0, INT64_MAX, &page, &error)) return reply_error(connection, &error);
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
    *begun = (Exchange){
        services, connection, route, page, path + strlen(route->path), .promised = (size_t)promised};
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
        (void)file_remove(dropped_path(exchange).text);
        exchange->services->has_drop = false;
    }
    free(exchange->body.start);
    free(exchange);
}
