#include "locate/survey.h"

#include "orbit/stepper.h"

typedef struct {
    const View *view;
    Stepper stepper;
    int64_t bits, n;
    Wide z, gain;
    WideMatrix d, seed; /* by the point, after the view's stretch */
} Survey;

static void survey_init(Survey *survey, const View *view, const OrbitMeans *means) {
    const Matrix stretch = stretch_matrix(view->stretch);
    const bool julia = view_is_julia(view);
    const int64_t bits = 64 - (int64_t)floor(smaller(view_log_thinnest(view), 0)) *
                                  (julia ? formula_most_power(&view->formula) : 1);
    *survey =
        (Survey){view, .bits = bits, .gain = wide_real(1, 0), .d = wide_matrix(stretch, wide_real(julia, 0)),
                 .seed = wide_matrix(stretch, wide_real(!julia, 0))};
    stepper_init(&survey->stepper, (OrbitStart){.view = view}, bits, step_routines(means), 1);
    survey->z = stepper_wide(&survey->stepper);
}

/* Returns false at the orbit's end. */
static bool survey_step(Survey *survey, int64_t limit, Monitor *monitor) {
    if (survey->n == limit || survey->z.exponent >= 2 || !monitor_poll(monitor, survey->n + 1, survey->bits))
        return false;
    const Step *step = formula_step(&survey->view->formula, survey->n);
    if (survey->n++) survey->gain = wide_mul(survey->gain, wide_slope(survey->z, step->power));
    stepper_advance(&survey->stepper, survey->bits);
    survey->d = next_derivative(step, survey->stepper.sides, survey->z, survey->d, survey->seed,
                                view_keeps_angles(survey->view));
    survey->z = stepper_wide(&survey->stepper);
    return true;
}

bool list_nucleus_leads(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor,
                        void (*take)(void *context, const NucleusLead *lead), void *context, Error *error) {
    Survey survey;
    survey_init(&survey, view, means);
    for (double log_nearest = INFINITY; survey_step(&survey, limit, monitor);) {
        const Wide z = survey.z;
        if ((double)(z.exponent - wide_matrix_exponent(survey.d)) > log_nearest + 2 || z.exponent >= 0 ||
            formula_phase(&view->formula, survey.n))
            continue;
        const NucleusLead lead = {survey.n, wide_log2(wide_matrix_root_of_area(survey.d)),
                                  wide_log2(survey.gain), wide_log2(wide_matrix_solve(survey.d, z))};
        if (lead.log_distance < log_nearest + 0.5) take(context, &lead);
        log_nearest = smaller(lead.log_distance, log_nearest);
    }
    stepper_clear(&survey.stepper);
    return monitor_check(monitor, error);
}

/* The multiplier's second derivative by c, in units of the size, tells the two shapes apart: `shape` is near
 * 0 for a cardioid, and near 1 for a disc (Dolotin and Morozov). Derivatives by z are by z_1. */
bool is_bulb(const View *view, int64_t period, const OrbitMeans *means, Monitor *monitor, bool *answer,
             Error *error) {
    const Wide one = wide_real(1, 0), two = wide_real(2, 0);
    Wide by_c = one, by_z = one, by_c_twice = wide_real(0, 0), by_both = by_c_twice;
    Survey survey;
    survey_init(&survey, view, means);
    while (survey_step(&survey, period - 1, monitor)) {
        const Wide z = survey.z;
        by_c_twice = wide_mul(two, wide_add(wide_mul(z, by_c_twice), wide_mul(by_c, by_c)));
        by_both = wide_mul(two, wide_add(wide_mul(z, by_both), wide_mul(by_c, by_z)));
        by_c = wide_add(wide_mul(two, wide_mul(z, by_c)), one);
        by_z = wide_mul(two, wide_mul(z, by_z));
    }
    stepper_clear(&survey.stepper);
    const Wide bend = wide_add(wide_mul(by_c_twice, wide_inverse(wide_mul(two, by_c))),
                               wide_mul(by_both, wide_inverse(by_z))),
               shape = wide_mul(bend, wide_inverse(wide_mul(wide_real(-1, 0), wide_mul(by_c, by_z))));
    *answer = wide_log2(wide_sub(shape, one)) < wide_log2(shape);
    return monitor_check(monitor, error);
}

/* By the point, where the view has grown to ordinary size. `side` is that of the real axis, if the orbit lies
 * on that. */
static WideMatrix grown_derivative(const View *view, double side, int64_t limit, const OrbitMeans *means,
                                   Monitor *monitor, bool *is_on_axis) {
    const double log_radius = wide_log2(view->pixel) + log2(view_radius(view));
    const Matrix lean = {{1, 0}, {0, side}}, from_offset = matrix_mul(lean, stretch_matrix(view->stretch));
    Survey survey;
    survey_init(&survey, view, means);
    survey.seed = wide_matrix(lean, wide_real(1, 0));
    for (int falls = 0; falls < falls_to_attraction(view) && survey_step(&survey, limit, monitor);) {
        if (wide_log2(wide_matrix_solve(wide_matrix_after(survey.d, from_offset), survey.z)) < log_radius)
            break;
        if ((double)survey.gain.exponent < log_attracted_gain((double)survey.n))
            falls++, survey.gain = wide_real(1, 0);
    }
    *is_on_axis = mpfr_zero_p(survey.stepper.exact.c_im);
    stepper_clear(&survey.stepper);
    return wide_matrix_after(survey.d, lean);
}

bool find_skew(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor, Stretch *stretch,
               Error *error) {
    *stretch = NO_STRETCH;
    /* Each step keeps angles, so only the adding of c can skew. */
    if (!view_is_folded(view) || view_is_julia(view)) return true;
    bool is_on_axis;
    WideMatrix d = grown_derivative(view, 1, limit, means, monitor, &is_on_axis);
    /* The side on which things are larger, as for a mini. */
    const WideMatrix below = is_on_axis ? grown_derivative(view, -1, limit, means, monitor, &is_on_axis) : d;
    if (wide_log2(wide_matrix_root_of_area(below)) < wide_log2(wide_matrix_root_of_area(d))) d = below;
    *stretch = stretch_that_rounds(wide_matrix_mantissa(d));
    return monitor_check(monitor, error);
}
