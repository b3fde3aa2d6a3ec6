/* The fast path of z <- z^2 + c: fixed-point numbers whose digits are doubles, multiplied in vectors.
 *
 * Digits are signed and of about 22 bits, so the sum of a whole column of products is exact in a double, and
 * carries need not ripple. Columns below the precision are never formed. MPFR takes the same steps on the
 * plain path, and beyond the sizes at which this one wins. */
#pragma once

#include "base/isa.h"
#include "orbit/exact_point.h"

/* Zeros on both sides of each number, so that no loop needs a ragged end. */
enum { DIGIT_PADDING = 64 };

/* Element k of a number weighs 2^(-k * digit_bits). Elements from `count` on are 0. */
typedef struct {
    int digit_bits, capacity, count;
    double *re, *im, *c_re, *c_im;
    double *sum, *difference, *re_columns, *im_columns;
    double *memory;
} DigitPoint;

/* Takes the step in the first `count` digits, a multiple of 8. */
typedef void DigitSquarer(DigitPoint *point);

/* NULL where MPFR is the faster at that precision. */
DigitSquarer *digit_squarer(Isa isa, int64_t bits);

/* Copies z and c, for steps of up to `bits` binary places. Returns false if memory runs out. */
bool digit_point_init(DigitPoint *point, ExactPoint *from, int64_t bits);
void digit_point_clear(DigitPoint *point);

/* Whether a step to that precision, from this value of z, fits in the digits. */
bool digit_point_can_advance(const DigitPoint *point, int64_t bits);
void digit_point_advance(DigitPoint *point, DigitSquarer *square, int64_t bits);

WideParts digit_point_value(const DigitPoint *point);
void digit_point_store(const DigitPoint *point, ExactPoint *to);

/* Both parts of z must be below this. */
enum { DIGIT_POINT_RANGE = 16 };
