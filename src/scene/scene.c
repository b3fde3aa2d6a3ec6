#include "scene/scene.h"

#include "base/text/number.h"
#include "formula/operations.h"
#include "scene/presets.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ENTRIES = 2000 };

typedef struct {
    const Option *setting;
    char *text;
    int source;
    bool is_bound_to_look;
} Entry;

struct hadal_scene {
    Entry *entries; /* in the order given; only a list has more than one */
    size_t count;
    int source;
    const char *source_name;
    StringBuilder warnings, side_files;
    bool has_new_reading;
};

hadal_scene *hadal_scene_new(void) { return calloc(1, sizeof(Scene)); }

void hadal_scene_free(hadal_scene *scene) {
    if (!scene) return;
    for (size_t k = 0; k < scene->count; k++) free(scene->entries[k].text);
    free(scene->entries);
    free(scene->warnings.text);
    free(scene->side_files.text);
    free(scene);
}

void scene_begin_source(Scene *scene, const char *name) {
    scene->source++;
    scene->source_name = name;
}

void scene_warn(Scene *scene, const char *format, ...) {
    char warning[600];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning, sizeof warning, format, arguments);
    va_end(arguments);
    builder_add(&scene->warnings, "%s: %s\n", scene->source_name ? scene->source_name : "the scene", warning);
}

const char *scene_warnings(const Scene *scene) { return scene->warnings.text; }

void scene_note_side_file(Scene *scene, const char *path) { builder_add(&scene->side_files, "%s\n", path); }
const char *scene_side_files(const Scene *scene) { return scene->side_files.text; }

void scene_take_warnings(Scene *scene, const Scene *from) {
    if (from->warnings.text) builder_add(&scene->warnings, "%s", from->warnings.text);
}

bool scene_copy(const Scene *scene, Scene **copy, Error *error) {
    *copy = hadal_scene_new();
    bool ok = *copy || fail_memory(error, "a scene");
    for (size_t k = 0; ok && k < scene->count; k++)
        ok = hadal_scene_set(*copy, scene->entries[k].setting->name, scene->entries[k].text, error);
    return ok;
}

static const char ADDITION[] = "add-";

static bool is_addition(const Option *setting) {
    return strncmp(setting->name, ADDITION, strlen(ADDITION)) == 0;
}

/* The setting that adds to this one, as add-layer does to layer, or NULL. */
static const Option *addition_to(const Option *setting) {
    return strcmp(setting->name, "trap") == 0    ? setting_named("add-trap")
           : strcmp(setting->name, "layer") == 0 ? setting_named("add-layer")
                                                 : NULL;
}

static bool is_outdated_by(const Scene *scene, const Entry *entry, const Option *setting) {
    const char *rival = strcmp(setting->name, "frames") == 0    ? "seconds"
                        : strcmp(setting->name, "seconds") == 0 ? "frames"
                                                                : "";
    if (strcmp(entry->setting->name, rival) == 0) return true;
    if (entry->setting == setting && setting->kind != KIND_LIST) return true;
    if (entry->source == scene->source || is_addition(setting)) return false;
    if (entry->is_bound_to_look &&
        (strcmp(setting->name, "preset") == 0 || strcmp(setting->name, "layer") == 0))
        return true;
    if (strcmp(setting->name, "samples") == 0 && strcmp(entry->setting->name, "adaptive") == 0) return true;
    return entry->setting == setting || entry->setting == addition_to(setting) ||
           (strcmp(setting->name, "preset") == 0 && setting_section(entry->setting) == SECTION_LOOK);
}

static bool is_of(const Scene *scene, const Entry *entry, const Option *setting) {
    (void)scene;
    return entry->setting == setting;
}

static void drop_entries(Scene *scene, bool (*goes)(const Scene *, const Entry *, const Option *),
                         const Option *setting) {
    size_t kept = 0;
    for (size_t k = 0; k < scene->count; k++) {
        const Entry entry = scene->entries[k];
        if (!goes(scene, &entry, setting))
            scene->entries[kept++] = entry;
        else
            free(entry.text); /* NOLINT(clang-analyzer-unix.Malloc): it cannot see that the entry is gone */
    }
    scene->count = kept;
}

static bool make_room(Scene *scene, Error *error) {
    if (scene->count == MOST_ENTRIES)
        return reject(error, "a scene has at most %d settings, traps, layers and variations in all",
                      MOST_ENTRIES);
    Entry *grown = realloc(scene->entries, (scene->count + 1) * sizeof *grown);
    if (grown) scene->entries = grown;
    return grown || fail_memory(error, "a setting");
}

/* It outdates nothing. */
static bool append(Scene *scene, const Option *setting, const char *text, Error *error) {
    if (!make_room(scene, error)) return false;
    scene->entries[scene->count] = (Entry){setting, strdup(text), scene->source, false};
    return scene->entries[scene->count].text ? ++scene->count : fail_memory(error, "a setting");
}

static void give_back_to_preset(Scene *scene);

bool hadal_scene_set(hadal_scene *scene, const char *name, const char *value, hadal_error *error) {
    int row;
    if (!choose_name(setting_options(), "setting", name, &row, error)) return false;
    const Option *setting = option_at(setting_options(), (size_t)row);
    if (!make_room(scene, error)) return false;
    char *typed = strdup(value), *text = typed ? option_respell(setting, trim(typed)) : NULL;
    free(typed);
    if (!text) return fail_memory(error, "a setting");
    if (!option_check(setting, text, error) ||
        (setting == setting_named("formula") && !step_parse(text, 2, &(Step){0}, error))) {
        free(text);
        return fail_within(error, "%s", setting->name);
    }
    if (setting == setting_named("trap")) give_back_to_preset(scene);
    drop_entries(scene, is_outdated_by, setting);
    scene->entries[scene->count++] = (Entry){setting, text, scene->source, false};
    return true;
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

const char *scene_given(const Scene *scene, const Option *setting, size_t k) {
    for (const Entry *entry = scene->entries; entry && entry < scene->entries + scene->count; entry++)
        if (entry->setting == setting && k-- == 0) return entry->text;
    return NULL;
}

bool scene_source_gives(const Scene *scene, const Option *setting) {
    for (size_t k = 0; k < scene->count; k++)
        if (scene->entries[k].setting == setting && scene->entries[k].source == scene->source) return true;
    return false;
}

void scene_bind_to_look(Scene *scene, const Option *setting) {
    for (size_t k = 0; k < scene->count; k++)
        scene->entries[k].is_bound_to_look |= scene->entries[k].setting == setting;
}

void scene_note_new_reading(Scene *scene) { scene->has_new_reading = true; }
bool scene_has_new_reading(const Scene *scene) { return scene->has_new_reading; }

bool scene_has_place(const Scene *scene) {
    return scene_given(scene, setting_named("re"), 0) || scene_given(scene, setting_named("im"), 0) ||
           scene_given(scene, setting_named("zoom"), 0);
}

bool scene_has_earlier_look(const Scene *scene) {
    bool has_look = false;
    for (size_t k = 0; k < scene->count; k++) {
        if (setting_section(scene->entries[k].setting) != SECTION_LOOK) continue;
        if (scene->entries[k].source == scene->source) return false;
        has_look = true;
    }
    return has_look;
}

static const char *given_text(const Scene *scene, const char *name) {
    return scene_given(scene, setting_named(name), 0);
}

static const char *given_or(const Scene *scene, const char *name, const char *otherwise) {
    const char *text = given_text(scene, name);
    return text ? text : otherwise;
}

static const char *preset_text(const Preset *preset, const char *name, size_t k) {
    for (const PresetLine *line = preset->lines; line->name; line++)
        if (strcmp(line->name, name) == 0 && k-- == 0) return line->text;
    return NULL;
}

bool scene_is_of_first_edition(const Scene *scene) {
    int64_t edition = PRESENT_EDITION;
    (void)parse_whole(given_or(scene, "edition", "2"), FIRST_EDITION, PRESENT_EDITION, &edition, &(Error){0});
    return edition == FIRST_EDITION;
}

bool scene_use_first_edition(Scene *scene, Error *error) {
    return hadal_scene_set(scene, "edition", "1", error);
}

static bool gives_cell_trap(const Scene *scene) {
    const char *spec;
    for (size_t k = 0; (spec = scene_given(scene, setting_named("trap"), k)); k++)
        if (item_has(spec, "unit", "cell")) return true;
    return false;
}

static bool choose_preset(const Scene *scene, const Preset **preset, Error *error) {
    const bool has_traps = given_text(scene, "trap");
    /* Traps with no look to show them would be invisible. */
    const char *name =
        given_or(scene, "preset", has_traps ? PRESET_FOR_TRAPS : setting_named("preset")->initial);
    if (!preset_find(name, scene_is_of_first_edition(scene), preset, error)) return false;
    if (!has_traps || !preset_text(*preset, "trap", 0)) return true;
    /* Traps that take the place of a preset's own get the layers that were made for their unit. */
    const bool in_plane = !gives_cell_trap(scene);
    if (!in_plane || scene_is_of_first_edition(scene) || strcmp((*preset)->name, PRESET_FOR_TRAPS) != 0)
        return preset_find(name, in_plane, preset, error);
    *preset = preset_for_plane_traps();
    return true;
}

/* A preset's layers for its second trap go with that trap. */
static const char *preset_layer(const Scene *scene, const Preset *preset, size_t k) {
    const Option *traps = setting_named("trap");
    const bool has_one_trap = scene_given(scene, traps, 0) && !scene_given(scene, traps, 1);
    const char *spec;
    for (size_t line = 0; (spec = preset_text(preset, "layer", line)); line++)
        if (!(has_one_trap && item_has(spec, "trap", "1")) && k-- == 0) return spec;
    return NULL;
}

/* Whether the scene gives just what the preset would, and an earlier source gave it. */
static bool repeats_preset(const Scene *scene, const Preset *preset, const Option *setting) {
    if (!scene_given(scene, setting, 0) || scene_source_gives(scene, setting)) return false;
    for (size_t k = 0;; k++) {
        const char *given = scene_given(scene, setting, k),
                   *own = setting->kind == KIND_LIST ? preset_layer(scene, preset, k)
                                                     : preset_text(preset, setting->name, k);
        if (!own && !k) own = setting->initial;
        if (!given || !own || !same_items(given, own)) return !given && !own;
    }
}

/* A picture spells out its preset. New traps must find the scene as it was before that, or no layer would
 * show them. */
static void give_back_to_preset(Scene *scene) {
    static const char *const parts[] = {"palette", "interior", "layer", "preset"};
    const Preset *preset;
    if (scene_source_gives(scene, setting_named("trap")) || !choose_preset(scene, &preset, &(Error){0}) ||
        !repeats_preset(scene, preset, setting_named("layer")))
        return;
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        if (repeats_preset(scene, preset, setting_named(parts[k])))
            drop_entries(scene, is_of, setting_named(parts[k]));
    scene->has_new_reading = true;
}

static const char *named_text(const Scene *scene, const Preset *preset, const Option *setting, size_t k) {
    if (scene_given(scene, setting, 0)) return scene_given(scene, setting, k);
    return strcmp(setting->name, "layer") == 0 ? preset_layer(scene, preset, k)
                                               : preset_text(preset, setting->name, k);
}

static const char *list_text(const Scene *scene, const Preset *preset, const Option *list, size_t k) {
    if (is_addition(list)) return NULL;
    if (named_text(scene, preset, list, k) || !addition_to(list)) return named_text(scene, preset, list, k);
    size_t count = 0;
    while (named_text(scene, preset, list, count)) count++;
    return scene_given(scene, addition_to(list), k - count);
}

int scene_first_power(const Scene *scene) {
    int64_t power = 2;
    Step step;
    (void)parse_whole(given_or(scene, "power", "2"), 2, MAX_POWER, &power, &(Error){0});
    return step_parse(given_or(scene, "formula", "power"), (int)power, &step, &(Error){0}) ? step.power : 2;
}

bool scene_set_stretch(Scene *scene, Stretch stretch, Error *error) {
    return (stretch.factor == 1 && !given_text(scene, "stretch")) ||
           (hadal_scene_set(scene, "stretch", format_real(stretch.factor).text, error) &&
            hadal_scene_set(scene, "stretch-angle",
                            format_real(stretch.factor == 1 ? 0 : stretch.degrees).text, error));
}

bool scene_unfold(Scene *scene, Error *error) {
    return !given_text(scene, "formula") || (drop_entries(scene, is_of, setting_named("formula")),
                                             hadal_scene_set(scene, "formula", "mandelbrot", error));
}

bool scene_set_formula(Scene *scene, const Formula *formula, Error *error) {
    const int power = formula_power(formula);
    const bool is_named = !formula_is_multibrot(formula) || given_text(scene, "formula");
    drop_entries(scene, is_of, setting_named("formula"));
    bool ok = hadal_scene_set(scene, "power", format_real(power).text, error);
    for (int k = 0; ok && is_named && k < formula->phases; k++)
        ok = hadal_scene_set(scene, "formula", step_text(&formula->steps[k], power).text, error);
    return ok;
}

/* The k-th value of a setting, from the scene, or else its preset, or else the defaults. */
static const char *effective_text(const Scene *scene, const Preset *preset, const Option *setting, size_t k) {
    if (setting->kind == KIND_LIST) return list_text(scene, preset, setting, k);
    if (named_text(scene, preset, setting, 0)) return named_text(scene, preset, setting, k);
    if (k) return NULL;
    const bool is_julia =
        given_text(scene, "julia-re") || given_text(scene, "julia-im") || preset_text(preset, "julia-re", 0);
    if (strncmp(setting->name, "julia-", 6) == 0) return is_julia ? "0" : NULL;
    if (strcmp(setting->name, "preset") == 0) return preset->name;
    if (strcmp(setting->name, "adaptive") == 0)
        return named_text(scene, preset, setting_named("samples"), 0) || scene_is_of_first_edition(scene)
                   ? "false"
                   : "true";
    if (strcmp(setting->name, "re") != 0) return setting->initial;
    return is_julia || scene_first_power(scene) > 2 ? "0" : "-0.5";
}

bool scene_resolve(const Scene *scene, Settings *settings, Error *error) {
    *settings = (Settings){0};
    const Preset *preset;
    if (!choose_preset(scene, &preset, error)) return false;
    for (size_t row = 0; row < setting_options().count; row++) {
        const Option *setting = option_at(setting_options(), row);
        for (size_t k = 0; effective_text(scene, preset, setting, k); k++)
            if (!apply(setting, effective_text(scene, preset, setting, k), settings, error)) return false;
    }
    if (!formula_parse(settings->steps.items, settings->steps.count, settings->power, &settings->formula,
                       error))
        return fail_within(error, "formula");
    /* An orbit that has passed a smaller radius could still come back. */
    const double least_radius =
        settings->julia_re ? 2 : exp2(1.0 / (formula_least_power(&settings->formula) - 1));
    return settings->escape_radius >= least_radius ||
           reject(error, "escape-radius: %s is not between %.6g and 1e12",
                  format_real(settings->escape_radius).text, least_radius);
}

static bool spell_out(const Scene *scene, Section last, bool with_defaults, Scene **spelt, Error *error) {
    *spelt = hadal_scene_new();
    if (!*spelt) return fail_memory(error, "a scene");
    const Preset *preset;
    if (!choose_preset(scene, &preset, error)) return false;
    for (size_t row = 0; row < setting_options().count; row++) {
        const Option *setting = option_at(setting_options(), row);
        const bool is_wanted =
            setting_section(setting) <= last &&
            (with_defaults || setting->kind == KIND_LIST || named_text(scene, preset, setting, 0));
        for (size_t k = 0; is_wanted && effective_text(scene, preset, setting, k); k++)
            if (!hadal_scene_set(*spelt, setting->name, effective_text(scene, preset, setting, k), error))
                return false;
    }
    return true;
}

bool scene_freeze(const Scene *scene, Section last, Scene **frozen, Error *error) {
    return spell_out(scene, last, true, frozen, error);
}

bool scene_expand(const Scene *scene, Scene **expanded, Error *error) {
    return spell_out(scene, SECTION_MACHINE, false, expanded, error);
}

bool scene_clear_interior(Scene *scene, bool (*paints_inside)(const char *layer), Error *error) {
    const Option *layers = setting_named("layer");
    const Preset *preset;
    if (scene_source_gives(scene, layers)) return true;
    if (!choose_preset(scene, &preset, error)) return false;
    bool ok = true, has_any = false;
    const char *spec;
    for (size_t k = 0; (spec = named_text(scene, preset, layers, k)); k++)
        has_any = has_any || paints_inside(spec);
    if (!has_any) return true;
    for (size_t k = 0, is_spelt = scene_given(scene, layers, 0) != NULL;
         ok && !is_spelt && (spec = preset_layer(scene, preset, k)); k++)
        ok = append(scene, layers, spec, error);
    for (size_t k = 0; ok && (spec = scene_given(scene, layers, k)); k++)
        ok = !paints_inside(spec) || scene_amend_item(scene, layers, k, "on", "outside", error);
    scene->has_new_reading = true;
    return ok;
}

void scene_drop(Scene *scene, const Option *setting) {
    scene_begin_source(scene, NULL);
    drop_entries(scene, is_of, setting);
}

void scene_drop_section(Scene *scene, Section section) {
    for (size_t row = 0; row < setting_options().count; row++)
        if (setting_section(option_at(setting_options(), row)) == section)
            scene_drop(scene, option_at(setting_options(), row));
}

bool scene_amend_item(Scene *scene, const Option *list, size_t item, const char *key, const char *value,
                      Error *error) {
    for (Entry *entry = scene->entries; entry && entry < scene->entries + scene->count; entry++) {
        if (entry->setting != list || item-- != 0) continue;
        char *amended;
        if (asprintf(&amended, "%s,%s=%s", entry->text, key, value) < 0)
            return fail_memory(error, "a setting");
        free(entry->text);
        entry->text = amended;
    }
    return true;
}

void settings_clear(Settings *settings) {
    free(settings->steps.items);
    free(settings->traps.items);
    free(settings->layers.items);
    free(settings->variations.items);
    *settings = (Settings){0};
}
