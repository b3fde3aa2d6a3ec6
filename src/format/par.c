#include "format/par.h"

#include "base/number.h"
#include "format/palette_file.h"

#include <stdlib.h>
#include <string.h>

#include <mpc.h>

enum { MOST_FIELDS = 8, MAP_SIZE = 256 };

bool par_recognizes(const char *text) {
    return strchr(text, '{') && (strcasestr(text, "center-mag=") || strcasestr(text, "corners=") ||
                                 strcasestr(text, "type=") || strcasestr(text, "reset="));
}

/* Numbers that are separated by slashes. */
typedef struct {
    const char *items[MOST_FIELDS];
    int count;
    size_t digits;
} Fields;

static bool split_fields(const Pair *pair, int least, Fields *fields, Error *error) {
    *fields = (Fields){.digits = pair ? strlen(pair->text) : 0};
    for (char *rest = pair ? pair->text : NULL; rest && fields->count < MOST_FIELDS;) {
        const char *item = split_next(&rest, '/');
        fields->items[fields->count++] = *item ? item : "0";
        if (*item && !parse_decimal(item, &(DecimalShape){0}, error))
            return fail_within(error, "line %d: %s", pair->line, pair->key);
    }
    for (int k = fields->count; k < MOST_FIELDS; k++) fields->items[k] = "0";
    return !pair || fields->count >= least ||
           reject(error, "line %d: %s needs %d numbers", pair->line, pair->key, least);
}

static double field(const Fields *fields, int k) {
    double value = INFINITY;
    (void)parse_real(fields->items[k], -INFINITY, INFINITY, &value, &(Error){0});
    return value;
}

static bool set_decimal(Scene *scene, const char *setting, const mpfr_t value, size_t digits, Error *error) {
    mpfr_exp_t exponent;
    char *mantissa = mpfr_get_str(NULL, &exponent, 10, digits, value, MPFR_RNDN), *text;
    const int sign = *mantissa == '-';
    int length = (int)strlen(mantissa);
    while (length > sign + 1 && mantissa[length - 1] == '0') length--;
    const int printed = asprintf(&text, "%.*s.%.*se%ld", sign + 1, mantissa, length - sign - 1,
                                 mantissa + sign + 1, mpfr_zero_p(value) ? 0 : (long)exponent - 1);
    mpfr_free_str(mantissa);
    if (printed < 0) return fail_memory(error, "a coordinate");
    const bool ok = hadal_scene_set(scene, setting, text, error);
    free(text);
    return ok;
}

static bool refuse_stretch(const Pair *pair, Error *error) {
    return reject(error, "line %d: %s stretches or skews the view, which Hadal does not draw", pair->line,
                  pair->key);
}

/* X/Y/Mag/Xmag/rotation/skew, where the picture is 2/Mag high. */
static bool read_center_mag(Scene *scene, const Pair *pair, Error *error) {
    Fields fields;
    if (!split_fields(pair, 3, &fields, error)) return false;
    const double across = field(&fields, 3) == 0 ? 1 : field(&fields, 3);
    if (fabs(fabs(across) - 1) > 1e-3 || fabs(field(&fields, 5)) > 1e-2) return refuse_stretch(pair, error);
    mpfr_t zoom;
    mpfr_init2(zoom, 4 * (mpfr_prec_t)fields.digits + 64);
    mpfr_set_str(zoom, fields.items[2], 10, MPFR_RNDN);
    mpfr_mul_2ui(zoom, zoom, 1, MPFR_RNDN);
    const bool ok =
        hadal_scene_set(scene, "re", fields.items[0], error) &&
        hadal_scene_set(scene, "im", fields.items[1], error) &&
        set_decimal(scene, "zoom", zoom, fields.digits + 2, error) &&
        scene_set_orientation(scene, (across < 0 ? 180 : 0) - field(&fields, 4), across < 0, error);
    mpfr_clear(zoom);
    return ok || fail_within(error, "line %d", pair->line);
}

/* xmin/xmax/ymin/ymax/x3/y3: the top left, bottom right and bottom left corners of a picture of 4 by 3. */
static bool read_corners(Scene *scene, const Pair *pair, Error *error) {
    Fields fields;
    if (!split_fields(pair, 4, &fields, error)) return false;
    const int places[3][2] = {{0, 3}, {1, 2}, {fields.count > 4 ? 4 : 0, fields.count > 4 ? 5 : 2}};
    mpc_t corners[3];
    for (int k = 0; k < 3; k++) {
        mpc_init2(corners[k], 4 * (mpfr_prec_t)fields.digits + 128);
        mpfr_set_str(mpc_realref(corners[k]), fields.items[places[k][0]], 10, MPFR_RNDN);
        mpfr_set_str(mpc_imagref(corners[k]), fields.items[places[k][1]], 10, MPFR_RNDN);
    }
    mpc_ptr up = corners[0], right = corners[1], centre = corners[2];
    mpc_sub(up, up, centre, MPC_RNDNN);
    mpc_sub(right, right, centre, MPC_RNDNN);
    MPFR_DECL_INIT(zoom, 128);
    mpc_abs(zoom, up, MPFR_RNDN);
    mpfr_ui_div(zoom, 4, zoom, MPFR_RNDN);
    Complex sides[2];
    for (int k = 0; k < 2; k++) {
        mpc_div_2ui(corners[k], corners[k], 1, MPC_RNDNN);
        mpc_add(centre, centre, corners[k], MPC_RNDNN);
        mpc_mul_fr(corners[k], corners[k], zoom, MPC_RNDNN);
        sides[k] = (Complex){mpfr_get_d(mpc_realref(corners[k]), MPFR_RNDN),
                             mpfr_get_d(mpc_imagref(corners[k]), MPFR_RNDN)};
    }
    const Complex shape = complex_mul(sides[0], complex_inverse(sides[1]));
    const bool ok = !(fabs(shape.re) < 0.005 && fabs(fabs(shape.im) - 0.75) < 0.005)
                        ? refuse_stretch(pair, error)
                        : set_decimal(scene, "re", mpc_realref(centre), fields.digits + 8, error) &&
                              set_decimal(scene, "im", mpc_imagref(centre), fields.digits + 8, error) &&
                              set_decimal(scene, "zoom", zoom, 20, error) &&
                              scene_set_orientation(scene, atan2(sides[1].im, sides[1].re) * 180 / M_PI,
                                                    shape.im < 0, error);
    for (int k = 0; k < 3; k++) mpc_clear(corners[k]);
    return ok;
}

static bool read_formula(Scene *scene, const Pairs *pairs, Error *error) {
    const Pair *type = pairs_find(pairs, "type"), *params = pairs_find(pairs, "params"),
               *invert = pairs_find(pairs, "invert");
    const bool is_julia = type && (same_letters(type->text, "julia") || same_letters(type->text, "juliafp"));
    if (type && !is_julia && !same_letters(type->text, "mandel") && !same_letters(type->text, "mandelfp"))
        return pair_refuse(type, "that formula", error);
    if (invert && strspn(invert->text, "0./") < strlen(invert->text))
        return pair_refuse(invert, "inverted views", error);
    Fields fields;
    if (!split_fields(params, 1, &fields, error)) return false;
    if (is_julia)
        return hadal_scene_set(scene, "julia-re", params ? fields.items[0] : "0.3", error) &&
               hadal_scene_set(scene, "julia-im", params ? fields.items[1] : "0.6", error);
    return !params || (field(&fields, 0) == 0 && field(&fields, 1) == 0) ||
           reject(error, "line %d: params moves the start of the orbits, which Hadal does not draw",
                  params->line);
}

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

static bool read_colors(Scene *scene, const Pair *pair, Error *error) {
    Stops stops = {.count = 0};
    for (char *at = pair->text; *at;) {
        const long between = *at == '<' ? strtol(at + 1, &at, 10) : 0;
        at += *at == '>';
        Color color;
        const size_t used = read_color(at, &color);
        if (!used || between < 0 || between >= MAP_SIZE - stops.count || (between && !stops.count))
            return reject(error, "line %d: colors is damaged at %s", pair->line, quoted(at).text);
        const Color before = stops.count ? stops.colors[stops.count - 1] : color;
        for (long k = 1; k <= between + 1; k++)
            stops.colors[stops.count++] = color_mix(before, color, (float)k / (float)(between + 1));
        at += used;
    }
    /* Like its own, the layers of that edition drop no fine detail. */
    return scene_set_stops(scene, "palette", &stops, error) && scene_use_first_edition(scene, error) &&
           hadal_scene_set(scene, "layer", "smooth,period=256", error);
}

bool par_read(Scene *scene, const Pairs *pairs, Error *error) {
    char whole_set[] = "-0.5/0/0.66666666666666666667", whole_julia[] = "0/0/0.66666666666666666667";
    const Pair *centre = pairs_find(pairs, "center-mag"), *corners = pairs_find(pairs, "corners"),
               *colors = pairs_find(pairs, "colors");
    const bool has_own_colors = colors && *colors->text && *colors->text != '@';
    if (!read_formula(scene, pairs, error)) return false;
    if ((colors && !has_own_colors) || pairs_find(pairs, "logmap") || pairs_find(pairs, "outside") ||
        pairs_find(pairs, "decomp") || pairs_find(pairs, "potential"))
        scene_warn(scene, "some of its colour settings are not honoured");
    const Pair usual = {"center-mag",
                        scene_given(scene, setting_named("julia-re"), 0) ? whole_julia : whole_set, 0, 0,
                        false};
    return (corners && !centre ? read_corners(scene, corners, error)
                               : read_center_mag(scene, centre ? centre : &usual, error)) &&
           hadal_scene_set(scene, "size", "1440x1080", error) &&
           pairs_copy(pairs, "maxiter", scene, "iterations", "150", error) &&
           (!has_own_colors || read_colors(scene, colors, error));
}
