/* The system's own calls on sockets, under one set of names. */
#pragma once

#include "base/system/sockets.h"

#ifdef _WIN32
#include <winsock2.h>
#include <ws2tcpip.h>
#define NATIVE(socket) ((SOCKET)(socket))
#define poll WSAPoll
/* Here, SO_REUSEADDR would let two programs listen on one port. */
#define OWN_PORT_OPTION SO_EXCLUSIVEADDRUSE
#else
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#define NATIVE(socket) ((int)(socket))
/* A port is otherwise refused for a minute after its last use. */
#define OWN_PORT_OPTION SO_REUSEADDR
#endif

enum { BYTES_SENT_AHEAD = 1 << 22 };

/* For TCP. */
Socket socket_new(void);

/* Why the last call failed, as a value of errno. */
int socket_failure(void);

static inline bool socket_set(Socket socket, int level, int option, int value) {
    return setsockopt(NATIVE(socket), level, option, (const char *)&value, sizeof value) == 0;
}
