#include "support/any_view.h"

#include "base/hash.h"
#include "formula/operations.h"
#include "locate/place.h"
#include "support/shot.h"

static double between(uint64_t *dice, double low, double high) {
    return low + (high - low) * random_unit(dice);
}
static int below(uint64_t *dice, size_t count) { return (int)between(dice, 0, (double)count); }
static bool chance(uint64_t *dice, double share) { return random_unit(dice) < share; }
static uint64_t next_seed(uint64_t *dice) { return (uint64_t)between(dice, 0, 0x1p40); }

static int any_power(uint64_t *dice) { return chance(dice, 0.4) ? 2 : 2 + below(dice, 7); }

/* Any but the first, which is z^P + c. */
static const char *folded_name(uint64_t *dice) {
    return name_at(formula_names(), chance(dice, 0.4) ? 1 + (size_t)below(dice, 3)
                                                      : 1 + (size_t)below(dice, formula_names().count - 1));
}

static const char *any_formula(uint64_t *dice) {
    const int kind = below(dice, 8), power = any_power(dice), other = any_power(dice);
    if (kind < 3) return text_of("power=%d", power);
    if (kind < 5) return text_of("power=%d formula=%s", power, folded_name(dice));
    if (kind < 6) return text_of("formula=power=%d formula=power=%d", power, other);
    const int phases = 1 + below(dice, 4);
    return random_steps(phases, next_seed(dice));
}

/* Most are shallow, where a view is cheap. Some lie past each change of number type. */
static int any_depth(uint64_t *dice) {
    return (int)(chance(dice, 0.08) ? between(dice, 390, 1150) : exp2(between(dice, 3.6, 7.5)));
}

/* People type these, and orbits through them meet 0, creases and the escape radius exactly. */
static const char *any_number(uint64_t *dice, double zeros) {
    static const char *const round[] = {"1",  "-1", "0.5",  "-0.5",  "0.25", "-0.75",
                                        "-2", "2",  "-1.5", "-1.75", "1e-9"};
    return chance(dice, zeros) ? "0"
           : chance(dice, 0.4) ? round[below(dice, COUNT_OF(round))]
                               : text_of("%.3f", between(dice, -1.3, 1.3));
}

static const char *any_set(uint64_t *dice, double julia_share) {
    const char *formula = any_formula(dice), *re = any_number(dice, 0.1), *im = any_number(dice, 0.25);
    return chance(dice, julia_share) ? text_of("%s julia-re=%s julia-im=%s", formula, re, im) : formula;
}

static const char *typed_view(uint64_t *dice) {
    const char *set = any_set(dice, 0.6), *re = any_number(dice, 0.5), *im = any_number(dice, 0.6);
    const int digits = chance(dice, 0.3)   ? below(dice, 7) - 5
                       : chance(dice, 0.8) ? below(dice, 24)
                                           : below(dice, 500);
    return text_of("%s re=%s im=%s zoom=1.5e%d iterations=%d", set, re, im, digits, 1500 + 4 * digits);
}

static const char *found_view(uint64_t *dice) {
    const bool is_plain = chance(dice, 0.5);
    const ViewKind kind = (ViewKind)below(dice, is_plain ? VIEW_KINDS : VIEW_JULIA_NESTED);
    const int depth = kind > VIEW_JULIA ? 6 + any_depth(dice) / 3 : any_depth(dice), power = any_power(dice),
              phases = chance(dice, 0.5) ? 1 : 2 + below(dice, 3);
    const Site site = chance(dice, 0.6) ? ANYWHERE : (Site)below(dice, SITE_KINDS);
    return is_plain ? random_view(kind, power, depth, next_seed(dice))
                    : random_folded_view(kind, site, phases, depth, next_seed(dice));
}

/* Its limit is some hundreds of periods, which lets chaos grow in its black. */
static const char *patient_mini(uint64_t *dice) {
    const int depth = (int)between(dice, 24, 110), power = any_power(dice);
    const uint64_t seed = next_seed(dice);
    const char *view = chance(dice, 0.25) ? random_view(VIEW_MINIBROT, power, depth, seed)
                                          : random_named_view(folded_name(dice), VIEW_MINIBROT, depth, seed);
    const double limit = strtod(strstr(view, "iterations=") + strlen("iterations="), NULL);
    return text_of("%s iterations=%.0f", view, smaller(limit * between(dice, 4, 24), 50000));
}

/* A pixel on the edge of the black if one is wanted and there, or else one near the set; or -1. */
static int pixel_on_edge(const Shot *shot, bool wants_black, uint64_t *dice) {
    const Samples *samples = shot->samples;
    int chosen = -1;
    double best = 0;
    for (int k = 0; k < shot->block.count; k++) {
        /* Samples come in squares of four. */
        const bool touches_black = (samples->count[k] < 0) != (samples->count[k ^ 1] < 0);
        const double rank =
            (random_unit(dice) + wants_black * touches_black) * (touches_black || samples->distance[k] < 0.5);
        if (rank > best) best = rank, chosen = k;
    }
    return chosen;
}

/* Clicks on the edge and zooms in, as people do. That leads to dense and chaotic places. */
static const char *walk_from(const char *start, int clicks, uint64_t *dice) {
    const bool wants_black = chance(dice, 0.6);
    const char *view = start;
    for (int pixel = 0; pixel >= 0 && clicks--;) {
        Shot *shot = shot_new(text_of("%s size=16x12 isa=baseline", view));
        shot_sample(shot, TRAPS_UNUSED);
        if ((pixel = pixel_on_edge(shot, wants_black, dice)) >= 0) {
            Place place;
            Settings moved;
            place_init(&place, &shot->setup.view);
            place_move(&place, &shot->setup.view, shot->worker->offsets[pixel]);
            place.log_zoom += between(dice, 1.5, 3);
            succeeds(place_settings(&place, 0, &moved, &error));
            view = text_of("%s re=%s im=%s zoom=%s", start, moved.re, moved.im, moved.zoom);
            place_clear(&place);
        }
        shot_free(shot);
    }
    return view;
}

static const char *any_place(uint64_t *dice) {
    const int kind = below(dice, 20), clicks = 1 + below(dice, 20);
    if (kind < 6) return typed_view(dice);
    if (kind < 12) return found_view(dice);
    if (kind < 14) return patient_mini(dice);
    if (kind < 15) return walk_from(patient_mini(dice), clicks / 2, dice);
    return walk_from(text_of("%s re=0 zoom=1.2 iterations=2500", any_set(dice, 0.3)), clicks, dice);
}

const char *any_view(uint64_t seed) {
    static const char *const sizes[] = {"32x24", "32x24", "33x25", "40x17"}, *const radii[] = {"2", "2.5",
                                                                                               "4", "10",
                                                                                               "1e12"};
    uint64_t dice = hash_mix(seed);
    const char *view = any_place(&dice);
    view = text_of("%s size=%s", view, sizes[below(&dice, COUNT_OF(sizes))]);
    if (chance(&dice, 0.3)) view = text_of("%s escape-radius=%s", view, radii[below(&dice, COUNT_OF(radii))]);
    if (chance(&dice, 0.15)) view = text_of("%s reflect=true rotate=%d", view, below(&dice, 360));
    return chance(&dice, 0.1) ? text_of("%s iterations=auto", view) : view;
}
