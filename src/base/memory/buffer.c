#include "base/memory/buffer.h"

#include <string.h>

bool buffer_reserve(Buffer *buffer, size_t more) {
    return ARRAY_RESERVE(buffer->bytes, buffer->capacity, buffer->count + more);
}

bool buffer_add(Buffer *buffer, const void *bytes, size_t count) {
    if (!count) return true;
    if (!buffer_reserve(buffer, count)) return false;
    memcpy(buffer->bytes + buffer->count, bytes, count);
    buffer->count += count;
    return true;
}

/* A number is its digits, as a whole number, times 2^exponent. */
typedef struct {
    int64_t precision, exponent, is_negative, limbs;
} NumberHead;

bool buffer_add_mpfr(Buffer *buffer, const mpfr_t x) {
    mpz_t digits;
    mpz_init(digits);
    const int64_t exponent = mpfr_zero_p(x) ? 0 : mpfr_get_z_2exp(digits, x);
    const NumberHead head = {mpfr_get_prec(x), exponent, mpz_sgn(digits) < 0, (int64_t)mpz_size(digits)};
    const bool ok = BUFFER_ADD(buffer, head) &&
                    buffer_add(buffer, mpz_limbs_read(digits), mpz_size(digits) * sizeof(mp_limb_t));
    mpz_clear(digits);
    return ok;
}

void buffer_clear(Buffer *buffer) {
    ARRAY_FREE(buffer->bytes, buffer->capacity);
    *buffer = (Buffer){0};
}

bool cursor_take(Cursor *cursor, void *bytes, size_t count) {
    if (count > cursor_left(cursor)) return false;
    if (count) memcpy(bytes, cursor->at, count);
    cursor->at += count;
    return true;
}

bool cursor_take_mpfr(Cursor *cursor, mpfr_t x) {
    NumberHead head;
    if (!CURSOR_TAKE(cursor, head) || !is_sound_precision(head.precision) ||
        (uint64_t)head.limbs > cursor_left(cursor) / sizeof(mp_limb_t))
        return false;
    mpz_t digits;
    mpz_init(digits);
    mpz_import(digits, (size_t)head.limbs, -1, sizeof(mp_limb_t), 0, 0, cursor->at);
    cursor->at += (size_t)head.limbs * sizeof(mp_limb_t);
    if (head.is_negative) mpz_neg(digits, digits);
    mpfr_set_prec(x, head.precision);
    mpfr_set_z_2exp(x, digits, head.exponent, MPFR_RNDN);
    mpz_clear(digits);
    return mpfr_number_p(x);
}
