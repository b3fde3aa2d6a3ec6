#include "scene/store.h"

#include "expression/expression.h"
#include "formula/typed/names.h"
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ENTRIES = 2000 };

struct hadal_scene {
    SceneEntry *entries; /* in the order given; only a list has more than one */
    size_t count;
    int source;
    const char *source_name;
    StringBuilder warnings, side_files;
    Listener listener; /* hears each warning as it is noted */
    bool has_new_reading, has_framing;
    Framing framing;
    Error gaps[SETTING_ZOOM + 1]; /* by setting; each has a status only while it is open */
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

Scene *scene_clone(const Scene *scene) {
    Scene *clone = malloc(sizeof *clone);
    if (!clone) return NULL;
    StringBuilder warnings = {0}, side_files = {0};
    if (scene->warnings.text) builder_add(&warnings, "%s", scene->warnings.text);
    if (scene->side_files.text) builder_add(&side_files, "%s", scene->side_files.text);
    *clone = *scene;
    clone->source_name = NULL, clone->warnings = warnings, clone->side_files = side_files;
    clone->entries = malloc((scene->count + 1) * sizeof *clone->entries);
    bool ok = clone->entries && !warnings.failed && !side_files.failed;
    for (clone->count = 0; ok && clone->count < scene->count; clone->count++) {
        SceneEntry *entry = &clone->entries[clone->count];
        *entry = scene->entries[clone->count];
        ok = (entry->text = strdup(entry->text));
    }
    if (ok) return clone;
    hadal_scene_free(clone);
    return NULL;
}

void scene_swap(Scene *a, Scene *b) {
    const Scene former = *a;
    *a = *b, *b = former;
}

void hadal_scene_on_warning(hadal_scene *scene, hadal_warning *warning, void *user) {
    scene->listener = (Listener){warning, user};
}

Listener scene_listener(const Scene *scene) { return scene->listener; }

void scene_begin_source(Scene *scene, const char *name) {
    scene->source++;
    scene->source_name = name;
}

const char *scene_given(const Scene *scene, const Option *setting, size_t k) {
    for (const SceneEntry *entry = scene->entries; entry && entry < scene->entries + scene->count; entry++)
        if (entry->setting == setting && k-- == 0) return entry->text;
    return NULL;
}

bool scene_source_gives(const Scene *scene, const Option *setting) {
    for (size_t k = 0; k < scene->count; k++)
        if (scene->entries[k].setting == setting && scene->entries[k].source == scene->source) return true;
    return false;
}

const SceneEntry *scene_entry(const Scene *scene, size_t k) {
    return k < scene->count ? &scene->entries[k] : NULL;
}

bool scene_formula_reads(const Scene *scene, const char *name) {
    const char *steps[MAX_PHASES];
    FormulaSource source = {{steps, 0}, .start = scene_given(scene, SETTING(START), 0)};
    while (source.steps.count < MAX_PHASES &&
           (steps[source.steps.count] = scene_given(scene, SETTING(FORMULA), source.steps.count)))
        source.steps.count++;
    return formula_source_reads(&source, name);
}

bool scene_lacks_c(const Scene *scene) {
    const char *step;
    size_t k = 0;
    for (; (step = scene_given(scene, SETTING(FORMULA), k)); k++) {
        if (typed_name_of(step)) step = typed_name_of(step)->expression;
        if (!step_is_expression(step) || text_has_name(step, "c")) return false;
    }
    const char *start = scene_given(scene, SETTING(START), 0);
    return k && !(start && text_has_name(start, "c"));
}

static void find_formula_parameters(Scene *scene) {
    for (SceneEntry *entry = scene->entries; entry && entry < scene->entries + scene->count; entry++)
        entry->is_read_by_formula =
            entry->setting == SETTING(PARAM) && scene_formula_reads(scene, entry->text);
}

static void drop_entries(Scene *scene, EntryTest *goes, const Option *setting) {
    size_t kept = 0;
    for (size_t k = 0; k < scene->count; k++) {
        const SceneEntry entry = scene->entries[k];
        if (!goes(&entry, entry.source == scene->source, setting))
            scene->entries[kept++] = entry;
        else
            free(entry.text); /* NOLINT(clang-analyzer-unix.Malloc): it cannot see that the entry is gone */
    }
    scene->count = kept;
    find_formula_parameters(scene);
}

bool scene_append(Scene *scene, const Option *setting, const char *text, EntryTest *is_outdated,
                  Error *error) {
    if (scene->count == MOST_ENTRIES)
        return reject(error, "a scene has at most %d settings, traps, layers and variations in all",
                      MOST_ENTRIES);
    SceneEntry *grown = realloc(scene->entries, (scene->count + 1) * sizeof *grown);
    if (grown) scene->entries = grown;
    char *own = grown ? strdup(text) : NULL;
    if (!own) return fail_memory(error, "a setting");
    if (is_outdated) drop_entries(scene, is_outdated, setting);
    scene->entries[scene->count++] = (SceneEntry){setting, own, scene->source, false, false};
    find_formula_parameters(scene);
    if (setting <= SETTING(ZOOM)) scene->gaps[setting - SETTINGS].status = HADAL_OK;
    if (setting == SETTING(ZOOM)) scene->has_framing = false;
    return true;
}

static bool is_of(const SceneEntry *entry, bool is_of_present_source, const Option *setting) {
    (void)is_of_present_source;
    return entry->setting == setting;
}

void scene_remove(Scene *scene, const Option *setting) { drop_entries(scene, is_of, setting); }

void scene_remove_item(Scene *scene, const Option *list, size_t item) {
    for (size_t k = 0; k < scene->count; k++) {
        if (scene->entries[k].setting != list || item-- != 0) continue;
        free(scene->entries[k].text);
        memmove(&scene->entries[k], &scene->entries[k + 1], (--scene->count - k) * sizeof *scene->entries);
        return;
    }
}

void scene_drop(Scene *scene, const Option *setting) {
    scene_begin_source(scene, NULL);
    scene_remove(scene, setting);
}

static bool is_in_section_of(const SceneEntry *entry, bool is_of_present_source, const Option *setting) {
    (void)is_of_present_source;
    return entry_section(entry) == setting_section(setting);
}

void scene_drop_section(Scene *scene, Section section) {
    const Option *first = SETTINGS;
    while (setting_section(first) != section) first++;
    scene_begin_source(scene, NULL);
    drop_entries(scene, is_in_section_of, first);
}

bool scene_amend_item(Scene *scene, const Option *list, size_t item, const char *key, const char *value,
                      Error *error) {
    for (SceneEntry *entry = scene->entries; entry && entry < scene->entries + scene->count; entry++) {
        if (entry->setting != list || item-- != 0) continue;
        char *amended;
        if (asprintf(&amended, "%s,%s=%s", entry->text, key, value) < 0)
            return fail_memory(error, "a setting");
        free(entry->text);
        entry->text = amended;
    }
    return true;
}

void scene_bind_to_look(Scene *scene, const Option *setting) {
    for (size_t k = 0; k < scene->count; k++)
        scene->entries[k].is_bound_to_look |= scene->entries[k].setting == setting;
}

void scene_keep_framing(Scene *scene, Framing framing) {
    scene->framing = framing, scene->has_framing = true;
}

const Framing *scene_framing(const Scene *scene) { return scene->has_framing ? &scene->framing : NULL; }

void scene_note_gap(Scene *scene, const Option *setting, const char *what) {
    error_set(&scene->gaps[setting - SETTINGS], HADAL_BAD_INPUT,
              "%s: its place lacks %s; add that, or give --%s",
              scene->source_name ? scene->source_name : "the scene", what, setting->name);
}

bool scene_check_gaps(const Scene *scene, Error *error) {
    for (size_t k = 0; k < COUNT_OF(scene->gaps); k++)
        if (scene->gaps[k].status != HADAL_OK) return *error = scene->gaps[k], false;
    return true;
}

static void tell_lines(Listener listener, const char *lines) {
    for (const char *line = lines; line && *line; line = strchr(line, '\n') + 1)
        listener_tell(listener, "%.*s", (int)strcspn(line, "\n"), line);
}

static void note_warnings(Scene *scene, const char *lines) {
    builder_add(&scene->warnings, "%s", lines);
    tell_lines(scene->listener, lines);
}

void scene_warn(Scene *scene, const char *format, ...) {
    char warning[600];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning, sizeof warning, format, arguments);
    va_end(arguments);
    char line[sizeof warning + 1024];
    (void)snprintf(line, sizeof line, "%.1000s: %s\n", scene->source_name ? scene->source_name : "the scene",
                   warning);
    if (!scene->warnings.text || !strstr(scene->warnings.text, line)) note_warnings(scene, line);
}

const char *scene_warnings(const Scene *scene) { return scene->warnings.text; }

void scene_tell_warnings(const Scene *scene, Listener listener) {
    tell_lines(listener, scene->warnings.text);
}

void scene_take_warnings(Scene *scene, const Scene *from) {
    if (from->warnings.text) note_warnings(scene, from->warnings.text);
}

void scene_note_side_file(Scene *scene, const char *path) { builder_add(&scene->side_files, "%s\n", path); }

const char *scene_side_files(const Scene *scene) { return scene->side_files.text; }

void scene_note_new_reading(Scene *scene) { scene->has_new_reading = true; }

bool scene_has_new_reading(const Scene *scene) { return scene->has_new_reading; }
