#include "orbit/direct.h"

enum { SPARE_BITS = 100 };

DirectResult direct_escape(const View *view, int64_t count, Wide z, Wide derivative) {
    const double log_z = wide_log2(z) * M_LN2;
    const Complex outward = complex_mul(z.mantissa, complex_conjugate(derivative.mantissa));
    const double length = sqrt(complex_norm(outward));
    return (DirectResult){.count = count,
                          .smooth =
                              (double)count + 1 - log(log_z / log(view->escape_radius)) / log(view->power),
                          .distance = log_z * exp2(wide_log2(z) - wide_log2(derivative)),
                          .z = wide_at(z, 0),
                          .normal = complex_scale(outward, length > 0 ? 1 / length : 0)};
}

/* Brent's method: the mark moves on at each power of two. */
static bool comes_back(const ExactPoint *point, mpfr_t mark_re, mpfr_t mark_im, int64_t count) {
    if (mpfr_equal_p(point->re, mark_re) && mpfr_equal_p(point->im, mark_im)) return true;
    if ((count & (count - 1)) == 0) {
        mpfr_set(mark_re, point->re, MPFR_RNDN);
        mpfr_set(mark_im, point->im, MPFR_RNDN);
    }
    return false;
}

/* Lowers `*least_exponent` to that of the smallest that the pixel became. */
static bool iterate_at(const DirectRequest *request, int64_t *least_exponent, DirectResult *result) {
    const View *view = request->view;
    const int64_t bits = SPARE_BITS - *least_exponent;
    const bool julia = view_is_julia(view);
    ExactPoint point;
    exact_point_init(&point, (OrbitStart){view, .offset = request->offset}, bits);
    mpfr_t mark_re, mark_im;
    mpfr_inits2(mpfr_get_prec(point.re), mark_re, mark_im, (mpfr_ptr)NULL);
    Wide z = wide_from_parts(exact_point_value(&point)), derivative = julia ? view->pixel : wide_real(0, 0);
    *result = (DirectResult){.count = -1, .smooth = NAN, .distance = NAN};
    double log_nearest_zero = julia ? wide_log2(z) - wide_log2(derivative) : INFINITY;
    bool running = true;
    for (int64_t done = 0; done < request->limit && running && !result->repeats; done++) {
        derivative = wide_mul(derivative, wide_slope(z, view->power));
        if (!julia) derivative = wide_add(derivative, view->pixel);
        if (derivative.exponent < *least_exponent && derivative.exponent != WIDE_ZERO_EXPONENT)
            *least_exponent = derivative.exponent;
        exact_point_advance(&point, bits);
        const WideParts value = exact_point_value(&point);
        if (request->observe) request->observe(request->context, done + 1, &point, derivative);
        z = wide_from_parts(value);
        if (complex_norm(wide_at(z, 0)) > view->escape_radius * view->escape_radius) {
            *result = direct_escape(view, done + 1, z, derivative);
            break;
        }
        log_nearest_zero = smaller(log_nearest_zero, wide_rough_log2(z) - wide_rough_log2(derivative));
        result->repeats = !request->observe && comes_back(&point, mark_re, mark_im, done + 1);
        running = monitor_poll(request->monitor, done, bits);
    }
    result->nearest_zero = exp2(log_nearest_zero);
    mpfr_clears(mark_re, mark_im, (mpfr_ptr)NULL);
    exact_point_clear(&point);
    return running;
}

bool iterate_directly(const DirectRequest *request, DirectResult *result) {
    const View *view = request->view;
    /* Passing by the critical point raises a Julia pixel's size to the power P. */
    int64_t least =
        (view->pixel.exponent < 0 ? view->pixel.exponent : 0) * (view_is_julia(view) ? view->power : 1);
    for (;;) {
        const int64_t assumed = least;
        if (!iterate_at(request, &least, result)) return false;
        if (result->count < 0 || least > assumed - SPARE_BITS / 4) return true;
    }
}
