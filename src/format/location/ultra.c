#include "format/location/ultra.h"

#include "base/text/number.h"
#include "format/location/frame.h"
#include "format/palette/gradients.h"
#include "format/palette/stops.h"

#include <string.h>

bool ultra_has_place(const Pairs *pairs) { return pairs_count_among(pairs, "fractal: mapping: formula:"); }

static bool is_heading(const Pair *pair) { return !*pair->text && strchr(pair->key, ':'); }

/* The pairs of the first section of that name, which is the top layer's. They are borrowed. */
static Pairs section(const Pairs *pairs, const char *heading) {
    if (!pairs->count) return *pairs;
    Pair *first = pairs->items, *end = first + pairs->count;
    while (first < end && !same_letters(first++->key, heading)) continue;
    size_t count = 0;
    while (first + count < end && !is_heading(&first[count])) count++;
    return (Pairs){first, count, 0};
}

static void unquote(char *text) {
    char *out = text;
    for (; *text; text++)
        if (*text != '"') *out++ = *text;
    *out = '\0';
}

/* Of a complex number, written RE/IM. */
static bool copy_point(const Pair *pair, Scene *scene, const Option *re, const Option *im, Error *error) {
    char *second = pair->text;
    const char *first = split_next(&second, '/');
    return (scene_set(scene, re, first, error) && scene_set(scene, im, second ? second : "0", error)) ||
           fail_within(error, "line %d: %s", pair->line, pair->key);
}

/* Leaves only the real part of a number whose imaginary part is 0. */
static void drop_zero_part(const Pair *pair) {
    char *slash = pair ? strchr(pair->text, '/') : NULL;
    if (slash && !slash[1 + strspn(slash + 1, "-0.")]) *slash = '\0';
}

static bool read_formula(Scene *scene, const Pairs *keys, Error *error) {
    static const FormulaName NAMES[] = {
        {"Mandelbrot", "power"}, {"FastMandel", "power"}, {"Julia", "power"}, {"FastJulia", "power"}};
    const Pair *entry = pairs_find(keys, "entry"), *seed = pairs_find(keys, "p_seed"),
               *start = pairs_find(keys, "p_start"), *power = pairs_find(keys, "p_power");
    drop_zero_part(start), drop_zero_part(power);
    if (!pairs_copy_formula(keys, "entry", NAMES_OF(NAMES), scene, error)) return false;
    if (start && !pair_is_among(start, "p_start=0"))
        return pair_refuse(start, "orbits that start elsewhere than 0", error);
    if (power && (strchr(power->text, '/') || !scene_set(scene, SETTING(POWER), power->text, error)))
        return pair_refuse(power, "powers other than 2 to 8", error);
    scene_leave_julia_set(scene);
    if (entry && strcasestr(entry->text, "Julia")) {
        if (!seed) return reject(error, "its Julia set lacks 'p_seed'");
        if (!copy_point(seed, scene, SETTING(JULIA_RE), SETTING(JULIA_IM), error)) return false;
    }
    pairs_excuse(keys, "filename percheck adjust method p_bailout p_version");
    return pairs_copy(keys, "maxiter", scene, SETTING(ITERATIONS), NULL, error);
}

/* At a magnification of 1, a rectangle of 4 by 3 just fits. */
static bool read_mapping(Scene *scene, const Pairs *keys, Error *error) {
    const Pair *centre = pairs_find(keys, "center");
    double log_magnification, angle = 0;
    if (!centre) return reject(error, "this fractal of Ultra Fractal lacks 'center'");
    if (!copy_point(centre, scene, SETTING(RE), SETTING(IM), error) ||
        !pairs_log_length(keys, "magn", &log_magnification, error) ||
        !pairs_real(keys, "angle", &angle, error) ||
        !pairs_require(keys, "transforms", 0, "Ultra Fractal's transformations", error) ||
        !pairs_require(keys, "stretch", 1, "Ultra Fractal's stretch", error) ||
        !pairs_require(keys, "skew", 0, "Ultra Fractal's skew", error))
        return false;
    if (angle != 0)
        scene_warn(scene, "the sense of its angle is not known for sure; --rotate can turn it the other way");
    return scene_set_orientation(scene, angle, false, error) &&
           scene_set_framing(scene, (Framing){2 - log_magnification, log2(3) - log_magnification, -INFINITY},
                             error);
}

bool ultra_read(Scene *scene, const Pairs *pairs, Error *error) {
    for (size_t k = 0; k < pairs->count; k++) unquote(pairs->items[k].text);
    const Pairs whole = section(pairs, "fractal:"), formula = section(pairs, "formula:"),
                mapping = section(pairs, "mapping:"), gradient = section(pairs, "gradient:"),
                outside = section(pairs, "outside:");
    if (!pairs_copy_size(&whole, "width", "height", (Size){640, 480}, scene, error) ||
        !read_formula(scene, &formula, error) || !read_mapping(scene, &mapping, error))
        return false;
    Stops stops;
    if (pairs_count_among(&gradient, "color") && !(read_ultra_gradient(&gradient, false, &stops, error) &&
                                                   scene_set_stops(scene, SETTING(PALETTE), &stops, error)))
        return false;
    const size_t layers = pairs_count_among(pairs, "mapping:");
    if (layers > 1) scene_warn(scene, "only the top one of its %zu layers is read", layers);
    if (pairs_find(&outside, "entry"))
        scene_warn(scene, "its colouring %s is not honoured",
                   quoted(pairs_find(&outside, "entry")->text).text);
    pairs_warn_of_unused(&mapping, scene);
    pairs_warn_of_unused(&formula, scene);
    return true;
}
