#include "explore/http/server.h"

#include "explore/http/guard.h"
#include "explore/http/routes.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Bookmarks outlive a run only if the port is the same, so this one is tried first. */
enum { USUAL_PORT = 10935, MOST_CONNECTIONS = 48, STRANGER_IDLE_SECONDS = 10, IDLE_SECONDS = 600 };

struct Server {
    Services services;
    struct MHD_Daemon *daemon;
    int port;
    Secret token;
    /* Any user can read a browser's command line, so that gets a ticket which leads to the token once. */
    Secret ticket;
    atomic_bool ticket_is_valid;
};

static const char *header(Connection *connection, const char *name) {
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static Replied admit(Server *server, Connection *connection, const char *method, const char *path,
                     Exchange **exchange) {
    const char *host = header(connection, "Host"), *rest = path_after_secret(path, &server->token);
    if (!is_loopback_host(host))
        return reply_refusal(connection, MHD_HTTP_FORBIDDEN, "the Host must be 127.0.0.1 or localhost");
    if (!is_own_origin(header(connection, "Origin"), host))
        return reply_refusal(connection, MHD_HTTP_FORBIDDEN, "the Origin is another site");
    if (rest) {
        (void)MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, (unsigned)IDLE_SECONDS);
        return exchange_begin(&server->services, connection, method, rest, exchange);
    }
    char root[SECRET_DIGITS + 3];
    (void)snprintf(root, sizeof root, "/%s/", server->token.text);
    if (path_after_secret(path, &server->ticket) && atomic_exchange(&server->ticket_is_valid, false))
        return reply_redirect(connection, root);
    return reply_page_file(connection, MHD_HTTP_FORBIDDEN, "no-token.html");
}

/* It is called for the headers, for each piece of the body, and once more at the end. */
static Replied handle(void *server, Connection *connection, const char *path, const char *method,
                      const char *version, const char *bytes, size_t *count, void **exchange) {
    (void)version;
    if (!*exchange) return admit(server, connection, method, path, (Exchange **)exchange);
    if (!*count) return exchange_reply(*exchange);
    const bool ok = exchange_receive(*exchange, bytes, *count);
    *count = 0;
    return ok ? MHD_YES : MHD_NO;
}

static void finish(void *unused, Connection *connection, void **exchange,
                   enum MHD_RequestTerminationCode how) {
    (void)unused, (void)connection;
    exchange_end(*exchange, how == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    *exchange = NULL;
}

bool server_start(Server **started, SceneOrigin origin, int port, double bytes, Error *error) {
    Server *server = *started = calloc(1, sizeof *server);
    if (!server) return fail_memory(error, "the server");
    if (!services_init(&server->services, origin, bytes, error) || !secret_draw(&server->token, error) ||
        !secret_draw(&server->ticket, error))
        return false;
    Socket listener = socket_listen(port ? port : USUAL_PORT, &server->port);
    if (listener == NO_SOCKET && !port) listener = socket_listen(0, &server->port);
    if (listener == NO_SOCKET)
        return fail(error, "cannot listen on port %d: %s; without --port, a free one is found", port,
                    strerror(errno));
    server->daemon = MHD_start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, handle,
        server, MHD_OPTION_LISTEN_SOCKET, (MHD_socket)listener, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)STRANGER_IDLE_SECONDS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)1 << 18, MHD_OPTION_NOTIFY_COMPLETED, finish, NULL,
        MHD_OPTION_END);
    return server->daemon || fail(error, "cannot start the server: %s", strerror(errno));
}

int server_port(const Server *server) { return server->port; }

static Address address_with(const Server *server, const Secret *secret) {
    Address address;
    (void)snprintf(address.text, sizeof address.text, "http://127.0.0.1:%d/%s/", server->port, secret->text);
    return address;
}

Address server_address(const Server *server) { return address_with(server, &server->token); }

bool server_open_browser(Server *server) {
    server->ticket_is_valid = true;
    if (browser_open(address_with(server, &server->ticket).text)) return true;
    server->ticket_is_valid = false;
    return false;
}

void server_stop(Server *server, void (*tell)(const char *path)) {
    if (!server) return;
    services_close(&server->services);
    if (server->daemon) MHD_stop_daemon(server->daemon);
    services_clear(&server->services, tell);
    free(server);
}
