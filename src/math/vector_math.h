/* Exponents, logarithms and complex arithmetic on vectors. Exponents are whole numbers held in doubles. */
#pragma once

#include "math/floatexp.h"
#include "math/vector.h"

/* Added to a whole number below 2^51, it leaves that number in the low bits. */
#define INTEGER_SHIFT 0x1p52

/* 2^exponent: 0 below the normal range and 2^1023 above it. */
INLINE Vec vec_power_of_two(Vec exponent) {
    const Vec clamped = vec_min(vec_max(exponent, vec_of(-1023)), vec_of(1023));
    return vec_from_bits(vec_bits(clamped + (INTEGER_SHIFT + 1023)) << 52);
}

/* floor(log2(x)) of x >= 0: -1023 for zero, and at least 1024 for infinity and NaN. */
INLINE Vec vec_exponent(Vec x) {
    return vec_from_bits(vec_bits(x) >> 52 | vec_bits(vec_of(INTEGER_SHIFT))) - (INTEGER_SHIFT + 1023);
}

/* x / 2^vec_exponent(x), in [1, 2). */
INLINE Vec vec_mantissa(Vec x) {
    return vec_from_bits((vec_bits(x) & (UINT64_MAX >> 12)) | vec_bits(vec_of(1)));
}

/* log2(sqrt(norm)), too low by up to 0.05. Zero gives -511.5, and infinity and NaN at least 512. */
INLINE Vec vec_rough_log2_root(Vec norm) {
    return vec_from_bits(vec_bits(norm) >> 12 | vec_bits(vec_of(2048))) - (2048 + 511.5);
}

/* log2 of a positive normal number, to about 1e-14, by the series of atanh. */
INLINE Vec vec_log2(Vec x) {
    const Vec exponent = vec_exponent(x * M_SQRT2);
    const Vec mantissa = x * vec_power_of_two(-exponent);
    const Vec ratio = (mantissa - 1) / (mantissa + 1), square = ratio * ratio;
    Vec sum = vec_of(1.0 / 15);
#pragma GCC unroll 8
    for (int k = 13; k > 0; k -= 2) sum = vec_mul_add(sum, square, vec_of(1.0 / k));
    return vec_mul_add(sum, ratio * (2 / M_LN2), exponent);
}

/* The nearest whole number, for abs(x) < 2^51. */
INLINE Vec vec_round(Vec x) { return (x + 1.5 * INTEGER_SHIFT) - 1.5 * INTEGER_SHIFT; }

INLINE Vec vec_exp2(Vec x) {
    const Vec whole = vec_round(x), rest = (x - whole) * M_LN2;
    Vec sum = vec_of(1);
#pragma GCC unroll 12
    for (int k = 12; k > 0; k--) sum = vec_mul_add(sum, rest * (1.0 / k), vec_of(1));
    return sum * vec_power_of_two(whole);
}

/* Rounds to a float's 24 bits, but keeps a double's range. */
INLINE Vec vec_to_single(Vec x) {
    const Vec spread = x * (0x1p29 + 1);
    return spread - (spread - x);
}

typedef struct {
    Vec re, im;
} CVec;

INLINE CVec cvec_of(Complex a) { return (CVec){vec_of(a.re), vec_of(a.im)}; }
INLINE Complex cvec_lane(CVec a, int lane) { return (Complex){vec_lane(a.re, lane), vec_lane(a.im, lane)}; }
INLINE CVec cvec_add(CVec a, CVec b) { return (CVec){a.re + b.re, a.im + b.im}; }
INLINE CVec cvec_sub(CVec a, CVec b) { return (CVec){a.re - b.re, a.im - b.im}; }
INLINE CVec cvec_conjugate(CVec a) { return (CVec){a.re, -a.im}; }
INLINE CVec cvec_scale(CVec a, Vec k) { return (CVec){a.re * k, a.im * k}; }
INLINE Vec cvec_norm(CVec a) { return vec_mul_add(a.re, a.re, a.im * a.im); }

INLINE CVec cvec_mul(CVec a, CVec b) {
    return (CVec){vec_mul_sub(a.im, b.im, a.re * b.re), vec_mul_add(a.im, b.re, a.re * b.im)};
}

/* a * b + c */
INLINE CVec cvec_mul_add(CVec a, CVec b, CVec c) {
    return (CVec){vec_mul_sub(a.im, b.im, vec_mul_add(a.re, b.re, c.re)),
                  vec_mul_add(a.im, b.re, vec_mul_add(a.re, b.im, c.im))};
}

/* a^2 + c, given 2a. */
INLINE CVec cvec_square_add(CVec a, CVec twice, CVec c) {
    return (CVec){vec_mul_add(a.re, a.re, vec_mul_sub(a.im, a.im, c.re)), vec_mul_add(twice.re, a.im, c.im)};
}

INLINE CVec cvec_select(Mask mask, CVec yes, CVec no) {
    return (CVec){vec_select(mask, yes.re, no.re), vec_select(mask, yes.im, no.im)};
}

/* Requires power >= 1. */
INLINE CVec cvec_power(CVec a, int power) {
    CVec product = a;
    for (int k = 1; k < power; k++) product = cvec_mul(product, a);
    return product;
}

/* exp(2 pi i turns), to about 1e-13: a quarter of the angle by its series, squared twice. */
INLINE CVec cvec_turn(Vec turns) {
    const Vec angle = (turns - vec_round(turns)) * M_PI_2, square = angle * angle;
    Vec cosine = vec_of(1), sine = vec_of(1);
#pragma GCC unroll 7
    for (int k = 14; k > 0; k -= 2) {
        cosine = vec_mul_sub(cosine, square * (1.0 / (k * (k - 1))), vec_of(1));
        sine = vec_mul_sub(sine, square * (1.0 / (k * (k + 1))), vec_of(1));
    }
    const CVec quarter = {cosine, sine * angle}, half = cvec_mul(quarter, quarter);
    return cvec_mul(half, half);
}

/* The argument in (-pi, pi], to about 1e-13: the series of atan, within pi/8 of an axis or a diagonal. */
INLINE Vec cvec_argument(CVec a) {
    const Vec x = vec_abs(a.re), y = vec_abs(a.im), zero = vec_of(0);
    const Vec low = vec_min(x, y), high = vec_max(vec_max(x, y), vec_of(0x1p-1000));
    const Mask diagonal = vec_less(high * (M_SQRT2 - 1), low);
    const Vec tangent = vec_select(diagonal, low - high, low) / vec_select(diagonal, low + high, high);
    Vec sum = vec_of(1.0 / 29);
#pragma GCC unroll 14
    for (int k = 27; k > 0; k -= 2) sum = vec_mul_sub(sum, tangent * tangent, vec_of(1.0 / k));
    Vec angle = vec_mul_add(sum, tangent, vec_select(diagonal, vec_of(M_PI_4), zero));
    angle = vec_select(vec_less(x, y), M_PI_2 - angle, angle);
    angle = vec_select(vec_less(a.re, zero), M_PI - angle, angle);
    return vec_select(vec_less(a.im, zero), -angle, angle);
}

/* The vector form of FloatExp, with an exponent for each lane. */
typedef struct {
    CVec mantissa;
    Vec exponent;
} FloatExpVec;

INLINE FloatExpVec fxvec_of(FloatExp a) {
    return (FloatExpVec){cvec_of(a.mantissa), vec_of((double)a.exponent)};
}

/* The exponent that a number has once it is normalised, given the size of its mantissa. */
INLINE Vec normal_exponent(Vec size, Vec exponent) {
    const Vec zero = vec_of((double)ZERO_EXPONENT);
    return vec_select(vec_less(size, vec_of(0x1p-1022)), zero, vec_max(exponent + vec_exponent(size), zero));
}

INLINE FloatExpVec fxvec_normalize(FloatExpVec a) {
    const Vec size = vec_max(vec_abs(a.mantissa.re), vec_abs(a.mantissa.im));
    return (FloatExpVec){cvec_scale(a.mantissa, vec_power_of_two(-vec_exponent(size))),
                         normal_exponent(size, a.exponent)};
}

INLINE CVec fxvec_at(FloatExpVec a, Vec exponent) {
    return cvec_scale(a.mantissa, vec_power_of_two(a.exponent - exponent));
}

/* Not normalised. */
INLINE FloatExpVec fxvec_add(FloatExpVec a, FloatExpVec b) {
    const Vec exponent = vec_max(a.exponent, b.exponent);
    return (FloatExpVec){cvec_add(fxvec_at(a, exponent), fxvec_at(b, exponent)), exponent};
}
