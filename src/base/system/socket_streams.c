/* What Berkeley's sockets and Windows' have in common. */

#include "base/system/socket_calls.h"

#include <errno.h>
#include <limits.h>

Socket socket_listen(int wanted, int *port) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons((uint16_t)wanted)};
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    const Socket listener = socket_new();
    if (listener == NO_SOCKET) return listener;
    if (socket_set(listener, SOL_SOCKET, OWN_PORT_OPTION, 1) &&
        bind(NATIVE(listener), (struct sockaddr *)&address, sizeof address) == 0 &&
        listen(NATIVE(listener), SOMAXCONN) == 0 &&
        getsockname(NATIVE(listener), (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0)
        return *port = ntohs(address.sin_port), listener;
    const int failure = socket_failure();
    socket_close(listener);
    return errno = failure, NO_SOCKET;
}

static int at_once(size_t count) { return count < INT_MAX ? (int)count : INT_MAX; }

bool socket_write(Socket socket, const void *bytes, size_t count) {
    for (const char *at = bytes; count;) {
        const ptrdiff_t sent = send(NATIVE(socket), at, at_once(count), 0);
        if (sent < 0 && (errno = socket_failure()) != EINTR) return false;
        if (sent > 0) at += sent, count -= (size_t)sent;
    }
    return true;
}

bool socket_read(Socket socket, void *bytes, size_t count) {
    for (char *at = bytes; count;) {
        const ptrdiff_t got = recv(NATIVE(socket), at, at_once(count), 0);
        if (got <= 0 && (errno = got ? socket_failure() : EPIPE) != EINTR) return false;
        if (got > 0) at += got, count -= (size_t)got;
    }
    return true;
}

ptrdiff_t socket_read_for(Socket socket, Socket reader, void *bytes, size_t room) {
    struct pollfd ends[] = {{NATIVE(socket), POLLIN, 0}, {NATIVE(reader), POLLIN, 0}};
    for (unsigned watched = 2; !ends[0].revents;) {
        if (poll(ends, watched, -1) < 0 && socket_failure() != EINTR) return -1;
        if (watched == 1 || !ends[1].revents) continue;
        if (recv(NATIVE(reader), &(char){0}, 1, MSG_PEEK) <= 0) return -1;
        watched = 1; /* it has sent more, which hides any end */
    }
    const ptrdiff_t got = recv(NATIVE(socket), bytes, at_once(room), 0);
    return got > 0 ? got : 0;
}

bool socket_await(Socket socket, double seconds) {
    return poll(&(struct pollfd){NATIVE(socket), POLLIN, 0}, 1, (int)(1000 * seconds)) > 0;
}
