#include "explore/helpers/order.h"

#include <stdio.h>
#include <string.h>

/* All that the page may choose. None of these flags takes a path. */
static const struct {
    const char *name, *formats, *flags;
} COMMANDS[] = {
    {"locate", "toml tsv",
     "dive seed end character unskew no-bulb pixel by part misiurewicz period preperiod digits stack survey"},
    {"convert", "toml kfr f3.toml", ""},
    {"render", "png jpg tif exr", ""},
    {"zoom", "mp4 webm mkv mov gif y4m", "codec quality"}};

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool is_listed(const char *word, const char *words) {
    return *word && !strchr(word, ' ') && is_among_words(word, words);
}

static bool add_flag(Order *order, const char *name, const char *value, Error *error) {
    return snprintf(order->flags[order->flag_count++], FLAG_BYTES, "--%s=%s", name, value) < FLAG_BYTES ||
           reject(error, "%s: the value is too long", name);
}

bool order_read(Order *order, json_t *request, const char *map, Error *error) {
    int row;
    if (!choose_name(NAMES_OF(COMMANDS), "job", text_at(request, "command"), &row, error)) return false;
    const char *format = text_at(request, "format"), *command = COMMANDS[row].name;
    if (!is_listed(format, COMMANDS[row].formats))
        return reject(error, "the format %s is not one of: %s", quoted(format).text, COMMANDS[row].formats);
    const bool previews = json_is_true(json_object_get(request, "preview")) && strcmp(format, "y4m") == 0;
    *order = (Order){json_is_true(json_object_get(request, "estimate")) ? JOB_ESTIMATE
                     : previews                                         ? JOB_PREVIEW
                     : strcmp(format, "tsv") == 0                       ? JOB_SURVEY
                     : strcmp(command, "locate") == 0                   ? JOB_SEARCH
                                                                        : JOB_SAVE,
                     command, .flag_count = 0};
    (void)snprintf(order->output, sizeof order->output, "hadal.%s", format);
    json_t *flags = json_object_get(request, "flags");
    for (void *at = json_object_iter(flags); at; at = json_object_iter_next(flags, at)) {
        const char *name = json_object_iter_key(at);
        if (order->flag_count == MOST_FLAGS || !is_listed(name, COMMANDS[row].flags))
            return reject(error, "the page cannot give %s to %s", quoted(name).text, command);
        if (!add_flag(order, name, text_at(flags, name), error)) return false;
    }
    return order->kind == JOB_ESTIMATE
               ? add_flag(order, "dry-run", "true", error)
               : order->kind != JOB_PREVIEW ||
                     (add_flag(order, "timeline", "-", error) && add_flag(order, "map", map, error));
}

void order_words(const Order *order, const char *words[MOST_CHILD_WORDS]) {
    *words++ = order->command, *words++ = SCENE_NAME, *words++ = "-o";
    *words++ = order->kind == JOB_PREVIEW ? "-" : order->output;
    for (int k = 0; k < order->flag_count; k++) *words++ = order->flags[k];
    *words = NULL;
}
