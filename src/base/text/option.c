#include "base/text/option.h"

#include "base/text/number.h"
#include "base/text/spelling.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHOICES = 16 };

static bool explain_coordinate(const Option *option, const char *text, Error *error) {
    const char *family = strncmp(option->name, "julia-", 6) == 0 ? "julia-" : "", *comma = strchr(text, ','),
               *space = strchr(text, ' ');
    if (parse_real(text, -INFINITY, INFINITY, &(double){0}, &(Error){0}))
        return reject(error, "%s has too many decimals to work out; write those that you need",
                      quoted(text).text);
    if (parse_complex(text, INFINITY, &(double){0}, &(double){0}, &(Error){0}) ||
        (comma && strpbrk(comma, ".-")) ||
        (space && parse_real(space, -INFINITY, INFINITY, &(double){0}, &(Error){0})))
        return reject(error, "%s is a point; give its two parts apart, as --%sre X --%sim Y",
                      quoted(text).text, family, family);
    return false;
}

static bool check_coordinate(const Option *option, const char *text, Error *error) {
    DecimalShape shape;
    if (!parse_decimal(text, &shape, error))
        return text[strspn(text, "0123456789.eE+-")] && explain_coordinate(option, text, error);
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

/* The sizes of screens, all 16 by 9. */
static bool read_named_size(const char *text, Size *size) {
    enum { MOST_ROWS = 100000 };
    static const struct {
        const char *name;
        int height;
    } named[] = {{"hd", 720},  {"fhd", 1080}, {"qhd", 1440}, {"uhd", 2160},
                 {"4k", 2160}, {"5k", 2880},  {"8k", 4320},  {"16k", 8640}};
    const int row = find_name(NAMES_OF(named), text);
    char *end;
    const long height = row < 0 ? strtol(text, &end, 10) : named[row].height;
    if (row < 0 && (!same_letters(end, "p") || height < 1 || height > MOST_ROWS)) return false;
    *size = (Size){2 * (int)lround((double)height * 8 / 9), (int)height};
    return true;
}

static bool parse_size(const Option *option, const char *text, Size *size, Error *error) {
    static const char TIMES[] = "\u00d7";
    char width[32];
    if (read_named_size(text, size)) return true;
    const char *times = strstr(text, TIMES);
    const size_t length = times ? (size_t)(times - text) : strcspn(text, "xX*");
    if (!text[length] || length >= sizeof width)
        return reject(error, "%s is not a size such as 1920x1080, 1080p or 4k", quoted(text).text);
    (void)snprintf(width, sizeof width, "%.*s", (int)length, text);
    if (!parse_integer(option, width, &size->width, error)) return fail_within(error, "the width");
    return parse_integer(option, text + length + (times ? strlen(TIMES) : 1), &size->height, error) ||
           fail_within(error, "the height");
}

static bool parse_choice(const Option *option, const char *text, int *row, Error *error) {
    char words[160], *rest = words;
    const char *choices[MOST_CHOICES];
    size_t count = 0;
    (void)snprintf(words, sizeof words, "%s", option->argument);
    while (rest && count < MOST_CHOICES) choices[count++] = split_next(&rest, '|');
    return choose_name((Names){choices, count, sizeof *choices}, "choice", text, row, error) ||
           fail_adding(error, "; choose one of %s", option->argument);
}

bool option_parse(const Option *option, const char *text, void *target, Error *error) {
    void *member = (char *)target + option->offset;
    switch (option->kind) {
    case KIND_COORDINATE: *(const char **)member = text; return check_coordinate(option, text, error);
    case KIND_ZOOM: *(const char **)member = text; return check_zoom(option, text, error);
    case KIND_REAL: return parse_real(text, option->least, option->most, member, error);
    case KIND_COMPLEX: return parse_complex(text, option->most, member, (double *)member + 1, error);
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

char *option_respell(const Option *option, const char *text) {
    Size size;
    char *plain;
    if (option->kind == KIND_COORDINATE || option->kind == KIND_ZOOM)
        return number_respell(text, option->kind == KIND_COORDINATE);
    if (option->kind != KIND_SIZE || !text[strspn(text, "0123456789xXeE+.")] ||
        !parse_size(option, text, &size, &(Error){0}))
        return strdup(text);
    return asprintf(&plain, "%dx%d", size.width, size.height) < 0 ? NULL : plain;
}

bool option_check(const Option *option, const char *text, Error *error) {
    Option unplaced = *option;
    unplaced.offset = 0;
    union {
        const char *text;
        double parts[2];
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

static bool key_takes_expression(const char *item) {
    char key[16];
    (void)snprintf(key, sizeof key, "%.*s", (int)strcspn(item, "=,"), item);
    return same_letters(trim(key), "value") || same_letters(trim(key), "color");
}

/* Up to the first comma that nothing protects. */
static size_t item_length(const char *item, bool is_expression) {
    size_t length = 0;
    for (int depth = 0; item[length] && (item[length] != ',' || depth > 0); length++) {
        depth += is_expression * ((item[length] == '(') - (item[length] == ')'));
        length += item[length] == '\\' && item[length + 1] == ',';
    }
    return length;
}

char *next_item(char **rest) {
    char *start = *rest, *out = start;
    if (!start) return NULL;
    char *end = start + item_length(start, key_takes_expression(start));
    for (const char *in = start; in < end; *out++ = *in++) in += in[0] == '\\' && in[1] == ',';
    *rest = *end ? end + 1 : NULL;
    *out = '\0';
    return trim(start);
}

bool same_items(const char *a, const char *b) {
    static const char ON[] = "=true";
    for (;; a++, b++) {
        if (*a != *b && strncmp(a, ON, strlen(ON)) == 0) a += strlen(ON);
        if (*a != *b && strncmp(b, ON, strlen(ON)) == 0) b += strlen(ON);
        if (*a != *b || !*a) return *a == *b;
    }
}

bool item_gives(const char *item, const char *key) { return item_has(item, key, NULL); }

bool item_has(const char *item, const char *key, const char *word) {
    bool has = false;
    for (size_t length = item_length(item, false); item[length];) {
        item += length + 1;
        length = item_length(item, key_takes_expression(item));
        char part[64], *value = part;
        (void)snprintf(part, sizeof part, "%.*s", (int)length, item);
        if (same_letters(trim(split_next(&value, '=')), key))
            has = !word || (value && same_letters(trim(value), word));
    }
    return has;
}

void add_item_key(StringBuilder *builder, const char *key, const char *value) {
    builder_add(builder, ",%s=", key);
    for (size_t length; *value; value += length + (value[length] == ',')) {
        length = key_takes_expression(key) ? item_length(value, true) : strcspn(value, ",");
        builder_add(builder, "%.*s%s", (int)length, value, value[length] ? "\\," : "");
    }
}

bool choose_key(Names options, const char *kind, const char *key, int *row, Error *error) {
    if (!*key || !strchr("0123456789+-.#", *key)) return choose_name(options, kind, key, row, error);
    return reject(error,
                  "%s is no key, and a comma ends a value: write a point as 1+2i, a decimal as 0.5, "
                  "colours as 012-fff, and a curve as 0.2:0.4+0.7:0.9",
                  quoted(key).text);
}

bool options_parse_item(Names options, const char *kind, char *item, void *target, Error *error) {
    const char *key = trim(split_next(&item, '='));
    int row;
    if (!choose_key(options, kind, key, &row, error)) return false;
    const Option *option = option_at(options, (size_t)row);
    if (!item && option->kind != KIND_SWITCH)
        return reject(error, "%s needs a value: %s=%s", key, key, option->argument);
    const char *value = item ? trim(item) : "true";
    return (target ? option_parse(option, value, target, error) : option_check(option, value, error)) ||
           fail_within(error, "%s", key);
}

bool options_parse_list(Names options, const char *kind, char *list, void *target, Error *error) {
    for (char *item; (item = next_item(&list));)
        if (!options_parse_item(options, kind, item, target, error)) return false;
    return true;
}
