/* Bytes that are gathered for this machine to read again, and the reading of them. */
#pragma once

#include "base/memory/array.h"

#include <stdint.h>

#include <mpfr.h>

/* Zero-initialised, it is empty. */
typedef struct {
    uint8_t *bytes;
    size_t count, capacity;
} Buffer;

/* These return false if memory runs out. The first makes room for so many more. */
bool buffer_reserve(Buffer *buffer, size_t more);
bool buffer_add(Buffer *buffer, const void *bytes, size_t count);
bool buffer_add_mpfr(Buffer *buffer, const mpfr_t x);
#define BUFFER_ADD(buffer, object) buffer_add(buffer, &(object), sizeof(object))

void buffer_clear(Buffer *buffer);

typedef struct {
    const uint8_t *at, *end;
} Cursor;

static inline Cursor cursor_over(const Buffer *buffer) {
    return (Cursor){buffer->bytes, buffer->count ? buffer->bytes + buffer->count : buffer->bytes};
}

static inline size_t cursor_left(const Cursor *cursor) { return (size_t)(cursor->end - cursor->at); }

/* These return false if the bytes run out or make no sense. A number takes on the precision that it had. */
bool cursor_take(Cursor *cursor, void *bytes, size_t count);
bool cursor_take_mpfr(Cursor *cursor, mpfr_t x);
#define CURSOR_TAKE(cursor, object) cursor_take(cursor, &(object), sizeof(object))

static inline bool is_sound_precision(int64_t bits) { return bits >= MPFR_PREC_MIN && bits < INT32_MAX; }
