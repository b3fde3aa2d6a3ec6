/* Maps of the plane that are linear over the reals, so that they may stretch or mirror it. */
#pragma once

#include "math/wide.h"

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
    Wide across, up;
} WideMatrix;

static inline WideMatrix wide_matrix(Matrix m, Wide scale) {
    return (WideMatrix){wide_mul(wide_make(m.across, 0), scale), wide_mul(wide_make(m.up, 0), scale)};
}

static inline WideMatrix wide_matrix_of(Wide a) {
    return (WideMatrix){a, {matrix_of(a.mantissa).up, a.exponent}};
}

static inline WideMatrix wide_matrix_add(WideMatrix a, WideMatrix b) {
    return (WideMatrix){wide_add(a.across, b.across), wide_add(a.up, b.up)};
}

static inline WideMatrix wide_matrix_sub(WideMatrix a, WideMatrix b) {
    return (WideMatrix){wide_sub(a.across, b.across), wide_sub(a.up, b.up)};
}

static inline int64_t wide_matrix_exponent(WideMatrix m) {
    return m.across.exponent > m.up.exponent ? m.across.exponent : m.up.exponent;
}

/* The mantissas that go with wide_matrix_exponent. */
static inline Matrix wide_matrix_mantissa(WideMatrix m) {
    const int64_t exponent = wide_matrix_exponent(m);
    return (Matrix){wide_at(m.across, exponent), wide_at(m.up, exponent)};
}

static inline Wide wide_matrix_apply(WideMatrix m, Wide z) {
    return wide_make(matrix_apply(wide_matrix_mantissa(m), z.mantissa), wide_matrix_exponent(m) + z.exponent);
}

/* `first`, and after it `second`. */
static inline WideMatrix wide_matrix_after(WideMatrix second, Matrix first) {
    return (WideMatrix){wide_matrix_apply(second, (Wide){first.across, 0}),
                        wide_matrix_apply(second, (Wide){first.up, 0})};
}

/* The point that the map takes to `z`. If the map flattens the plane, it is beyond any that matters. */
static inline Wide wide_matrix_solve(WideMatrix m, Wide z) {
    const Matrix mantissa = wide_matrix_mantissa(m);
    if (!(fabs(matrix_determinant(mantissa)) > 0x1p-900)) return wide_real(1, -WIDE_ZERO_EXPONENT);
    return wide_make(matrix_apply(matrix_inverse(mantissa), z.mantissa),
                     z.exponent - wide_matrix_exponent(m));
}

/* log2 of the root of matrix_norm. */
static inline double wide_matrix_log_size(WideMatrix m) {
    const int64_t exponent = wide_matrix_exponent(m);
    return (double)exponent +
           (exponent == WIDE_ZERO_EXPONENT ? 0 : log2(matrix_norm(wide_matrix_mantissa(m))) / 2);
}

static inline Wide wide_matrix_root_of_area(WideMatrix m) {
    return wide_real(sqrt(fabs(matrix_determinant(wide_matrix_mantissa(m)))), wide_matrix_exponent(m));
}

/* Along some curves a derivative flattens the plane altogether. No error is visible there that would not be
 * beside them, so it counts as no flatter than this. */
enum { LOG_FLATTEST = -20 };

/* log2 of about the least that it lengthens anything. */
static inline double wide_matrix_log_weakest(WideMatrix m) {
    const Matrix mantissa = wide_matrix_mantissa(m);
    const double log_size = rough_log2(matrix_norm(mantissa)) / 2;
    return (double)wide_matrix_exponent(m) +
           larger(rough_log2(fabs(matrix_determinant(mantissa))) - log_size, log_size + LOG_FLATTEST);
}
