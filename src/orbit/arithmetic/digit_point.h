/* z <- z^2 + c at thousands of bits: fixed-point numbers whose digits are doubles, multiplied in vectors.
 *
 * Digits are signed and of about 20 bits, so the sum of a whole column of products is exact in a double, and
 * carries need not ripple. The columns come from the schoolbook's sums, or from a Fourier transform. */
#pragma once

#include "orbit/arithmetic/exact_point.h"

/* Zeros on both sides of each number, so that no loop needs a ragged end. */
enum { DIGIT_PADDING = 64 };

/* Both parts of z and c must be below this. */
enum { DIGIT_POINT_RANGE = 16 };

/* A transform has lanes * leaf * 2^depth points, for a leaf from LEAST_LEAF to twice that less 1. */
enum { LEAST_LEAF = 4, LEAST_DEPTH = 3 };

typedef struct {
    int leaf, depth;
} TransformShape;

/* The least that holds the square of so many digits. */
static inline TransformShape transform_shape(int count, int lanes) {
    int depth = LEAST_DEPTH;
    while (lanes * (2 * LEAST_LEAF - 1) << depth < 2 * count) depth++;
    const int leaf = (2 * count - 1) / (lanes << depth) + 1;
    return (TransformShape){leaf < LEAST_LEAF ? LEAST_LEAF : leaf, depth};
}

/* Element k of a number weighs 2^(-k * digit_bits). Elements from `count` on are 0. */
typedef struct {
    int digit_bits, capacity, count;
    double *re, *im, *c_re, *c_im;
    double *sum, *difference, *re_columns, *im_columns;
    double *spectrum, *roots; /* only for transforms: vectors of real and of imaginary parts, by turns */
    int64_t *whole_digits;    /* scratch */
    double *memory;
} DigitPoint;

/* Takes the step in the first `count` digits, a multiple of 8. Returns false, and leaves z as it was, if it
 * cannot vouch for the result. */
typedef bool DigitSquarer(DigitPoint *point);

/* Copies z and c, for steps of up to `bits` binary places. `transform_lanes` is 0 for the schoolbook's sums.
 * Returns false if memory runs out. */
bool digit_point_init(DigitPoint *point, ExactPoint *from, int64_t bits, int transform_lanes);
void digit_point_clear(DigitPoint *point);

static inline bool is_in_digit_range(Complex z) { return larger(fabs(z.re), fabs(z.im)) < DIGIT_POINT_RANGE; }

/* The most binary places that a step can give. */
int64_t digit_point_room(const DigitPoint *point);

bool digit_point_advance(DigitPoint *point, DigitSquarer *square, int64_t bits);

/* Changes z so that those parts of its square change sign. */
void digit_point_flip_square(DigitPoint *point, Parts flips);

FloatExpParts digit_point_value(const DigitPoint *point);

/* Rounds to the precision that `re` and `im` have. */
void digit_point_store(const DigitPoint *point, mpfr_t re, mpfr_t im);
