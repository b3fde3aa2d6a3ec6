#include "locate/island.h"

#include "orbit/newton/survey.h"

static bool search_at(Place *place, Settings settings, LandmarkSearch search, Monitor *monitor,
                      NewtonSolution *found, Error *error) {
    if (!place_settings(place, 0, &settings, error)) return false;
    const View view = view_from_settings(&settings);
    return find_landmark(&view, &search, monitor, place, found, error);
}

static bool judge(Place *nucleus, Settings settings, const LandmarkSearch *search,
                  const NewtonSolution *found, Monitor *monitor, bool *is_island, Error *error) {
    *is_island = found->period > settings.formula.phases;
    if (!*is_island || !formula_is_multibrot(&settings.formula) || formula_power(&settings.formula) > 2)
        return true;
    nucleus->log_zoom = -floatexp_log2(found->size);
    if (!place_settings(nucleus, 0, &settings, error)) return false;
    const View view = view_from_settings(&settings);
    bool bulb = false;
    const bool ok = is_bulb(&view, found->period, &search->means, monitor, &bulb, error);
    *is_island = !bulb;
    return ok;
}

/* Filaments are strung with Misiurewicz points, and close to one of those there are only true minibrots, and
 * no bulbs. */
bool find_island(const Settings *settings, const LandmarkSearch *search, Monitor *monitor, Place *place,
                 NewtonSolution *found, Error *error) {
    enum { MOST_ROUNDS = 5, LOG_NARROWING = 3 };
    LandmarkSearch for_filament = *search;
    for_filament.misiurewicz = true, for_filament.resolves_minibrot = false;
    const View view = view_from_settings(settings);
    const double log_zoom = place->log_zoom;
    Place frame;
    place_init(&frame, &view);
    bool ok = true, is_island = false;
    for (int round = 0; ok && !is_island && round < MOST_ROUNDS; round++) {
        if (round == 1 && !search_at(&frame, *settings, for_filament, monitor, found, error)) break;
        frame.log_zoom = log_zoom + round * (round + 1) * LOG_NARROWING / 2.0;
        place_copy(place, &frame);
        ok = search_at(place, *settings, *search, monitor, found, error) &&
             judge(place, *settings, search, found, monitor, &is_island, error);
    }
    place->log_zoom = log_zoom;
    place_clear(&frame);
    return ok && monitor_check(monitor, error) &&
           (is_island ||
            fail(error, "found only bulbs in this view; a minibrot lies on a filament, so aim at one"));
}
