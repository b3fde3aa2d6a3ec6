#include "color/palette.h"

#include <math.h>

/* A stop whose place is settled, with its colour in the space in which it is mixed. */
typedef struct {
    Color color;
    float place;
} Knot;

typedef struct {
    Knot knots[MAX_STOPS];
    int count;
    float length; /* of the whole palette, in the unit of the places */
    StopMix mix;
    bool repeats;
} Gradient;

/* Places count steps of the table, and given ones are rounded to whole steps, so no narrow stop is missed. */
static void settle_places(Gradient *gradient, const Stops *stops) {
    Knot *knots = gradient->knots;
    const int count = stops->count, end = gradient->repeats ? count : count - 1;
    gradient->length = PALETTE_STEPS;
    for (int k = 0; k < count; k++)
        knots[k].place = stops->items[k].is_placed ? (float)round(stops->items[k].place * PALETTE_STEPS) : 0;
    for (int from = 0, to = 1; to <= end; to++) {
        const bool is_placed = to < count && stops->items[to].is_placed;
        if (!is_placed && to < end) continue;
        const float reach = is_placed ? knots[to].place : PALETTE_STEPS;
        for (int k = from + 1; k <= to && k < count; k++)
            knots[k].place =
                knots[from].place + (reach - knots[from].place) * (float)(k - from) / (float)(to - from);
        from = to;
    }
}

static void gradient_init(Gradient *gradient, const Stops *stops, bool repeats) {
    gradient->count = stops->count, gradient->mix = stops->mix, gradient->repeats = repeats;
    gradient->length = (float)(repeats ? stops->count : stops->count - 1);
    for (int k = 0; k < stops->count; k++) {
        const Color color = stops->items[k].color;
        gradient->knots[k] = (Knot){stops->mix == MIX_OKLAB || stops->mix == MIX_OKLCH ? color_to_oklab(color)
                                    : stops->mix == MIX_LIGHT ? color_each_channel(srgb_to_linear, color)
                                                              : color,
                                    (float)k};
    }
    if (stops_have_places(stops)) settle_places(gradient, stops);
}

/* Beyond its ends, a gradient that does not repeat goes straight on, which gives them their tangents. */
static Knot knot_at(const Gradient *gradient, int index) {
    const Knot *knots = gradient->knots;
    const int count = gradient->count;
    if (index >= 0 && index < count) return knots[index];
    if (gradient->repeats) {
        const int rounds = (index + 2 * count) / count - 2;
        const Knot knot = knots[index - rounds * count];
        return (Knot){knot.color, knot.place + (float)rounds * gradient->length};
    }
    const Knot end = knots[index < 0 ? 0 : count - 1],
               inner = knots[index < 0 ? count > 1 : count - 1 - (count > 1)];
    return (Knot){2 * end.color - inner.color, 2 * end.place - inner.place};
}

/* The harmonic mean of the differences on both sides: the curve is smooth, but never overshoots a stop. */
static Color tangent(Color before, Color after) {
    const ColorMask same_way = before * after > 0;
    return color_select(same_way, 2 * before * after / color_select(same_way, before + after, color_gray(1)),
                        color_gray(0));
}

/* How far the span from `from` to `to` would rise over `width`. A hard edge has no slope, and gives `usual`.
 */
static Color rise_over(Knot from, Knot to, float width, Color usual) {
    return to.place > from.place ? (to.color - from.color) * (width / (to.place - from.place)) : usual;
}

static Color on_smooth_curve(const Knot near[4], float t) {
    const float width = near[2].place - near[1].place;
    const Color rise = near[2].color - near[1].color;
    const Color leaving = tangent(rise_over(near[0], near[1], width, rise), rise),
                arriving = tangent(rise, rise_over(near[2], near[3], width, rise));
    return near[1].color + t * rise + t * (1 - t) * ((1 - t) * (leaving - rise) + t * (rise - arriving));
}

/* The hue turns the shorter way. A gray has none, and takes the other's. */
static Color round_the_hues(Color from, Color to, float t) {
    static const float LEAST_CHROMA = 1e-3F;
    const float chromas[] = {hypotf(from[1], from[2]), hypotf(to[1], to[2])};
    const Color first = chromas[0] < LEAST_CHROMA ? to : from, last = chromas[1] < LEAST_CHROMA ? from : to;
    const float start = atan2f(first[2], first[1]),
                hue = start + t * remainderf(atan2f(last[2], last[1]) - start, 2 * (float)M_PI),
                chroma = chromas[0] + t * (chromas[1] - chromas[0]);
    Color lab = color_mix(from, to, t);
    lab[1] = chroma * cosf(hue), lab[2] = chroma * sinf(hue);
    return lab;
}

static Color eased_in_bytes(Color from, Color to, float t) {
    const Color mixed = color_mix(from, to, (1 - cosf((float)M_PI * t)) / 2);
    return __builtin_convertvector(__builtin_convertvector(mixed * UINT8_MAX + 1e-3F, ColorMask), Color) /
           UINT8_MAX;
}

/* In sRGB, at a place between the knot of that index and the next. */
static Color color_at(const Gradient *gradient, int span, float place) {
    const bool is_held = !gradient->repeats && (span < 0 || span == gradient->count - 1);
    Knot near[4];
    for (int k = 0; k < 4; k++) near[k] = knot_at(gradient, (is_held && span < 0 ? 0 : span) - 1 + k);
    const float t = is_held ? 0 : (place - near[1].place) / (near[2].place - near[1].place);
    const Color from = near[1].color, to = near[2].color;
    switch (gradient->mix) {
    case MIX_OKLAB: return color_from_oklab(on_smooth_curve(near, t));
    case MIX_OKLCH: return color_from_oklab(round_the_hues(from, to, t));
    case MIX_SRGB: return color_mix(from, to, t);
    case MIX_LIGHT: return color_each_channel(srgb_from_linear, color_mix(from, to, t));
    default: return eased_in_bytes(from, to, t);
    }
}

void palette_init(Palette *palette, const Stops *stops, bool repeats) {
    Gradient gradient;
    gradient_init(&gradient, stops, repeats);
    const int last_span = repeats ? 2 * gradient.count : gradient.count - 1;
    int span = -1;
    for (int step = 0; step <= PALETTE_STEPS; step++) {
        const float place = (float)step * gradient.length / PALETTE_STEPS;
        const int earlier_span = span;
        bool meets_edge = false;
        for (; span < last_span && knot_at(&gradient, span + 1).place <= place; span++)
            meets_edge |= knot_at(&gradient, span + 1).place == knot_at(&gradient, span).place;
        const Color color = color_at(&gradient, span, place);
        palette->steps[step].start = color;
        if (step == 0) continue;
        const Color end = meets_edge
                              ? color_at(&gradient, earlier_span, knot_at(&gradient, earlier_span + 1).place)
                              : color;
        palette->steps[step - 1].rise = end - palette->steps[step - 1].start;
    }
    palette->narrowest = 1;
    for (int k = 0; k < gradient.count; k++) {
        const float width = knot_at(&gradient, k + 1).place - knot_at(&gradient, k).place;
        if (width > 0) palette->narrowest = lesser(palette->narrowest, width / gradient.length);
    }
    palette->steps[PALETTE_STEPS].rise = color_gray(0);
    palette->steps[CLEAR_STEP].start = palette->steps[CLEAR_STEP].rise = color_gray(0);
}

static Color blended(Color from, Color to, float share) {
    return color_from_oklab(color_mix(color_to_oklab(from), color_to_oklab(to), share));
}

void palette_blend(Palette *palette, const Palette *other, float share) {
    if (share >= 1) *palette = *other;
    if (share > 0) palette->narrowest = lesser(palette->narrowest, other->narrowest);
    for (int step = 0; share > 0 && share < 1 && step <= PALETTE_STEPS; step++) {
        const Color start = blended(palette_step(palette, step, 0), palette_step(other, step, 0), share),
                    end = blended(palette_step(palette, step, 1), palette_step(other, step, 1), share);
        palette->steps[step].start = start, palette->steps[step].rise = end - start;
    }
}

void stops_even_out(Stops *stops) {
    _Static_assert((int)PALETTE_STEPS <= MAX_STOPS, "each step becomes a stop");
    const bool is_native = stops->mix == MIX_OKLAB || stops->mix == MIX_COSINE || stops->mix == MIX_BANDED;
    if (is_native && !stops_have_places(stops)) return;
    Palette palette;
    palette_init(&palette, stops, true);
    stops->count = PALETTE_STEPS;
    for (int k = 0; k < PALETTE_STEPS; k++) stops->items[k] = (Stop){.color = palette.steps[k].start};
}
