#include "explore/helpers/supervisor.h"

#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

enum { SECONDS_TO_STOP = 3, SECONDS_TO_START = 20 };

void supervisor_init(Supervisor *supervisor, const Nursery *nursery, const char *folder, double memory_share,
                     int most_threads) {
    static const char *const words[] = {HELPER_COMMAND_NAME, NULL};
    *supervisor = (Supervisor){.nursery = nursery,
                               .request = {words, folder, memory_share, most_threads, NULL, NULL, NULL},
                               .lock = PTHREAD_MUTEX_INITIALIZER};
}

/* -1 unless the helper takes the request within so many seconds. */
static int try_asking(const Child *child, RequestKind kind, Bytes body, int seconds) {
    int ends[2];
    if (!child->process || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return -1;
    const struct timeval patience = {seconds, 0};
    const int picture_bytes = 1 << 22;
    uint8_t taken[MESSAGE_HEAD_BYTES];
    /* So that painting seldom waits for the server. The system may grant less. */
    (void)setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &picture_bytes, sizeof picture_bytes);
    const bool is_handed_over = socket_hand_over(child->channel, ends[1]);
    (void)close(ends[1]);
    if (is_handed_over && setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) == 0 &&
        setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) == 0 &&
        socket_write(ends[0], &(uint8_t){kind}, 1) && socket_write(ends[0], body.start, body.count) &&
        shutdown(ends[0], SHUT_WR) == 0 && recv(ends[0], taken, sizeof taken, MSG_WAITALL) == sizeof taken)
        return ends[0];
    (void)close(ends[0]);
    return -1;
}

static bool ask_locked(Supervisor *supervisor, RequestKind kind, Bytes body, int *answer, Error *error) {
    if (supervisor->is_closed) return fail(error, "the explorer is closing");
    if ((*answer = try_asking(&supervisor->child, kind, body, SECONDS_TO_STOP)) >= 0) return true;
    child_stop(&supervisor->child);
    return child_start(&supervisor->child, supervisor->nursery, &supervisor->request, error) &&
           ((*answer = try_asking(&supervisor->child, kind, body, SECONDS_TO_START)) >= 0 ||
            fail(error, "the process that paints does not answer; the terminal may say why"));
}

bool supervisor_ask(Supervisor *supervisor, RequestKind kind, Bytes body, int *answer, Error *error) {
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
    const int answer = memory_share > 0 ? try_asking(&supervisor->child, REQUEST_LIMIT,
                                                     (Bytes){body, (size_t)length}, SECONDS_TO_STOP)
                                        : -1;
    if (answer < 0 || recv(answer, body, 1, 0) != 1) child_stop(&supervisor->child);
    if (answer >= 0) (void)close(answer);
    if (memory_share > 0) supervisor->request.memory_share = memory_share;
    pthread_mutex_unlock(&supervisor->lock);
}

void supervisor_close(Supervisor *supervisor) {
    pthread_mutex_lock(&supervisor->lock);
    supervisor->is_closed = true;
    child_stop(&supervisor->child);
    pthread_mutex_unlock(&supervisor->lock);
}
