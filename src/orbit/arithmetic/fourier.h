/* Part of the routines' template: the columns of a DigitPoint's square by one Fourier transform.
 *
 * The digits of x + iy are the coefficients of one complex polynomial in t. Modulo t^2n - r^2, its square
 * follows from those modulo t^n - r and t^n + r. So the work is a tree, with a root r at each node, and
 * nothing is reordered. The first levels give each lane a subtree of its own. At a leaf of 4 to 7
 * coefficients the square is formed directly, which costs no more than further levels would, and allows sizes
 * between the powers of two.
 *
 * The true columns are whole numbers. Every step checks how far from one each of them came out. */
#pragma once

#include "orbit/arithmetic/columns.h"

/* The rounding error is a few hundredths, and an error of a half would go unseen. */
#define MOST_COLUMN_ERROR 0.25

INLINE CVec times_i(CVec a) { return (CVec){-a.im, a.re}; }

/* (low, high) <- (low + root high, low - root high) */
INLINE void split_pair(CVec *low, CVec *high, CVec root) {
    const CVec sum = cvec_mul_add(*high, root, *low);
    *high = (CVec){vec_mul_add(low->re, vec_of(2), -sum.re), vec_mul_add(low->im, vec_of(2), -sum.im)};
    *low = sum;
}

/* Undoes that, but for a factor of 2. */
INLINE void merge_pair(CVec *low, CVec *high, CVec root) {
    const CVec difference = cvec_sub(*low, *high);
    *low = cvec_add(*low, *high);
    *high = cvec_mul(difference, cvec_conjugate(root));
}

/* Two levels at once. The second child's root is i times the first one's. */
INLINE void split_quarters(CVec *data, int quarter, CVec root, CVec child_root) {
    for (int k = 0; k < quarter; k++) {
        CVec a = data[k], b = data[k + quarter], c = data[k + 2 * quarter], d = data[k + 3 * quarter];
        split_pair(&a, &c, root), split_pair(&b, &d, root);
        split_pair(&a, &b, child_root), split_pair(&c, &d, times_i(child_root));
        data[k] = a, data[k + quarter] = b, data[k + 2 * quarter] = c, data[k + 3 * quarter] = d;
    }
}

INLINE void merge_quarters(CVec *data, int quarter, CVec root, CVec child_root) {
    for (int k = 0; k < quarter; k++) {
        CVec a = data[k], b = data[k + quarter], c = data[k + 2 * quarter], d = data[k + 3 * quarter];
        merge_pair(&a, &b, child_root), merge_pair(&c, &d, times_i(child_root));
        merge_pair(&a, &c, root), merge_pair(&b, &d, root);
        data[k] = a, data[k + quarter] = b, data[k + 2 * quarter] = c, data[k + 3 * quarter] = d;
    }
}

/* `sum`, plus coefficient j of the plain square of `size` coefficients. */
INLINE CVec add_coefficient(CVec sum, const CVec *plain, const CVec *twice, int size, int j) {
#pragma GCC unroll 4
    for (int k = j < size ? 0 : j - size + 1; 2 * k < j; k++) sum = cvec_mul_add(twice[k], plain[j - k], sum);
    return j % 2 ? sum : cvec_square_add(plain[j / 2], twice[j / 2], sum);
}

/* The square modulo t^size - wrap. */
INLINE void square_leaf(CVec *data, int size, CVec wrap) {
    const CVec zero = cvec_of((Complex){0, 0});
    CVec plain[2 * LEAST_LEAF], twice[2 * LEAST_LEAF];
#pragma GCC unroll 8
    for (int k = 0; k < size; k++) plain[k] = data[k], twice[k] = cvec_add(data[k], data[k]);
#pragma GCC unroll 8
    for (int j = 0; j < size; j++) {
        const CVec wrapped =
            j + 1 < size ? cvec_mul(add_coefficient(zero, plain, twice, size, j + size), wrap) : zero;
        data[j] = add_coefficient(wrapped, plain, twice, size, j);
    }
}

INLINE void square_four_leaves(CVec *data, int size, CVec root, CVec child_root) {
    split_quarters(data, size, root, child_root);
    CVec wrap = child_root;
#pragma GCC unroll 1
    for (int leaf = 0; leaf < 4; leaf++) {
        square_leaf(data + leaf * size, size, wrap);
        wrap = leaf == 1 ? times_i(child_root) : cvec_scale(wrap, vec_of(-1));
    }
    merge_quarters(data, size, root, child_root);
}

/* Node n has the children 2n and 2n + 1. Depth first, so that a subtree is done while it is in the cache. */
/* NOLINTNEXTLINE(misc-no-recursion): it goes down two levels at a time, of at most twenty. */
static void square_subtree(CVec *data, const CVec *roots, int node, TransformShape shape) {
    const CVec root = roots[node], child_root = roots[2 * node];
    if (shape.depth == 2) {
        if (shape.leaf == 4) square_four_leaves(data, 4, root, child_root);
        if (shape.leaf == 5) square_four_leaves(data, 5, root, child_root);
        if (shape.leaf == 6) square_four_leaves(data, 6, root, child_root);
        if (shape.leaf == 7) square_four_leaves(data, 7, root, child_root);
        return;
    }
    const int levels = shape.depth % 2 ? 1 : 2;
    const TransformShape below = {shape.leaf, shape.depth - levels};
    const int part = below.leaf << below.depth;
    if (levels == 2) split_quarters(data, part, root, child_root);
    for (int k = 0; levels == 1 && k < part; k++) split_pair(data + k, data + part + k, root);
    for (int k = 0; k < 1 << levels; k++) square_subtree(data + k * part, roots, (node << levels) + k, below);
    for (int k = 0; levels == 1 && k < part; k++) merge_pair(data + k, data + part + k, root);
    if (levels == 2) merge_quarters(data, part, root, child_root);
}

INLINE void transpose(CVec *rows) {
    Vec re[LANES], im[LANES];
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) re[k] = rows[k].re, im[k] = rows[k].im;
    vec_transpose(re), vec_transpose(im);
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) rows[k] = (CVec){re[k], im[k]};
}

/* One of the levels above the lanes' subtrees, in which each node has twice `span` rows. */
INLINE void pass_top_level(CVec *rows, int span, bool splits) {
    static const Complex roots[] = {{1, 0}, {0, 1}, {M_SQRT1_2, M_SQRT1_2}, {-M_SQRT1_2, M_SQRT1_2}};
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) {
        if (k & span) continue;
        const int node = k / (2 * span);
        const CVec low = rows[k], high = rows[k + span];
        if (node > 1) {
            (splits ? split_pair : merge_pair)(rows + k, rows + k + span, cvec_of(roots[node]));
        } else if (splits) {
            rows[k] = cvec_add(low, node ? times_i(high) : high);
            rows[k + span] = cvec_sub(low, node ? times_i(high) : high);
        } else {
            rows[k] = cvec_add(low, high);
            rows[k + span] = node ? times_i(cvec_sub(high, low)) : cvec_sub(low, high);
        }
    }
}

/* The upper half of the polynomial is 0, so the first level only copies. */
INLINE void spread_over_lanes(const DigitPoint *point, CVec *spectrum, int length) {
    for (int first = 0; first < length; first += LANES) {
        CVec rows[LANES];
#pragma GCC unroll 4
        for (int k = 0; k < LANES / 2; k++)
            rows[k] = rows[k + LANES / 2] =
                (CVec){vec_load(point->re + k * length + first), vec_load(point->im + k * length + first)};
#pragma GCC unroll 2
        for (int span = LANES / 4; span > 0; span /= 2) pass_top_level(rows, span, true);
        transpose(rows);
#pragma GCC unroll 8
        for (int k = 0; k < LANES; k++) spectrum[first + k] = rows[k];
    }
}

/* Rounds the leading half of the columns to whole numbers, and gives the most that any moved. */
INLINE double gather_columns(const DigitPoint *point, const CVec *spectrum, int length, double scale) {
    Vec error = vec_of(0);
    for (int first = 0; first < length; first += LANES) {
        CVec rows[LANES];
#pragma GCC unroll 8
        for (int k = 0; k < LANES; k++) rows[k] = spectrum[first + k];
        transpose(rows);
#pragma GCC unroll 3
        for (int span = 1; span < LANES; span *= 2) pass_top_level(rows, span, false);
#pragma GCC unroll 4
        for (int k = 0; k < LANES / 2; k++) {
            const CVec column = cvec_scale(rows[k], vec_of(scale)),
                       whole = {vec_round(column.re), vec_round(column.im)};
            error = vec_max(vec_max(vec_abs(column.re - whole.re), vec_abs(column.im - whole.im)), error);
            vec_store(point->re_columns + k * length + first, whole.re);
            vec_store(point->im_columns + k * length + first, whole.im);
        }
    }
    return vec_largest(error);
}

static bool square_by_transform(DigitPoint *shared) {
    const DigitPoint point = *shared; /* a copy, which no store to the digits can change */
    const TransformShape shape = transform_shape(point.count, LANES);
    const int length = shape.leaf << shape.depth;
    CVec *spectrum = (CVec *)point.spectrum;
    spread_over_lanes(&point, spectrum, length);
    square_subtree(spectrum, (const CVec *)point.roots, 1, shape);
    if (gather_columns(&point, spectrum, length, 1.0 / (LANES << shape.depth)) >= MOST_COLUMN_ERROR)
        return false;
    carry_columns(&point);
    return true;
}
