#include "orbit/direct.h"

enum { SPARE_BITS = 100 };

DirectResult direct_escape(const View *view, int64_t count, Wide z, WideMatrix columns) {
    const Wide derivative = wide_make(escape_derivative(z.mantissa, wide_matrix_mantissa(columns)),
                                      wide_matrix_exponent(columns));
    const double log_z = wide_log2(z) * M_LN2;
    const Complex outward = complex_mul(z.mantissa, complex_conjugate(derivative.mantissa));
    const double length = sqrt(complex_norm(outward));
    return (DirectResult){.count = count,
                          .smooth = (double)count + 1 -
                                    log(log_z / log(view->escape_radius)) /
                                        log(formula_last_power(&view->formula, count)),
                          .distance = log_z * exp2(wide_log2(z) - wide_log2(derivative)),
                          .z = wide_at(z, 0),
                          .normal = complex_scale(outward, length > 0 ? 1 / length : 0)};
}

/* Brent's method: the mark moves on at each power of two. */
static bool comes_back(const ExactPoint *point, mpfr_t mark_re, mpfr_t mark_im, int64_t count) {
    if (point->phase) return false;
    count /= point->start.view->formula.phases;
    if (mpfr_equal_p(point->re, mark_re) && mpfr_equal_p(point->im, mark_im)) return true;
    if ((count & (count - 1)) == 0) {
        mpfr_set(mark_re, point->re, MPFR_RNDN);
        mpfr_set(mark_im, point->im, MPFR_RNDN);
    }
    return false;
}

static double log_from_crease(Wide part, bool is_im, WideMatrix d) {
    const Matrix rows = matrix_transpose(wide_matrix_mantissa(d));
    const Wide gradient = wide_make(is_im ? rows.up : rows.across, wide_matrix_exponent(d));
    return gradient.exponent == WIDE_ZERO_EXPONENT ? INFINITY
                                                   : wide_rough_log2(part) - wide_rough_log2(gradient);
}

static double log_from_creases(Parts folds, WideParts z, WideMatrix d) {
    return smaller(folds.re ? log_from_crease(z.re, false, d) : INFINITY,
                   folds.im ? log_from_crease(z.im, true, d) : INFINITY);
}

/* In pixels, for the step that was just taken from `z`, whose derivative is `d`. */
static double log_from_step_creases(const Step *step, const ExactStep *taken, WideParts z, WideMatrix d) {
    return smaller(any_part(step->before) ? log_from_creases(step->before, z, d) : INFINITY,
                   any_part(step->after)
                       ? log_from_creases(step->after, exact_step_raised(taken),
                                          raised_derivative(step, taken->sides, wide_from_parts(z), d))
                       : INFINITY);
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
    const WideMatrix seed = view_seed(view), none = wide_matrix_of(wide_real(0, 0));
    WideParts value = exact_point_value(&point);
    Wide z = wide_from_parts(value);
    WideMatrix derivative = julia ? seed : none;
    *result = (DirectResult){.count = -1, .smooth = NAN, .distance = NAN};
    double log_nearest_zero = julia ? wide_log2(wide_matrix_solve(derivative, z)) : INFINITY,
           log_nearest_crease = INFINITY;
    bool running = true;
    for (int64_t done = 0; done < request->limit && running && !result->repeats; done++) {
        const Step *step = exact_point_step(&point);
        exact_point_advance(&point, bits);
        log_nearest_crease =
            smaller(log_from_step_creases(step, &point.work, value, derivative), log_nearest_crease);
        derivative = next_derivative(step, point.work.sides, z, derivative, julia ? none : seed,
                                     view_keeps_angles(view));
        const double log_weakest = wide_matrix_log_weakest(derivative);
        if (log_weakest < (double)*least_exponent && wide_matrix_exponent(derivative) != WIDE_ZERO_EXPONENT)
            *least_exponent = (int64_t)log_weakest;
        value = exact_point_value(&point);
        if (request->observe) request->observe(request->context, done + 1, &point, derivative);
        z = wide_from_parts(value);
        if (complex_norm(wide_at(z, 0)) > view->escape_radius * view->escape_radius) {
            *result = direct_escape(view, done + 1, z, derivative);
            break;
        }
        log_nearest_zero = smaller(log_nearest_zero, wide_rough_log2(wide_matrix_solve(derivative, z)));
        result->repeats = !request->observe && comes_back(&point, mark_re, mark_im, done + 1);
        running = monitor_poll(request->monitor, done, bits);
    }
    result->nearest_zero = exp2(log_nearest_zero);
    result->crease_nearness = exp2(-log_nearest_crease);
    mpfr_clears(mark_re, mark_im, (mpfr_ptr)NULL);
    exact_point_clear(&point);
    return running;
}

bool iterate_directly(const DirectRequest *request, DirectResult *result) {
    const View *view = request->view;
    /* Passing by the critical point raises a Julia pixel's size to the power P. */
    int64_t least = (int64_t)floor(smaller(view_log_thinnest(view), 0)) *
                    (view_is_julia(view) ? formula_most_power(&view->formula) : 1);
    for (;;) {
        const int64_t assumed = least;
        if (!iterate_at(request, &least, result)) return false;
        if (result->count < 0 || least > assumed - SPARE_BITS / 4) return true;
    }
}
