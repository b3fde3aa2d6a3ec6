#include "locate/character.h"

#include "base/hash.h"

const Manner MANNERS[] = {
    [CHARACTER_ANY] = {0, 0, {0.96, 0.92, 0.85}, {0.93, 0.88, 0.7}, 14, 5},
    [CHARACTER_SPIRALS] = {9, 0.7, {0.96, 0.92, 0.85}, {0.93, 0.88, 0.7}, 14, 5},
    [CHARACTER_DENDRITES] = {3, 0.08, {0.9, 0.8, 0.6}, {0.6, 0.4, 0.3}, 12, 6},
    [CHARACTER_MORPHS] = {3, 0.15, {0.96, 0.92, 0.85}, {0.9, 0.8, 0.6}, 6, MOST_HOPS},
};

/* Spirals are widest where a fixed point only just repels, and its multiplier is nearly a low root of 1. That
 * is in the valleys of the main body. It stays where it is unless the view holds the one that it draws. */
static void enter_valley(Diver *diver) {
    static const struct {
        double turns, spread;
    } VALLEYS[] = {{0.5, 0.035}, {0.5, 0.035}, {0, 0.06}, {1.0 / 3, 0.014}};
    enum { VALLEY_COUNT = COUNT_OF(VALLEYS) };
    static const double LOG_VALLEY_ZOOM = 7.5, REPULSION = 1.015;
    Place *place = diver->place;
    const int power = formula_power(&diver->view.formula),
              valley = (int)(random_unit(&diver->random) * VALLEY_COUNT);
    const double side = random_unit(&diver->random) < 0.5 ? -1 : 1,
                 turns = side * (VALLEYS[valley].turns +
                                 VALLEYS[valley].spread * (0.6 + 0.6 * random_unit(&diver->random))),
                 size = pow(REPULSION / power, 1.0 / (power - 1));
    const Complex z = complex_scale(complex_turn(360 * turns / (power - 1)), size),
                  c = complex_sub(
                      z, complex_scale(complex_turn(360 * turns * power / (power - 1)), pow(size, power))),
                  centre = {mpfr_get_d(mpc_realref(place->centre), MPFR_RNDN),
                            mpfr_get_d(mpc_imagref(place->centre), MPFR_RNDN)};
    if (place->log_zoom > LOG_VALLEY_ZOOM ||
        complex_norm(complex_sub(c, centre)) > 4 * exp2(-2 * place->log_zoom))
        return;
    mpc_set_d_d(place->centre, c.re, c.im, MPC_RNDNN);
    place->log_zoom = LOG_VALLEY_ZOOM;
}

bool choose_motif(Diver *diver, DiveCharacter character, double log_zoom, Error *error) {
    enum { LOG_ROOM_FOR_VALLEY = 12 };
    const Manner *manner = &MANNERS[character];
    const double start = diver->place->log_zoom;
    if (character == CHARACTER_SPIRALS && formula_is_multibrot(&diver->view.formula) &&
        log_zoom > LOG_ROOM_FOR_VALLEY)
        enter_valley(diver);
    return wander_to(diver, start + smaller(manner->motif_octaves, (log_zoom - start) / 6),
                     manner->motif_rank, error);
}
