/* Fixed-point numbers as rows of signed digits, the most significant first. All but the first are at most
 * half of the base in size, so the first that is not 0 gives the size of the number. */
#pragma once

#include <stdint.h>

#include <mpfr.h>

typedef struct {
    int count, digit_bits;
    int64_t places; /* the last digit weighs 2^-places */
} DigitLayout;

/* Rounds to the last digit. The first must have room for all that is left. */
void balanced_split(int64_t *digits, DigitLayout layout, const mpfr_t value);

/* Rounds to the precision that `value` has, and spoils the digits. They may be of any size up to 2^62. */
void balanced_join(mpfr_t value, int64_t *digits, DigitLayout layout);
