#include "explore/messages/json.h"

#include "base/text/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static json_t *from_part(const char *text, size_t length) {
    json_t *string = json_stringn(text, length);
    char *plain = string ? NULL : strndup(text, length);
    if (!plain) return string;
    for (char *at = plain; *at; at++)
        if (*at & 0x80) *at = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

json_t *json_from_text(const char *text) { return text ? from_part(text, strlen(text)) : json_null(); }

/* These two take over the value, and on failure release their container and return NULL. */
static json_t *appended(json_t *array, json_t *value) {
    return json_array_append_new(array, value) == 0 ? array : (json_decref(array), NULL);
}

static json_t *with(json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0 ? object : (json_decref(object), NULL);
}

json_t *json_from_lines(const char *text) {
    json_t *lines = json_array();
    for (size_t length; text && *text; text += length + (text[length] != 0)) {
        length = strcspn(text, "\n");
        lines = appended(lines, from_part(text, length));
    }
    return lines;
}

bool json_from_request(Bytes body, json_t **request, Error *error) {
    json_error_t fault;
    *request = json_loadb(body.start ? body.start : "", body.count, JSON_REJECT_DUPLICATES, &fault);
    if (!*request) return reject(error, "the request is not JSON: %s", fault.text);
    return json_is_object(*request) || reject(error, "the request is not an object");
}

static json_t *in_lower_case(const char *text) {
    char word[64];
    (void)snprintf(word, sizeof word, "%s", text);
    for (char *at = word; *at; at++) *at = (char)(*at >= 'A' && *at <= 'Z' ? *at | ' ' : *at);
    return json_from_text(word);
}

/* The real part, and the imaginary if it is written. */
static json_t *complex_parts(const char *text) {
    double re = 0, im = 0;
    (void)parse_complex(text, INFINITY, &re, &im, &(Error){0}); /* the scene has been checked */
    return json_pack("[s, s]", format_real(re).text, strpbrk(text, "ijIJ") ? format_real(im).text : "");
}

/* People have many ways to spell these, and the page knows one. */
static json_t *plain_value(const Option *option, const char *text) {
    bool is_on;
    double number;
    int64_t count;
    if (option->kind == KIND_SWITCH && parse_switch(text, &is_on, &(Error){0}))
        return json_string(is_on ? "true" : "false");
    if (option->kind == KIND_REAL && parse_real(text, -INFINITY, INFINITY, &number, &(Error){0}))
        return json_string(format_real(number).text);
    if ((option->kind == KIND_INTEGER || option->kind == KIND_COUNT) &&
        parse_whole(text, INT64_MIN, INT64_MAX, &count, &(Error){0}))
        return json_sprintf("%" PRId64, count);
    if (option->kind == KIND_CHOICE || option->kind == KIND_COUNT || option == SETTING(PRESET))
        return in_lower_case(text);
    return json_from_text(text);
}

json_t *json_from_item(const char *text, Names options) {
    char *copy = strdup(text), *rest = copy;
    json_t *keys = json_object(), *parts = json_object(),
           *head = copy ? in_lower_case(next_item(&rest)) : NULL;
    for (char *value; (value = next_item(&rest));) {
        const int row = find_name(options, trim(split_next(&value, '=')));
        if (row < 0) continue;
        const Option *option = option_at(options, (size_t)row);
        keys = with(keys, option->name, plain_value(option, value ? trim(value) : "true"));
        if (value && option->kind == KIND_COMPLEX) parts = with(parts, option->name, complex_parts(value));
    }
    free(copy);
    return json_pack("{s:o, s:o, s:o}", "head", head, "keys", keys, "parts", parts);
}

json_t *json_from_parameter(const char *text) {
    const size_t length = strcspn(text, "= \t");
    const char *value = text + length + strspn(text + length, "= \t");
    return json_pack("{s:o, s:o, s:o}", "name", from_part(text, length), "value", json_from_text(value),
                     "parts", complex_parts(value));
}

json_t *json_from_scene(const Scene *scene) {
    json_t *object = json_object();
    EACH_SETTING(setting) {
        if (!scene_given(scene, setting, 0) || setting_section(setting) == SECTION_MACHINE) continue;
        json_t *value =
            setting->kind == KIND_LIST ? json_array() : plain_value(setting, scene_given(scene, setting, 0));
        for (size_t k = 0; setting->kind == KIND_LIST && scene_given(scene, setting, k); k++)
            value = appended(value, json_from_text(scene_given(scene, setting, k)));
        object = with(object, setting->name, value);
    }
    return object;
}

bool json_from_placed_scene(const Scene *scene, json_t **object, Error *error) {
    static const Option *const place[] = {SETTING(RE), SETTING(IM), SETTING(ZOOM), SETTING(JULIA_RE),
                                          SETTING(JULIA_IM)};
    Scene *frozen;
    const bool ok = scene_freeze(scene, SECTION_VIEW, &frozen, error);
    *object = ok ? json_from_scene(scene) : NULL;
    for (size_t k = 0; ok && k < COUNT_OF(place); k++) {
        const char *text = scene_given(frozen, place[k], 0);
        if (text) *object = with(*object, place[k]->name, json_from_text(text));
    }
    hadal_scene_free(frozen);
    return ok && (*object || fail_memory(error, "a scene"));
}

static bool set_item(Scene *scene, const Option *list, const char *head, json_t *keys, Error *error) {
    StringBuilder builder = {0};
    builder_add(&builder, "%s", head);
    for (void *at = json_object_iter(keys); at; at = json_object_iter_next(keys, at)) {
        const char *value = json_string_value(json_object_iter_value(at));
        if (value && *value) add_item_key(&builder, json_object_iter_key(at), value);
    }
    char *text = NULL;
    const bool ok = builder_finish(&builder, &text, error) && scene_set(scene, list, text, error);
    free(text);
    return ok;
}

static bool set_text(Scene *scene, const Option *setting, const json_t *value, Error *error) {
    const char *head = json_string_value(json_object_get(value, "head"));
    if (head) return set_item(scene, setting, head, json_object_get(value, "keys"), error);
    return json_is_string(value) ? scene_set(scene, setting, json_string_value(value), error)
                                 : reject(error, "%s: a value must be text", setting->name);
}

bool json_to_scene(json_t *object, Scene *scene, Error *error) {
    if (!json_is_object(object)) return reject(error, "the request has no scene");
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        int row;
        if (!choose_name(setting_options(), "setting", json_object_iter_key(at), &row, error)) return false;
        const Option *setting = &SETTINGS[row];
        const json_t *value = json_object_iter_value(at);
        if (setting_section(setting) == SECTION_MACHINE)
            return reject(error, "%s can be given only on the explorer's command line", setting->name);
        const bool is_list = setting->kind == KIND_LIST && json_is_array(value);
        for (size_t k = 0; k < (is_list ? json_array_size(value) : 1); k++)
            if (!set_text(scene, setting, is_list ? json_array_get(value, k) : value, error)) return false;
    }
    return true;
}
