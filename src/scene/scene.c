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

static void drop_outdated(Scene *scene, const Option *setting) {
    const bool is_preset = strcmp(setting->name, "preset") == 0;
    const char *rival = strcmp(setting->name, "frames") == 0    ? "seconds"
                        : strcmp(setting->name, "seconds") == 0 ? "frames"
                                                                : "";
    size_t kept = 0;
    for (size_t k = 0; k < scene->count; k++) {
        const Entry entry = scene->entries[k];
        const bool is_earlier = entry.source != scene->source;
        const bool is_replaced =
            entry.setting == setting
                ? setting->kind != KIND_LIST || is_earlier
                : is_earlier && is_preset && setting_section(entry.setting) == SECTION_LOOK;
        if (!is_replaced && strcmp(entry.setting->name, rival) != 0)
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
    drop_outdated(scene, setting);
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

static bool choose_preset(const Scene *scene, const Preset **preset, Error *error) {
    /* Traps with no look to show them would be invisible. */
    return preset_find(
        given_or(scene, "preset",
                 given_text(scene, "trap") ? PRESET_FOR_TRAPS : setting_named("preset")->initial),
        preset, error);
}

/* The k-th value of a setting, from the scene, or else its preset, or else the defaults. */
static const char *effective_text(const Scene *scene, const Preset *preset, const Option *setting, size_t k) {
    if (scene_given(scene, setting, 0)) return scene_given(scene, setting, k);
    if (preset_text(preset, setting->name, 0)) return preset_text(preset, setting->name, k);
    if (k) return NULL;
    const bool is_julia =
        given_text(scene, "julia-re") || given_text(scene, "julia-im") || preset_text(preset, "julia-re", 0);
    if (strncmp(setting->name, "julia-", 6) == 0) return is_julia ? "0" : NULL;
    if (strcmp(setting->name, "preset") == 0) return preset->name;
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

bool scene_freeze(const Scene *scene, Section last, Scene **frozen, Error *error) {
    *frozen = hadal_scene_new();
    if (!*frozen) return fail_memory(error, "a scene");
    const Preset *preset;
    if (!choose_preset(scene, &preset, error)) return false;
    for (size_t row = 0; row < setting_options().count; row++) {
        const Option *setting = option_at(setting_options(), row);
        for (size_t k = 0; setting_section(setting) <= last && effective_text(scene, preset, setting, k); k++)
            if (!hadal_scene_set(*frozen, setting->name, effective_text(scene, preset, setting, k), error))
                return false;
    }
    return true;
}

void scene_drop(Scene *scene, const Option *setting) {
    scene_begin_source(scene, NULL);
    drop_outdated(scene, setting);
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
