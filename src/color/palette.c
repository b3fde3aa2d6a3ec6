#include "color/palette.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name, *help, *stops;
} PALETTES[] = {
    {"abyss", "navy, teal, cream and amber", "1c5090-1f8cb0-7fd2cb-f8f0d8-f3b64e-dc6832-9c3450-4c3c80"},
    {"ember", "coals and flame", "1a0710-5c1020-b3261e-f06a1c-fcc04a-fff4cf-d9894a-5e2a2c"},
    {"glacier", "ice and deep water", "071630-12407a-2f7fc4-8fcdf0-f5fcff-a5b8dc-55629e-1f2552"},
    {"aurora", "green and violet light", "0a1230-0d4f5c-16a87c-a8f0a0-f0ffe0-7fc8e8-7a58d0-36196b"},
    {"orchid", "plum, magenta and blush", "1c0b33-561a78-b0308f-f06f9c-ffd2c2-fff6ea-b9a0e6-4f3f9e"},
    {"moss", "forest floor", "0c1c14-1f4a2c-58863a-b5c45c-f6f0c0-cfa35c-7c5230-33261c"},
    {"dusk", "a sky after sunset", "131338-383078-84489a-dc6a84-fba86a-ffe7ad-7fb0c4-2c5486"},
    {"coral", "a reef in clear water", "06303f-0a6f7c-35bdb2-d2f5e3-ffe9d2-ff9478-dd4560-5c2149"},
    {"brass", "old metal", "140d06-4a2f12-9a6a24-e0b455-fff3c8-b99a66-57624f-1a2c2c"},
    {"opal", "pale and shifting", "f6d5e5-fdeccb-d9f5d0-b3ecec-a9c4f5-c9b0ee"},
    {"neon", "signs at night", "0b0426-4b10c4-f21cb0-ff9a3d-faff8a-2df0c0-0a8cf0-101a70"},
    {"porcelain", "cobalt on white", "fbfaf4-d6e2f2-7398d4-1d3c94-0c1a4e-3a62b4-b4c9e8"},
    {"garnet", "wine and gold", "16040c-4f0a24-9c1836-dc5a48-f7c98a-fff5e0-c49a5a-54331f"},
    {"gray", "black to white", "000-fff"},
};

Names palette_names(void) { return NAMES_OF(PALETTES); }

bool stops_parse(const char *text, Stops *stops, Error *error) {
    static const char SEPARATORS[] = "-, \u2212\u00a0";
    const bool is_hex = *text == '#' || strspn(text, "0123456789abcdefABCDEF") == strcspn(text, SEPARATORS);
    if (!is_hex) {
        int row;
        if (!choose_name(palette_names(), "palette", text, &row, error)) return false;
        text = PALETTES[row].stops;
    }
    for (stops->count = 0; *text; stops->count++) {
        const size_t length = strcspn(text, SEPARATORS);
        if (stops->count == MAX_STOPS) return reject(error, "a palette has at most %d colours", MAX_STOPS);
        if (!color_parse(text, length, &stops->colors[stops->count], error))
            return fail_within(error, "palette");
        text += length + strspn(text + length, SEPARATORS);
    }
    return true;
}

static Color stop_at(const Color *lab, int count, int index, bool repeats) {
    if (repeats) return lab[(index + count) % count];
    if (index < 0) return 2 * lab[0] - lab[count > 1];
    return index < count ? lab[index] : 2 * lab[count - 1] - lab[count - 1 - (count > 1)];
}

/* The harmonic mean of the differences on both sides: the curve is smooth, but never overshoots a stop. */
static Color tangent(Color before, Color after) {
    const ColorMask same_way = before * after > 0;
    return color_select(same_way, 2 * before * after / color_select(same_way, before + after, color_gray(1)),
                        color_gray(0));
}

static Color eased(const Stops *stops, int span, float t) {
    const Color mixed = color_mix(stops->colors[span % stops->count],
                                  stops->colors[(span + 1) % stops->count], (1 - cosf((float)M_PI * t)) / 2);
    return __builtin_convertvector(__builtin_convertvector(mixed * UINT8_MAX + 1e-3F, ColorMask), Color) /
           UINT8_MAX;
}

void palette_init(Palette *palette, const Stops *stops, StopMix mix, bool repeats) {
    Color lab[MAX_STOPS];
    for (int k = 0; k < stops->count; k++) lab[k] = color_to_oklab(stops->colors[k]);
    const int spans = repeats ? stops->count : stops->count - 1;
    for (int step = 0; step <= PALETTE_STEPS; step++) {
        const int span = step * spans / PALETTE_STEPS;
        const float t = (float)(step * spans) / PALETTE_STEPS - (float)span;
        Color near[4];
        for (int k = 0; k < 4; k++) near[k] = stop_at(lab, stops->count, span - 1 + k, repeats);
        const Color rise = near[2] - near[1];
        const Color leaving = tangent(near[1] - near[0], rise), arriving = tangent(rise, near[3] - near[2]);
        const Color bulge = (1 - t) * (leaving - rise) + t * (rise - arriving);
        palette->steps[step] = mix == MIX_OKLAB ? color_from_oklab(near[1] + t * rise + t * (1 - t) * bulge)
                                                : eased(stops, span, t);
    }
    palette->steps[PALETTE_STEPS + 1] = palette->steps[PALETTE_STEPS];
    palette->steps[CLEAR_STEP] = palette->steps[CLEAR_STEP + 1] = color_gray(0);
}
