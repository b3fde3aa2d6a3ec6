#include "orbit/newton/survey.h"

#include "orbit/arithmetic/stepper.h"
#include "orbit/typed/typed_walk.h"

typedef struct {
    const View *view;
    Stepper stepper;
    TypedWalk walk; /* in its place, for a typed formula */
    int64_t bits, n;
    FloatExp z, gain;
    FloatExpMatrix d, seed; /* by the point, after the view's stretch */
} Survey;

static void survey_init(Survey *survey, const View *view, Complex offset, const OrbitMeans *means) {
    const Matrix stretch = stretch_matrix(view->stretch);
    const bool julia = view_is_julia(view);
    const int64_t bits = 64 - (int64_t)floor(smaller(view_log_thinnest(view), 0)) *
                                  (julia ? formula_most_power(&view->formula) : 1);
    *survey = (Survey){view, .bits = bits, .gain = floatexp_real(1, 0),
                       .d = floatexp_matrix(stretch, floatexp_real(julia, 0)),
                       .seed = floatexp_matrix(stretch, floatexp_real(!julia, 0))};
    if (view->formula.typed) {
        typed_walk_init(&survey->walk, view, offset, bits);
        survey->z = survey->walk.z;
        return;
    }
    stepper_init(&survey->stepper, (OrbitStart){view, .offset = offset}, bits, step_routines(means), 1);
    survey->z = stepper_floatexp(&survey->stepper);
}

static void survey_clear(Survey *survey) {
    if (survey->view->formula.typed)
        typed_walk_clear(&survey->walk);
    else
        stepper_clear(&survey->stepper);
}

/* Returns false at the orbit's end. */
static bool survey_step(Survey *survey, int64_t limit, Monitor *monitor) {
    const bool is_typed = survey->view->formula.typed,
               has_ended = is_typed ? survey->walk.has_ended : survey->z.exponent >= 2;
    if (survey->n == limit || has_ended || !monitor_poll(monitor, survey->n + 1, survey->bits)) return false;
    if (is_typed) {
        typed_walk_step(&survey->walk);
        survey->n++, survey->z = survey->walk.z, survey->gain = floatexp_mul(survey->gain, survey->walk.gain);
        survey->d = floatexp_matrix_after(survey->walk.derivative, stretch_matrix(survey->view->stretch));
        return true;
    }
    const Step *step = formula_step(&survey->view->formula, survey->n);
    if (survey->n++) survey->gain = floatexp_mul(survey->gain, floatexp_slope(survey->z, step->power));
    stepper_advance(&survey->stepper, survey->bits);
    survey->d = next_derivative(step, survey->stepper.sides, survey->z, survey->d, survey->seed,
                                view_keeps_angles(survey->view));
    survey->z = stepper_floatexp(&survey->stepper);
    return true;
}

bool list_nucleus_leads(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor,
                        void (*take)(void *context, const NucleusLead *lead), void *context, Error *error) {
    Survey survey;
    survey_init(&survey, view, (Complex){0, 0}, means);
    for (double log_nearest = INFINITY; survey_step(&survey, limit, monitor);) {
        const FloatExp z = survey.z;
        if ((double)(z.exponent - floatexp_matrix_exponent(survey.d)) > log_nearest + 2 || z.exponent >= 0 ||
            formula_phase(&view->formula, survey.n))
            continue;
        const NucleusLead lead = {survey.n, floatexp_log2(floatexp_matrix_root_of_area(survey.d)),
                                  floatexp_log2(survey.gain),
                                  floatexp_log2(floatexp_matrix_solve(survey.d, z))};
        if (lead.log_distance < log_nearest + 0.5) take(context, &lead);
        log_nearest = smaller(lead.log_distance, log_nearest);
    }
    survey_clear(&survey);
    return monitor_check(monitor, error);
}

/* log2 of the distance, to first order, from a point at which one of those parts of z is 0. */
static double log_to_creases(Parts parts, FloatExp z, FloatExpMatrix d) {
    const Matrix rows = matrix_transpose(floatexp_matrix_mantissa(d));
    const double of_re = parts.re ? z.mantissa.re * z.mantissa.re / complex_norm(rows.across) : INFINITY,
                 of_im = parts.im ? z.mantissa.im * z.mantissa.im / complex_norm(rows.up) : INFINITY;
    return (double)(z.exponent - floatexp_matrix_exponent(d)) + rough_log2(fmin(of_re, of_im)) / 2;
}

/* For the step that the survey is about to take. */
static double log_to_next_creases(const Survey *survey) {
    const Step *step = formula_step(&survey->view->formula, survey->n);
    const FloatExp z = survey->z;
    return smaller(any_part(step->before) ? log_to_creases(step->before, z, survey->d) : INFINITY,
                   any_part(step->after)
                       ? log_to_creases(step->after, step_raise(step, z),
                                        raised_derivative(step, rough_sides(step, z), z, survey->d))
                       : INFINITY);
}

bool list_leads_among_creases(const View *view, Complex offset, int64_t limit, const OrbitMeans *means,
                              Monitor *monitor, void (*take)(void *context, const CreaseLead *lead),
                              void *context, int64_t *steps, Error *error) {
    /* An offset in doubles cannot point to a nucleus among those that lie closer together. */
    enum { LOG_FINEST_PIXELS = -36 };
    const double log_finest = floatexp_log2(view->pixel) + LOG_FINEST_PIXELS;
    Survey survey;
    survey_init(&survey, view, offset, means);
    double log_nearest = INFINITY, log_smooth = INFINITY;
    for (int falls = 0; falls < falls_to_attraction(view) && survey_step(&survey, limit, monitor);) {
        const FloatExp way = floatexp_matrix_solve(survey.d, survey.z);
        const double log_way = floatexp_rough_log2(way);
        if (log_way < log_nearest && !formula_phase(&view->formula, survey.n)) {
            const Complex move = floatexp_at(floatexp_mul(way, floatexp_inverse(view->pixel)), 0);
            take(context, &(CreaseLead){survey.n, complex_sub(offset, move), log_way - log_smooth});
            log_nearest = log_way;
        }
        if (log_way < log_finest) break;
        log_smooth = smaller(smaller(log_way, log_to_next_creases(&survey)), log_smooth);
        if ((double)survey.gain.exponent < log_attracted_gain((double)survey.n))
            falls++, survey.gain = floatexp_real(1, 0);
    }
    *steps += survey.n;
    survey_clear(&survey);
    return monitor_check(monitor, error);
}

/* Near a minibrot, the parameter of the small copy is nearly linear in c. Its bend, in units of the size, is
 * near 0 for a cardioid and near 1 for a disc (Dolotin and Morozov). Among thousands of nuclei of each power
 * up to 8, bulbs had over 0.55. So had a few lopsided minibrots, from power 4 on. */
bool is_bulb(const View *view, int64_t period, const OrbitMeans *means, Monitor *monitor, bool *answer,
             Error *error) {
    const int power = formula_power(&view->formula);
    const FloatExp one = floatexp_real(1, 0), lower = floatexp_real(power - 1, 0);
    FloatExp by_c = one, gain = one, by_c_twice = floatexp_real(0, 0), gain_rate = by_c_twice;
    Survey survey;
    survey_init(&survey, view, (Complex){0, 0}, means);
    while (survey_step(&survey, period - 1, monitor)) {
        const FloatExp slope = floatexp_slope(survey.z, power),
                       rate = floatexp_mul(by_c, floatexp_inverse(survey.z));
        gain_rate = floatexp_add(gain_rate, rate);
        by_c_twice =
            floatexp_mul(slope, floatexp_add(by_c_twice, floatexp_mul(lower, floatexp_mul(by_c, rate))));
        by_c = floatexp_add(floatexp_mul(slope, by_c), one);
        gain = floatexp_mul(slope, gain);
    }
    survey_clear(&survey);
    const FloatExp bend =
        floatexp_add(floatexp_mul(by_c_twice, floatexp_inverse(floatexp_add(by_c, by_c))), gain_rate);
    *answer = floatexp_log2(bend) - floatexp_log2(by_c) - floatexp_log2(gain) / (power - 1) > -1;
    return monitor_check(monitor, error);
}

enum { LONGEST_SURVEY = 1 << 26 };

/* Goes on to the first step at which, to first order, 0 is within `radius` pixels. Returns false if there is
 * none. */
static bool survey_to_zero(Survey *survey, double radius, Monitor *monitor) {
    const double log_radius = floatexp_log2(survey->view->pixel) + log2(radius);
    while (survey_step(survey, LONGEST_SURVEY, monitor) &&
           (double)survey->gain.exponent > log_attracted_gain((double)survey->n) + log_radius)
        if (floatexp_rough_log2(floatexp_matrix_solve(survey->d, survey->z)) < log_radius) return true;
    return false;
}

bool find_near_period(const View *view, Complex offset, double radius, const OrbitMeans *means,
                      Monitor *monitor, int64_t *period, Complex *julia_scale, Error *error) {
    Survey survey;
    survey_init(&survey, view, offset, means);
    *period = survey_to_zero(&survey, radius, monitor) ? survey.n : 0;
    *julia_scale = floatexp_at(floatexp_inverse(floatexp_matrix_solve(survey.d, survey.gain)), 0);
    survey_clear(&survey);
    return monitor_check(monitor, error);
}

bool find_precritical(const View *view, Complex *offset, double radius, const OrbitMeans *means,
                      Monitor *monitor, bool *has_found, Error *error) {
    enum { MOST_ROUNDS = 16 };
    static const double SETTLED = 1e-9, STRAYED = 2;
    const Complex start = *offset;
    int64_t steps = 0;
    *has_found = false;
    for (int round = 0; round < MOST_ROUNDS && !*has_found; round++) {
        Survey survey;
        survey_init(&survey, view, *offset, means);
        if (!round && survey_to_zero(&survey, radius, monitor)) steps = survey.n;
        while (survey.n < steps && survey_step(&survey, steps, monitor)) continue;
        const Complex move = floatexp_at(
            floatexp_mul(floatexp_matrix_solve(survey.d, survey.z), floatexp_inverse(view->pixel)), 0);
        survey_clear(&survey);
        *offset = complex_sub(*offset, move);
        if (!steps || survey.n < steps ||
            !(sqrt(complex_norm(complex_sub(*offset, start))) < STRAYED * radius))
            break;
        *has_found = sqrt(complex_norm(move)) < SETTLED * radius + 0x1p-50 * sqrt(complex_norm(start));
    }
    if (!*has_found) *offset = start;
    return monitor_check(monitor, error);
}

/* The frames of a zoom, of which the last is the view. */
typedef struct {
    const View *view;
    int64_t limit, segments;
    double octaves;
    bool is_as_given; /* a frame has the view's own stretch, and not the one that is being found */
} Frames;

/* Gives each frame the stretch that undoes the derivative where the frame has grown to ordinary size, and
 * returns log2 of the last derivative's size. `side` is that of the real axis, if the orbit lies on that. */
static double survey_frames(const Frames *frames, double side, const OrbitMeans *means, Monitor *monitor,
                            Stretch *stretches, bool *is_on_axis) {
    const View *view = frames->view;
    const double log_radius = floatexp_log2(view->pixel) + log2(view_radius(view)),
                 spacing = frames->octaves / larger((double)frames->segments, 1);
    const Matrix lean = {{1, 0}, {0, side}}, from_offset = matrix_mul(lean, stretch_matrix(view->stretch));
    Survey survey;
    survey_init(&survey, view, (Complex){0, 0}, means);
    survey.seed = floatexp_matrix(lean, floatexp_real(1, 0));
    for (int64_t frame = 0, falls = 0; frame <= frames->segments;) {
        const bool has_ended =
            falls == falls_to_attraction(view) || !survey_step(&survey, frames->limit, monitor);
        const double log_to_zero =
            frames->is_as_given
                ? floatexp_log2(floatexp_matrix_solve(floatexp_matrix_after(survey.d, from_offset), survey.z))
                : floatexp_log2(survey.z) - floatexp_log2(floatexp_matrix_root_of_area(survey.d));
        while (frame <= frames->segments &&
               (has_ended || log_to_zero < log_radius + spacing * (double)(frames->segments - frame))) {
            stretches[frame++] =
                stretch_that_rounds(floatexp_matrix_mantissa(floatexp_matrix_after(survey.d, lean)));
            if (frames->segments) (void)monitor_reach(monitor, (double)frame / (double)frames->segments);
        }
        if ((double)survey.gain.exponent < log_attracted_gain((double)survey.n))
            falls++, survey.gain = floatexp_real(1, 0);
    }
    *is_on_axis = !view->formula.typed && mpfr_zero_p(survey.stepper.exact.c_im);
    survey_clear(&survey);
    return floatexp_log2(floatexp_matrix_root_of_area(survey.d));
}

static bool find_stretches(const Frames *frames, const OrbitMeans *means, Monitor *monitor,
                           Stretch *stretches, Error *error) {
    for (int64_t k = 0; k <= frames->segments; k++) stretches[k] = NO_STRETCH;
    /* A step with folds keeps angles, so only the adding of c can skew. A typed step may skew by itself. */
    const View *view = frames->view;
    if (!formula_has_jacobian(&view->formula) || (view_is_julia(view) && !view->formula.typed)) return true;
    bool is_on_axis;
    const double above = survey_frames(frames, 1, means, monitor, stretches, &is_on_axis);
    /* The side on which things are larger, as for a minibrot. */
    if (is_on_axis && !(survey_frames(frames, -1, means, monitor, stretches, &is_on_axis) < above))
        (void)survey_frames(frames, 1, means, monitor, stretches, &is_on_axis);
    return monitor_check(monitor, error);
}

bool find_skew(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor, Stretch *stretch,
               Error *error) {
    return find_stretches(&(Frames){view, limit, .is_as_given = true}, means, monitor, stretch, error);
}

bool find_skews(const View *view, int64_t limit, double octaves, int64_t segments, const OrbitMeans *means,
                Monitor *monitor, Stretch *stretches, Error *error) {
    enum { USUAL_LIMIT = 1 << 22 };
    if (!find_stretches(&(Frames){view, limit ? limit : USUAL_LIMIT, segments, octaves, false}, means,
                        monitor, stretches, error))
        return false;
    for (int64_t k = 0; k <= segments; k++) stretches[k].factor = smaller(stretches[k].factor, MAX_STRETCH);
    return true;
}
