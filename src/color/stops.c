#include "color/stops.h"

#include "base/system/paths.h"
#include "base/text/number.h"
#include "base/text/option.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name, *help, *stops;
} PALETTES[] = {
    {"abyss", "navy, teal, cream and amber", "1c5090-1f8cb0-7fd2cb-f8f0d8-f3b64e-dc6832-9c3450-4c3c80"},
    {"reef", "blue, turquoise, peach, coral and violet",
     "3c74c8-2c98c4-48bcbc-98d0c0-ecc088-ec8850-d45c6c-8860bc"},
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

static const char SEPARATORS[] = "-, \u2212\u00a0";

/* A file's name has a folder or an extension. The point in a stop's place is neither. */
bool names_palette_file(const char *text) {
    static const char IN_A_PLACE[] = "-0123456789";
    if (path_name(text) != text) return true;
    for (const char *point = text; (point = strchr(point, '.')); point++) {
        const char *start = point;
        while (start > text && strchr(IN_A_PLACE, start[-1])) start--;
        if (start == text || start[-1] != '@' || isalpha((unsigned char)point[1])) return true;
    }
    return false;
}

/* Moves the text past it, if it has one. */
static bool parse_mix(const char **text, Stops *stops, Error *error) {
    static const Option MIX = {"mix", MIX_NAMES, NULL, "", KIND_CHOICE, offsetof(Stops, mix), 0, 0};
    const char *colon = strchr(*text, ':');
    stops->mix = MIX_OKLAB;
    if (!colon) return true;
    char name[32];
    (void)snprintf(name, sizeof name, "%.*s", (int)(colon - *text), *text);
    *text = colon + 1 + strspn(colon + 1, " ");
    return option_parse(&MIX, name, stops, error) ||
           fail_within(error, "palette: a place is written as f80@0.2, and a colon follows only a mix");
}

static bool parse_stop(const char *text, size_t length, Stop *stop, Error *error) {
    const char *mark = memchr(text, '@', length);
    *stop = (Stop){.is_placed = mark};
    if (!color_parse(text, mark ? (size_t)(mark - text) : length, &stop->color, error)) return false;
    if (!mark) return true;
    char *place = strndup(mark + 1, length - (size_t)(mark + 1 - text));
    if (!place) return fail_memory(error, "a palette");
    const bool ok = parse_real(place, 0, 1, &stop->place, error) ||
                    fail_within(error, "the place after @, which is from 0 to 1");
    free(place);
    return ok;
}

static bool parse_stops(const char *text, Stops *stops, Error *error) {
    double reached = 0;
    for (stops->count = 0; *text; stops->count++) {
        if (stops->count == MAX_STOPS) return reject(error, "a palette has at most %d colours", MAX_STOPS);
        const size_t length = strcspn(text, SEPARATORS);
        Stop *stop = &stops->items[stops->count];
        if (!parse_stop(text, length, stop, error)) return fail_within(error, "palette");
        if (stop->is_placed && stop->place < reached)
            return reject(error, "palette: its places must not fall, but %s comes after %s",
                          format_real(stop->place).text, format_real(reached).text);
        if (stop->is_placed) reached = stop->place;
        text += length + strspn(text + length, SEPARATORS);
    }
    return stops->count > 0 || reject(error, "palette: it has no colours");
}

bool stops_parse(const char *text, Stops *stops, Error *error) {
    if (!parse_mix(&text, stops, error)) return false;
    if (*text == '#' || strchr(text, '@') ||
        strspn(text, "0123456789abcdefABCDEF") == strcspn(text, SEPARATORS))
        return parse_stops(text, stops, error);
    int row;
    return choose_name(palette_names(), "palette", text, &row, error) &&
           parse_stops(PALETTES[row].stops, stops, error);
}

/* With no exponent, whose minus sign would end the stop. */
static void add_place(StringBuilder *builder, double place) {
    enum { DECIMALS = 9, UNIT = 1000000000 };
    const long count = lround(place * UNIT);
    long fraction = count % UNIT;
    int digits = DECIMALS;
    for (; digits && fraction % 10 == 0; digits--) fraction /= 10;
    builder_add(builder, "@%ld", count / UNIT);
    if (digits) builder_add(builder, ".%0*ld", digits, fraction);
}

bool stops_text(const Stops *stops, char **text, Error *error) {
    StringBuilder builder = {0};
    const char *mix = MIX_NAMES;
    for (int k = 0; k < stops->mix; k++) mix += strcspn(mix, "|") + 1;
    if (stops->mix != MIX_OKLAB) builder_add(&builder, "%.*s:", (int)strcspn(mix, "|"), mix);
    for (const Stop *stop = stops->items; stop < stops->items + stops->count; stop++) {
        if (stop > stops->items) builder_add(&builder, "-");
        for (int channel = 0; channel < (stop->color[OPACITY] < 1 ? 4 : 3); channel++)
            builder_add(&builder, "%02lx", lroundf(stop->color[channel] * UINT8_MAX));
        if (stop->is_placed) add_place(&builder, stop->place);
    }
    return builder_finish(&builder, text, error);
}

bool stops_have_places(const Stops *stops) {
    for (int k = 0; k < stops->count; k++)
        if (stops->items[k].is_placed) return true;
    return false;
}
