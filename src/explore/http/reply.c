#include "explore/http/reply.h"

#include "base/system/files.h"
#include "explore/http/page_files.h"

#include <stdlib.h>
#include <string.h>

typedef struct MHD_Response Response;

#define CLOSED_POLICY "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
#define PAGE_POLICY CLOSED_POLICY "script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'"

/* The page for a wrong token can fetch nothing, so it holds its own style and script. */
#define REFUSAL_POLICY CLOSED_POLICY "script-src 'unsafe-inline'; style-src 'unsafe-inline'"

/* `extra` is the name and the value of one more header, or NULL. */
static Replied send_response(Connection *connection, unsigned status, Response *response, const char *type,
                             const char *const *extra) {
    if (!response) return MHD_NO;
    const char *const headers[][2] = {
        {"Content-Type", type},
        {"Content-Security-Policy", status == MHD_HTTP_FORBIDDEN ? REFUSAL_POLICY : PAGE_POLICY},
        {"X-Content-Type-Options", "nosniff"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"Referrer-Policy", "same-origin"},
        {"Cache-Control", "no-store"}};
    bool ok = !extra || MHD_add_response_header(response, extra[0], extra[1]);
    for (size_t k = 0; k < COUNT_OF(headers); k++)
        ok = ok && MHD_add_response_header(response, headers[k][0], headers[k][1]);
    const Replied replied = ok ? MHD_queue_response(connection, status, response) : MHD_NO;
    MHD_destroy_response(response);
    return replied;
}

Replied reply_json(Connection *connection, unsigned status, json_t *value) {
    char *text = json_dumps(value, JSON_COMPACT);
    json_decref(value);
    Response *response =
        text ? MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_COPY) : NULL;
    free(text);
    return send_response(connection, status, response, "application/json", NULL);
}

Replied reply_refusal(Connection *connection, unsigned status, const char *words) {
    return reply_json(connection, status, json_pack("{s:o}", "error", json_from_text(words)));
}

Replied reply_error(Connection *connection, const Error *error) {
    return reply_refusal(
        connection, error->status == HADAL_BAD_INPUT ? MHD_HTTP_BAD_REQUEST : MHD_HTTP_INTERNAL_SERVER_ERROR,
        error->message);
}

Replied reply_page_file(Connection *connection, unsigned status, const char *name) {
    const PageFile *file = PAGE_FILES;
    while (file->name && strcmp(file->name, name) != 0) file++;
    if (!file->name) return reply_refusal(connection, MHD_HTTP_NOT_FOUND, "there is no such page");
    return send_response(
        connection, status,
        MHD_create_response_from_buffer(file->count, (void *)file->bytes, MHD_RESPMEM_PERSISTENT),
        has_extension(name, ".js")    ? "text/javascript; charset=utf-8"
        : has_extension(name, ".css") ? "text/css; charset=utf-8"
        : has_extension(name, ".svg") ? "image/svg+xml"
                                      : "text/html; charset=utf-8",
        NULL);
}

Replied reply_redirect(Connection *connection, const char *path) {
    return send_response(connection, MHD_HTTP_SEE_OTHER,
                         MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT), "text/plain",
                         (const char *const[]){"Location", path});
}

Replied reply_download(Connection *connection, int file, int64_t from, int64_t most) {
    const FileStatus status = descriptor_status(file);
    const bool is_known = status.kind;
    if (is_known && from > status.bytes) from = status.bytes;
    if (is_known && most > status.bytes - from) most = status.bytes - from;
    Response *response =
        is_known ? MHD_create_response_from_fd_at_offset64((uint64_t)most, file, (uint64_t)from) : NULL;
    if (!response) (void)close(file);
    return send_response(connection, MHD_HTTP_OK, response, "application/octet-stream",
                         (const char *const[]){"Content-Disposition", "attachment"});
}

typedef struct {
    Socket source, browser;
} Stream;

static ssize_t pass_on(void *context, uint64_t place, char *bytes, size_t room) {
    (void)place;
    const Stream *stream = context;
    const ptrdiff_t count = socket_read_for(stream->source, stream->browser, bytes, room);
    return count > 0 ? count : count ? MHD_CONTENT_READER_END_WITH_ERROR : MHD_CONTENT_READER_END_OF_STREAM;
}

static void end_stream(void *context) {
    socket_close(((Stream *)context)->source);
    free(context);
}

Replied reply_stream(Connection *connection, Socket socket) {
    enum { PIECE_BYTES = 1 << 18 };
    const union MHD_ConnectionInfo *about =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    Stream *stream = about ? malloc(sizeof *stream) : NULL;
    if (!stream) return socket_close(socket), MHD_NO;
    *stream = (Stream){socket, (Socket)about->connect_fd};
    Response *response =
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, PIECE_BYTES, pass_on, stream, end_stream);
    if (!response) end_stream(stream);
    return send_response(connection, MHD_HTTP_OK, response, "application/octet-stream", NULL);
}
