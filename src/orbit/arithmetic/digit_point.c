#include "orbit/arithmetic/digit_point.h"

#include "base/memory/memory.h"
#include "orbit/arithmetic/balanced.h"

#include <stdlib.h>

enum { DOUBLE_BITS = 53, WIDEST_DIGIT = 24, WIDEST_TRANSFORMED_DIGIT = 21, NUMBERS = 8 };

/* The first column that is left out may be as large as a double's whole mantissa. */
static int digits_for(int64_t bits, int digit_bits) {
    return (int)((uint32_t)(bits + DOUBLE_BITS + 1) / (uint32_t)digit_bits + 8) / 8 * 8;
}

/* A digit of a sum or difference is a little over 2^digit_bits at most. The columns of a transform stay below
 * 2^51, so that they have bits after the point to show its rounding error. */
static int digit_bits_for(int64_t bits, bool transforms) {
    int digit_bits = transforms ? WIDEST_TRANSFORMED_DIGIT : WIDEST_DIGIT;
    while (1.02 * digits_for(bits, digit_bits) >= power_of_two(DOUBLE_BITS - transforms - 2 * digit_bits))
        digit_bits--;
    return digit_bits;
}

static DigitLayout layout_of(const DigitPoint *point) {
    return (DigitLayout){point->count, point->digit_bits, (int64_t)(point->count - 1) * point->digit_bits};
}

static void split_into_digits(double *digits, const DigitPoint *point, const mpfr_t value) {
    balanced_split(point->whole_digits, layout_of(point), value);
    for (int k = 0; k < point->count; k++) digits[k] = (double)point->whole_digits[k];
}

/* The bits of a number in reverse, after the binary point. */
static double mirrored(unsigned number) {
    double share = 0;
    for (int bit = 0; number >> bit; bit++) share += (number >> bit & 1) * power_of_two(-1 - bit);
    return share;
}

/* See fourier.h. Node j of a level has the root exp(i pi mirrored(j)), and each lane has a subtree. */
static void fill_roots(double *roots, int lanes, int depth) {
    for (int level = 0; level < depth; level++) {
        for (int node = 0; node < 1 << level; node++) {
            double *vector = roots + 2 * (size_t)lanes * (size_t)((1 << level) + node);
            for (int lane = 0; lane < lanes; lane++) {
                const Complex root = complex_turn(180 * mirrored((unsigned)((lane << level) + node)));
                vector[lane] = root.re, vector[lanes + lane] = root.im;
            }
        }
    }
}

bool digit_point_init(DigitPoint *point, ExactPoint *from, int64_t bits, int transform_lanes) {
    const int digit_bits = digit_bits_for(bits, transform_lanes), capacity = digits_for(bits, digit_bits);
    const TransformShape shape =
        transform_lanes ? transform_shape(capacity, transform_lanes) : (TransformShape){0};
    const size_t points = (size_t)transform_lanes * (size_t)shape.leaf << shape.depth,
                 roots = (size_t)transform_lanes << shape.depth,
                 stride = (points ? points / 2 : (size_t)capacity) + DIGIT_PADDING,
                 numbers_end = NUMBERS * stride + DIGIT_PADDING;
    *point = (DigitPoint){.digit_bits = digit_bits,
                          .capacity = capacity,
                          .count = capacity,
                          .whole_digits = malloc((size_t)capacity * sizeof(int64_t)),
                          .memory = large_alloc((numbers_end + 2 * points + 2 * roots) * sizeof(double))};
    if (!point->memory || !point->whole_digits) return digit_point_clear(point), false;
    memset(point->memory, 0, numbers_end * sizeof(double));
    double **numbers[NUMBERS] = {&point->re,  &point->im,         &point->c_re,       &point->c_im,
                                 &point->sum, &point->difference, &point->re_columns, &point->im_columns};
    for (size_t k = 0; k < NUMBERS; k++) *numbers[k] = point->memory + DIGIT_PADDING + k * stride;
    point->spectrum = point->memory + numbers_end;
    point->roots = point->spectrum + 2 * points;
    fill_roots(point->roots, transform_lanes, shape.depth);

    exact_point_refine_constant(from, (int64_t)capacity * digit_bits);
    split_into_digits(point->re, point, from->re);
    split_into_digits(point->im, point, from->im);
    split_into_digits(point->c_re, point, from->c_re);
    split_into_digits(point->c_im, point, from->c_im);
    return true;
}

void digit_point_clear(DigitPoint *point) {
    large_free(point->memory);
    free(point->whole_digits);
    *point = (DigitPoint){0};
}

int64_t digit_point_room(const DigitPoint *point) {
    return (int64_t)point->capacity * point->digit_bits - DOUBLE_BITS - 2;
}

bool digit_point_advance(DigitPoint *point, DigitSquarer *square, int64_t bits) {
    const int count = digits_for(bits, point->digit_bits);
    for (int k = count; k < point->count; k++) point->re[k] = point->im[k] = 0;
    point->count = count;
    return square(point);
}

void digit_point_flip_square(DigitPoint *point, Parts flips) {
    double *re = point->re;
    if (flips.re) point->re = point->im, point->im = re;
    double *im = point->im;
    for (int k = 0, count = flips.im ? point->count : 0; k < count; k++) im[k] = -im[k];
}

static FloatExp leading_value(const double *digits, const DigitPoint *point) {
    int first = 0;
    while (first < point->count && digits[first] == 0) first++;
    const double unit = power_of_two(-point->digit_bits), *d = digits + first;
    return floatexp_real(d[0] + unit * (d[1] + unit * (d[2] + unit * (d[3] + unit * d[4]))),
                         -(int64_t)first * point->digit_bits);
}

FloatExpParts digit_point_value(const DigitPoint *point) {
    return (FloatExpParts){leading_value(point->re, point), leading_value(point->im, point)};
}

static void join_digits(mpfr_t value, const double *digits, const DigitPoint *point) {
    for (int k = 0; k < point->count; k++) point->whole_digits[k] = (int64_t)digits[k];
    balanced_join(value, point->whole_digits, layout_of(point));
}

void digit_point_store(const DigitPoint *point, mpfr_t re, mpfr_t im) {
    join_digits(re, point->re, point);
    join_digits(im, point->im, point);
}
