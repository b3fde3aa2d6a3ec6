/* Part of the routines' template: the columns of a DigitPoint's square by the schoolbook's sums, and the
 * carries that turn columns into digits. Columns below the precision are never formed. */
#pragma once

#include "math/vector_math.h"
#include "orbit/arithmetic/digit_point.h"

/* Vectors of columns that are summed at once: enough to hide the latency of each sum. */
enum { BLOCK = 4 };

/* Columns `first` to `first + BLOCK * LANES` of two products. Moving one vector along b needs one new digit
 * of a, and the others stay in registers. */
INLINE void sum_columns(const DigitPoint *point, int first) {
    const double *a[] = {point->sum, point->re}, *b[] = {point->difference, point->im};
    Vec sums[2][BLOCK] = {{vec_of(0)}};
    for (int shift = 0; shift < LANES; shift++) {
        Vec digits[2][BLOCK];
#pragma GCC unroll 2
        for (int product = 0; product < 2; product++) {
#pragma GCC unroll 4
            for (int k = 1; k < BLOCK; k++)
                digits[product][k] = vec_of(a[product][first + k * LANES + shift]);
        }
#pragma GCC unroll 4
        for (int along = 0; along < first + BLOCK * LANES; along += LANES) {
#pragma GCC unroll 2
            for (int product = 0; product < 2; product++) {
                const Vec others = vec_load(b[product] + along - shift);
                digits[product][0] = vec_of(a[product][first - along + shift]);
#pragma GCC unroll 4
                for (int k = BLOCK - 1; k >= 0; k--) {
                    sums[product][k] = vec_mul_add(digits[product][k], others, sums[product][k]);
                    if (k) digits[product][k] = digits[product][k - 1];
                }
            }
        }
    }
#pragma GCC unroll 4
    for (int k = 0; k < BLOCK; k++) {
        vec_store(point->re_columns + first + k * LANES, sums[0][k]);
        vec_store(point->im_columns + first + k * LANES, sums[1][k] * 2);
    }
}

/* Each digit keeps what fits in it, and takes on what the next one cannot keep. */
INLINE Vec carried(const double *digits, double base) {
    const Vec own = vec_load(digits), unit = vec_of(1 / base);
    return vec_mul_sub(vec_round(own * unit), vec_of(base), own) + vec_round(vec_load(digits + 1) * unit);
}

/* z <- the columns + c. */
INLINE void carry_columns(const DigitPoint *point) {
    const double base = power_of_two(point->digit_bits);
    point->re_columns[point->count] = point->im_columns[point->count] = 0;
    for (int k = 0; k < point->count; k += LANES) {
        vec_store(point->re_columns + k, carried(point->re_columns + k, base) + vec_load(point->c_re + k));
        vec_store(point->im_columns + k, carried(point->im_columns + k, base) + vec_load(point->c_im + k));
    }
    for (int k = 0; k < point->count; k += LANES) {
        vec_store(point->re + k, carried(point->re_columns + k, base));
        vec_store(point->im + k, carried(point->im_columns + k, base));
    }
}

static bool square_by_columns(DigitPoint *shared) {
    const DigitPoint point = *shared; /* a copy, which no store to the digits can change */
    for (int k = 0; k < point.count; k += LANES) {
        vec_store(point.sum + k, vec_load(point.re + k) + vec_load(point.im + k));
        vec_store(point.difference + k, vec_load(point.re + k) - vec_load(point.im + k));
    }
    for (int end = point.count; end > 0; end -= BLOCK * LANES) sum_columns(&point, end - BLOCK * LANES);
    carry_columns(&point);
    return true;
}
