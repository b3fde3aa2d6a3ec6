#include "locate/locate.h"

#include "locate/dive.h"
#include "locate/island.h"
#include "orbit/newton/survey.h"

#include <inttypes.h>

typedef struct {
    const LocateRequest *request;
    Scene *scene;
    Narrator *say;
    Monitor *monitor;
    int64_t bits; /* of the centre that are worth writing */
    Settings settings;
    View view;
    Place place;
} Locating;

static bool go_to_pixel(Locating *locating, Error *error) {
    char text[96], *rest = text;
    (void)snprintf(text, sizeof text, "%s", locating->request->pixel);
    const char *column = next_item(&rest);
    const Rect crop = locating->settings.crop;
    double i, j;
    if (!rest) return reject(error, "pixel: %s is not a pair such as 640,360", quoted(text).text);
    if (!parse_real(column, 0, crop.width - 1, &i, error) ||
        !parse_real(trim(rest), 0, crop.height - 1, &j, error))
        return fail_within(error, "pixel, in a picture of %dx%d", crop.width, crop.height);
    place_move(&locating->place, &locating->view,
               view_offset(&locating->view, crop.x + i + 0.5, crop.y + j + 0.5));
    return true;
}

static bool go_diving(Locating *locating, Error *error) {
    const LocateRequest *request = locating->request;
    const double log_zoom = decimal_log2(request->dive);
    if (log_zoom <= locating->place.log_zoom)
        return reject(error, "dive: %s is no deeper than the view", quoted(request->dive).text);
    const bool is_julia = view_is_julia(&locating->view);
    if (is_julia && request->end == END_MINIBROT)
        return reject(error, "a Julia set has no minibrots to end on");

    DiveEnd reached;
    const char *or_folds = !formula_is_multibrot(&locating->view.formula)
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
    if (reached == END_ANYWHERE && !is_julia)
        locating->say("there is no room for a figure between the view and this depth%s, so the dive ends on "
                      "the set's edge",
                      or_folds);
    return true;
}

static void say_stretch(const Locating *locating) {
    const Stretch stretch = locating->place.stretch;
    if (stretch.factor == 1)
        locating->say("it needs no stretch");
    else
        locating->say(
            "stretch %s at %s degrees%s", format_real(stretch.factor).text, format_real(stretch.degrees).text,
            stretch.factor == MAX_STRETCH ? ", which is the most that a view can have; some skew is left"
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

static bool frame_minibrot(Locating *locating, const NewtonSolution *found, Error *error) {
    /* The frame is a third larger than the whole set's would be, and the centre is kept to 40 bits of the
     * size. */
    static const double LOG_MARGIN = 0.4, CENTRE_BITS = 40;
    const double log_size = floatexp_log2(found->size), part = locating->request->part;
    const bool has_jacobian = formula_has_jacobian(&locating->view.formula);
    const Complex heading = has_jacobian ? found->turn.across : found->size.mantissa;
    const double angle = round(atan2(heading.im, heading.re) * (180e4 / M_PI)) / 1e4;
    locating->say("minibrot of period %" PRId64 ", size %s, turned %s degrees", found->period,
                  format_power_of_two(log_size, 5).text, format_real(angle).text);
    locating->place.log_zoom += part * (-log_size - LOG_MARGIN - locating->place.log_zoom);
    locating->bits = (int64_t)larger((double)locating->bits, CENTRE_BITS - log_size);
    if (has_jacobian) place_set_stretch(&locating->place, found->stretch), say_stretch(locating);
    const bool mirrors = has_jacobian && matrix_determinant(found->turn) < 0;
    return part < 1 || (scene_set(locating->scene, SETTING(ROTATE), format_real(angle).text, error) &&
                        (!mirrors || scene_set(locating->scene, SETTING(REFLECT),
                                               locating->view.reflect ? "false" : "true", error)));
}

static bool go_to_landmark(Locating *locating, Error *error) {
    const LocateRequest *request = locating->request;
    const bool misiurewicz = request->misiurewicz || request->preperiod;
    if (view_is_julia(&locating->view))
        return reject(error, "a Julia set has no minibrots to find; use --dive or --pixel");
    if (misiurewicz && !request->period != !request->preperiod)
        return reject(error, "give both --period and --preperiod, or neither");
    if (formula_phase(&locating->view.formula, request->period))
        return reject(error, "period: it must be a multiple of the hybrid's %d steps",
                      locating->view.formula.phases);
    const double log_zoom = locating->place.log_zoom + (request->by ? decimal_log2(request->by) : 0);
    LandmarkSearch search = {misiurewicz,
                             request->preperiod,
                             request->period,
                             search_limit(locating),
                             (int64_t)larger((double)locating->bits, log_zoom + 56) + 16,
                             .resolves_minibrot = !misiurewicz};
    NewtonSolution found;
    if (!orbit_means_from(&locating->settings, &search.means, error) ||
        !(request->no_bulb
              ? find_island(&locating->settings, &search, locating->monitor, &locating->place, &found, error)
              : find_landmark(&locating->view, &search, locating->monitor, &locating->place, &found, error)))
        return false;
    if (!misiurewicz) return frame_minibrot(locating, &found, error);
    locating->say("Misiurewicz point of preperiod %" PRId64 " and period %" PRId64, found.preperiod,
                  found.period);
    return true;
}

static bool seeks_landmark(const LocateRequest *request) {
    return request->misiurewicz || request->period || request->preperiod || request->part < 1 ||
           request->no_bulb;
}

static bool check_request(const LocateRequest *request, Error *error) {
    if (request->no_bulb && (request->misiurewicz || request->period || request->preperiod))
        return reject(error, "--no-bulb has no use with --misiurewicz or a period");
    if (!!request->dive + !!request->pixel + seeks_landmark(request) > 1)
        return reject(error, "--dive, --pixel and the search for a landmark exclude each other");
    if (!request->dive && (request->end || request->character))
        return reject(error, "--%s has no use without --dive", request->end ? "end" : "character");
    return !(request->dive && request->by) || reject(error, "--dive gives the zoom, so --by has no use");
}

static bool move_and_store(Locating *locating, Error *error) {
    const LocateRequest *request = locating->request;
    const bool stays = request->unskew && !request->dive && !request->pixel && !seeks_landmark(request);
    if (!stays && !(request->dive    ? go_diving
                    : request->pixel ? go_to_pixel
                                     : go_to_landmark)(locating, error))
        return false;
    if (request->by) locating->place.log_zoom += decimal_log2(request->by);
    if (request->unskew && !undo_skew(locating, error)) return false;
    if (stays && !request->by) return scene_set_stretch(locating->scene, locating->place.stretch, error);
    return place_store(&locating->place, locating->bits, locating->scene, error);
}

bool locate_scene(Scene *scene, const LocateRequest *request, Narrator *say, Monitor *monitor, Error *error) {
    Locating locating = {request, scene, say, monitor, .bits = (int64_t)(request->digits * (M_LN10 / M_LN2))};
    bool ok = scene_resolve(scene, &locating.settings, error);
    if (ok) {
        locating.view = view_from_settings(&locating.settings);
        place_init(&locating.place, &locating.view);
        ok = check_request(request, error) && move_and_store(&locating, error);
        place_clear(&locating.place);
    }
    settings_clear(&locating.settings);
    scene_remove(scene, SETTING(CROP));
    return ok;
}
