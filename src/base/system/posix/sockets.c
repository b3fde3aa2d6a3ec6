#include "base/system/socket_calls.h"

#include "base/system/posix/posix.h"

#include <errno.h>
#include <string.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>

int socket_failure(void) { return errno; }

Socket socket_new(void) {
    hold_children_back();
    const int made = socket(AF_INET, SOCK_STREAM, 0);
    return keep_from_children(&made, made >= 0) ? made : NO_SOCKET;
}

bool channel_open(int ends[2]) {
    hold_children_back();
    return keep_from_children(ends, socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 ? 2 : 0);
}

bool socket_pair(Socket ends[2]) {
    int pair[2];
    if (!channel_open(pair)) return false;
    ends[0] = pair[0], ends[1] = pair[1];
    (void)socket_set(ends[1], SOL_SOCKET, SO_SNDBUF, BYTES_SENT_AHEAD);
    return true;
}

void socket_close(Socket socket) { (void)close(NATIVE(socket)); }
void socket_cut(Socket socket) { (void)shutdown(NATIVE(socket), SHUT_RDWR); }

bool socket_set_patience(Socket socket, int seconds) {
    const struct timeval patience = {seconds, 0};
    return setsockopt(NATIVE(socket), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) == 0 &&
           setsockopt(NATIVE(socket), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) == 0;
}

typedef union {
    struct cmsghdr head;
    char bytes[CMSG_SPACE(sizeof(int))];
} Parcel;

static struct msghdr envelope(struct iovec *content, Parcel *parcel) {
    return (struct msghdr){
        .msg_iov = content, .msg_iovlen = 1, .msg_control = parcel, .msg_controllen = sizeof *parcel};
}

bool socket_hand_over(int channel, const Process *child, Socket socket) {
    (void)child;
    const int descriptor = NATIVE(socket);
    Parcel parcel = {.bytes = {0}};
    parcel.head = (struct cmsghdr){
        .cmsg_len = CMSG_LEN(sizeof descriptor), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(&parcel.head), &descriptor, sizeof descriptor);
    struct iovec content = {&(char){0}, 1};
    const struct msghdr message = envelope(&content, &parcel);
    return sendmsg(channel, &message, MSG_DONTWAIT) == 1;
}

/* The child starts no process, so nothing can inherit the socket. */
Socket socket_take_over(void) {
    Parcel parcel = {.bytes = {0}};
    struct iovec content = {&(char){0}, 1};
    struct msghdr message = envelope(&content, &parcel);
    int descriptor = NO_SOCKET;
    if (recvmsg(STDIN_FILENO, &message, 0) == 1 && parcel.head.cmsg_type == SCM_RIGHTS)
        memcpy(&descriptor, CMSG_DATA(&parcel.head), sizeof descriptor);
    return descriptor;
}
