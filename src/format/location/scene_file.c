#include "format/location/scene_file.h"

#include "base/files/path.h"
#include "base/text/number.h"
#include "color/layers/layer.h"
#include "color/sources/registry.h"
#include "format/location/recipe.h"
#include "format/palette/keys.h"
#include "format/palette/stops.h"
#include "format/picture/image_file.h"
#include "format/text/toml.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* A list whose items may be written as tables: one key names the kind of item, and the others are its
 * options. */
typedef struct {
    const char *name, *head_key;
    Names (*heads)(void);
    Names (*options)(void);
} ListKind;

static const ListKind LISTS[] = {{"trap", "shape", trap_shapes, trap_options},
                                 {"layer", "source", source_names, layer_options},
                                 {"add-trap", "shape", trap_shapes, trap_options},
                                 {"add-layer", "source", source_names, layer_options}};

typedef struct {
    Scene *scene;
    const char *path;
    const ListKind *list; /* of the item being gathered, or NULL */
    int table;
    const char *head;
    StringBuilder tail; /* ",key=value" for each option so far */
    SettingSet settings_seen;
    int64_t format; /* 0 if it does not say */
} Reading;

static bool finish_item(Reading *reading, Error *error) {
    const ListKind *list = reading->list;
    if (!list) return true;
    if (!reading->head) return reject(error, "the %s before this has no %s", list->name, list->head_key);
    char *tail, *spec = NULL;
    if (!builder_finish(&reading->tail, &tail, error)) return false;
    const bool ok = asprintf(&spec, "%s%s", reading->head, tail) < 0
                        ? (spec = NULL, fail_memory(error, "a setting"))
                        : hadal_scene_set(reading->scene, list->name, spec, error);
    free(spec);
    free(tail);
    reading->list = NULL;
    reading->head = NULL;
    return ok;
}

static bool add_anchored(const void *scene_path, const char *name, StringBuilder *builder, Error *error) {
    (void)error;
    const char *path = scene_path;
    builder_add(builder, "%.*s%s", path_is_absolute(name) ? 0 : (int)(path_name(path) - path), path, name);
    return true;
}

/* The value to store, to be freed: a relative file name gets the scene's folder before it. */
static char *anchored(const Reading *reading, const char *key, const char *text) {
    const bool names_file = same_letters(key, "file") ? !is_inline_image(text)
                            : same_letters(key, "palette") || same_letters(key, "second-palette")
                                ? names_palette_file(text) && !same_letters(text, "none")
                                : (same_letters(key, "font") || same_letters(key, "audio")) && *text &&
                                      !same_letters(text, "none");
    char *value = NULL;
    StringBuilder builder = {0};
    if (same_letters(key, "vary"))
        return rewrite_palette_files(text, add_anchored, reading->path, &value, &(Error){0}) ? value : NULL;
    (void)add_anchored(names_file ? reading->path : "", text, &builder, NULL);
    return builder_finish(&builder, &value, &(Error){0}) ? value : NULL;
}

static bool add_to_item(Reading *reading, const char *key, const char *text, Error *error) {
    const ListKind *list = reading->list;
    int row;
    if (same_letters(key, list->head_key)) {
        if (!choose_name(list->heads(), list->head_key, text, &row, error)) return false;
        reading->head = name_at(list->heads(), (size_t)row);
        return true;
    }
    if (!choose_key(list->options(), "key", key, &row, error)) return false;
    if (!option_check(option_at(list->options(), (size_t)row), text, error))
        return fail_within(error, "%s", key);
    char *value = anchored(reading, key, text);
    if (!value) return fail_memory(error, "a setting");
    add_item_key(&reading->tail, name_at(list->options(), (size_t)row), value);
    free(value);
    return true;
}

/* An item written as on the command line. */
static bool read_spec(Reading *reading, const char *spec, Error *error) {
    char *copy = strdup(spec), *rest = copy;
    if (!copy) return fail_memory(error, "a setting");
    bool ok = add_to_item(reading, reading->list->head_key, next_item(&rest), error);
    for (char *value; ok && (value = next_item(&rest));) {
        const char *key = trim(split_next(&value, '='));
        ok = add_to_item(reading, key, value ? trim(value) : "true", error);
    }
    free(copy);
    return ok && finish_item(reading, error);
}

static bool read_format(const char *text, int64_t *format, Error *error) {
    if (!parse_whole(text, 1, INT32_MAX, format, error)) return fail_within(error, "format");
    return *format <= SCENE_FORMAT ||
           reject(error, "this file is of format %s and needs a newer Hadal", text);
}

static bool read_setting(Reading *reading, const TomlValue *value, Error *error) {
    const int row = find_name(setting_options(), value->key);
    if (value->in_array && row >= 0 && SETTINGS[row].kind != KIND_LIST)
        return reject(error, "%s takes one value, not a list", quoted(value->key).text);
    if (row >= 0 && !value->in_array && reading->settings_seen >> row & 1)
        return reject(error, "%s is given twice", quoted(value->key).text);
    if (row >= 0) reading->settings_seen |= (SettingSet)1 << row;
    if (same_letters(value->key, "format")) return read_format(value->text, &reading->format, error);
    /* A file may come from anyone, and these could empty the user's cache or write to any folder. */
    if (row >= 0 &&
        setting_is_in(&SETTINGS[row],
                      SETTING_BIT(CACHE) | SETTING_BIT(CACHE_LIMIT) | SETTING_BIT(CACHE_AFTER)) &&
        !same_letters(value->text, "off"))
        return scene_warn(reading->scene, "%s is ignored in a file; give it as a flag", value->key), true;
    char *text = anchored(reading, value->key, value->text);
    const bool ok =
        text ? hadal_scene_set(reading->scene, value->key, text, error) : fail_memory(error, "a setting");
    free(text);
    return ok;
}

static bool visit(void *context, const TomlValue *value, Error *error) {
    Reading *reading = context;
    if (value->is_heading) return true;
    char outer[16];
    const char *dot = strchr(value->key, '.');
    (void)snprintf(outer, sizeof outer, "%.*s", (int)strcspn(value->key, "."), value->key);
    const int row = find_name(NAMES_OF(LISTS), outer);
    const ListKind *list = row < 0 ? NULL : &LISTS[row];
    if ((list != reading->list || value->table != reading->table || !dot) && !finish_item(reading, error))
        return false;
    if (dot && same_letters(outer, "param"))
        return scene_set_parameter(reading->scene, dot + 1, value->text, error);
    if (!list) return read_setting(reading, value, error);
    /* Earlier releases took such a file, so it is not refused. */
    if (dot && value->in_array)
        scene_warn(reading->scene, "%s takes one value, so the last of its list is used",
                   quoted(dot + 1).text);
    reading->list = list;
    reading->table = value->table;
    return dot ? add_to_item(reading, dot + 1, value->text, error) : read_spec(reading, value->text, error);
}

/* A file's look is of its own edition. A bare place leaves alone the look that an earlier file gave, and a
 * file of format 2 has always left alone an earlier file's edition. */
static bool migrate(const Reading *reading, Error *error) {
    Scene *scene = reading->scene;
    const Option *edition = SETTING(EDITION);
    if (!reading->format || scene_has_earlier_look(scene) || scene_source_gives(scene, edition) ||
        (reading->format == SECOND_EDITION && scene_given(scene, edition, 0)))
        return true;
    if (reading->format < SCENE_FORMAT) return scene_use_edition(scene, (int)reading->format, error);
    if (scene_source_gives(scene, SETTING(LAYER))) scene_remove(scene, edition);
    return true;
}

/* An earlier place's formula, start, convergence and stretch go with it. Those of a file that had no place
 * stay. */
static bool leave_earlier_place(Scene *scene, Error *error) {
    if (!scene_source_gives(scene, SETTING(RE)) && !scene_source_gives(scene, SETTING(IM))) return true;
    const Option *angle = SETTING(STRETCH_ANGLE);
    scene_leave_earlier_orbits(scene);
    return (scene_source_gives(scene, SETTING(FORMULA)) || scene_set_multibrot(scene, error)) &&
           (!scene_given(scene, angle, 0) || scene_source_gives(scene, angle) ||
            scene_set(scene, angle, "0", error)) &&
           (scene_source_gives(scene, SETTING(STRETCH)) || scene_set_stretch(scene, NO_STRETCH, error));
}

bool scene_file_read(Scene *scene, const char *text, const char *path, Error *error) {
    Reading reading = {.scene = scene, .path = path};
    const bool had_place = scene_has_place(scene);
    const bool ok = toml_read(text, visit, &reading, error) &&
                    (finish_item(&reading, error) || fail_within(error, "at the end")) &&
                    migrate(&reading, error) && (!had_place || leave_earlier_place(scene, error));
    free(reading.tail.text);
    return ok;
}

/* What TOML would take as a number or a switch needs no quotes. Coordinates keep theirs, for the sake of
 * readers that would round them to doubles. */
static void add_value(StringBuilder *builder, const Option *setting, const char *text) {
    union {
        bool on;
        int64_t whole;
        double real;
    } value;
    Error ignored;
    const bool is_count = setting->kind == KIND_INTEGER || setting->kind == KIND_COUNT;
    if (setting->kind == KIND_SWITCH && parse_switch(text, &value.on, &ignored))
        builder_add(builder, "%s", value.on ? "true" : "false");
    else if (is_count && parse_whole(text, INT64_MIN, INT64_MAX, &value.whole, &ignored))
        builder_add(builder, "%" PRId64, value.whole);
    else if (setting->kind == KIND_REAL && parse_real(text, -INFINITY, INFINITY, &value.real, &ignored))
        builder_add(builder, "%s", format_real(value.real).text);
    else
        toml_add_string(builder, text);
}

bool scene_file_text(const Scene *scene, char **text, Error *error) {
    StringBuilder builder = {0};
    builder_add(&builder, SCENE_HEADING "format = %d\n", scene_edition(scene));
    EACH_SETTING(setting) {
        if (!scene_given(scene, setting, 0) || setting_section(setting) == SECTION_MACHINE ||
            setting == SETTING(EDITION))
            continue;
        const bool is_list = setting->kind == KIND_LIST;
        builder_add(&builder, "%s = %s", setting->name, is_list ? "[\n" : "");
        for (size_t k = 0; scene_given(scene, setting, k); k++) {
            builder_add(&builder, "%s", is_list ? "    " : "");
            add_value(&builder, setting, scene_given(scene, setting, k));
            builder_add(&builder, "%s", is_list ? ",\n" : "\n");
        }
        builder_add(&builder, "%s", is_list ? "]\n" : "");
    }
    return builder_finish(&builder, text, error);
}
