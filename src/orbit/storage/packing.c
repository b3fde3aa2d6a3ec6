#include "orbit/storage/packing.h"

#include "math/denormals.h"

#include <string.h>

enum { LONG_MISS = 15, MOST_POINT_BYTES = 21, MORE = 0x80 };

/* Packing and unpacking must round alike, so both flush denormal numbers, outside of their loops. */
#define APART static __attribute__((noinline))

typedef struct {
    const Formula *formula;
    Complex constant;
    int phase;
    bool only_squares;
} Guesser;

static inline Guesser guesser_at(const RoughStep *step, int64_t index) {
    const Formula *formula = &step->formula;
    return (Guesser){formula, step->constant, formula_phase(formula, step->phase + index),
                     formula_is_multibrot(formula) && formula_power(formula) == 2};
}

static inline Complex raise_in_turn(Guesser *guesser, Complex z) {
    const Step *step = &guesser->formula->steps[guesser->phase];
    if (++guesser->phase == guesser->formula->phases) guesser->phase = 0;
    return step_without_c(step, z);
}

static inline Complex guess_next(Guesser *guesser, Complex z) {
    const Complex next =
        complex_add(guesser->only_squares ? complex_mul(z, z) : raise_in_turn(guesser, z), guesser->constant);
    /* A c that is nearer to the axis than the precision leaves its orbit on it. */
    return (Complex){next.re, z.im == 0 ? 0 : next.im};
}

static inline uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* Misses of 0, -1, 1, -2, ... units become 0, 1, 2, 3, ... */
static inline uint64_t miss_of(double guess, double part) {
    const uint64_t difference = bits_of(part) - bits_of(guess);
    return difference << 1 ^ -(difference >> 63);
}

static inline double corrected(double guess, uint64_t miss) {
    const uint64_t bits = bits_of(guess) + (miss >> 1 ^ -(miss & 1));
    memcpy(&guess, &bits, sizeof guess);
    return guess;
}

static inline uint8_t *put_long_miss(uint8_t *to, uint64_t miss) {
    for (miss -= LONG_MISS; miss >= MORE; miss >>= 7) *to++ = (uint8_t)(miss | MORE);
    *to++ = (uint8_t)miss;
    return to;
}

APART uint8_t *pack(uint8_t *to, Guesser guesser, Complex from, const Complex *points, int count) {
    for (int k = 0; k < count; from = points[k++]) {
        const Complex guess = guess_next(&guesser, from);
        const uint64_t re = miss_of(guess.re, points[k].re), im = miss_of(guess.im, points[k].im);
        *to++ = (uint8_t)((re < LONG_MISS ? re : LONG_MISS) | (im < LONG_MISS ? im : LONG_MISS) << 4);
        if (re >= LONG_MISS) to = put_long_miss(to, re);
        if (im >= LONG_MISS) to = put_long_miss(to, im);
    }
    return to;
}

bool pack_points(Buffer *bytes, const RoughStep *step, int64_t index, Complex from, const Complex *points,
                 int count) {
    if (!count) return true;
    if (!buffer_reserve(bytes, (size_t)count * MOST_POINT_BYTES)) return false;
    const unsigned control = flush_denormals();
    bytes->count = (size_t)(pack(bytes->bytes + bytes->count, guesser_at(step, index), from, points, count) -
                            bytes->bytes);
    restore_denormals(control);
    return true;
}

static inline bool add_long_miss(Cursor *bytes, uint64_t *miss) {
    for (int shift = 0; shift < 64 && bytes->at < bytes->end; shift += 7) {
        const uint8_t byte = *bytes->at++;
        *miss += (uint64_t)(byte & ~MORE) << shift;
        if (byte < MORE) return true;
    }
    return false;
}

APART bool unpack(Cursor *shared, Guesser guesser, Complex from, Complex *points, int count) {
    Cursor bytes = *shared;
    for (int k = 0; k < count; k++) {
        if (bytes.at == bytes.end) return false;
        uint64_t re = *bytes.at & LONG_MISS, im = *bytes.at++ >> 4;
        if ((re == LONG_MISS && !add_long_miss(&bytes, &re)) ||
            (im == LONG_MISS && !add_long_miss(&bytes, &im)))
            return false;
        const Complex guess = guess_next(&guesser, from);
        points[k] = from = (Complex){corrected(guess.re, re), corrected(guess.im, im)};
    }
    *shared = bytes;
    return true;
}

bool unpack_points(Cursor *bytes, const RoughStep *step, int64_t index, Complex from, Complex *points,
                   int count) {
    const unsigned control = flush_denormals();
    const bool ok = unpack(bytes, guesser_at(step, index), from, points, count);
    restore_denormals(control);
    return ok;
}
