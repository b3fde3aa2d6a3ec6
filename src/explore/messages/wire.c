#include "explore/messages/wire.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

typedef union {
    struct cmsghdr head;
    char bytes[CMSG_SPACE(sizeof(int))];
} SocketParcel;

static struct msghdr envelope(struct iovec *content, SocketParcel *parcel) {
    return (struct msghdr){
        .msg_iov = content, .msg_iovlen = 1, .msg_control = parcel, .msg_controllen = sizeof *parcel};
}

bool socket_hand_over(int channel, int socket) {
    SocketParcel parcel = {.bytes = {0}};
    parcel.head = (struct cmsghdr){
        .cmsg_len = CMSG_LEN(sizeof socket), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(&parcel.head), &socket, sizeof socket);
    struct iovec content = {&(char){0}, 1};
    const struct msghdr message = envelope(&content, &parcel);
    return sendmsg(channel, &message, MSG_NOSIGNAL | MSG_DONTWAIT) == 1;
}

int socket_take_over(int channel) {
    SocketParcel parcel = {.bytes = {0}};
    struct iovec content = {&(char){0}, 1};
    struct msghdr message = envelope(&content, &parcel);
    int socket = -1;
    if (recvmsg(channel, &message, MSG_CMSG_CLOEXEC) == 1 && parcel.head.cmsg_type == SCM_RIGHTS)
        memcpy(&socket, CMSG_DATA(&parcel.head), sizeof socket);
    return socket;
}

bool socket_write(int socket, const void *bytes, size_t count) {
    for (const char *at = bytes; count;) {
        const ssize_t sent = send(socket, at, count, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) return false;
        if (sent > 0) at += sent, count -= (size_t)sent;
    }
    return true;
}

static bool flush(Answer *answer) {
    const size_t count = answer->waiting_count;
    answer->waiting_count = 0;
    return socket_write(answer->socket, answer->waiting, count);
}

static bool put(Answer *answer, const void *bytes, size_t count) {
    if (answer->waiting_count + count > sizeof answer->waiting && !flush(answer)) return false;
    if (count > sizeof answer->waiting) return socket_write(answer->socket, bytes, count);
    if (count) memcpy(answer->waiting + answer->waiting_count, bytes, count);
    answer->waiting_count += count;
    return true;
}

bool answer_add(Answer *answer, MessageKind kind, const void *bytes, size_t count) {
    const uint8_t head[MESSAGE_HEAD_BYTES] = {(uint8_t)count, (uint8_t)(count >> 8), (uint8_t)(count >> 16),
                                              (uint8_t)(count >> 24), kind};
    pthread_mutex_lock(&answer->lock);
    const bool ok = put(answer, head, sizeof head) && put(answer, bytes, count) &&
                    (kind == MESSAGE_TILE || flush(answer));
    pthread_mutex_unlock(&answer->lock);
    return ok;
}

bool answer_add_note(Answer *answer, json_t *note) {
    char *text = json_dumps(note, JSON_COMPACT);
    const bool ok = text && answer_add(answer, MESSAGE_NOTE, text, strlen(text));
    free(text);
    json_decref(note);
    return ok;
}

bool answer_is_abandoned(const Answer *answer, double seconds) {
    return poll(&(struct pollfd){.fd = answer->socket}, 1, (int)(1000 * seconds)) > 0;
}
