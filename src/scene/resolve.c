#include "scene/resolve.h"

#include "base/text/number.h"
#include "expression/expression.h"
#include "formula/compile.h"
#include "formula/operations.h"
#include "formula/typed/names.h"
#include "formula/typed/reading.h"
#include "formula/typed/study.h"
#include "scene/method.h"

#include <stdio.h>
#include <stdlib.h>

static const char *given_or(const Scene *scene, const Option *setting, const char *otherwise) {
    const char *text = scene_given(scene, setting, 0);
    return text ? text : otherwise;
}

/* The set of a step of the second power lies to the left of 0. Others lie round it. */
static bool starts_with_square(const Scene *scene) {
    const char *first = given_or(scene, SETTING(FORMULA), "power");
    int64_t power = 2;
    (void)parse_whole(given_or(scene, SETTING(POWER), "2"), 2, HIGHEST_POWER, &power, &(Error){0});
    Formula formula;
    const bool is_square =
        formula_compile(&(FormulaSource){{&first, 1}, (int)power, .is_julia = true}, &formula, &(Error){0}) &&
        !formula.typed && formula_power(&formula) == 2;
    formula_clear(&formula);
    return is_square;
}

/* What the name of the first step asks for, or NULL. Its view is that of its own form and power. */
static const char *named_default(const Scene *scene, const Option *setting) {
    const TypedName *name = typed_name_of(given_or(scene, SETTING(FORMULA), ""));
    if (!name) return NULL;
    const bool is_own_form =
        !scene_given(scene, SETTING(JULIA_RE), 0) && !scene_given(scene, SETTING(JULIA_IM), 0);
    switch (setting - SETTINGS) {
    case SETTING_POWER: return name->power;
    case SETTING_START: return name->start;
    case SETTING_CONVERGE: return name->converge;
    case SETTING_ESCAPE_RADIUS: return name->escape_radius;
    case SETTING_RE: return is_own_form ? name->re : NULL;
    case SETTING_ZOOM: return is_own_form ? name->zoom : NULL;
    default: return NULL;
    }
}

/* Additions follow the list's own items, and are no list themselves. */
static const char *list_text(const Scene *scene, const Preset *preset, const Option *list, size_t k) {
    if (setting_added_to(list) != list) return NULL;
    const Option *additions = list == SETTING(TRAP)    ? SETTING(ADD_TRAP)
                              : list == SETTING(LAYER) ? SETTING(ADD_LAYER)
                                                       : NULL;
    const char *own = scene_or_preset_text(scene, preset, list, k);
    if (own || !additions) return own;
    size_t count = 0;
    while (scene_or_preset_text(scene, preset, list, count)) count++;
    return scene_given(scene, additions, k - count);
}

static bool is_julia(const Scene *scene, const Preset *preset) {
    return scene_or_preset_text(scene, preset, SETTING(JULIA_RE), 0) ||
           scene_given(scene, SETTING(JULIA_IM), 0) || scene_lacks_c(scene);
}

/* Some defaults depend on other settings. */
static const char *default_text(const Scene *scene, const Preset *preset, const Option *setting) {
    if (named_default(scene, setting)) return named_default(scene, setting);
    switch (setting - SETTINGS) {
    case SETTING_JULIA_RE:
    case SETTING_JULIA_IM: return is_julia(scene, preset) ? "0" : NULL;
    case SETTING_RE: return !is_julia(scene, preset) && starts_with_square(scene) ? "-0.5" : "0";
    case SETTING_PRESET: return preset->name;
    case SETTING_ADAPTIVE:
        return scene_or_preset_text(scene, preset, SETTING(SAMPLES), 0) ||
                       scene_edition(scene) == FIRST_EDITION
                   ? "false"
                   : "true";
    default: return setting->initial;
    }
}

const char *scene_effective_text(const Scene *scene, const Preset *preset, const Option *setting, size_t k) {
    if (setting->kind == KIND_LIST) return list_text(scene, preset, setting, k);
    if (scene_or_preset_text(scene, preset, setting, 0))
        return scene_or_preset_text(scene, preset, setting, k);
    return k ? NULL : default_text(scene, preset, setting);
}

static bool apply(const Option *setting, const char *text, Settings *settings, Error *error) {
    if (setting->kind != KIND_LIST) return option_parse(setting, text, settings, error);
    TextList *list = (TextList *)((char *)settings + setting->offset);
    const char **grown = realloc(list->items, (list->count + 1) * sizeof *grown);
    if (!grown) return fail_memory(error, "a setting");
    list->items = grown;
    list->items[list->count++] = text;
    return true;
}

/* ImageMagick's form of a geometry. */
static bool parse_crop(const char *text, Rect *crop, Error *error) {
    char copy[96], *rest = copy;
    (void)snprintf(copy, sizeof copy, "%s", text);
    const char *size = split_next(&rest, '+'), *left = split_next(&rest, '+');
    if (!rest) return reject(error, "%s is not a part such as 800x600+100+50", quoted(text).text);
    Settings part;
    int64_t x, y;
    if (!option_parse(SETTING(SIZE), size, &part, error) || !parse_whole(left, 0, INT32_MAX / 2, &x, error) ||
        !parse_whole(rest, 0, INT32_MAX / 2, &y, error))
        return false;
    *crop = (Rect){(int)x, (int)y, part.size.width, part.size.height};
    return true;
}

static bool settle_crop(Settings *settings, Error *error) {
    const Size size = settings->size;
    Rect *crop = &settings->crop;
    *crop = (Rect){0, 0, size.width, size.height};
    if (!settings->crop_text) return true;
    return parse_crop(settings->crop_text, crop, error) &&
           ((crop->x + crop->width <= size.width && crop->y + crop->height <= size.height) ||
            reject(error, "%s reaches past the picture of %dx%d; --crop none gives the whole",
                   quoted(settings->crop_text).text, size.width, size.height));
}

static bool settle_morphs(Settings *settings, Error *error) {
    /* A morph magnifies what lies close round its point. */
    static const double TOLERANCE_SHARE = 1e-3;
    if (!settings->morph_texts.count) return true;
    settings->tolerance *= TOLERANCE_SHARE, settings->method_tolerance *= TOLERANCE_SHARE;
    return settings_allow_morphs(settings, error) &&
           morph_chain_parse(settings->morph_texts, formula_power(&settings->formula), &settings->morphs,
                             error);
}

bool settings_allow_morphs(const Settings *settings, Error *error) {
    if (settings->julia_re) return reject(error, "a Julia set has no minibrots to morph it");
    return (formula_is_multibrot(&settings->formula) && settings_stretch(settings).factor == 1) ||
           reject(error, "morphs can be stacked only in z^P + c, with no stretch");
}

bool scene_resolve(const Scene *scene, Settings *settings, Error *error) {
    const int edition = scene_edition(scene);
    *settings = (Settings){.edition = edition,
                           .palette_blend = 0.5,
                           .lines = edition < PRESENT_EDITION ? LINES_IN_PIXELS : LINES_OF_PICTURE};
    const Preset *preset;
    if (!scene_check_gaps(scene, error) || !scene_preset(scene, &preset, error)) return false;
    EACH_SETTING(setting) {
        for (size_t k = 0; scene_effective_text(scene, preset, setting, k); k++)
            if (!apply(setting, scene_effective_text(scene, preset, setting, k), settings, error))
                return false;
    }
    settings_settle_method(settings);
    if (!settle_crop(settings, error)) return fail_within(error, "crop");
    const FormulaSource source = settings_formula_source(settings);
    if (!formula_compile(&source, &settings->formula, error)) return false;
    if (!settle_morphs(settings, error)) return fail_within(error, "morph");
    /* An orbit that has passed a smaller radius could still come back. */
    const double least_radius = settings->formula.typed ? 0
                                : settings->julia_re
                                    ? 2
                                    : exp2(1.0 / (formula_least_power(&settings->formula) - 1));
    return settings->escape_radius >= least_radius ||
           reject(error, "escape-radius: %s is not between %.6g and 1e12",
                  format_real(settings->escape_radius).text, least_radius);
}

bool settings_want_convergence(const Settings *settings) {
    Complex constant = {0, 0};
    if (settings->julia_re) {
        (void)parse_real(settings->julia_re, -INFINITY, INFINITY, &constant.re, &(Error){0});
        (void)parse_real(settings->julia_im, -INFINITY, INFINITY, &constant.im, &(Error){0});
    }
    return settings->formula.typed && orbits_mostly_settle(settings->formula.typed, settings->formula.phases,
                                                           settings->julia_re ? &constant : NULL);
}

void settings_clear(Settings *settings) {
    formula_clear(&settings->formula);
    free(settings->steps.items);
    free(settings->morph_texts.items);
    free(settings->traps.items);
    free(settings->layers.items);
    free(settings->parameters.items);
    free(settings->variations.items);
    free(settings->captions.items);
    *settings = (Settings){0};
}
