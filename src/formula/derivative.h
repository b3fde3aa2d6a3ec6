/* Derivatives by the pixel, in vectors of any width.
 *
 * That of z^P + c is one complex number. A Jacobian has two columns, for the two directions on the screen. */
#pragma once

#include "formula/template.h"
#include "formula/vector_step.h"

enum { COLUMNS = 1 + WITH_JACOBIAN };

typedef struct {
    CVec columns[COLUMNS];
} DVec;

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name to declare. */
#define EACH_COLUMN(k) _Pragma("GCC unroll 2") for (int k = 0; k < COLUMNS; k++)
/* NOLINTEND(bugprone-macro-parentheses) */

INLINE DVec dvec_of(Matrix m) {
    DVec d;
    EACH_COLUMN(k) d.columns[k] = cvec_of(k ? m.up : m.across);
    return d;
}

INLINE DVec dvec_add(DVec a, DVec b) {
    EACH_COLUMN(k) a.columns[k] = cvec_add(a.columns[k], b.columns[k]);
    return a;
}

INLINE DVec dvec_scale(DVec d, Vec factor) {
    EACH_COLUMN(k) d.columns[k] = cvec_scale(d.columns[k], factor);
    return d;
}

INLINE DVec dvec_mul(DVec d, CVec slope) {
    EACH_COLUMN(k) d.columns[k] = cvec_mul(d.columns[k], slope);
    return d;
}

INLINE DVec dvec_mul_add(DVec d, CVec slope, DVec seed) {
    EACH_COLUMN(k) d.columns[k] = cvec_mul_add(d.columns[k], slope, seed.columns[k]);
    return d;
}

INLINE DVec dvec_part_by_part(DVec d, CVec factors) {
    EACH_COLUMN(k) d.columns[k] = cvec_part_by_part(d.columns[k], factors);
    return d;
}

INLINE CVec cvec_part_by_part_add(CVec z, CVec factors, CVec c) {
    return (CVec){vec_mul_add(z.re, factors.re, c.re), vec_mul_add(z.im, factors.im, c.im)};
}

INLINE DVec dvec_part_by_part_add(DVec d, CVec factors, DVec seed) {
    EACH_COLUMN(k) d.columns[k] = cvec_part_by_part_add(d.columns[k], factors, seed.columns[k]);
    return d;
}

INLINE DVec dvec_select(Mask mask, DVec yes, DVec no) {
    EACH_COLUMN(k) yes.columns[k] = cvec_select(mask, yes.columns[k], no.columns[k]);
    return yes;
}

/* The change of z along the two axes, as a pair of complex numbers in either kind of build. */
INLINE CVec dvec_across(DVec d) { return d.columns[0]; }
INLINE CVec dvec_up(DVec d) {
    return WITH_JACOBIAN ? d.columns[COLUMNS - 1] : (CVec){-d.columns[0].im, d.columns[0].re};
}

/* As matrix_norm. */
INLINE Vec dvec_norm(DVec d) {
    return WITH_JACOBIAN ? (cvec_norm(dvec_across(d)) + cvec_norm(dvec_up(d))) * 0.5
                         : cvec_norm(d.columns[0]);
}

INLINE Vec dvec_largest_part(DVec d) {
    Vec size = vec_max(vec_abs(d.columns[0].re), vec_abs(d.columns[0].im));
    return WITH_JACOBIAN ? vec_max(vec_max(vec_abs(dvec_up(d).re), vec_abs(dvec_up(d).im)), size) : size;
}

/* As floatexp_matrix_log_weakest. */
INLINE Vec dvec_log_weakest(DVec d) {
    const Vec log_size = vec_rough_log2_root(dvec_norm(d));
    if (!WITH_JACOBIAN) return log_size;
    const CVec across = dvec_across(d), up = dvec_up(d);
    const Vec log_root = vec_rough_log2_root(vec_abs(vec_mul_sub(across.im, up.re, across.re * up.im)));
    return vec_min(vec_max(log_root + log_root - log_size, log_size + (double)LOG_FLATTEST), log_size);
}

/* The columns share an exponent. */
typedef struct {
    DVec mantissa;
    Vec exponent;
} FloatExpDVec;

INLINE DVec fxdvec_at(FloatExpDVec d, Vec exponent) {
    return dvec_scale(d.mantissa, vec_power_of_two(d.exponent - exponent));
}

/* Not normalised. */
INLINE FloatExpDVec fxdvec_add(FloatExpDVec a, FloatExpDVec b) {
    const Vec exponent = vec_max(a.exponent, b.exponent);
    return (FloatExpDVec){dvec_add(fxdvec_at(a, exponent), fxdvec_at(b, exponent)), exponent};
}

INLINE FloatExpDVec fxdvec_normalize(FloatExpDVec d) {
    const Vec size = dvec_largest_part(d.mantissa);
    return (FloatExpDVec){dvec_scale(d.mantissa, vec_power_of_two(-vec_exponent(size))),
                          normal_exponent(size, d.exponent)};
}
