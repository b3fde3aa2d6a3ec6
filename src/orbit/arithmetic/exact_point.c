#include "orbit/arithmetic/exact_point.h"

/* Rounded up to whole limbs, so that the precision seldom changes, with room for the digits before the point.
 */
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
    point->phase = start.phase;
    exact_step_init(&point->work, precision_for(bits));
    mpfr_inits2(precision_for(bits), point->re, point->im, point->c_re, point->c_im, (mpfr_ptr)NULL);
    read_constant(point, precision_for(bits));
    mpfr_set_zero(point->re, 1);
    mpfr_set_zero(point->im, 1);
    if (view_is_julia(start.view) && !start.critical)
        view_point(start.view, start.offset, point->re, point->im);
}

void exact_point_clear(ExactPoint *point) {
    mpfr_clears(point->re, point->im, point->c_re, point->c_im, (mpfr_ptr)NULL);
    exact_step_clear(&point->work);
}

void exact_point_refine_constant(ExactPoint *point, int64_t bits) {
    /* With plenty to spare, as reading the digits again is slow. */
    if (precision_for(bits) > mpfr_get_prec(point->c_re))
        read_constant(point, precision_for(bits + bits / 2));
}

void exact_point_set_precision(ExactPoint *point, int64_t bits) {
    const mpfr_prec_t precision = precision_for(bits);
    if (precision == mpfr_get_prec(point->re)) return;
    mpfr_prec_round(point->re, precision, MPFR_RNDN);
    mpfr_prec_round(point->im, precision, MPFR_RNDN);
    exact_step_set_precision(&point->work, mpfr_get_prec(point->re));
}

void exact_point_advance(ExactPoint *point, int64_t bits) {
    exact_point_refine_constant(point, bits);
    exact_point_set_precision(point, bits);
    exact_step(&point->work, exact_point_step(point), point->re, point->im, point->c_re, point->c_im);
    exact_point_next_phase(point);
}

bool exact_point_save(const ExactPoint *point, Buffer *buffer) {
    const int64_t constant_precision = mpfr_get_prec(point->c_re);
    return BUFFER_ADD(buffer, point->phase) && BUFFER_ADD(buffer, constant_precision) &&
           buffer_add_mpfr(buffer, point->re) && buffer_add_mpfr(buffer, point->im);
}

bool exact_point_restore(ExactPoint *point, Cursor *cursor) {
    int64_t constant_precision;
    int phase;
    if (!CURSOR_TAKE(cursor, phase) || phase < 0 || phase >= point->start.view->formula.phases ||
        !CURSOR_TAKE(cursor, constant_precision) || !is_sound_precision(constant_precision) ||
        !cursor_take_mpfr(cursor, point->work.left) || !cursor_take_mpfr(cursor, point->work.right))
        return false;
    read_constant(point, constant_precision);
    point->phase = phase;
    mpfr_swap(point->re, point->work.left);
    mpfr_swap(point->im, point->work.right);
    exact_step_set_precision(&point->work, mpfr_get_prec(point->re));
    return true;
}

FloatExpParts exact_point_value(const ExactPoint *point) {
    return (FloatExpParts){floatexp_from_mpfr(point->re), floatexp_from_mpfr(point->im)};
}
