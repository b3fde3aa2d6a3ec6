#include "locate/place.h"

#include <stdlib.h>

/* Enough for a picture a million pixels high, and for a good deal of further zooming. */
enum { BITS_PAST_ZOOM = 56, SPARE_BITS = 64 };

static void keep_precision(Place *place, int64_t bits) {
    if (bits + SPARE_BITS <= mpfr_get_prec(mpc_realref(place->centre))) return;
    mpfr_prec_round(mpc_realref(place->centre), bits + SPARE_BITS, MPFR_RNDN);
    mpfr_prec_round(mpc_imagref(place->centre), bits + SPARE_BITS, MPFR_RNDN);
}

static int64_t bits_for_zoom(const Place *place) {
    return BITS_PAST_ZOOM + (int64_t)larger(place->log_zoom + stretch_log_size(place->stretch), 0);
}

void place_init(Place *place, const View *view) {
    *place = (Place){.log_zoom = view_log_zoom(view), .stretch = view->stretch};
    mpc_init2(place->centre, bits_for_zoom(place) + SPARE_BITS);
    place_move(place, view, (Complex){0, 0});
}

void place_clear(Place *place) {
    mpc_clear(place->centre);
    free(place->re);
    free(place->im);
}

void place_copy(Place *to, const Place *from) {
    keep_precision(to, mpfr_get_prec(mpc_realref(from->centre)) - SPARE_BITS);
    mpc_set(to->centre, from->centre, MPC_RNDNN);
    to->log_zoom = from->log_zoom, to->stretch = from->stretch;
}

void place_move(Place *place, const View *view, Complex offset) {
    keep_precision(place, bits_for_zoom(place));
    view_point(view, offset, mpc_realref(place->centre), mpc_imagref(place->centre));
}

FloatExp place_offset(const Place *place, const Place *origin, const View *view) {
    mpc_t moved;
    mpc_init2(moved, 53);
    mpc_sub(moved, place->centre, origin->centre, MPC_RNDNN);
    const FloatExp offset = floatexp_matrix_solve(view_seed(view), floatexp_from_mpc(moved));
    mpc_clear(moved);
    return offset;
}

void place_set_stretch(Place *place, Stretch stretch) {
    const double factor = round(smaller(stretch.factor, MAX_STRETCH) * 1e4) / 1e4;
    /* The direction counts for the more, the thinner the view is. */
    const double per_degree = pow(10, 3 + ceil(2 * log10(factor)));
    place->stretch =
        factor > 1
            ? (Stretch){factor, fmod(round(stretch.degrees * per_degree), 180 * per_degree) / per_degree}
            : NO_STRETCH;
}

bool place_settings(Place *place, int64_t bits, Settings *settings, Error *error) {
    const int places =
        (int)((double)(bits > bits_for_zoom(place) ? bits : bits_for_zoom(place)) * (M_LN2 / M_LN10)) + 1;
    free(place->re);
    free(place->im);
    settings->re = place->re = format_fixed(mpc_realref(place->centre), places);
    settings->im = place->im = format_fixed(mpc_imagref(place->centre), places);
    place->zoom = format_power_of_two(place->log_zoom, 7);
    settings->zoom = place->zoom.text;
    settings->stretch = place->stretch.factor, settings->stretch_angle = place->stretch.degrees;
    return (place->re && place->im) || fail_memory(error, "a location");
}

bool place_store(Place *place, int64_t bits, Scene *scene, Error *error) {
    Settings settings;
    return place_settings(place, bits, &settings, error) &&
           scene_set(scene, SETTING(RE), settings.re, error) &&
           scene_set(scene, SETTING(IM), settings.im, error) &&
           scene_set(scene, SETTING(ZOOM), settings.zoom, error) &&
           scene_set_stretch(scene, place->stretch, error) &&
           scene_set(scene, SETTING(ITERATIONS), "auto", error);
}
