#include "locate/locate.h"

#include "formula/typed/critical.h"
#include "locate/dive.h"
#include "locate/stacking.h"
#include "orbit/newton/survey.h"

#include <inttypes.h>

typedef struct {
    const LocateRequest *request;
    Scene *scene;
    Listener narrator;
    Monitor *monitor;
    int64_t bits; /* of the centre that are worth writing */
    Settings settings;
    View view;
    Place place;
    Periods periods;
} Locating;

static bool read_pixel(const Locating *locating, Complex *offset, Error *error) {
    char text[96], *rest = text;
    (void)snprintf(text, sizeof text, "%s", locating->request->pixel);
    const char *column = next_item(&rest);
    const Rect crop = locating->settings.crop;
    double i, j;
    if (!rest) return reject(error, "pixel: %s is not a pair such as 640,360", quoted(text).text);
    if (!parse_real(column, 0, crop.width - 1, &i, error) ||
        !parse_real(trim(rest), 0, crop.height - 1, &j, error))
        return fail_within(error, "pixel, in a picture of %dx%d", crop.width, crop.height);
    *offset = view_offset(&locating->view, crop.x + i + 0.5, crop.y + j + 0.5);
    return true;
}

static bool go_to_pixel(Locating *locating, Error *error) {
    Complex offset;
    return read_pixel(locating, &offset, error) &&
           (place_move(&locating->place, &locating->view, offset), true);
}

static bool check_minibrots(const Locating *locating, Error *error) {
    const Formula *formula = &locating->view.formula;
    const char *instead = locating->request->dive ? "leave out --end" : "use --dive or --pixel";
    if (formula_minibrot_power(formula)) return true;
    if (!formula->typed->is_analytic)
        return reject(error,
                      "minibrots can be found only in a typed formula that is analytic, with no re, "
                      "im, conj or abs; %s",
                      instead);
    return reject(error,
                  "there are no minibrots, as the start is no critical point; %s, or give another --start%s",
                  instead, advise_on_start(formula->typed, formula->phases).text);
}

static bool go_diving(Locating *locating, Error *error) {
    const LocateRequest *request = locating->request;
    const double log_zoom = decimal_log2(request->dive);
    if (log_zoom <= locating->place.log_zoom)
        return reject(error, "dive: %s is no deeper than the view", quoted(request->dive).text);
    const bool is_julia = view_is_julia(&locating->view);
    if (is_julia && request->end == END_MINIBROT)
        return reject(error, "a Julia set has no minibrots to end on");

    if (request->end == END_MINIBROT && !check_minibrots(locating, error)) return false;
    /* The orbits of a minibrot pass the critical point at about the root of its size. */
    const TypedFormula *typed = locating->view.formula.typed;
    if (request->end == END_MINIBROT && typed && log_zoom > 2 * form_for_searches(typed)->critical_bits)
        return reject(error,
                      "the start is a critical point only to %.0f digits, and a minibrot so deep needs %.0f",
                      form_for_searches(typed)->critical_bits * log10(2), ceil(log_zoom * log10(2) / 2) + 1);

    DiveEnd reached;
    const char *or_folds = locating->view.formula.typed ? " (or this way led to none: try another --seed)"
                           : !formula_is_multibrot(&locating->view.formula)
                               ? " (or folds barred the way: try another --seed)"
                               : "";
    if (!dive(&locating->settings,
              (DiveWish){log_zoom, (uint64_t)request->seed, request->end, request->character},
              locating->monitor, &locating->place, &reached, error))
        return false;
    if (reached == END_ANYWHERE && request->end == END_MINIBROT)
        return fail(error,
                    "found no minibrot of that size from this view; a dive to one needs over twice "
                    "the digits of its start%s",
                    or_folds);
    if (reached == END_ANYWHERE && !is_julia && formula_minibrot_power(&locating->view.formula))
        listener_tell(locating->narrator,
                      "there is no room for a figure between the view and this depth%s, so the dive ends on "
                      "the set's edge",
                      or_folds);
    return true;
}

static void say_stretch(const Locating *locating) {
    const Stretch stretch = locating->place.stretch;
    if (stretch.factor == 1)
        listener_tell(locating->narrator, "it needs no stretch");
    else
        listener_tell(locating->narrator, "stretch %s at %s degrees%s", format_real(stretch.factor).text,
                      format_real(stretch.degrees).text,
                      stretch.factor == MAX_STRETCH
                          ? ", which is the most that a view can have; some skew is left"
                          : "");
}

static int64_t search_limit(const Locating *locating) {
    enum { LONGEST_SEARCH = 1 << 26 };
    return locating->settings.iterations ? locating->settings.iterations : LONGEST_SEARCH;
}

static bool undo_skew(Locating *locating, Error *error) {
    Settings moved = locating->settings;
    OrbitMeans means;
    Stretch stretch;
    if (!place_settings(&locating->place, 0, &moved, error) || !orbit_means_from(&moved, &means, error))
        return false;
    const View view = view_from_settings(&moved);
    monitor_begin(locating->monitor, "skew", 0);
    if (!find_skew(&view, search_limit(locating), &means, locating->monitor, &stretch, error)) return false;
    place_set_stretch(&locating->place, stretch);
    say_stretch(locating);
    return true;
}

/* The frame is a third larger than the whole set's would be, and the centre is kept to 40 bits of the size.
 */
static const double LOG_MARGIN = 0.4, CENTRE_BITS = 40;

static double heading_of(const Locating *locating, const NewtonSolution *found) {
    const Complex heading =
        formula_has_jacobian(&locating->view.formula) ? found->turn.across : found->size.mantissa;
    return round(atan2(heading.im, heading.re) * (180e4 / M_PI)) / 1e4;
}

static bool is_mirrored(const Locating *locating, const NewtonSolution *found) {
    return formula_has_jacobian(&locating->view.formula) && matrix_determinant(found->turn) < 0;
}

static bool frame_minibrot(Locating *locating, const NewtonSolution *found, Error *error) {
    const double log_size = floatexp_log2(found->size), part = locating->request->part,
                 angle = heading_of(locating, found);
    listener_tell(locating->narrator, "minibrot of period %" PRId64 ", size %s, turned %s degrees",
                  found->period, format_power_of_two(log_size, 5).text, format_real(angle).text);
    locating->place.log_zoom += part * (-log_size - LOG_MARGIN - locating->place.log_zoom);
    locating->bits = (int64_t)larger((double)locating->bits, CENTRE_BITS - log_size);
    if (formula_has_jacobian(&locating->view.formula))
        place_set_stretch(&locating->place, found->stretch), say_stretch(locating);
    return part < 1 ||
           (scene_set(locating->scene, SETTING(ROTATE), format_real(angle).text, error) &&
            (!is_mirrored(locating, found) ||
             scene_set(locating->scene, SETTING(REFLECT), locating->view.reflect ? "false" : "true", error)));
}

static bool plan_search(const Locating *locating, LandmarkSearch *search, Error *error) {
    const LocateRequest *request = locating->request;
    const bool misiurewicz = request->misiurewicz || request->preperiod;
    if (view_is_julia(&locating->view))
        return reject(error, "a Julia set has no minibrots to find; use --dive or --pixel");
    if (!check_minibrots(locating, error)) return false;
    if (misiurewicz && !request->period != !request->preperiod)
        return reject(error, "give both --period and --preperiod, or neither");
    if (formula_phase(&locating->view.formula, request->period))
        return reject(error, "period: it must be a multiple of the hybrid's %d steps",
                      locating->view.formula.phases);
    const double log_zoom = locating->place.log_zoom + (request->by ? decimal_log2(request->by) : 0);
    *search = (LandmarkSearch){misiurewicz,
                               request->preperiod,
                               request->period,
                               search_limit(locating),
                               (int64_t)larger((double)locating->bits, log_zoom + 56) + 16,
                               .resolves_minibrot = !misiurewicz};
    return orbit_means_from(&locating->settings, &search->means, error);
}

/* If there is none, the error stays as it was. */
static bool go_to_nearest_island(Locating *locating, const LandmarkSearch *search, Complex offset,
                                 NewtonSolution *found, Error *error) {
    Islands islands;
    const Island *nearest = NULL;
    const bool ok = list_islands(&locating->settings, search, locating->monitor, &islands, error);
    for (const Island *island = islands.items; ok && island < islands.items + islands.count; island++)
        if (!nearest || complex_norm(complex_sub(island->offset, offset)) <
                            complex_norm(complex_sub(nearest->offset, offset)))
            nearest = island;
    if (nearest) place_copy(&locating->place, &nearest->place), *found = nearest->found;
    islands_clear(&islands);
    return nearest;
}

static bool search_frame(Locating *locating, const LandmarkSearch *search, bool wants_island,
                         NewtonSolution *found, Error *error) {
    Settings frame = locating->settings;
    if (locating->request->pixel && !place_settings(&locating->place, 0, &frame, error)) return false;
    /* The search moves the place, whose text the frame must outlast. */
    char *re = locating->place.re, *im = locating->place.im;
    locating->place.re = locating->place.im = NULL;
    const View view = view_from_settings(&frame);
    const bool ok = wants_island
                        ? find_island(&frame, search, locating->monitor, &locating->place, found, error)
                        : find_landmark(&view, search, locating->monitor, &locating->place, found, error);
    free(re);
    free(im);
    return ok;
}

/* Round a pixel, a wider frame is tried only if a narrow one holds nothing. */
static bool go_to_landmark(Locating *locating, Error *error) {
    enum { FRAMES = 3, USUAL_NARROWING = 20 };
    const LocateRequest *request = locating->request;
    LandmarkSearch search;
    NewtonSolution found;
    Complex offset = {0, 0};
    if (!plan_search(locating, &search, error) || (request->pixel && !read_pixel(locating, &offset, error)))
        return false;
    const bool wants_island = request->no_bulb || (request->pixel && !search.misiurewicz && !search.period);
    const double log_zoom = locating->place.log_zoom,
                 log_narrowing = request->by ? decimal_log2(request->by) : log2(USUAL_NARROWING);
    bool ok = false;
    for (int left = request->pixel ? FRAMES - 1 : 0;
         !ok && left >= 0 && monitor_check(locating->monitor, error); left--) {
        locating->place.log_zoom = log_zoom + log_narrowing * left / (FRAMES - 1);
        if (request->pixel) place_move(&locating->place, &locating->view, offset);
        ok = search_frame(locating, &search, wants_island, &found, error);
    }
    if (!ok && !(wants_island && go_to_nearest_island(locating, &search, offset, &found, error)))
        return false;
    locating->place.log_zoom = log_zoom;
    locating->periods = (Periods){found.period, search.misiurewicz ? found.preperiod : 0};
    if (!search.misiurewicz) return frame_minibrot(locating, &found, error);
    listener_tell(locating->narrator, "Misiurewicz point of preperiod %" PRId64 " and period %" PRId64,
                  found.preperiod, found.period);
    return true;
}

static bool add_morph(Locating *locating, Stacking *stacking, Error *error) {
    Complex offset, point;
    if (!settings_allow_morphs(&locating->settings, error) || !read_pixel(locating, &offset, error) ||
        !choose_morph(stacking, offset, &point, error))
        return false;
    char text[96];
    (void)snprintf(text, sizeof text, "%s%s%si", format_real(point.re).text, point.im < 0 ? "-" : "+",
                   format_real(fabs(point.im)).text);
    return scene_append(locating->scene, SETTING(MORPH), text, NULL, error);
}

static bool go_through_morphs(Locating *locating, Stacking *stacking, Error *error) {
    static const double LEAST_AGREEMENT = 0.5;
    Scene *preview = NULL;
    int64_t period = 0;
    double share;
    bool ok = scene_copy(locating->scene, &preview, error) && follow_morphs(stacking, &period, error);
    scene_remove(locating->scene, SETTING(MORPH));
    ok = ok && scene_set(locating->scene, SETTING(ROTATE), format_real(stacking->rotate).text, error) &&
         place_store(&locating->place, locating->bits, locating->scene, error) &&
         compare_with_preview(preview, locating->scene, locating->monitor, &share, error);
    hadal_scene_free(preview);
    locating->periods.period = period;
    if (ok)
        listener_tell(locating->narrator,
                      "the true place has period %" PRId64
                      ", and matches the preview at %s%.0f%% of the figure's points%s",
                      period, share < LEAST_AGREEMENT ? "only " : "", 100 * share,
                      share < LEAST_AGREEMENT ? "; a preview is less true of dense or shallow views" : "");
    return ok;
}

static bool stack_shapes(Locating *locating, Error *error) {
    /* The periods soon pass any limit that suits the view. */
    locating->settings.iterations = 0;
    Stacking stacking = {&locating->settings, .monitor = locating->monitor, .place = &locating->place};
    return plan_search(locating, &stacking.search, error) &&
           (locating->request->stack ? add_morph : go_through_morphs)(locating, &stacking, error);
}

static bool seeks_landmark(const LocateRequest *request) {
    return request->misiurewicz || request->period || request->preperiod || request->part < 1 ||
           request->no_bulb;
}

static bool check_request(const LocateRequest *request, bool has_morphs, Error *error) {
    const bool moves = request->dive || request->by || request->unskew || seeks_landmark(request);
    if (request->stack && (moves || !request->pixel))
        return reject(error, "--stack takes --pixel, and no other move");
    if (has_morphs && !request->stack && (moves || request->pixel))
        return reject(error,
                      "the scene is a preview of morphs; first find their true place, with no other move");
    if (request->no_bulb && (request->misiurewicz || request->period || request->preperiod))
        return reject(error, "--no-bulb has no use with --misiurewicz or a period");
    if (request->dive && (request->pixel || seeks_landmark(request)))
        return reject(error, "--dive and --pixel, or the search for a landmark, exclude each other");
    if (!request->dive && (request->end || request->character))
        return reject(error, "--%s has no use without --dive", request->end ? "end" : "character");
    return !(request->dive && request->by) || reject(error, "--dive gives the zoom, so --by has no use");
}

static bool move_and_store(Locating *locating, Error *error) {
    const LocateRequest *request = locating->request;
    if (request->stack || locating->settings.morphs.count) return stack_shapes(locating, error);
    const bool searches_near = request->pixel && seeks_landmark(request);
    const bool stays = request->unskew && !request->dive && !request->pixel && !seeks_landmark(request);
    if (!stays && !(request->dive                      ? go_diving
                    : request->pixel && !searches_near ? go_to_pixel
                                                       : go_to_landmark)(locating, error))
        return false;
    if (request->by && !searches_near) locating->place.log_zoom += decimal_log2(request->by);
    if (request->unskew && !undo_skew(locating, error)) return false;
    if (stays && !request->by) return scene_set_stretch(locating->scene, locating->place.stretch, error);
    return place_store(&locating->place, locating->bits, locating->scene, error);
}

bool locate_scene(Scene *scene, const LocateRequest *request, Listener narrator, Monitor *monitor,
                  Periods *periods, Error *error) {
    Locating locating = {request, scene, narrator, monitor,
                         .bits = (int64_t)(request->digits * (M_LN10 / M_LN2))};
    bool ok = scene_resolve(scene, &locating.settings, error);
    if (ok) {
        locating.view = view_from_settings(&locating.settings);
        place_init(&locating.place, &locating.view);
        ok =
            check_request(request, locating.settings.morphs.count, error) && move_and_store(&locating, error);
        place_clear(&locating.place);
    }
    settings_clear(&locating.settings);
    scene_remove(scene, SETTING(CROP));
    *periods = locating.periods;
    return ok;
}

static bool add_island_row(Locating *locating, Island *island, StringBuilder *table, Error *error) {
    const NewtonSolution *found = &island->found;
    const View *view = &locating->view;
    const Complex upright = complex_mul(island->offset, complex_inverse(view->turn));
    Settings framed;
    island->place.log_zoom = -floatexp_log2(found->size) - LOG_MARGIN;
    if (formula_has_jacobian(&view->formula)) place_set_stretch(&island->place, found->stretch);
    if (!place_settings(&island->place, 0, &framed, error)) return false;
    builder_add(table, "%" PRId64 "\t%s", found->period, framed.zoom);
    const double numbers[] = {
        round(10 * (view->size.width / 2.0 + upright.re - 0.5)) / 10,
        round(10 * (view->size.height / 2.0 - upright.im * (view->reflect ? -1 : 1) - 0.5)) / 10,
        heading_of(locating, found), framed.stretch, framed.stretch_angle};
    for (size_t k = 0; k < COUNT_OF(numbers); k++) builder_add(table, "\t%s", format_real(numbers[k]).text);
    builder_add(table, "\t%s\t%s\t%s\n", view->reflect != is_mirrored(locating, found) ? "true" : "false",
                framed.re, framed.im);
    return true;
}

bool survey_scene(const Scene *scene, Monitor *monitor, char **table, Error *error) {
    Locating locating = {&(LocateRequest){0}, .monitor = monitor};
    LandmarkSearch search;
    Islands islands = {.count = 0};
    StringBuilder builder = {0};
    bool ok = scene_resolve(scene, &locating.settings, error) &&
              (!locating.settings.morphs.count ||
               reject(error, "a preview of morphs has no true minibrots to list"));
    if (ok)
        locating.view = view_from_settings(&locating.settings),
        locating.place.log_zoom = view_log_zoom(&locating.view);
    ok = ok && plan_search(&locating, &search, error) &&
         list_islands(&locating.settings, &search, monitor, &islands, error);
    builder_add(&builder, "period\tzoom\ti\tj\trotate\tstretch\tstretch-angle\treflect\tre\tim\n");
    for (int k = 0; ok && k < islands.count; k++)
        ok = add_island_row(&locating, &islands.items[k], &builder, error);
    ok = builder_finish(&builder, table, ok ? error : &(Error){0}) && ok;
    islands_clear(&islands);
    settings_clear(&locating.settings);
    return ok;
}
