/* Floatexp: complex numbers with a double's digits, and an exponent of their own that does not run out. */
#pragma once

#include "math/complex.h"

#include <stdint.h>
#include <string.h>

/* mantissa * 2^exponent. The larger part of the mantissa lies in [1, 2), unless the number is zero. */
typedef struct {
    Complex mantissa;
    int64_t exponent;
} FloatExp;

/* The exponent of zero: below any real one, yet exact in a double and safe to multiply by a power. */
#define ZERO_EXPONENT (-(INT64_C(1) << 40))

static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }

/* 2^exponent: 0 below the normal range and 2^1023 above it. */
static inline double power_of_two(int64_t exponent) {
    const int64_t clamped = exponent < -1023 ? -1023 : exponent > 1023 ? 1023 : exponent;
    const uint64_t bits = (uint64_t)(clamped + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* floor(log2(abs(x))) of a normal number. */
static inline int exponent_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return (int)(bits >> 52 & 0x7ff) - 1023;
}

/* log2 of x >= 0, too low by up to 0.09. Zero gives -1023. */
static inline double rough_log2(double x) {
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return (double)bits * 0x1p-52 - 1023;
}

static inline FloatExp floatexp_make(Complex value, int64_t exponent) {
    const int shift = exponent_of(larger(fabs(value.re), fabs(value.im)));
    if (shift == -1023 || exponent < ZERO_EXPONENT) return (FloatExp){{0, 0}, ZERO_EXPONENT};
    return (FloatExp){complex_scale(value, power_of_two(-shift)), exponent + shift};
}

static inline FloatExp floatexp_real(double value, int64_t exponent) {
    return floatexp_make((Complex){value, 0}, exponent);
}

/* The mantissa that goes with another exponent. What is too small for a double becomes zero. */
static inline Complex floatexp_at(FloatExp a, int64_t exponent) {
    return complex_scale(a.mantissa, power_of_two(a.exponent - exponent));
}

static inline FloatExp floatexp_add(FloatExp a, FloatExp b) {
    const int64_t exponent = a.exponent > b.exponent ? a.exponent : b.exponent;
    return floatexp_make(complex_add(floatexp_at(a, exponent), floatexp_at(b, exponent)), exponent);
}

static inline FloatExp floatexp_sub(FloatExp a, FloatExp b) {
    return floatexp_add(a, (FloatExp){complex_scale(b.mantissa, -1), b.exponent});
}

static inline FloatExp floatexp_mul(FloatExp a, FloatExp b) {
    return floatexp_make(complex_mul(a.mantissa, b.mantissa), a.exponent + b.exponent);
}

static inline FloatExp floatexp_inverse(FloatExp a) {
    return floatexp_make(complex_inverse(a.mantissa), -a.exponent);
}

/* One of the values of a^(-1 / degree). */
static inline FloatExp floatexp_inverse_root(FloatExp a, int degree) {
    const FloatExp inverse = floatexp_inverse(a);
    if (degree == 1) return inverse;
    const int64_t exponent = inverse.exponent / degree;
    const Complex rest = floatexp_at(inverse, exponent * degree);
    const double angle = atan2(rest.im, rest.re) / degree;
    return floatexp_make(
        complex_scale((Complex){cos(angle), sin(angle)}, pow(complex_norm(rest), 0.5 / degree)), exponent);
}

/* The derivative of z^power. */
static inline FloatExp floatexp_slope(FloatExp z, int power) {
    return floatexp_make(complex_scale(complex_power(z.mantissa, power - 1), power),
                         z.exponent * (power - 1));
}

/* log2 of the absolute value; hugely negative, but finite, for zero. */
static inline double floatexp_log2(FloatExp a) {
    return (double)a.exponent + (a.exponent == ZERO_EXPONENT ? 0 : log2(complex_norm(a.mantissa)) / 2);
}

static inline double floatexp_rough_log2(FloatExp a) {
    return (double)a.exponent + rough_log2(complex_norm(a.mantissa)) / 2;
}

static inline FloatExp floatexp_from_log2(double log_size) {
    return floatexp_real(exp2(log_size - floor(log_size)), (int64_t)floor(log_size));
}
