#include "explore/helpers/supervisor.h"

#include <stdio.h>

enum { SECONDS_TO_STOP = 3, SECONDS_TO_START = 20 };

void supervisor_init(Supervisor *supervisor, const Nursery *nursery, const char *folder, double memory_share,
                     int most_threads) {
    static const char *const words[] = {HELPER_COMMAND_NAME, NULL};
    *supervisor = (Supervisor){.nursery = nursery,
                               .request = {words, folder, memory_share, most_threads, NULL, NULL},
                               .lock = PTHREAD_MUTEX_INITIALIZER};
}

/* NO_SOCKET unless the helper takes the request within so many seconds. */
static Socket try_asking(const Child *child, RequestKind kind, Bytes body, int seconds) {
    Socket ends[2];
    if (!child->process.number || !socket_pair(ends)) return NO_SOCKET;
    uint8_t taken[MESSAGE_HEAD_BYTES];
    const bool is_handed_over = socket_hand_over(child->channel, &child->process, ends[1]);
    socket_close(ends[1]);
    if (is_handed_over && socket_set_patience(ends[0], seconds) && request_write(ends[0], kind, body) &&
        socket_read(ends[0], taken, sizeof taken))
        return ends[0];
    socket_close(ends[0]);
    return NO_SOCKET;
}

static bool ask_locked(Supervisor *supervisor, RequestKind kind, Bytes body, Socket *answer, Error *error) {
    if (supervisor->is_closed) return fail(error, "the explorer is closing");
    if ((*answer = try_asking(&supervisor->child, kind, body, SECONDS_TO_STOP)) != NO_SOCKET) return true;
    child_stop(&supervisor->child);
    return child_start(&supervisor->child, supervisor->nursery, &supervisor->request, error) &&
           ((*answer = try_asking(&supervisor->child, kind, body, SECONDS_TO_START)) != NO_SOCKET ||
            fail(error, "the process that paints does not answer; the terminal may say why"));
}

bool supervisor_ask(Supervisor *supervisor, RequestKind kind, Bytes body, Socket *answer, Error *error) {
    pthread_mutex_lock(&supervisor->lock);
    const bool ok = ask_locked(supervisor, kind, body, answer, error);
    pthread_mutex_unlock(&supervisor->lock);
    return ok;
}

void supervisor_set_share(Supervisor *supervisor, double memory_share) {
    char body[48];
    const int length =
        snprintf(body, sizeof body, "{\"bytes\": %.0f}", supervisor->nursery->bytes * memory_share);
    pthread_mutex_lock(&supervisor->lock);
    const Socket answer = memory_share > 0 ? try_asking(&supervisor->child, REQUEST_LIMIT,
                                                        (Bytes){body, (size_t)length}, SECONDS_TO_STOP)
                                           : NO_SOCKET;
    if (answer == NO_SOCKET || !socket_read(answer, body, 1)) child_stop(&supervisor->child);
    if (answer != NO_SOCKET) socket_close(answer);
    if (memory_share > 0) supervisor->request.memory_share = memory_share;
    pthread_mutex_unlock(&supervisor->lock);
}

void supervisor_close(Supervisor *supervisor) {
    pthread_mutex_lock(&supervisor->lock);
    supervisor->is_closed = true;
    child_stop(&supervisor->child);
    pthread_mutex_unlock(&supervisor->lock);
}
