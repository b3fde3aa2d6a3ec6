#include "sequence/variation.h"

#include "base/text/number.h"
#include "base/text/spelling.h"
#include "color/layers/layer.h"
#include "expression/parameter.h"

#include <stdlib.h>
#include <string.h>

static const Option *varied(const Variation *variation) {
    return variation->key ? variation->key : variation->setting;
}

static bool aim_at_parameter(Variation *variation, const char *name, Error *error) {
    variation->setting = SETTING(PARAM), variation->key = &PARAMETER_VALUE, variation->parameter = name;
    return parameter_check_name(name, error);
}

static bool gives_parameter(const Scene *scene, const char *name) {
    Parameter parameter;
    for (size_t k = 0; scene_given(scene, SETTING(PARAM), k); k++)
        if (parameter_parse(scene_given(scene, SETTING(PARAM), k), &parameter, &(Error){0}) &&
            same_letters(parameter.name.text, name))
            return true;
    return false;
}

/* "zoom", "trap0.angle", "layer2.offset", "param.k", or "k" if no setting has that name */
static bool parse_target(Variation *variation, char *name, const Scene *scene, Error *error) {
    char *key = name;
    (void)split_next(&key, '.');
    if (key ? same_letters(name, "param")
            : find_name(setting_options(), name) < 0 && gives_parameter(scene, name))
        return aim_at_parameter(variation, key ? key : name, error);
    char *digits = name + strcspn(name, "0123456789");
    variation->item = (size_t)strtoul(digits, NULL, 10);
    if (key) *digits = '\0';
    int row;
    if (!choose_name(setting_options(), "setting", name, &row, error))
        return !key && fail_adding(error, "; a parameter must be given by --param");
    variation->setting = &SETTINGS[row];
    const bool is_trap = variation->setting == SETTING(TRAP);
    if (key && (is_trap || variation->setting == SETTING(LAYER))) {
        const Names options = is_trap ? trap_options() : layer_options();
        if (!scene_given(scene, variation->setting, variation->item))
            return reject(error, "the scene has no %s %zu; they count from 0", name, variation->item);
        if (!choose_name(options, "key", key, &row, error)) return false;
        variation->key = option_at(options, (size_t)row);
    } else if (key) {
        return reject(error, "%s has no keys", name);
    }
    const Section section = setting_section(variation->setting);
    return (varied(variation)->kind <= KIND_COUNT && section < SECTION_SEQUENCE) ||
           reject(error, "%s cannot vary", varied(variation)->name);
}

static bool parse_sine(Variation *variation, char *rest, Error *error) {
    variation->curve = CURVE_SINE, variation->count = 2, variation->cycles = 1;
    variation->values[0] = split_next(&rest, ':');
    variation->values[1] = split_next(&rest, ':');
    const char *cycles = split_next(&rest, ':'), *phase = split_next(&rest, ':');
    if (!variation->values[1] || rest) return reject(error, "expected sine:MIDDLE:HEIGHT[:CYCLES[:PHASE]]");
    return (!cycles || parse_real(cycles, -1e6, 1e6, &variation->cycles, error)) &&
           (!phase || parse_real(phase, -1e6, 1e6, &variation->phase, error));
}

static bool parse_keyframes(Variation *variation, char *rest, Error *error) {
    for (char *value; (value = next_item(&rest)); variation->count++) {
        const int k = variation->count;
        const char *time = trim(split_next(&value, ':'));
        if (!value)
            return reject(error, "expected FROM..TO, TIME:VALUE,TIME:VALUE,... or sine:MIDDLE:HEIGHT");
        if (k == MOST_KEYFRAMES) return reject(error, "there are more than %d keyframes", MOST_KEYFRAMES);
        if (!parse_real(time, 0, 1, &variation->times[k], error)) return fail_within(error, "time");
        if (k && variation->times[k] <= variation->times[k - 1]) return reject(error, "the times must rise");
        variation->values[k] = trim(value);
    }
    return true;
}

static bool parse_curve(Variation *variation, char *text, Error *error) {
    char *dots = strstr(text, "..");
    if (strncmp(text, "sine:", 5) == 0) return parse_sine(variation, text + 5, error);
    if (!dots) return parse_keyframes(variation, text, error);
    *dots = '\0';
    variation->count = 2;
    variation->times[1] = 1;
    variation->values[0] = trim(text);
    variation->values[1] = trim(dots + 2);
    return true;
}

static bool check_values(Variation *variation, Error *error) {
    const OptionKind kind = varied(variation)->kind;
    for (int k = 0; k < variation->count; k++) {
        if (!(variation->values[k] = number_respell(variation->values[k], kind == KIND_COORDINATE)))
            return fail_memory(error, "a variation");
        variation->respelt++;
        DecimalShape shape;
        if (kind != KIND_COMPLEX && !parse_decimal(variation->values[k], &shape, error)) return false;
        const bool is_height =
            variation->curve == CURVE_SINE && k == 1 && kind != KIND_COMPLEX && kind != KIND_ZOOM;
        if (!is_height && !option_check(varied(variation), variation->values[k], error)) return false;
    }
    return true;
}

bool variation_parse(Variation *variation, const char *spec, const Scene *scene, Error *error) {
    *variation = (Variation){.text = strdup(spec)};
    char *rest = variation->text;
    if (!rest) return fail_memory(error, "a variation");
    char *name = trim(split_next(&rest, '='));
    const bool ok = rest ? parse_target(variation, name, scene, error) &&
                               parse_curve(variation, trim(rest), error) && check_values(variation, error)
                         : reject(error, "expected NAME=FROM..TO");
    return ok || fail_within(error, "vary %s", quoted(spec).text);
}

void variation_clear(Variation *variation) {
    for (int k = 0; k < variation->respelt; k++) free(variation->values[k]);
    free(variation->text);
}

bool variation_is_still(const Variation *variation) {
    if (variation->curve == CURVE_SINE)
        return variation->cycles == 0 || strcmp(variation->values[1], "0") == 0;
    for (int k = 1; k < variation->count; k++)
        if (strcmp(variation->values[k], variation->values[0]) != 0) return false;
    return true;
}

bool variation_jumps(const Variation *variation) { return varied(variation)->kind == KIND_INTEGER; }

/* first + share * (second - first) between keyframes, and first + share * second on a sine. */
typedef struct {
    const char *first, *second;
    double share;
    bool is_difference;
} Mix;

static Mix mix_at(const Variation *variation, double time) {
    char *const *values = variation->values;
    if (variation->curve == CURVE_SINE)
        return (Mix){values[0], values[1], complex_turn(360 * variation->cycles * time + variation->phase).im,
                     false};
    int k = 0;
    while (k + 1 < variation->count && variation->times[k + 1] <= time) k++;
    if (k + 1 == variation->count || time <= variation->times[k]) return (Mix){values[k], values[k], 0, true};
    return (Mix){values[k], values[k + 1],
                 (time - variation->times[k]) / (variation->times[k + 1] - variation->times[k]), true};
}

static double mixed(Mix mix, double first, double second) {
    return first + mix.share * (mix.is_difference ? second - first : second);
}

static int64_t decimal_places(const char *text) {
    DecimalShape shape = {0};
    (void)parse_decimal(text, &shape, &(Error){0});
    return (int64_t)strlen(text) + (shape.magnitude < 0 ? -shape.magnitude : 0);
}

static char *mixed_decimal(Mix mix, bool is_whole) {
    const int64_t first_places = decimal_places(mix.first), second_places = decimal_places(mix.second);
    const int places = 17 + (int)(first_places > second_places ? first_places : second_places);
    mpfr_t first, second;
    mpfr_inits2(4L * places + 128, first, second, (mpfr_ptr)NULL);
    mpfr_set_str(first, mix.first, 10, MPFR_RNDN);
    mpfr_set_str(second, mix.second, 10, MPFR_RNDN);
    if (mix.is_difference) mpfr_sub(second, second, first, MPFR_RNDN);
    mpfr_mul_d(second, second, mix.share, MPFR_RNDN);
    mpfr_add(first, first, second, MPFR_RNDN);
    char *text = format_fixed(first, is_whole ? 0 : places);
    mpfr_clears(first, second, (mpfr_ptr)NULL);
    return text;
}

/* A zoom moves by factors. */
static char *value_at(const Variation *variation, double time) {
    const Mix mix = mix_at(variation, time);
    const OptionKind kind = varied(variation)->kind;
    if (mix.share == 0) return strdup(mix.first);
    if (kind == KIND_ZOOM)
        return strdup(
            format_power_of_two(mixed(mix, decimal_log2(mix.first), decimal_log2(mix.second)), 12).text);
    if (kind != KIND_COMPLEX) return mixed_decimal(mix, kind == KIND_INTEGER || kind == KIND_COUNT);
    Complex first = {0}, second = {0};
    (void)(parse_complex(mix.first, INFINITY, &first.re, &first.im, &(Error){0}) &&
           parse_complex(mix.second, INFINITY, &second.re, &second.im, &(Error){0}));
    const double im = mixed(mix, first.im, second.im);
    char *text;
    return asprintf(&text, "%s%c%si", format_real(mixed(mix, first.re, second.re)).text, im < 0 ? '-' : '+',
                    format_real(fabs(im)).text) < 0
               ? NULL
               : text;
}

bool variation_apply(const Variation *variation, double time, Scene *scene, Error *error) {
    char *value = value_at(variation, time);
    const bool ok = !value                 ? fail_memory(error, "a variation")
                    : variation->parameter ? scene_set_parameter(scene, variation->parameter, value, error)
                    : variation->key       ? option_check(variation->key, value, error) &&
                                           scene_amend_item(scene, variation->setting, variation->item,
                                                            variation->key->name, value, error)
                                     : scene_set(scene, variation->setting, value, error);
    free(value);
    return ok;
}
