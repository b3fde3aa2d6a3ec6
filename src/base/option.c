#include "base/option.h"

#include "base/number.h"

#include <stdio.h>
#include <string.h>

enum { MOST_CHOICES = 16 };

static bool check_coordinate(const Option *option, const char *text, Error *error) {
    DecimalShape shape;
    if (!parse_decimal(text, &shape, error)) return false;
    if (shape.sign && shape.magnitude >= (int64_t)option->most)
        return reject(error, "%s is not between -1e%.0f and 1e%.0f", quoted(text).text, option->most,
                      option->most);
    return true;
}

static bool check_zoom(const Option *option, const char *text, Error *error) {
    DecimalShape shape;
    if (!parse_decimal(text, &shape, error)) return false;
    if (shape.sign <= 0) return reject(error, "%s is not above 0", quoted(text).text);
    if (shape.magnitude < (int64_t)option->least || shape.magnitude > (int64_t)option->most)
        return reject(error, "%s is not between 1e%.0f and 1e%.0f", quoted(text).text, option->least,
                      option->most);
    return true;
}

static bool parse_integer(const Option *option, const char *text, int *value, Error *error) {
    int64_t whole;
    if (!parse_whole(text, (int64_t)option->least, (int64_t)option->most, &whole, error)) return false;
    *value = (int)whole;
    return true;
}

static bool parse_count(const Option *option, const char *text, int64_t *value, Error *error) {
    const char *bar = strchr(option->argument, '|');
    if (bar && same_letters(bar + 1, text)) {
        *value = 0;
        return true;
    }
    const int64_t most = option->most > 0 ? (int64_t)option->most : INT64_MAX;
    return parse_whole(text, (int64_t)option->least, most, value, error);
}

static bool parse_size(const Option *option, const char *text, Size *size, Error *error) {
    char width[32];
    const size_t length = strcspn(text, "xX");
    if (!text[length] || length >= sizeof width)
        return reject(error, "%s is not a size such as 1920x1080", quoted(text).text);
    (void)snprintf(width, sizeof width, "%.*s", (int)length, text);
    if (!parse_integer(option, width, &size->width, error)) return fail_within(error, "the width");
    return parse_integer(option, text + length + 1, &size->height, error) || fail_within(error, "the height");
}

static bool parse_choice(const Option *option, const char *text, int *row, Error *error) {
    char words[160], *rest = words;
    const char *choices[MOST_CHOICES];
    size_t count = 0;
    (void)snprintf(words, sizeof words, "%s", option->argument);
    while (rest && count < MOST_CHOICES) choices[count++] = split_next(&rest, '|');
    if (choose_name((Names){choices, count, sizeof *choices}, "choice", text, row, error)) return true;
    const Error inner = *error;
    return reject(error, "%s, of %s", inner.message, option->argument);
}

bool option_parse(const Option *option, const char *text, void *target, Error *error) {
    void *member = (char *)target + option->offset;
    switch (option->kind) {
    case KIND_COORDINATE: *(const char **)member = text; return check_coordinate(option, text, error);
    case KIND_ZOOM: *(const char **)member = text; return check_zoom(option, text, error);
    case KIND_REAL: return parse_real(text, option->least, option->most, member, error);
    case KIND_COMPLEX: return parse_complex(text, option->most, member, error);
    case KIND_INTEGER: return parse_integer(option, text, member, error);
    case KIND_COUNT: return parse_count(option, text, member, error);
    case KIND_SIZE: return parse_size(option, text, member, error);
    case KIND_SWITCH: return parse_switch(text, member, error);
    case KIND_CHOICE: return parse_choice(option, text, member, error);
    case KIND_TEXT: *(const char **)member = text; break;
    case KIND_LIST: break;
    }
    return *text || reject(error, "the value is empty");
}

bool option_check(const Option *option, const char *text, Error *error) {
    Option unplaced = *option;
    unplaced.offset = 0;
    union {
        const char *text;
        Complex point;
        int64_t count;
        int integer;
        Size size;
        bool on;
    } scratch;
    return option_parse(&unplaced, text, &scratch, error);
}

bool options_set_initial(Names options, void *target, Error *error) {
    for (size_t row = 0; row < options.count; row++) {
        const Option *option = option_at(options, row);
        if (option->initial && !option_parse(option, option->initial, target, error)) return false;
    }
    return true;
}

char *next_item(char **rest) {
    char *start = *rest, *in = start, *out = start;
    if (!start) return NULL;
    for (; *in && *in != ','; *out++ = *in++) in += in[0] == '\\' && in[1] == ',';
    *rest = *in ? in + 1 : NULL;
    *out = '\0';
    return trim(start);
}

bool item_has(const char *item, const char *key, const char *word) {
    bool has = false;
    for (const char *comma = strchr(item, ','); comma; comma = strchr(comma + 1, ',')) {
        char part[64], *value = part;
        (void)snprintf(part, sizeof part, "%.*s", (int)strcspn(comma + 1, ","), comma + 1);
        if (same_letters(trim(split_next(&value, '=')), key) && value) has = same_letters(trim(value), word);
    }
    return has;
}

void add_item_value(StringBuilder *builder, const char *value) {
    builder_add(builder, "=");
    for (size_t length; *value; value += length + (value[length] == ',')) {
        length = strcspn(value, ",");
        builder_add(builder, "%.*s%s", (int)length, value, value[length] ? "\\," : "");
    }
}

bool options_parse_list(Names options, const char *kind, char *list, void *target, Error *error) {
    for (char *value; (value = next_item(&list));) {
        const char *key = trim(split_next(&value, '='));
        int row;
        if (!choose_name(options, kind, key, &row, error)) return false;
        const Option *option = option_at(options, (size_t)row);
        if (!value && option->kind != KIND_SWITCH)
            return reject(error, "%s needs a value: %s=%s", key, key, option->argument);
        if (!option_parse(option, value ? trim(value) : "true", target, error))
            return fail_within(error, "%s", key);
    }
    return true;
}
