/* Complex doubles, without the slow infinity handling of C's own. */
#pragma once

#include <math.h>

typedef struct {
    double re, im;
} Complex;

static inline Complex complex_add(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
static inline Complex complex_sub(Complex a, Complex b) { return (Complex){a.re - b.re, a.im - b.im}; }
static inline Complex complex_scale(Complex a, double k) { return (Complex){a.re * k, a.im * k}; }
static inline Complex complex_conjugate(Complex a) { return (Complex){a.re, -a.im}; }
static inline double complex_norm(Complex a) { return a.re * a.re + a.im * a.im; }

static inline Complex complex_mul(Complex a, Complex b) {
    return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline Complex complex_inverse(Complex a) {
    return complex_scale(complex_conjugate(a), 1 / complex_norm(a));
}

/* Requires power >= 1. */
static inline Complex complex_power(Complex a, int power) {
    Complex product = a;
    for (int k = 1; k < power; k++) product = complex_mul(product, a);
    return product;
}

/* The unit number at that angle. Quarter turns are exact, so axes stay axes. */
static inline Complex complex_turn(double degrees) {
    const double reduced = fmod(degrees, 360);
    const double quarters = round(reduced / 90);
    const double rest = (reduced - 90 * quarters) * (M_PI / 180);
    static const Complex quarter_turns[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return complex_mul(quarter_turns[(int)quarters & 3], (Complex){cos(rest), sin(rest)});
}
