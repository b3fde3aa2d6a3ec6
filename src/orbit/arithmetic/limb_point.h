/* z <- z^2 + c at a few hundred bits: fixed-point numbers in signed limbs of 60 bits.
 *
 * The spare bits let a whole column of products add up in 128, with no carries and no signs to keep. Columns
 * below the precision are never formed, so a step costs about half of two full products. */
#pragma once

#include "orbit/arithmetic/exact_point.h"

enum {
    LIMB_BITS = 60,
    MOST_LIMBS = 16,
    LIMB_ERROR_BITS = 6, /* of the last limb, for the columns that are left out */
    MOST_LIMB_BITS = MOST_LIMBS * LIMB_BITS - LIMB_ERROR_BITS,
};

/* Limb k weighs 2^(-60 (k + 1)), so the first holds the whole part too. Limbs from `count` on are 0. */
typedef struct {
    int capacity, count;
    int64_t re[MOST_LIMBS], im[MOST_LIMBS];
    int64_t c_re[MOST_LIMBS], c_im[MOST_LIMBS]; /* all but the first have half of the base added */
} LimbPoint;

/* Takes between 1 and `most` steps, each good to `bits` binary places, which the point must have room for.
 * Gives each z in doubles, and returns how many. It stops after a z that is out of range or has a tiny part,
 * or where the steps so far have shrunk an offset by more than its spare bits. */
typedef int LimbSquarer(LimbPoint *point, int64_t bits, Complex *points, int most);
LimbSquarer square_limbs;

/* Whether a step from this z stays within the first limb, for a c that passes too. */
static inline bool is_in_limb_range(Complex z) { return complex_norm(z) <= 4.5; }

/* Copies z and c, for steps of up to `bits` binary places, or MOST_LIMB_BITS. */
void limb_point_init(LimbPoint *point, ExactPoint *from, int64_t bits);

static inline int64_t limb_point_room(const LimbPoint *point) {
    return (int64_t)point->capacity * LIMB_BITS - LIMB_ERROR_BITS;
}

/* Changes z so that those parts of its square change sign. */
void limb_point_flip_square(LimbPoint *point, Parts flips);

FloatExpParts limb_point_value(const LimbPoint *point);

/* Rounds to the precision that `re` and `im` have. */
void limb_point_store(const LimbPoint *point, mpfr_t re, mpfr_t im);
