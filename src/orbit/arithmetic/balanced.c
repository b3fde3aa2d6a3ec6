#include "orbit/arithmetic/balanced.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SIGNIFICANT_FIRST = 1, NATIVE_BYTES = 0 };

static size_t unused_bits(DigitLayout layout) { return (size_t)(64 - layout.digit_bits); }
static mp_bitcnt_t bits_after_first(DigitLayout layout) {
    return (mp_bitcnt_t)(layout.count - 1) * (mp_bitcnt_t)layout.digit_bits;
}

void balanced_split(int64_t *digits, DigitLayout layout, const mpfr_t value) {
    mpz_t first, rest;
    mpfr_t scaled;
    mpz_inits(first, rest, NULL);
    mpfr_init2(scaled, mpfr_get_prec(value));
    mpfr_mul_2si(scaled, value, layout.places, MPFR_RNDN);
    mpfr_get_z(rest, scaled, MPFR_RNDN);
    mpz_fdiv_q_2exp(first, rest, bits_after_first(layout));
    mpz_fdiv_r_2exp(rest, rest, bits_after_first(layout));

    const size_t used = (mpz_sizeinbase(rest, 2) - 1) / (size_t)layout.digit_bits + 1;
    memset(digits, 0, (size_t)layout.count * sizeof *digits);
    (void)mpz_export(digits + layout.count - used, NULL, MOST_SIGNIFICANT_FIRST, sizeof *digits, NATIVE_BYTES,
                     unused_bits(layout), rest);
    /* GMP's calls for single numbers take a long, which may have only 32 bits. */
    digits[0] = mpz_sgn(first) * (int64_t)mpz_getlimbn(first, 0);
    const int64_t base = INT64_C(1) << layout.digit_bits;
    for (int k = layout.count - 1; k > 0; k--) {
        const int64_t carry = digits[k] >= base / 2;
        digits[k] -= carry * base;
        digits[k - 1] += carry;
    }
    mpfr_clear(scaled);
    mpz_clears(first, rest, NULL);
}

void balanced_join(mpfr_t value, int64_t *digits, DigitLayout layout) {
    for (int k = layout.count - 1; k > 0; k--) {
        digits[k - 1] += digits[k] >> layout.digit_bits;
        digits[k] &= (INT64_C(1) << layout.digit_bits) - 1;
    }
    mpz_t whole, rest;
    mpz_inits(whole, rest, NULL);
    *mpz_limbs_write(whole, 1) = (mp_limb_t)llabs(digits[0]);
    mpz_limbs_finish(whole, digits[0] < 0 ? -1 : 1);
    mpz_import(rest, (size_t)layout.count - 1, MOST_SIGNIFICANT_FIRST, sizeof *digits, NATIVE_BYTES,
               unused_bits(layout), digits + 1);
    mpz_mul_2exp(whole, whole, bits_after_first(layout));
    mpz_add(whole, whole, rest);
    mpfr_set_z_2exp(value, whole, -layout.places, MPFR_RNDN);
    mpz_clears(whole, rest, NULL);
}
