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
    *is_island =
        found->period > settings.formula.phases && floatexp_log2(found->size) < search->log_most_size;
    if (!*is_island || !formula_is_multibrot(&settings.formula)) return true;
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

typedef struct {
    const Settings *settings;
    const LandmarkSearch *search;
    Monitor monitor;
    View view;
    Place origin;
    Islands *islands;
} Listing;

static bool take_island(void *context, Place *nucleus, const NewtonSolution *found, Error *error) {
    static const double SAME_PIXELS = 1e-6;
    Listing *listing = context;
    Islands *islands = listing->islands;
    const Complex offset = floatexp_at(place_offset(nucleus, &listing->origin, &listing->view), 0);
    int rank = 0;
    for (const Island *other = islands->items; other < islands->items + islands->count; other++) {
        if (other->found.period == found->period &&
            complex_norm(complex_sub(other->offset, offset)) < SAME_PIXELS * SAME_PIXELS)
            return true;
        rank += floatexp_log2(other->found.size) >= floatexp_log2(found->size);
    }
    bool is_island = false;
    if (rank < MOST_ISLANDS &&
        !judge(nucleus, *listing->settings, listing->search, found, &listing->monitor, &is_island, error))
        return false;
    if (!is_island) return true;
    Island *island = &islands->items[rank];
    memmove(island + 1, island, (size_t)(islands->count++ - rank) * sizeof *island);
    island->found = *found, island->offset = offset;
    place_init(&island->place, &listing->view);
    place_copy(&island->place, nucleus);
    if (islands->count > MOST_ISLANDS) place_clear(&islands->items[--islands->count].place);
    return true;
}

bool list_islands(const Settings *settings, const LandmarkSearch *search, Monitor *monitor, Islands *islands,
                  Error *error) {
    Listing listing = {settings, search, monitor_within(monitor), view_from_settings(settings),
                       .islands = islands};
    islands->count = 0;
    place_init(&listing.origin, &listing.view);
    const bool ok = list_nuclei(&listing.view, search, monitor, take_island, &listing, error);
    place_clear(&listing.origin);
    return ok;
}

void islands_clear(Islands *islands) {
    while (islands->count) place_clear(&islands->items[--islands->count].place);
}
