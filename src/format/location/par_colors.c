#include "format/location/par_colors.h"

#include "base/files/folder.h"
#include "base/files/path.h"
#include "base/files/text_file.h"
#include "base/text/number.h"
#include "format/palette/gradients.h"
#include "format/palette/stops.h"

#include <stdlib.h>
#include <string.h>

enum { MAP_SIZE = 256 };

/* Three letters of 6 bits each, or #rrggbb. Gives the letters used, or 0. */
static size_t read_color(const char *text, Color *color) {
    static const char LETTERS[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
    if (*text == '#') return strnlen(text, 7) == 7 && color_parse(text, 7, color, &(Error){0}) ? 7 : 0;
    if (strspn(text, LETTERS) < 3) return 0;
    *color = color_gray(1);
    for (int k = 0; k < 3; k++) {
        const long level = strchr(LETTERS, text[k]) - LETTERS;
        (*color)[k] = (float)(4 * level + (level >> 4)) / UINT8_MAX;
    }
    return 3;
}

static bool read_colors(const Pair *pair, Stops *stops, Error *error) {
    for (char *at = pair->text; *at;) {
        const long between = *at == '<' ? strtol(at + 1, &at, 10) : 0;
        at += *at == '>';
        Color color;
        const size_t used = read_color(at, &color);
        if (!used || between < 0 || between >= MAP_SIZE - stops->count || (between && !stops->count))
            return reject(error, "line %d: colors is damaged at %s", pair->line, quoted(at).text);
        const Color before = stops->count ? stops->items[stops->count - 1].color : color;
        for (long k = 1; k <= between + 1; k++)
            stops->items[stops->count++].color = color_mix(before, color, (float)k / (float)(between + 1));
        at += used;
    }
    return true;
}

/* The name is from DOS: any letter case, perhaps no extension, and perhaps folders that are long gone. */
static bool find_map(const char *name, const char *beside, Path *found) {
    for (const char *mark; (mark = strpbrk(name, "\\/:"));) name = mark + 1;
    char wanted[300];
    (void)snprintf(wanted, sizeof wanted, "%.255s%s", name, strchr(name, '.') ? "" : ".map");
    const Path folder = path_folder(beside);
    Listing listing;
    (void)folder_list(folder.text, &listing);
    *found = (Path){""};
    for (size_t k = 0; k < listing.count; k++)
        if (strcmp(listing.names[k], wanted) == 0 ||
            (!*found->text && same_letters(listing.names[k], wanted)))
            *found = path_within(folder.text, listing.names[k]);
    listing_clear(&listing);
    return *found->text && !is_special_file(found->text);
}

/* The place is worth having without it. */
static void load_map(Scene *scene, const char *name, const char *beside, Stops *stops) {
    Path path;
    Error error;
    char *text = NULL;
    if (!find_map(name, beside, &path))
        scene_warn(scene, "its colours are in %s, which is not beside it", quoted(name).text);
    else if (!read_text_file(path.text, &text, &error) || !read_map(text, stops, &error))
        stops->count = 0,
        scene_warn(scene, "its colours in %s are not honoured: %s", quoted(name).text, error.message);
    if (text) scene_note_side_file(scene, path.text);
    free(text);
}

/* With no palette of its own, only the first sixteen numbers are known: those of the PC's text. */
static bool numbered_color(const Stops *stops, int64_t number, Color *color) {
    enum { TEXT_COLORS = 16, BROWN = 6 };
    if (number < stops->count) return *color = stops->items[number].color, true;
    for (int k = 0; k < 3; k++)
        (*color)[k] =
            (float)(2 * (number >> (2 - k) & 1) + (number >> 3 & 1) - (number == BROWN && k == 1)) / 3;
    (*color)[OPACITY] = 1;
    return !stops->count && number < TEXT_COLORS;
}

/* Its default is colour 1, so an entry that has that does not say so. */
static bool read_inside(Scene *scene, const Pairs *pairs, const Stops *stops, Error *error) {
    const Pair *inside = pairs_find(pairs, "inside");
    double limit = 150;
    int64_t number = 1;
    Color color;
    if (!inside && !stops->count) return true;
    if (!pairs_real(pairs, "maxiter", &limit, error)) return false;
    if (inside && pair_is_among(inside, "inside=maxiter inside=-1"))
        number = limit < 1 ? 0 : 1 + (int64_t)fmod(limit - 1, MAP_SIZE - 1);
    else if (inside && !parse_whole(inside->text, 0, MAP_SIZE - 1, &number, &(Error){0}))
        number = MAP_SIZE;
    if (numbered_color(stops, number, &color)) return scene_set_color(scene, SETTING(INTERIOR), color, error);
    pairs_disown(pairs, "inside");
    return true;
}

bool par_read_coloring(Scene *scene, const Pairs *pairs, const char *path, Error *error) {
    const Pair *colors = pairs_find(pairs, "colors"), *map = pairs_find(pairs, "map");
    Stops stops = {.count = 0};
    if (colors && *colors->text != '@' && !read_colors(colors, &stops, error)) return false;
    if (colors ? *colors->text == '@' : map != NULL)
        load_map(scene, colors ? colors->text + 1 : map->text, path, &stops);
    scene_note_new_reading(scene);
    return read_inside(scene, pairs, &stops, error) &&
           (!stops.count || (scene_set_stops(scene, SETTING(PALETTE), &stops, error) &&
                             scene_set(scene, SETTING(LAYER), "smooth,period=256,filter=false", error)));
}
