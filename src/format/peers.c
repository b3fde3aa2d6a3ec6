#include "format/peers.h"

#include "base/number.h"
#include "format/palette_file.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

static const Pair *first_within(const Pairs *pairs, const char *prefix) {
    for (size_t k = 0; k < pairs->count; k++)
        if (strncasecmp(pairs->items[k].key, prefix, strlen(prefix)) == 0) return &pairs->items[k];
    return NULL;
}

static bool has_any(const Pairs *pairs, Names prefixes) {
    for (size_t k = 0; k < prefixes.count; k++)
        if (first_within(pairs, name_at(prefixes, k))) return true;
    return false;
}

Peer peer_of(const Pairs *pairs) {
    static const char *const shared_with_rust_fractal[] = {"zoom", "iterations", "rotate", "palette"};
    static const char *const of_fraktaler[] = {"program", "bailout.", "transform.", "formula.",
                                               "reference.real"};
    static const char *const of_rust_fractal[] = {"real", "imag", "fractal_", "palette_"};
    for (size_t k = 0; k < pairs->count; k++) {
        const char *key = pairs->items[k].key;
        if (same_letters(key, "format") || (find_name(setting_options(), key) >= 0 &&
                                            find_name(NAMES_OF(shared_with_rust_fractal), key) < 0))
            return PEER_NONE;
    }
    const Pair *location = first_within(pairs, "location.");
    if (has_any(pairs, NAMES_OF(of_fraktaler))) return PEER_FRAKTALER;
    if (location)
        return location->is_quoted && !pairs_find(pairs, "location.depth") ? PEER_FRAKTALER : PEER_DEEP_DRILL;
    return has_any(pairs, NAMES_OF(of_rust_fractal)) ? PEER_RUST_FRACTAL : PEER_NONE;
}

static bool check_fraktaler_formula(const Pairs *pairs, Error *error) {
    const Pair *first = first_within(pairs, "formula."), *opcodes = pairs_find(pairs, "formula.opcodes");
    for (size_t k = 0; first && k < pairs->count; k++)
        if (strncasecmp(pairs->items[k].key, "formula.", 8) == 0 && pairs->items[k].table != first->table)
            return pair_refuse(&pairs->items[k], "hybrid formulas", error);
    if (opcodes && *opcodes->text && strcmp(opcodes->text, "sqr add") != 0)
        return pair_refuse(opcodes, "formulas made of opcodes", error);
    return pairs_require(pairs, "formula.abs_x", 0, "the Burning Ship or its kin", error) &&
           pairs_require(pairs, "formula.abs_y", 0, "the Burning Ship or its kin", error) &&
           pairs_require(pairs, "formula.neg_x", 0, "the Mandelbar or its kin", error) &&
           pairs_require(pairs, "formula.neg_y", 0, "the Mandelbar or its kin", error);
}

/* It leaves out whatever is at its default. */
static bool read_fraktaler(Scene *scene, const Pairs *pairs, Error *error) {
    const Pair *opcodes = pairs_find(pairs, "formula.opcodes");
    double rotate = 0;
    bool reflect = false, flips = false;
    if (first_within(pairs, "colour.") || first_within(pairs, "postprocessing."))
        scene_warn(scene, "its colour settings are not honoured");
    return check_fraktaler_formula(pairs, error) &&
           pairs_require(pairs, "transform.stretch_amount", 0, "stretched views", error) &&
           pairs_require(pairs, "transform.exponential_map", 0, "exponential maps as stills", error) &&
           pairs_copy(pairs, "location.real", scene, "re", "0", error) &&
           pairs_copy(pairs, "location.imag", scene, "im", "0", error) &&
           pairs_copy(pairs, "location.zoom", scene, "zoom", "1", error) &&
           pairs_copy(pairs, "bailout.iterations", scene, "iterations", "1024", error) &&
           pairs_copy(pairs, opcodes && *opcodes->text ? "" : "formula.power", scene, "power", "2", error) &&
           pairs_copy_size(pairs, "image.width", "image.height", (Size){1024, 576}, scene, error) &&
           pairs_real(pairs, "transform.rotate", &rotate, error) &&
           pairs_switch(pairs, "transform.reflect", &reflect, error) &&
           pairs_switch(pairs, "transform.vertical_flip", &flips, error) &&
           scene_set_orientation(scene, reflect ? -rotate : rotate, reflect != flips, error);
}

static bool read_rust_fractal_palette(Scene *scene, const Pairs *pairs, Error *error) {
    Stops stops = {.count = 0};
    int read = 0;
    for (size_t k = 0; k < pairs->count; k++) {
        const Pair *pair = &pairs->items[k];
        if (!same_letters(pair->key, "palette")) continue;
        int64_t level;
        if (read == 3 * MAX_STOPS)
            return reject(error, "line %d: there are more than %d colours", pair->line, MAX_STOPS);
        if (!parse_whole(pair->text, 0, UINT8_MAX, &level, error))
            return fail_within(error, "line %d: palette", pair->line);
        stops.colors[read / 3][OPACITY] = 1;
        stops.colors[read / 3][read % 3] = (float)level / UINT8_MAX;
        stops.count = ++read / 3;
    }
    if (read % 3) return reject(error, "palette: expected three numbers for each colour");
    if (first_within(pairs, "palette_"))
        scene_warn(scene, "the span and offset of its palette are not honoured");
    return !read || scene_set_stops(scene, "palette", &stops, error);
}

static bool read_rust_fractal(Scene *scene, const Pairs *pairs, Error *error) {
    const Pair *type = pairs_find(pairs, "fractal_type");
    if (type && !same_letters(type->text, "mandelbrot"))
        return pair_refuse(
            type, same_letters(type->text, "burningship") ? "the Burning Ship" : "that formula", error);
    double rotate = 0;
    const bool has_place = pairs_find(pairs, "real") || pairs_find(pairs, "imag");
    return read_rust_fractal_palette(scene, pairs, error) &&
           pairs_copy(pairs, "real", scene, "re", has_place ? "-0.75" : NULL, error) &&
           pairs_copy(pairs, "imag", scene, "im", has_place ? "0" : NULL, error) &&
           pairs_copy(pairs, "zoom", scene, "zoom", has_place ? "1" : NULL, error) &&
           pairs_copy(pairs, "iterations", scene, "iterations", has_place ? "1000" : NULL, error) &&
           pairs_copy(pairs, "fractal_power", scene, "power", NULL, error) &&
           pairs_copy_size(pairs, "image_width", "image_height", (Size){1000, 1000}, scene, error) &&
           pairs_real(pairs, "rotate", &rotate, error) &&
           (!has_place || scene_set_orientation(scene, rotate, true, error));
}

static bool read_deep_drill(Scene *scene, const Pairs *pairs, Error *error) {
    if (first_within(pairs, "palette.") || first_within(pairs, "colors."))
        scene_warn(scene, "its colour settings are not honoured; give its strip to --palette");
    return pairs_copy(pairs, "location.real", scene, "re", "0", error) &&
           pairs_copy(pairs, "location.imag", scene, "im", "0", error) &&
           pairs_copy(pairs, "location.zoom", scene, "zoom", "1", error) &&
           pairs_copy(pairs, "location.depth", scene, "iterations", "800", error) &&
           pairs_copy_size(pairs, "image.width", "image.height", (Size){1920, 1080}, scene, error) &&
           scene_set_orientation(scene, 0, true, error);
}

bool peer_read(Scene *scene, Peer peer, const Pairs *pairs, Error *error) {
    return (peer == PEER_FRAKTALER      ? read_fraktaler
            : peer == PEER_RUST_FRACTAL ? read_rust_fractal
                                        : read_deep_drill)(scene, pairs, error);
}

/* It tells a real from an integer by the point. */
static void add_real(StringBuilder *builder, const char *key, double value) {
    const NumberText number = format_real(value);
    builder_add(builder, "%s = %s%s\n", key, number.text, strpbrk(number.text, ".e") ? "" : ".0");
}

void fraktaler_write(StringBuilder *builder, const Settings *settings) {
    static const char *const limits[] = {"iterations", "maximum_reference_iterations",
                                         "maximum_perturb_iterations", "maximum_bla_steps"};
    builder_add(
        builder,
        "program = \"fraktaler-3\"\nlocation.real = \"%s\"\nlocation.imag = \"%s\"\nlocation.zoom = \"%s\"\n",
        settings->re, settings->im, settings->zoom);
    for (size_t k = 0; k < COUNT_OF(limits); k++)
        builder_add(builder, "bailout.%s = %" PRId64 "\n", limits[k], settings->iterations);
    add_real(builder, "bailout.escape_radius", settings->escape_radius);
    builder_add(builder, "transform.reflect = %s\n", settings->reflect ? "true" : "false");
    add_real(builder, "transform.rotate", settings->reflect ? -settings->rotate : settings->rotate);
    builder_add(builder, "image.width = %d\nimage.height = %d\n\n[[formula]]\npower = %d\n",
                settings->size.width, settings->size.height, settings->power);
}
