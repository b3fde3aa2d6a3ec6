#include "locate/stacking.h"

#include "math/sort.h"
#include "orbit/newton/survey.h"
#include "still/setup.h"

/* Lengths are in half heights of the picture. */
static const double CLICK_RADIUS = 0.025;

#define NO_THREAD "found no minibrot near that point; choose one on a thread of the figure"

static bool search_frame(const Stacking *stacking, Place *place, FloatExp way, double log_radius,
                         NewtonSolution *found, Error *error) {
    enum { SIDE = 64 };
    Settings frame = *stacking->settings;
    frame.size = (Size){SIDE, SIDE}, frame.rotate = 0, frame.morphs.count = 0;
    place->log_zoom = 1 - log_radius;
    if (!place_settings(place, 0, &frame, error)) return false;
    View view = view_from_settings(&frame);
    place_move(place, &view, floatexp_at(floatexp_mul(way, floatexp_inverse(view.pixel)), 0));
    if (!place_settings(place, 0, &frame, error)) return false;
    view = view_from_settings(&frame);
    Monitor quiet = monitor_within(stacking->monitor);
    return stacking->search.log_most_size < 0
               ? find_island(&frame, &stacking->search, &quiet, place, found, error)
               : find_landmark(&view, &stacking->search, &quiet, place, found, error);
}

/* Moves the place to the nucleus of the lowest period near that point, and looks further only if there is
 * none. */
static bool go_to_nucleus(const Stacking *stacking, Place *place, FloatExp unit, Complex point, double radius,
                          NewtonSolution *found, Error *error) {
    static const double WIDEST = 0.15;
    enum { WIDENING = 4 };
    const View view = view_from_settings(stacking->settings);
    Place trial;
    place_init(&trial, &view);
    bool ok = false;
    while (!ok && radius < WIDEST && monitor_check(stacking->monitor, error)) {
        place_copy(&trial, place);
        ok = search_frame(stacking, &trial, floatexp_mul(unit, floatexp_make(point, 0)),
                          floatexp_log2(unit) + log2(radius), found, error);
        radius *= WIDENING;
    }
    if (ok) place_copy(place, &trial);
    place_clear(&trial);
    return ok || (monitor_check(stacking->monitor, error) && fail(error, NO_THREAD));
}

/* The preview leaves out the minibrot itself. So that must be small, for a morph brings it much closer. */
static bool choose_first(Stacking *stacking, const View *view, Complex *point, Error *error) {
    enum { LOG_MOST_SHARE = -24 };
    Place nucleus;
    NewtonSolution found;
    place_init(&nucleus, view);
    const FloatExp unit = floatexp_mul(view->pixel, floatexp_make(view_morph_unit(view), 0));
    stacking->search.log_most_size = floatexp_log2(unit) + LOG_MOST_SHARE;
    const bool ok = go_to_nucleus(stacking, &nucleus, unit, *point, CLICK_RADIUS, &found, error);
    *point = complex_mul(floatexp_at(place_offset(&nucleus, stacking->place, view), 0),
                         complex_inverse(view_morph_unit(view)));
    place_clear(&nucleus);
    return ok;
}

/* How far the view is from `source` where the preview is a click's radius from `point`. */
static double source_radius(const MorphChain *chain, Complex point, Complex source) {
    enum { DIRECTIONS = 7 };
    double least = INFINITY;
    for (int k = 0; k < DIRECTIONS; k++) {
        const Complex beside =
            complex_add(point, complex_scale(complex_turn(360.0 * k / DIRECTIONS), CLICK_RADIUS));
        least = smaller(least, complex_norm(complex_sub(morph_source(chain, beside).point, source)));
    }
    return sqrt(least);
}

/* The search is in the preview's Julia set, so it costs no more for a long chain. */
static bool choose_next(const Stacking *stacking, const View *julia, Complex *point, Error *error) {
    static const double WIDENINGS[] = {1, 0.5, 2, 4}, FINEST_SHARE = 1e-13;
    const Complex unit = view_morph_unit(julia);
    const MorphSource source = morph_source(&julia->morphs, *point);
    const double radius = source_radius(&julia->morphs, *point, source.point);
    if (source.is_far || !(radius > FINEST_SHARE * sqrt(complex_norm(source.point))))
        return fail(error, "the preview cannot tell what lies at that point; first go to the true place");
    Complex offset = complex_mul(source.point, unit);
    bool has_found = false;
    for (size_t k = 0; k < COUNT_OF(WIDENINGS) && !has_found; k++)
        if (!find_precritical(julia, &offset, WIDENINGS[k] * radius * julia->size.height / 2,
                              &stacking->search.means, stacking->monitor, &has_found, error))
            return false;
    *point = morph_image(&julia->morphs, complex_mul(offset, complex_inverse(unit)), *point);
    return has_found || fail(error, NO_THREAD);
}

bool choose_morph(Stacking *stacking, Complex offset, Complex *point, Error *error) {
    View view = view_from_settings(stacking->settings);
    if (view.morphs.count == MOST_MORPHS) return reject(error, "a chain has at most %d morphs", MOST_MORPHS);
    *point = complex_mul(offset, complex_inverse(view_morph_unit(&view)));
    monitor_begin(stacking->monitor, "morph", 0);
    if (!view.morphs.count) return choose_first(stacking, &view, point, error);
    if (complex_norm(*point) < CLICK_RADIUS * CLICK_RADIUS) return *point = (Complex){0, 0}, true;
    MorphPreview preview = {0};
    const bool ok = morph_preview_init(&preview, stacking->settings, &view, stacking->monitor, error) &&
                    choose_next(stacking, &view, point, error);
    morph_preview_clear(&preview);
    return ok;
}

bool follow_morphs(Stacking *stacking, int64_t *period, Error *error) {
    /* A chosen point is as near to its nucleus as the preview is true. */
    static const double FIRST_RADIUS = 0.002;
    View view = view_from_settings(stacking->settings);
    const MorphChain *chain = &view.morphs;
    MorphPreview first = {0};
    bool ok = morph_preview_init(&first, stacking->settings, &view, stacking->monitor, error);
    FloatExp unit = first.unit;
    *period = first.period;
    if (ok)
        stacking->place->log_zoom = -floatexp_log2(unit), place_move(stacking->place, &view, (Complex){0, 0});
    morph_preview_clear(&first);
    monitor_begin(stacking->monitor, "morphs", FINE_UNITS);
    for (int k = 1; ok && k < chain->count; k++) {
        NewtonSolution found;
        if (!go_to_nucleus(stacking, stacking->place, unit, chain->morphs[k].at, FIRST_RADIUS, &found, error))
            return fail_within(error, "morph %d", k + 1);
        unit = morphed_unit(unit, chain->morphs[k], found.size, chain->power);
        *period = found.period;
        /* Both the period and the digits grow. */
        (void)monitor_reach(stacking->monitor, pow(3, k + 1 - chain->count));
    }
    stacking->place->log_zoom = 1 - floatexp_log2(unit);
    stacking->rotate = round(atan2(unit.mantissa.im, unit.mantissa.re) * (180e4 / M_PI)) / 1e4;
    return ok;
}

enum { FIGURE_REACH = 64, CHECKED_SIDE = 48, CHECKED_POINTS = CHECKED_SIDE * CHECKED_SIDE };

/* NaN where there is none, or far round the figure, where a preview is less true. */
static bool sample_counts(const Scene *scene, Monitor *monitor, double *counts, Error *error) {
    Scene *small = NULL;
    RenderSetup setup = {0};
    Worker *worker = NULL;
    bool ok = scene_copy(scene, &small, error) && scene_set(small, SETTING(SIZE), "192x192", error) &&
              scene_set(small, SETTING(ITERATIONS), "auto", error);
    if (ok) scene_drop_section(small, SECTION_LOOK), scene_drop(small, SETTING(CROP));
    ok = ok && setup_init(&setup, small, error) && setup_prepare(&setup, false, monitor, error) &&
         (worker = workers_new(1, CHECKED_POINTS, 0, error));
    const View *view = &setup.view;
    const double step = (double)view->size.height / CHECKED_SIDE;
    for (int k = 0; ok && k < CHECKED_POINTS; k++) {
        const int row = k / CHECKED_SIDE;
        worker->offsets[k] = view_offset(view, (k % CHECKED_SIDE + 0.5) * step, (row + 0.5) * step);
    }
    ok = ok &&
         sampler_run(setup.sampler, worker, setup_query(&setup, CHECKED_POINTS, ONLY_COUNTS, monitor), error);
    for (int k = 0; ok && k < CHECKED_POINTS; k++) {
        const Complex point = complex_mul(worker->offsets[k], complex_inverse(view_morph_unit(view)));
        const bool is_outside =
            complex_norm(morph_source(&view->morphs, point).point) > FIGURE_REACH * FIGURE_REACH;
        counts[k] = is_outside ? NAN : worker->samples.smooth[k];
    }
    workers_free(worker, 1);
    setup_clear(&setup);
    hadal_scene_free(small);
    return ok;
}

/* Counts on the threads themselves are chaotic, so not even the true place agrees at every point. */
bool compare_with_preview(const Scene *preview, const Scene *truth, Monitor *monitor, double *share,
                          Error *error) {
    static const double SHARE_OF_SPREAD = 0.05;
    double shown[CHECKED_POINTS], gaps[CHECKED_POINTS];
    if (!sample_counts(preview, monitor, shown, error) || !sample_counts(truth, monitor, gaps, error))
        return false;
    size_t count = 0, agreeing = 0;
    for (int k = 0; k < CHECKED_POINTS; k++)
        if (!isnan(gaps[k] - shown[k])) gaps[count] = gaps[k] - shown[k], shown[count++] = shown[k];
    *share = 0;
    if (!count) return true;
    sort_doubles(shown, count);
    sort_doubles(gaps, count);
    const double slack = SHARE_OF_SPREAD * (shown[count * 3 / 4] - shown[count / 4]);
    for (size_t k = 0; k < count; k++) agreeing += fabs(gaps[k] - gaps[count / 2]) <= slack;
    *share = (double)agreeing / (double)count;
    return true;
}
