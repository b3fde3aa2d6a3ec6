/* The whole of a scene as text, with the files that it names taken in. */
#include "base/files/confinement.h"
#include "base/files/text_file.h"
#include "base/text/base64.h"
#include "base/text/number.h"
#include "format/location/scene_file.h"
#include "format/palette/keys.h"
#include "format/palette_file.h"
#include "format/picture/image_file.h"

#include <stdlib.h>
#include <string.h>

static bool palette_as_stops(const char *palette, int edition, char **text, Error *error) {
    Stops stops;
    return stops_read(palette, edition, &stops, error) && stops_text(&stops, text, error);
}

static bool image_as_text(const char *path, char **text, Error *error) {
    Bytes bytes;
    if (!may_read_named_file(path, error) || !read_whole_file(path, &bytes, error)) return false;
    StringBuilder builder = {0};
    builder_add(&builder, "%s", INLINE_IMAGE_PREFIX);
    base64_add(&builder, bytes.start, bytes.count);
    free(bytes.start);
    return builder_finish(&builder, text, error);
}

/* Writes the item again, with what its files hold in place of their names. */
static bool take_in_files(Scene *scene, const Option *list, const char *spec, Error *error) {
    char *copy = strdup(spec), *rest = copy, *whole = NULL;
    if (!copy) return fail_memory(error, "a setting");
    StringBuilder builder = {0};
    bool ok = true;
    for (char *value; ok && (value = next_item(&rest));) {
        const char *key = trim(split_next(&value, '='));
        char *content = NULL;
        if (value) value = trim(value);
        if (value && same_letters(key, "palette") && names_palette_file(value))
            ok = palette_as_stops(value, scene_edition(scene), &content, error);
        if (value && same_letters(key, "file") && !is_inline_image(value))
            ok = image_as_text(value, &content, error);
        if (value && builder.length)
            add_item_key(&builder, key, content ? content : value);
        else
            builder_add(&builder, "%s%s%s%s", builder.length ? "," : "", key, value ? "=" : "",
                        value ? value : "");
        free(content);
    }
    ok = builder_finish(&builder, &whole, ok ? error : &(Error){0}) && ok &&
         scene_set(scene, list, whole, error);
    free(whole);
    free(copy);
    return ok;
}

static bool add_stops(const void *scene, const char *path, StringBuilder *builder, Error *error) {
    char *text = NULL;
    const bool ok = palette_as_stops(path, scene_edition(scene), &text, error);
    if (ok) builder_add(builder, "%s", text);
    free(text);
    return ok;
}

static bool take_in_palettes(const Scene *from, Scene *to, Error *error) {
    bool ok = true;
    scene_drop(to, SETTING(VARY));
    for (size_t k = 0; ok && scene_given(from, SETTING(VARY), k); k++) {
        char *whole = NULL;
        ok = rewrite_palette_files(scene_given(from, SETTING(VARY), k), add_stops, from, &whole, error) &&
             scene_set(to, SETTING(VARY), whole, error);
        free(whole);
    }
    EACH_SETTING(setting) {
        const char *palette = setting_is_in(setting, PALETTE_SETTINGS) ? scene_given(from, setting, 0) : NULL;
        Stops stops;
        if (ok && palette && names_palette_file(palette))
            ok = stops_read(palette, scene_edition(from), &stops, error) &&
                 scene_set_stops(to, setting, &stops, error);
    }
    return ok;
}

/* Gives `to` the traps, layers and palettes of `from`, with what their files hold in place of their names. */
static bool scene_take_in_files(const Scene *from, Scene *to, Error *error) {
    EACH_SETTING(list) {
        if (setting_is_in(list, ITEM_LISTS)) scene_drop(to, list);
    }
    EACH_SETTING(list) {
        for (size_t k = 0; setting_is_in(list, ITEM_LISTS) && scene_given(from, list, k); k++)
            if (!take_in_files(to, list, scene_given(from, list, k), error)) return false;
    }
    return take_in_palettes(from, to, error);
}

bool scene_whole(const Scene *scene, Scene **whole, Error *error) {
    return scene_copy(scene, whole, error) && scene_take_in_files(scene, *whole, error);
}

bool scene_whole_text(const Scene *scene, char **text, Error *error) {
    Scene *copy;
    const bool ok = scene_whole(scene, &copy, error) && scene_file_text(copy, text, error);
    hadal_scene_free(copy);
    return ok;
}

bool scene_describe(const Scene *scene, Section last, char **text, Error *error) {
    Scene *frozen;
    const bool ok = scene_freeze(scene, last, &frozen, error) && scene_whole_text(frozen, text, error);
    hadal_scene_free(frozen);
    return ok;
}

/* Earlier releases drew every formula as these switches now ask, and their jobs say nothing of it. So a job
 * names in its heading what it does otherwise, and has no line for the switch. */
static const struct {
    const Option *setting;
    const char *otherwise, *command;
} EARLIER_WAYS[] = {{SETTING(SHARP_CREASES), ", with rounded creases", ""},
                    {SETTING(EASE_STRETCH), ", following the skew", "zoom"}};

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_switched_on(const Scene *scene, const Option *setting) {
    const char *given = scene_given(scene, setting, 0);
    bool is_on = false;
    return given && parse_switch(given, &is_on, &(Error){0}) && is_on;
}

WaysText scene_ways_text(const Scene *scene, const char *command) {
    WaysText ways = {""};
    size_t length = 0;
    for (size_t k = 0; scene_given(scene, SETTING(FORMULA), 0) && k < COUNT_OF(EARLIER_WAYS); k++)
        if (starts_with(command, EARLIER_WAYS[k].command) && !is_switched_on(scene, EARLIER_WAYS[k].setting))
            length += (size_t)snprintf(ways.text + length, sizeof ways.text - length, "%s",
                                       EARLIER_WAYS[k].otherwise);
    return ways;
}

bool scene_describe_job(const Scene *scene, Section last, const char *kind, char **description,
                        Error *error) {
    Scene *copy;
    char *text;
    bool ok = scene_copy(scene, &copy, error);
    for (size_t k = 0; ok && k < COUNT_OF(EARLIER_WAYS); k++) scene_drop(copy, EARLIER_WAYS[k].setting);
    ok = ok && scene_describe(copy, last, &text, error);
    hadal_scene_free(copy);
    if (!ok) return false;
    StringBuilder builder = {0};
    builder_add(&builder, JOB_HEADING "%s\n%s", kind, text);
    free(text);
    return builder_finish(&builder, description, error);
}

const Option *scene_lacks_way_of_job(const Scene *scene, const char *description) {
    const char *heading = strstr(description, JOB_HEADING);
    for (size_t k = 0; heading && strstr(heading, "\nformula = ") && k < COUNT_OF(EARLIER_WAYS); k++)
        if (starts_with(heading + strlen(JOB_HEADING), EARLIER_WAYS[k].command) &&
            !strstr(heading, EARLIER_WAYS[k].otherwise) && !scene_given(scene, EARLIER_WAYS[k].setting, 0))
            return EARLIER_WAYS[k].setting;
    return NULL;
}
