#include "scene/morph.h"

#include "base/text/number.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double zoom, rotate;
} MorphKeys;

static const Option OPTIONS[] = {
    {"zoom", "Z", "1", "frame its result so much closer", KIND_REAL, offsetof(MorphKeys, zoom), 0.1, 10},
    {"rotate", "DEG", "0", "turn its result", KIND_REAL, offsetof(MorphKeys, rotate), -1e9, 1e9}};

Names morph_options(void) { return NAMES_OF(OPTIONS); }

/* The far side of the old figure becomes the ends of the new one, which lies across the picture. */
Morph morph_at(Complex at, int power) {
    static const double FIGURE_RADIUS = 0.9;
    const double distance = sqrt(complex_norm(at));
    const Complex away = distance > 0 ? complex_scale(at, -1 / distance) : (Complex){1, 0};
    return (Morph){at, complex_scale(away, (distance + FIGURE_RADIUS) / pow(FIGURE_RADIUS, power))};
}

static bool parse_morph(const char *text, int power, Morph *morph, Error *error) {
    enum { FARTHEST = 100 };
    char *copy = strdup(text), *rest = copy;
    if (!copy) return fail_memory(error, "a setting");
    Complex at;
    MorphKeys keys;
    const bool ok = parse_complex(next_item(&rest), FARTHEST, &at.re, &at.im, error) &&
                    options_set_initial(morph_options(), &keys, error) &&
                    options_parse_list(morph_options(), "key", rest, &keys, error);
    free(copy);
    if (!ok) return false;
    *morph = morph_at(at, power);
    morph->factor = complex_mul(
        morph->factor, complex_power(complex_scale(complex_turn(keys.rotate), 1 / keys.zoom), power));
    return true;
}

bool morph_chain_parse(TextList texts, int power, MorphChain *chain, Error *error) {
    if (texts.count > MOST_MORPHS) return reject(error, "a chain has at most %d", MOST_MORPHS);
    *chain = (MorphChain){(int)texts.count, power, .reach = 0x1p64, .turn = {1, 0}};
    for (size_t k = 0; k < texts.count; k++)
        if (!parse_morph(texts.items[k], power, &chain->morphs[k], error)) return false;
    return true;
}

MorphSource morph_source(const MorphChain *chain, Complex point) {
    MorphSource source = {point, {1, 0}, false};
    for (const Morph *morph = chain->morphs + chain->count - 1; morph > chain->morphs; morph--) {
        const Complex lower = complex_mul(morph->factor, complex_power(source.point, chain->power - 1));
        source.point = complex_add(morph->at, complex_mul(lower, source.point));
        source.slope = complex_mul(source.slope, complex_scale(lower, chain->power));
        const double excess = sqrt(complex_norm(source.point)) / chain->reach;
        if (excess > 1)
            source = (MorphSource){complex_scale(source.point, 1 / excess),
                                   complex_scale(source.slope, 1 / excess), true};
    }
    return (MorphSource){complex_mul(source.point, chain->turn), complex_mul(source.slope, chain->turn),
                         source.is_far};
}

Complex morph_image(const MorphChain *chain, Complex source, Complex near) {
    Complex guides[MOST_MORPHS];
    for (int k = chain->count - 1; k > 0; k--) {
        guides[k] = near;
        near = complex_add(chain->morphs[k].at,
                           complex_mul(chain->morphs[k].factor, complex_power(near, chain->power)));
    }
    source = complex_mul(source, complex_conjugate(chain->turn));
    for (int k = 1; k < chain->count; k++) {
        const Morph *morph = &chain->morphs[k];
        const Complex raised = complex_mul(complex_sub(source, morph->at), complex_inverse(morph->factor));
        const double wanted = atan2(guides[k].im, guides[k].re), step = 2 * M_PI / chain->power,
                     angle = wanted + remainder(atan2(raised.im, raised.re) / chain->power - wanted, step);
        source =
            complex_scale((Complex){cos(angle), sin(angle)}, pow(complex_norm(raised), 0.5 / chain->power));
    }
    return source;
}
