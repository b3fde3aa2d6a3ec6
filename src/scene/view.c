#include "scene/view.h"

View view_from_settings(const Settings *settings) {
    MPFR_DECL_INIT(pixel, 128);
    mpfr_set_str(pixel, settings->zoom, 10, MPFR_RNDN);
    mpfr_mul_si(pixel, pixel, settings->size.height, MPFR_RNDN);
    mpfr_si_div(pixel, 4, pixel, MPFR_RNDN);
    return (View){.re = settings->re,
                  .im = settings->im,
                  .zoom = settings->zoom,
                  .julia_re = settings->julia_re,
                  .julia_im = settings->julia_im,
                  .formula = settings->formula,
                  .escape_radius = settings->escape_radius,
                  .size = settings->size,
                  .pixel = floatexp_from_mpfr(pixel),
                  .turn = complex_turn(settings->rotate),
                  .reflect = settings->reflect,
                  .stretch = settings_stretch(settings),
                  .morphs = settings->morphs};
}

static void shifted(mpfr_t result, const char *centre, double offset, FloatExp pixel) {
    MPFR_DECL_INIT(shift, 128);
    mpfr_set_d(shift, offset, MPFR_RNDN);
    mpfr_mul_d(shift, shift, pixel.mantissa.re, MPFR_RNDN);
    mpfr_mul_2si(shift, shift, pixel.exponent, MPFR_RNDN);
    mpfr_set_str(result, centre, 10, MPFR_RNDN);
    mpfr_add(result, result, shift, MPFR_RNDN);
}

void view_point(const View *view, Complex offset, mpfr_t re, mpfr_t im) {
    offset = matrix_apply(stretch_matrix(view->stretch), offset);
    shifted(re, view->re, offset.re, view->pixel);
    shifted(im, view->im, offset.im, view->pixel);
}

static FloatExp difference(const char *to, const char *from, mpfr_prec_t bits) {
    mpfr_t a, b;
    mpfr_inits2(bits, a, b, (mpfr_ptr)NULL);
    mpfr_set_str(a, to, 10, MPFR_RNDN);
    mpfr_set_str(b, from, 10, MPFR_RNDN);
    mpfr_sub(a, a, b, MPFR_RNDN);
    const FloatExp result = floatexp_from_mpfr(a);
    mpfr_clears(a, b, (mpfr_ptr)NULL);
    return result;
}

FloatExp view_offset_of_centre(const View *view, const View *other) {
    enum { SPARE_BITS = 128 };
    const mpfr_prec_t bits = SPARE_BITS + (mpfr_prec_t)larger(-view_log_thinnest(view), 0);
    const FloatExp apart = floatexp_from_parts(
        (FloatExpParts){difference(other->re, view->re, bits), difference(other->im, view->im, bits)});
    return floatexp_matrix_solve(view_seed(view), apart);
}
