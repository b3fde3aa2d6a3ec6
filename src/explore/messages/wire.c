#include "explore/messages/wire.h"

#include <stdlib.h>
#include <string.h>

static bool put_head(uint8_t head[MESSAGE_HEAD_BYTES], size_t count, int kind) {
    for (int k = 0; k < MESSAGE_HEAD_BYTES; k++) head[k] = (uint8_t)(k < 4 ? count >> 8 * k : (size_t)kind);
    return count <= UINT32_MAX;
}

bool request_write(Socket socket, RequestKind kind, Bytes body) {
    uint8_t head[MESSAGE_HEAD_BYTES];
    return put_head(head, body.count, kind) && socket_write(socket, head, sizeof head) &&
           socket_write(socket, body.start, body.count);
}

bool request_read(Socket socket, RequestKind *kind, Bytes *body) {
    uint8_t head[MESSAGE_HEAD_BYTES];
    if (!socket_read(socket, head, sizeof head)) return false;
    const size_t count = head[0] | (size_t)head[1] << 8 | (size_t)head[2] << 16 | (size_t)head[3] << 24;
    *kind = head[4], *body = (Bytes){count <= MOST_REQUEST_BYTES ? calloc(count + 1, 1) : NULL, count};
    return body->start && socket_read(socket, body->start, count);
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
    uint8_t head[MESSAGE_HEAD_BYTES];
    pthread_mutex_lock(&answer->lock);
    const bool ok = put_head(head, count, kind) && put(answer, head, sizeof head) &&
                    put(answer, bytes, count) && (kind == MESSAGE_TILE || flush(answer));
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
    return socket_await(answer->socket, seconds);
}
