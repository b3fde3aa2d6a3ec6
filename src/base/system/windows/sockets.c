#include "base/system/socket_calls.h"

#include "base/system/windows/win32.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

int socket_failure(void) {
    const int failure = WSAGetLastError();
    return failure == WSAEADDRINUSE ? EBUSY
           : failure == WSAEACCES   ? EACCES
           : failure == WSAEMFILE   ? EMFILE
           : failure == WSAENOBUFS  ? ENOMEM
                                    : EIO;
}

static void start_winsock(void) { (void)WSAStartup(MAKEWORD(2, 2), &(WSADATA){0}); }

static Socket socket_from(WSAPROTOCOL_INFOW *parcel) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, start_winsock);
    const SOCKET made = WSASocketW(AF_INET, SOCK_STREAM, IPPROTO_TCP, parcel, 0,
                                   WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT);
    return made == INVALID_SOCKET ? (errno = socket_failure(), NO_SOCKET) : (Socket)made;
}

Socket socket_new(void) { return socket_from(NULL); }

/* Another program may connect to the listener first, so the caller's address is checked. */
static bool connect_ends(Socket listener, Socket ends[2]) {
    struct sockaddr_in address = {0}, own = {0}, caller = {0};
    return getsockname(NATIVE(listener), (struct sockaddr *)&address, &(int){sizeof address}) == 0 &&
           (ends[0] = socket_new()) != NO_SOCKET &&
           connect(NATIVE(ends[0]), (struct sockaddr *)&address, sizeof address) == 0 &&
           getsockname(NATIVE(ends[0]), (struct sockaddr *)&own, &(int){sizeof own}) == 0 &&
           (ends[1] = (Socket)accept(NATIVE(listener), (struct sockaddr *)&caller, &(int){sizeof caller})) !=
               NO_SOCKET &&
           own.sin_port == caller.sin_port && own.sin_addr.s_addr == caller.sin_addr.s_addr;
}

bool socket_pair(Socket ends[2]) {
    const Socket listener = socket_listen(0, &(int){0});
    if (listener == NO_SOCKET) return false;
    ends[0] = ends[1] = NO_SOCKET;
    const bool ok = connect_ends(listener, ends) && socket_set(ends[0], IPPROTO_TCP, TCP_NODELAY, 1) &&
                    socket_set(ends[1], IPPROTO_TCP, TCP_NODELAY, 1);
    const int failure = socket_failure();
    socket_close(listener);
    if (ok) return (void)socket_set(ends[1], SOL_SOCKET, SO_SNDBUF, BYTES_SENT_AHEAD), true;
    socket_close(ends[0]), socket_close(ends[1]);
    return errno = failure, false;
}

void socket_close(Socket socket) { (void)closesocket(NATIVE(socket)); }

void socket_cut(Socket socket) {
    (void)shutdown(NATIVE(socket), SD_BOTH);
    (void)CancelIoEx(as_handle(socket), NULL);
}

bool socket_set_patience(Socket socket, int seconds) {
    return socket_set(socket, SOL_SOCKET, SO_SNDTIMEO, 1000 * seconds) &&
           socket_set(socket, SOL_SOCKET, SO_RCVTIMEO, 1000 * seconds);
}

bool channel_open(int ends[2]) { return pipe_open(ends); }

bool socket_hand_over(int channel, const Process *child, Socket socket) {
    WSAPROTOCOL_INFOW parcel;
    return WSADuplicateSocketW(NATIVE(socket), (DWORD)child->number, &parcel) == 0 &&
           write(channel, &parcel, sizeof parcel) == sizeof parcel;
}

Socket socket_take_over(void) {
    WSAPROTOCOL_INFOW parcel;
    return read(STDIN_FILENO, &parcel, sizeof parcel) == sizeof parcel ? socket_from(&parcel) : NO_SOCKET;
}
