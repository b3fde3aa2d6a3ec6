#include "scene/scene.h"

#include "scene/presets.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Option *setting;
    char *text;
    int source;
} Entry;

struct hadal_scene {
    Entry *entries; /* in the order given; only a list has more than one */
    size_t count;
    int source;
};

hadal_scene *hadal_scene_new(void) { return calloc(1, sizeof(Scene)); }

void hadal_scene_free(hadal_scene *scene) {
    if (!scene) return;
    for (size_t k = 0; k < scene->count; k++) free(scene->entries[k].text);
    free(scene->entries);
    free(scene);
}

void scene_begin_source(Scene *scene) { scene->source++; }

static void drop_outdated(Scene *scene, const Option *setting) {
    size_t kept = 0;
    for (size_t k = 0; k < scene->count; k++) {
        const Entry entry = scene->entries[k];
        const bool is_earlier = entry.source != scene->source;
        const bool is_replaced = entry.setting == setting
                                     ? setting->kind != KIND_LIST || is_earlier
                                     : is_earlier && setting == setting_named("preset") &&
                                           setting_section(entry.setting) == SECTION_LOOK;
        if (!is_replaced)
            scene->entries[kept++] = entry;
        else
            free(entry.text);
    }
    scene->count = kept;
}

bool hadal_scene_set(hadal_scene *scene, const char *name, const char *value, hadal_error *error) {
    int row;
    if (!choose_name(setting_options(), "setting", name, &row, error)) return false;
    const Option *setting = option_at(setting_options(), (size_t)row);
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
    for (const Entry *entry = scene->entries; entry < scene->entries + scene->count; entry++)
        if (entry->setting == setting && k-- == 0) return entry->text;
    return NULL;
}

static const char *given_text(const Scene *scene, const char *name) {
    return scene_given(scene, setting_named(name), 0);
}

static bool apply_preset(const Scene *scene, Settings *settings, Error *error) {
    /* Traps with no look to show them would be invisible. */
    const bool bare_traps = given_text(scene, "trap") && !given_text(scene, "preset");
    const Preset *preset;
    if (!preset_find(bare_traps ? PRESET_FOR_TRAPS : settings->preset, &preset, error)) return false;
    for (const PresetLine *line = preset->lines; line->name; line++) {
        const Option *setting = setting_named(line->name);
        if (!given_text(scene, line->name) && !apply(setting, line->text, settings, error)) return false;
    }
    return true;
}

bool scene_resolve(const Scene *scene, Settings *settings, Error *error) {
    *settings = (Settings){0};
    if (!options_set_initial(setting_options(), settings, error)) return false;
    for (size_t k = 0; k < scene->count; k++)
        if (!apply(scene->entries[k].setting, scene->entries[k].text, settings, error)) return false;
    if (!apply_preset(scene, settings, error)) return false;

    const bool julia = settings->julia_re || settings->julia_im;
    if (julia && !settings->julia_re) settings->julia_re = "0";
    if (julia && !settings->julia_im) settings->julia_im = "0";
    if (!settings->re) settings->re = julia || settings->power > 2 ? "0" : "-0.5";
    return true;
}

void settings_clear(Settings *settings) {
    free(settings->traps.items);
    free(settings->layers.items);
    *settings = (Settings){0};
}
