/* Maps of the plane that are linear over the reals, so that they may stretch or mirror it. */
#pragma once

#include "math/floatexp.h"

#include <stdbool.h>

/* Its columns: the images of 1 and of i. */
typedef struct {
    Complex across, up;
} Matrix;

#define UNIT_MATRIX ((Matrix){{1, 0}, {0, 1}})

/* Multiplication by that number. */
static inline Matrix matrix_of(Complex a) { return (Matrix){a, {-a.im, a.re}}; }

/* z -> direct z + mirrored conj(z) */
static inline Matrix matrix_from_halves(Complex direct, Complex mirrored) {
    return (Matrix){complex_add(direct, mirrored), matrix_of(complex_sub(direct, mirrored)).up};
}

static inline Complex matrix_direct_half(Matrix m) {
    return (Complex){(m.across.re + m.up.im) / 2, (m.across.im - m.up.re) / 2};
}

static inline Complex matrix_mirrored_half(Matrix m) {
    return (Complex){(m.across.re - m.up.im) / 2, (m.across.im + m.up.re) / 2};
}

static inline Complex matrix_apply(Matrix m, Complex z) {
    return complex_add(complex_scale(m.across, z.re), complex_scale(m.up, z.im));
}

/* `first`, and after it `second`. */
static inline Matrix matrix_mul(Matrix second, Matrix first) {
    return (Matrix){matrix_apply(second, first.across), matrix_apply(second, first.up)};
}

static inline Matrix matrix_scale(Matrix m, double k) {
    return (Matrix){complex_scale(m.across, k), complex_scale(m.up, k)};
}

static inline Matrix matrix_transpose(Matrix m) {
    return (Matrix){{m.across.re, m.up.re}, {m.across.im, m.up.im}};
}

static inline double matrix_determinant(Matrix m) { return m.across.re * m.up.im - m.across.im * m.up.re; }

/* The mean of its columns' norms. */
static inline double matrix_norm(Matrix m) { return (complex_norm(m.across) + complex_norm(m.up)) / 2; }

static inline Matrix matrix_inverse(Matrix m) {
    return matrix_scale((Matrix){{m.up.im, -m.across.im}, {-m.up.re, m.across.re}},
                        1 / matrix_determinant(m));
}

/* Multiplies the part along the direction of `degrees` by `factor`, and divides the other by it. */
typedef struct {
    double factor, degrees;
} Stretch;

#define NO_STRETCH ((Stretch){1, 0})

static inline Matrix stretch_matrix(Stretch stretch) {
    if (stretch.factor == 1) return UNIT_MATRIX;
    const Complex along = complex_turn(stretch.degrees);
    const Matrix scaled = {complex_scale(along, stretch.factor),
                           complex_scale(matrix_of(along).up, 1 / stretch.factor)};
    return matrix_mul(scaled, matrix_of(complex_conjugate(along)));
}

/* log2 of the most that it lengthens anything, which is also the most that it shortens. */
static inline double stretch_log_size(Stretch stretch) { return fabs(log2(stretch.factor)); }

/* The stretch that must come before the map for the two together to keep angles. Its factor is at least 1,
 * and infinite if the map flattens the plane. */
static inline Stretch stretch_that_rounds(Matrix m) {
    const Complex direct = matrix_direct_half(m), mirrored = matrix_mirrored_half(m),
                  doubled = complex_mul(mirrored, complex_conjugate(direct));
    const double longest = sqrt(complex_norm(direct)) + sqrt(complex_norm(mirrored));
    return (Stretch){larger(longest / sqrt(fabs(matrix_determinant(m))), 1),
                     90 + atan2(doubled.im, doubled.re) * (90 / M_PI)};
}

/* A matrix whose exponents do not run out. */
typedef struct {
    FloatExp across, up;
} FloatExpMatrix;

static inline FloatExpMatrix floatexp_matrix(Matrix m, FloatExp scale) {
    return (FloatExpMatrix){floatexp_mul(floatexp_make(m.across, 0), scale),
                            floatexp_mul(floatexp_make(m.up, 0), scale)};
}

static inline FloatExpMatrix floatexp_matrix_of(FloatExp a) {
    return (FloatExpMatrix){a, {matrix_of(a.mantissa).up, a.exponent}};
}

static inline FloatExpMatrix floatexp_matrix_add(FloatExpMatrix a, FloatExpMatrix b) {
    return (FloatExpMatrix){floatexp_add(a.across, b.across), floatexp_add(a.up, b.up)};
}

static inline FloatExpMatrix floatexp_matrix_sub(FloatExpMatrix a, FloatExpMatrix b) {
    return (FloatExpMatrix){floatexp_sub(a.across, b.across), floatexp_sub(a.up, b.up)};
}

static inline int64_t floatexp_matrix_exponent(FloatExpMatrix m) {
    return m.across.exponent > m.up.exponent ? m.across.exponent : m.up.exponent;
}

/* The mantissas that go with floatexp_matrix_exponent. */
static inline Matrix floatexp_matrix_mantissa(FloatExpMatrix m) {
    const int64_t exponent = floatexp_matrix_exponent(m);
    return (Matrix){floatexp_at(m.across, exponent), floatexp_at(m.up, exponent)};
}

static inline FloatExp floatexp_matrix_apply(FloatExpMatrix m, FloatExp z) {
    return floatexp_make(matrix_apply(floatexp_matrix_mantissa(m), z.mantissa),
                         floatexp_matrix_exponent(m) + z.exponent);
}

/* `first`, and after it `second`. */
static inline FloatExpMatrix floatexp_matrix_after(FloatExpMatrix second, Matrix first) {
    return (FloatExpMatrix){floatexp_matrix_apply(second, (FloatExp){first.across, 0}),
                            floatexp_matrix_apply(second, (FloatExp){first.up, 0})};
}

/* The point that the map takes to `z`. If the map flattens the plane, it is beyond any that matters. */
static inline FloatExp floatexp_matrix_solve(FloatExpMatrix m, FloatExp z) {
    const Matrix mantissa = floatexp_matrix_mantissa(m);
    if (!(fabs(matrix_determinant(mantissa)) > 0x1p-900)) return floatexp_real(1, -ZERO_EXPONENT);
    return floatexp_make(matrix_apply(matrix_inverse(mantissa), z.mantissa),
                         z.exponent - floatexp_matrix_exponent(m));
}

/* log2 of the root of matrix_norm. */
static inline double floatexp_matrix_log_size(FloatExpMatrix m) {
    const int64_t exponent = floatexp_matrix_exponent(m);
    return (double)exponent +
           (exponent == ZERO_EXPONENT ? 0 : log2(matrix_norm(floatexp_matrix_mantissa(m))) / 2);
}

static inline FloatExp floatexp_matrix_root_of_area(FloatExpMatrix m) {
    return floatexp_real(sqrt(fabs(matrix_determinant(floatexp_matrix_mantissa(m)))),
                         floatexp_matrix_exponent(m));
}

/* Along some curves a derivative flattens the plane altogether. No error is visible there that would not be
 * beside them, so it counts as no flatter than this. */
enum { LOG_FLATTEST = -20 };

/* log2 of about the least that it lengthens anything. */
static inline double floatexp_matrix_log_weakest(FloatExpMatrix m) {
    const Matrix mantissa = floatexp_matrix_mantissa(m);
    const double log_size = rough_log2(matrix_norm(mantissa)) / 2;
    return (double)floatexp_matrix_exponent(m) +
           larger(rough_log2(fabs(matrix_determinant(mantissa))) - log_size, log_size + LOG_FLATTEST);
}
