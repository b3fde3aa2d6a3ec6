#include "orbit/arithmetic/limb_point.h"

#include "math/vector.h"
#include "orbit/arithmetic/balanced.h"

#define HALF_BASE (INT64_C(1) << (LIMB_BITS - 1))

static int limbs_for(int64_t bits) {
    const int count = (int)((uint32_t)(bits + LIMB_ERROR_BITS - 1) / LIMB_BITS) + 1;
    return count < 2 ? 2 : count;
}

static DigitLayout layout_of(int count) {
    return (DigitLayout){count, LIMB_BITS, (int64_t)count * LIMB_BITS};
}

void limb_point_init(LimbPoint *point, ExactPoint *from, int64_t bits) {
    const int capacity = bits < MOST_LIMB_BITS ? limbs_for(bits) : MOST_LIMBS;
    *point = (LimbPoint){.capacity = capacity, .count = capacity};
    const DigitLayout layout = layout_of(capacity);
    exact_point_refine_constant(from, layout.places);
    balanced_split(point->re, layout, from->re);
    balanced_split(point->im, layout, from->im);
    balanced_split(point->c_re, layout, from->c_re);
    balanced_split(point->c_im, layout, from->c_im);
    for (int k = 1; k < capacity; k++) point->c_re[k] += HALF_BASE, point->c_im[k] += HALF_BASE;
}

/* result <- a b + c. Column j has the weight of limb j + 1. The result may be `b`, as later columns need only
 * earlier limbs. */
INLINE void multiply_add(int64_t *result, const int64_t *a, const int64_t *b, const int64_t *c, int count) {
    __int128 carry = 0;
#pragma GCC unroll 16
    for (int j = count - 1; j >= 0; j--) {
        __int128 column = j + 1 < count ? (uint64_t)c[j + 1] : 0;
#pragma GCC unroll 16
        for (int k = 0; k <= j; k++) column += (__int128)a[k] * b[j - k];
        column += carry;
        if (j + 1 < count) result[j + 1] = ((int64_t)column & (2 * HALF_BASE - 1)) - HALF_BASE;
        carry = column >> LIMB_BITS;
    }
    result[0] = (int64_t)carry + c[0];
}

INLINE void square_in(LimbPoint *point, int count) {
    int64_t sum[MOST_LIMBS], difference[MOST_LIMBS], twice[MOST_LIMBS];
#pragma GCC unroll 16
    for (int k = 0; k < count; k++) {
        sum[k] = point->re[k] + point->im[k];
        difference[k] = point->re[k] - point->im[k];
        twice[k] = 2 * point->re[k];
    }
    multiply_add(point->re, sum, difference, point->c_re, count);
    multiply_add(point->im, twice, point->im, point->c_im, count);
}

INLINE double part_in_doubles(const int64_t *limbs) {
    return (double)limbs[0] * 0x1p-60 + (double)limbs[1] * 0x1p-120;
}

INLINE int square_often(LimbPoint *point, int count, int64_t bits, Complex *points, int most) {
    double spare_norm = power_of_two(2 * ((int64_t)count * LIMB_BITS - LIMB_ERROR_BITS - bits));
    for (int taken = 0;;) {
        square_in(point, count);
        Complex z = {part_in_doubles(point->re), part_in_doubles(point->im)};
        if (!point->re[0] || !point->im[0]) {
            const FloatExpParts value = limb_point_value(point);
            z = doubles_from_parts(value);
            if (has_tiny_part(&value)) most = 0;
        }
        points[taken++] = z;
        spare_norm *= 4 * complex_norm(z);
        if (taken >= most || spare_norm < 1 || !is_in_limb_range(z)) return taken;
    }
}

#define SQUARE_OFTEN(count)                                                                                  \
    case count: return square_often(point, count, bits, points, most)

int square_limbs(LimbPoint *point, int64_t bits, Complex *points, int most) {
    const int count = limbs_for(bits);
    for (; point->count > count; point->count--)
        point->re[point->count - 1] = point->im[point->count - 1] = 0;
    point->count = count;
    switch (count) {
        SQUARE_OFTEN(2);
        SQUARE_OFTEN(3);
        SQUARE_OFTEN(4);
        SQUARE_OFTEN(5);
        SQUARE_OFTEN(6);
        SQUARE_OFTEN(7);
        SQUARE_OFTEN(8);
        SQUARE_OFTEN(9);
        SQUARE_OFTEN(10);
        SQUARE_OFTEN(11);
        SQUARE_OFTEN(12);
        SQUARE_OFTEN(13);
        SQUARE_OFTEN(14);
        SQUARE_OFTEN(15);
    default: return square_often(point, MOST_LIMBS, bits, points, most);
    }
}

void limb_point_flip_square(LimbPoint *point, Parts flips) {
    for (int k = 0; k < point->count; k++) {
        const int64_t re = point->re[k], im = point->im[k];
        point->re[k] = flips.re ? im : re;
        point->im[k] = (flips.re ? re : im) * (flips.im ? -1 : 1);
    }
}

static FloatExp leading_value(const int64_t *limbs, int count) {
    int first = 0;
    while (first + 2 < count && !limbs[first]) first++;
    return floatexp_real((double)limbs[first] + (double)limbs[first + 1] * 0x1p-60,
                         -(first + INT64_C(1)) * LIMB_BITS);
}

FloatExpParts limb_point_value(const LimbPoint *point) {
    return (FloatExpParts){leading_value(point->re, point->count), leading_value(point->im, point->count)};
}

void limb_point_store(const LimbPoint *point, mpfr_t re, mpfr_t im) {
    LimbPoint copy = *point;
    balanced_join(re, copy.re, layout_of(point->count));
    balanced_join(im, copy.im, layout_of(point->count));
}
