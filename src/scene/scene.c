#include "scene/scene.h"

#include "base/number.h"
#include "scene/presets.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ENTRIES = 2000 };

typedef struct {
    const Option *setting;
    char *text;
    int source;
} Entry;

struct hadal_scene {
    Entry *entries; /* in the order given; only a list has more than one */
    size_t count;
    int source;
    const char *source_name;
    StringBuilder warnings;
};

hadal_scene *hadal_scene_new(void) { return calloc(1, sizeof(Scene)); }

void hadal_scene_free(hadal_scene *scene) {
    if (!scene) return;
    for (size_t k = 0; k < scene->count; k++) free(scene->entries[k].text);
    free(scene->entries);
    free(scene->warnings.text);
    free(scene);
}

void scene_begin_source(Scene *scene, const char *name) {
    scene->source++;
    scene->source_name = name;
}

void scene_warn(Scene *scene, const char *format, ...) {
    char warning[300];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning, sizeof warning, format, arguments);
    va_end(arguments);
    builder_add(&scene->warnings, "%s: %s\n", scene->source_name ? scene->source_name : "the scene", warning);
}

const char *scene_warnings(const Scene *scene) { return scene->warnings.text; }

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

bool hadal_scene_set(hadal_scene *scene, const char *name, const char *value, hadal_error *error) {
    int row;
    if (!choose_name(setting_options(), "setting", name, &row, error)) return false;
    const Option *setting = option_at(setting_options(), (size_t)row);
    if (scene->count == MOST_ENTRIES)
        return reject(error, "a scene has at most %d settings, traps, layers and variations in all",
                      MOST_ENTRIES);
    Entry *grown = realloc(scene->entries, (scene->count + 1) * sizeof *grown);
    if (!grown) return fail_memory(error, "a setting");
    scene->entries = grown;
    char *text = strdup(value);
    if (!text) return fail_memory(error, "a setting");
    const char *trimmed = trim(text);
    memmove(text, trimmed, strlen(trimmed) + 1);
    if (!option_check(setting, text, error)) {
        free(text);
        return fail_within(error, "%s", setting->name);
    }
    drop_entries(scene, is_outdated_by, setting);
    scene->entries[scene->count++] = (Entry){setting, text, scene->source};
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
    int64_t power = 2;
    (void)parse_whole(given_or(scene, "power", "2"), 2, MAX_POWER, &power, &(Error){0});
    return is_julia || power > 2 ? "0" : "-0.5";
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
    return true;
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
    free(settings->traps.items);
    free(settings->layers.items);
    free(settings->variations.items);
    *settings = (Settings){0};
}
