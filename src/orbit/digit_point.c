#include "orbit/digit_point.h"

#include "base/memory.h"

#include <stdlib.h>

enum { DOUBLE_BITS = 53, WIDEST_DIGIT = 24, NUMBERS = 8 };

DigitSquarer square_digits_avx2, square_digits_avx512;

DigitSquarer *digit_squarer(Isa isa, int64_t bits) {
#ifdef __x86_64__
    /* Beyond these, GMP's Toom-Cook multiplication, on two threads, overtakes the schoolbook's. */
    enum { MOST_AVX2_BITS = 14000, MOST_AVX512_BITS = 30000 };
    if (isa == ISA_AVX512 && bits <= MOST_AVX512_BITS) return square_digits_avx512;
    if (isa == ISA_AVX2 && bits <= MOST_AVX2_BITS) return square_digits_avx2;
#endif
    (void)isa, (void)bits;
    return NULL;
}

/* The first column that is left out may be as large as a double's whole mantissa. */
static int digits_for(int64_t bits, int digit_bits) {
    return (int)((bits + DOUBLE_BITS + 1) / digit_bits + 8) / 8 * 8;
}

/* A digit of a sum or difference is a little over 2^digit_bits at most. */
static bool columns_are_exact(int count, int digit_bits) {
    return 1.02 * count < power_of_two(DOUBLE_BITS - 2 * digit_bits);
}

static void split_into_digits(double *digits, const DigitPoint *point, const mpfr_t value) {
    mpfr_t rest;
    mpfr_init2(rest, mpfr_get_prec(value));
    mpfr_set(rest, value, MPFR_RNDN);
    for (int k = 0; k < point->capacity; k++) {
        const long digit = mpfr_get_si(rest, MPFR_RNDN);
        digits[k] = (double)digit;
        mpfr_sub_si(rest, rest, digit, MPFR_RNDN);
        mpfr_mul_2si(rest, rest, point->digit_bits, MPFR_RNDN);
    }
    mpfr_clear(rest);
}

bool digit_point_init(DigitPoint *point, ExactPoint *from, int64_t bits) {
    int digit_bits = WIDEST_DIGIT;
    while (!columns_are_exact(digits_for(bits, digit_bits), digit_bits)) digit_bits--;
    const int capacity = digits_for(bits, digit_bits);
    const size_t stride = (size_t)capacity + DIGIT_PADDING,
                 bytes = (NUMBERS * stride + DIGIT_PADDING) * sizeof(double);
    *point = (DigitPoint){
        .digit_bits = digit_bits, .capacity = capacity, .count = capacity, .memory = large_alloc(bytes)};
    if (!point->memory) return false;
    memset(point->memory, 0, bytes);
    double **numbers[NUMBERS] = {&point->re,  &point->im,         &point->c_re,       &point->c_im,
                                 &point->sum, &point->difference, &point->re_columns, &point->im_columns};
    for (size_t k = 0; k < NUMBERS; k++) *numbers[k] = point->memory + DIGIT_PADDING + k * stride;

    exact_point_refine_constant(from, (int64_t)capacity * digit_bits);
    split_into_digits(point->re, point, from->re);
    split_into_digits(point->im, point, from->im);
    split_into_digits(point->c_re, point, from->c_re);
    split_into_digits(point->c_im, point, from->c_im);
    return true;
}

void digit_point_clear(DigitPoint *point) {
    free(point->memory);
    *point = (DigitPoint){0};
}

bool digit_point_can_advance(const DigitPoint *point, int64_t bits) {
    return bits + DOUBLE_BITS + 1 < (int64_t)point->capacity * point->digit_bits &&
           larger(fabs(point->re[0]), fabs(point->im[0])) <= DIGIT_POINT_RANGE;
}

void digit_point_advance(DigitPoint *point, DigitSquarer *square, int64_t bits) {
    const int count = digits_for(bits, point->digit_bits);
    for (int k = count; k < point->count; k++) point->re[k] = point->im[k] = 0;
    point->count = count;
    square(point);
}

static Wide leading_value(const double *digits, const DigitPoint *point) {
    int first = 0;
    while (first < point->count && digits[first] == 0) first++;
    const double unit = power_of_two(-point->digit_bits), *d = digits + first;
    return wide_real(d[0] + unit * (d[1] + unit * (d[2] + unit * d[3])), -(int64_t)first * point->digit_bits);
}

WideParts digit_point_value(const DigitPoint *point) {
    return (WideParts){leading_value(point->re, point), leading_value(point->im, point)};
}

static void join_digits(mpfr_t value, const double *digits, const DigitPoint *point) {
    mpfr_set_zero(value, 1);
    for (int k = point->count - 1; k >= 0; k--) {
        mpfr_div_2si(value, value, point->digit_bits, MPFR_RNDN);
        mpfr_add_si(value, value, (long)digits[k], MPFR_RNDN);
    }
}

void digit_point_store(const DigitPoint *point, ExactPoint *to) {
    exact_point_set_precision(to, (int64_t)(point->count + 1) * point->digit_bits);
    join_digits(to->re, point->re, point);
    join_digits(to->im, point->im, point);
}
