/* How the server and a helper talk. Each request gets a socket of its own, which is handed over the helper's
 * standard input. The request is one message, and the answer, which goes on to the page unchanged, is a row
 * of them. A message is a length of four bytes, a byte for the kind, and so many bytes. Numbers have their
 * low byte first. */
#pragma once

#include "base/system/sockets.h"
#include "explore/messages/json.h"

#include <pthread.h>

/* Those from REQUEST_PIXEL on are answered at once, and the others each end the one before. */
typedef enum {
    REQUEST_PAINT,
    REQUEST_STEER,
    REQUEST_OPEN,
    REQUEST_PIXEL,
    REQUEST_READ,
    REQUEST_LIMIT
} RequestKind;

typedef enum {
    MESSAGE_TAKEN, /* empty: the helper has dropped its earlier work, and begins on this */
    MESSAGE_NOTE,  /* a JSON object */
    MESSAGE_TILE,  /* x, y, width, height and the side of its pixels, in two bytes each, and then RGB */
} MessageKind;

enum { MESSAGE_HEAD_BYTES = 5, TILE_HEAD_BYTES = 10, MOST_REQUEST_BYTES = 1 << 23 };

bool request_write(Socket socket, RequestKind kind, Bytes body);

/* A zero follows the body. Free it even on failure. */
bool request_read(Socket socket, RequestKind *kind, Bytes *body);

/* An answer, to which any thread may add. Tiles wait for more of them, or for the next other message, because
 * each piece wakes several threads of the browser. */
typedef struct {
    Socket socket;
    pthread_mutex_t lock;
    size_t waiting_count;
    uint8_t waiting[1 << 18];
} Answer;

/* These return false if nobody listens any more, or if memory runs out. */
bool answer_add(Answer *answer, MessageKind kind, const void *bytes, size_t count);
bool answer_add_note(Answer *answer, json_t *note); /* it takes the note over */

/* Waits for so long, unless that happens first. */
bool answer_is_abandoned(const Answer *answer, double seconds);
