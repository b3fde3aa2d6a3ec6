#include "format/kfr.h"

#include "base/number.h"
#include "format/palette_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool kfr_recognizes(const char *text) {
    static const char *const keys[] = {"Re", "Im", "Zoom", "Iterations", "Power", "FractalType", "Colors"};
    for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line == '\n') {
        const char *start = line + strspn(line, " \t");
        const size_t length = strcspn(start, " \t:\n");
        char key[16];
        (void)snprintf(key, sizeof key, "%.*s", (int)(length < sizeof key ? length : sizeof key), start);
        if (start[length + strspn(start + length, " \t")] == ':' && find_name(NAMES_OF(keys), key) >= 0)
            return true;
    }
    return false;
}

bool kfr_pairs(Pairs *pairs, char *text, Error *error) {
    static const char *const vital[] = {"Re", "Im", "Zoom", "Iterations"};
    for (int line = 1; text; line++) {
        char *value = split_next(&text, '\n'), *key = trim(split_next(&value, ':'));
        if (value && !pairs_add(pairs, (Pair){key, trim(value), line, 0, false}, error)) return false;
        if (value) continue;
        /* Other lines are titles and notes, but one of these would show the wrong place if it were passed
         * over. */
        const size_t length = strcspn(key, " \t=");
        const bool has_number = strspn(key + length + strspn(key + length, " \t="), "+-.0123456789") > 0;
        key[length] = '\0';
        if (has_number && find_name(NAMES_OF(vital), key) >= 0)
            return reject(error, "line %d: expected a colon after %s", line, key);
    }
    return true;
}

/* A hybrid of one plain power is no hybrid at all. */
static bool read_hybrid(Scene *scene, const Pairs *pairs, Error *error) {
    const Pair *hybrid = pairs_find(pairs, "HybridFormula");
    for (int power = 2; hybrid && power <= MAX_POWER; power++) {
        char plain[48];
        (void)snprintf(plain, sizeof plain, "0/1|0,0,0,0,%d,1,0;0,0,0,0,0,0,0;0", power);
        if (strcmp(hybrid->text, plain) == 0)
            return hadal_scene_set(scene, "power", format_real(power).text, error);
    }
    return pair_refuse(hybrid ? hybrid : pairs_find(pairs, "UseHybridFormula"), "hybrid formulas", error);
}

static bool read_formula(Scene *scene, const Pairs *pairs, Error *error) {
    static const char *const names[] = {"that formula", "the Burning Ship", "the Buffalo", "the Celtic set",
                                        "the Mandelbar"};
    static const char SEEDS[] = "orbits that start elsewhere than 0";
    double type = 0;
    bool is_hybrid = false;
    return pairs_real(pairs, "FractalType", &type, error) &&
           pairs_switch(pairs, "UseHybridFormula", &is_hybrid, error) &&
           pairs_require(pairs, "FractalType", 0, names[type >= 1 && type <= 4 ? (int)type : 0], error) &&
           pairs_require(pairs, "SeedR", 0, SEEDS, error) && pairs_require(pairs, "SeedI", 0, SEEDS, error) &&
           (is_hybrid ? read_hybrid(scene, pairs, error)
                      : pairs_copy(pairs, "Power", scene, "power", NULL, error));
}

static bool read_orientation(Scene *scene, const Pairs *pairs, Error *error) {
    const bool is_new = pairs_find(pairs, "RotateAngle");
    double angle = 0;
    bool points_up = false;
    return pairs_require(pairs, "StretchAmount", 0, "stretched views", error) &&
           (is_new ||
            pairs_require(pairs, "Ratio", 360,
                          "stretched views; newer Kalles Fraktaler ignores this line, and you may remove it",
                          error)) &&
           pairs_switch(pairs, "ImagPointsUp", &points_up, error) &&
           pairs_real(pairs, is_new ? "RotateAngle" : "Rotate", &angle, error) &&
           scene_set_orientation(scene,
                                 angle * (!is_new     ? -180 / M_PI
                                          : points_up ? -1
                                                      : 1),
                                 !points_up, error);
}

/* Triples of blue, green and red. */
static bool read_colors(const Pair *pair, Stops *stops, Error *error) {
    char *copy = strdup(pair->text), *rest = copy;
    if (!copy) return fail_memory(error, "a palette");
    bool ok = true;
    int read = 0;
    for (const char *item; ok && (item = next_item(&rest)) && (*item || rest); read++) {
        int64_t level = 0;
        ok = read < 3 * MAX_STOPS ? parse_whole(item, 0, UINT8_MAX, &level, error)
                                  : reject(error, "there are more than %d colours", MAX_STOPS);
        if (ok)
            stops->colors[read / 3][2 - read % 3] = (float)level / UINT8_MAX,
                                               stops->colors[read / 3][OPACITY] = 1;
    }
    free(copy);
    stops->count = read / 3;
    if (ok && (!read || read % 3)) ok = reject(error, "expected three numbers for each colour");
    return ok || fail_within(error, "line %d: %s", pair->line, pair->key);
}

bool kfr_stops(const Pairs *pairs, Stops *stops, Error *error) {
    const Pair *colors = pairs_find(pairs, "Colors");
    return colors ? read_colors(colors, stops, error) : reject(error, "it has no Colors");
}

static void warn_of_colouring(Scene *scene, const Pairs *pairs, bool knows_method) {
    static const char *const keys[] = {"MultiColor", "UseOpenGL", "TextureEnabled", "ColorPhaseStrength"};
    char names[128];
    int length = snprintf(names, sizeof names, "%s", knows_method ? "" : " ColorMethod");
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        if (!pairs_require(pairs, keys[k], 0, "", &(Error){0}))
            length += snprintf(names + length, sizeof names - (size_t)length, " %s", keys[k]);
    if (length) scene_warn(scene, "these colour settings are not honoured:%s", names);
}

static bool read_colouring(Scene *scene, const Pairs *pairs, Error *error) {
    enum { TABLE_SIZE = 1024 };
    double method = 0, divisor = 1, offset = 0, slope_ratio = 20, slope_angle = 45;
    bool flat = false, slopes = false;
    Stops stops;
    if (!kfr_stops(pairs, &stops, error) || !scene_set_stops(scene, "palette", &stops, error) ||
        !pairs_real(pairs, "ColorMethod", &method, error) || !pairs_real(pairs, "IterDiv", &divisor, error) ||
        !pairs_real(pairs, "ColorOffset", &offset, error) || !pairs_switch(pairs, "Flat", &flat, error) ||
        !pairs_switch(pairs, "Slopes", &slopes, error) ||
        !pairs_real(pairs, "SlopeRatio", &slope_ratio, error) ||
        !pairs_real(pairs, "SlopeAngle", &slope_angle, error))
        return false;
    const Pair *interior = pairs_find(pairs, "InteriorColor");
    if (interior && !(read_colors(interior, &stops, error) &&
                      (stops.count = 1, scene_set_stops(scene, "interior", &stops, error))))
        return false;
    const bool knows_method = (method == 0 || method == 1 || method == 3) && divisor > 0;
    warn_of_colouring(scene, pairs, knows_method);
    if (!knows_method) return true;

    /* Its count is one less than ours, at a radius of 10000. Its logarithm is the natural one. */
    const double lag = method == 0 ? (1 - log2(4.0 / 3)) / divisor : 0,
                 period = TABLE_SIZE * divisor / (method == 3 ? M_LN2 : 1);
    char layer[200];
    (void)snprintf(layer, sizeof layer, "%s,transfer=%s,period=%s,offset=%s", flat ? "count" : "smooth",
                   method == 0   ? "linear"
                   : method == 1 ? "sqrt"
                                 : "log",
                   format_real(period).text, format_real(fmod(offset - lag, TABLE_SIZE) / TABLE_SIZE).text);
    /* Like its own, the layers of that edition drop no fine detail. */
    if (!scene_use_first_edition(scene, error) || !hadal_scene_set(scene, "layer", layer, error))
        return false;
    (void)snprintf(layer, sizeof layer, "slope,blend=overlay,opacity=%s,light=%s",
                   format_real(fmin(fmax(slope_ratio / 50, 0), 1)).text,
                   format_real(180 - fmod(slope_angle, 360)).text);
    return !slopes || hadal_scene_set(scene, "layer", layer, error);
}

bool kfr_read(Scene *scene, const Pairs *pairs, Error *error) {
    return read_formula(scene, pairs, error) && pairs_copy(pairs, "Re", scene, "re", NULL, error) &&
           pairs_copy(pairs, "Im", scene, "im", NULL, error) &&
           pairs_copy(pairs, "Zoom", scene, "zoom", NULL, error) &&
           pairs_copy(pairs, "Iterations", scene, "iterations", NULL, error) &&
           read_orientation(scene, pairs, error) &&
           pairs_copy_size(pairs, "ImageWidth", "ImageHeight", (Size){640, 360}, scene, error) &&
           pairs_require(pairs, "ExponentialMap", 0, "exponential maps as stills", error) &&
           (!pairs_find(pairs, "Colors") || read_colouring(scene, pairs, error));
}

bool kfr_escape_radius(const Pairs *pairs, double *radius, Error *error) {
    double preset = 0, power = 2;
    *radius = 2;
    if (!pairs_real(pairs, "SmoothMethod", &preset, error) ||
        !pairs_real(pairs, "BailoutRadiusPreset", &preset, error) ||
        !pairs_real(pairs, "Power", &power, error))
        return false;
    if (preset == 3) return pairs_real(pairs, "BailoutRadiusCustom", radius, error);
    *radius = preset == 0 ? 10000 : preset == 1 ? 2 : exp2(1 / (power - 1));
    return true;
}

void kfr_write(StringBuilder *builder, const Settings *settings, const Stops *stops) {
    builder_add(builder,
                "Re: %s\r\nIm: %s\r\nZoom: %s\r\nIterations: %" PRId64 "\r\nFractalType: 0\r\nPower: %d\r\n",
                settings->re, settings->im, settings->zoom, settings->iterations, settings->power);
    builder_add(builder, "RotateAngle: %s\r\nImagPointsUp: %d\r\nIterDiv: 1\r\nColors: ",
                format_real(settings->reflect ? settings->rotate : -settings->rotate).text,
                !settings->reflect);
    for (int k = 0; k < 3 * stops->count; k++)
        builder_add(builder, "%ld,", lroundf(stops->colors[k / 3][2 - k % 3] * UINT8_MAX));
    builder_add(builder, "\r\n");
}
