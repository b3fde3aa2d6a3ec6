#include "orbit/exact_point.h"

/* From here on, a product takes many times as long as handing it to another thread. */
enum { TWO_THREAD_BITS = 20000 };

/* Whole limbs, so that the precision seldom changes; and room for the digits before the point. */
static mpfr_prec_t precision_for(int64_t bits) { return (mpfr_prec_t)((bits + 8 + 63) / 64 * 64); }

static void read_constant(ExactPoint *point, mpfr_prec_t precision) {
    const View *view = point->start.view;
    mpfr_set_prec(point->c_re, precision);
    mpfr_set_prec(point->c_im, precision);
    if (point->start.c_re) {
        mpfr_set(point->c_re, point->start.c_re, MPFR_RNDN);
        mpfr_set(point->c_im, point->start.c_im, MPFR_RNDN);
    } else if (view_is_julia(view)) {
        mpfr_set_str(point->c_re, view->julia_re, 10, MPFR_RNDN);
        mpfr_set_str(point->c_im, view->julia_im, 10, MPFR_RNDN);
    } else {
        view_point(view, point->start.offset, point->c_re, point->c_im);
    }
}

void exact_point_init(ExactPoint *point, OrbitStart start, int64_t bits) {
    point->start = start;
    point->two_threads = false;
    mpfr_inits2(precision_for(bits), point->re, point->im, point->c_re, point->c_im, point->power_re,
                point->power_im, point->left, point->right, (mpfr_ptr)NULL);
    read_constant(point, precision_for(bits));
    mpfr_set_zero(point->re, 1);
    mpfr_set_zero(point->im, 1);
    if (view_is_julia(start.view) && !start.critical)
        view_point(start.view, start.offset, point->re, point->im);
}

void exact_point_clear(ExactPoint *point) {
    mpfr_clears(point->re, point->im, point->c_re, point->c_im, point->power_re, point->power_im, point->left,
                point->right, (mpfr_ptr)NULL);
}

void exact_point_refine_constant(ExactPoint *point, int64_t bits) {
    /* With plenty to spare, as reading the digits again is slow. */
    if (precision_for(bits) > mpfr_get_prec(point->c_re))
        read_constant(point, precision_for(bits + bits / 2));
}

static void fit_scratch(ExactPoint *point) {
    const mpfr_prec_t precision = mpfr_get_prec(point->re);
    mpfr_set_prec(point->power_re, precision);
    mpfr_set_prec(point->power_im, precision);
    mpfr_set_prec(point->left, precision);
    mpfr_set_prec(point->right, precision);
}

void exact_point_set_precision(ExactPoint *point, int64_t bits) {
    const mpfr_prec_t precision = precision_for(bits);
    if (precision == mpfr_get_prec(point->re)) return;
    mpfr_prec_round(point->re, precision, MPFR_RNDN);
    mpfr_prec_round(point->im, precision, MPFR_RNDN);
    fit_scratch(point);
}

/* power <- (re + i im)^2, in two products. The input may be the power itself. */
static void square(ExactPoint *point, const mpfr_t re, const mpfr_t im) {
    mpfr_add(point->left, re, im, MPFR_RNDN);
    mpfr_sub(point->right, re, im, MPFR_RNDN);
    if (point->two_threads && re != point->power_re && mpfr_get_prec(re) >= TWO_THREAD_BITS) {
#pragma omp parallel for num_threads(2) schedule(static)
        for (int k = 0; k < 2; k++)
            mpfr_mul(k ? point->power_im : point->power_re, k ? re : point->left, k ? im : point->right,
                     MPFR_RNDN);
    } else {
        mpfr_mul(point->power_im, re, im, MPFR_RNDN);
        mpfr_mul(point->power_re, point->left, point->right, MPFR_RNDN);
    }
    mpfr_mul_2ui(point->power_im, point->power_im, 1, MPFR_RNDN);
}

static void multiply_by_z(ExactPoint *point) {
    mpfr_mul(point->left, point->power_im, point->im, MPFR_RNDN);
    mpfr_mul(point->right, point->power_re, point->im, MPFR_RNDN);
    mpfr_mul(point->power_re, point->power_re, point->re, MPFR_RNDN);
    mpfr_mul(point->power_im, point->power_im, point->re, MPFR_RNDN);
    mpfr_sub(point->power_re, point->power_re, point->left, MPFR_RNDN);
    mpfr_add(point->power_im, point->power_im, point->right, MPFR_RNDN);
}

void exact_point_advance(ExactPoint *point, int64_t bits) {
    exact_point_refine_constant(point, bits);
    exact_point_set_precision(point, bits);

    const int power = point->start.view->power, top_bit = exponent_of(power);
    for (int bit = top_bit - 1; bit >= 0; bit--) {
        const bool first = bit == top_bit - 1;
        square(point, first ? point->re : point->power_re, first ? point->im : point->power_im);
        if (power >> bit & 1) multiply_by_z(point);
    }
    mpfr_add(point->re, point->power_re, point->c_re, MPFR_RNDN);
    mpfr_add(point->im, point->power_im, point->c_im, MPFR_RNDN);
}

bool exact_point_save(const ExactPoint *point, Buffer *buffer) {
    const int64_t constant_precision = mpfr_get_prec(point->c_re);
    return BUFFER_ADD(buffer, constant_precision) && buffer_add_mpfr(buffer, point->re) &&
           buffer_add_mpfr(buffer, point->im);
}

bool exact_point_restore(ExactPoint *point, Cursor *cursor) {
    int64_t constant_precision;
    if (!CURSOR_TAKE(cursor, constant_precision) || !is_sound_precision(constant_precision) ||
        !cursor_take_mpfr(cursor, point->left) || !cursor_take_mpfr(cursor, point->right))
        return false;
    read_constant(point, constant_precision);
    mpfr_swap(point->re, point->left);
    mpfr_swap(point->im, point->right);
    fit_scratch(point);
    return true;
}

WideParts exact_point_value(const ExactPoint *point) {
    return (WideParts){wide_from_mpfr(point->re), wide_from_mpfr(point->im)};
}

static Wide remainder_of(const mpfr_t x) {
    MPFR_DECL_INIT(rounded, 53);
    mpfr_set(rounded, x, MPFR_RNDN);
    mpfr_sub(rounded, x, rounded, MPFR_RNDN);
    return wide_from_mpfr(rounded);
}

Wide exact_point_remainder(const ExactPoint *point) {
    return wide_from_parts((WideParts){remainder_of(point->re), remainder_of(point->im)});
}
