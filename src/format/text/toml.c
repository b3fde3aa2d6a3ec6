#include "format/text/toml.h"

#include "base/text/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_KEY = 255, DEEPEST_NESTING = 16 };

typedef struct {
    const char *at, *counted; /* lines have been counted up to the second */
    int line;
    char key[LONGEST_KEY + 1];
    char *buffer; /* as long as the whole text, so any one value fits */
    int table, nesting;
    TomlVisitor *visit;
    void *context;
} Reader;

static int present_line(Reader *reader) {
    for (; reader->counted < reader->at; reader->counted++) reader->line += *reader->counted == '\n';
    return reader->line;
}

static bool take(Reader *reader, const char *token) {
    const size_t length = strlen(token);
    if (strncmp(reader->at, token, length) != 0) return false;
    reader->at += length;
    return true;
}

static void skip_spaces(Reader *reader) { reader->at += strspn(reader->at, " \t"); }

static void skip_comment(Reader *reader) {
    skip_spaces(reader);
    if (*reader->at == '#') reader->at += strcspn(reader->at, "\n");
}

static void skip_blank_lines(Reader *reader) {
    do skip_comment(reader);
    while (take(reader, "\n"));
}

static bool expect(Reader *reader, const char *token, Error *error) {
    skip_spaces(reader);
    return take(reader, token) || reject(error, "expected '%s'", token);
}

static bool read_code_point(Reader *reader, size_t digits, char **out, Error *error) {
    char hex[9] = {0};
    if (strspn(reader->at, "0123456789abcdefABCDEF") < digits)
        return reject(error, "a \\u escape is too short");
    memcpy(hex, reader->at, digits);
    reader->at += digits;
    const uint32_t code = (uint32_t)strtoul(hex, NULL, 16);
    if (!code || code > 0x10ffff) return reject(error, "there is no character %s", hex);
    *out = put_utf8(*out, code);
    return true;
}

static bool read_escape(Reader *reader, char **out, Error *error) {
    static const char LETTERS[] = "btnfr\"\\", MEANINGS[] = "\b\t\n\f\r\"\\";
    if (reader->at[strspn(reader->at, " \t")] == '\n') {
        reader->at += strspn(reader->at, " \t\n");
        return true;
    }
    if (take(reader, "u")) return read_code_point(reader, 4, out, error);
    if (take(reader, "U")) return read_code_point(reader, 8, out, error);
    const char *letter = *reader->at ? strchr(LETTERS, *reader->at) : NULL;
    if (!letter) return reject(error, "a backslash in a string must be doubled");
    reader->at++;
    *(*out)++ = MEANINGS[letter - LETTERS];
    return true;
}

static bool read_string(Reader *reader, Error *error) {
    const bool escapes = *reader->at == '"';
    const char *triple = escapes ? "\"\"\"" : "'''", *start = reader->at;
    const bool is_long = take(reader, triple);
    const char *closer = is_long ? triple : triple + 2;
    (void)take(reader, is_long ? "\n" : closer);
    char *out = reader->buffer;
    /* Quotes just before the closing three belong to the string. */
    while ((is_long && strspn(reader->at, triple) > 3) || !take(reader, closer)) {
        if (!*reader->at || (*reader->at == '\n' && !is_long)) {
            reader->at = start;
            return reject(error, "a string has no closing quote");
        }
        if (!escapes || !take(reader, "\\"))
            *out++ = *reader->at++;
        else if (!read_escape(reader, &out, error))
            return false;
    }
    *out = '\0';
    return true;
}

/* Adds a dotted key to the present one. */
static bool read_key(Reader *reader, Error *error) {
    static const char BARE[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    do {
        skip_spaces(reader);
        const bool is_quoted = *reader->at == '"' || *reader->at == '\'';
        if (is_quoted && !read_string(reader, error)) return false;
        const char *part = is_quoted ? reader->buffer : reader->at;
        size_t used = strlen(reader->key);
        const size_t length = is_quoted ? strlen(part) : strspn(part, BARE);
        if (!length) return reject(error, "expected a key");
        if (used + 1 + length > LONGEST_KEY) return reject(error, "a key is over %d bytes long", LONGEST_KEY);
        if (used) reader->key[used++] = '.';
        memcpy(reader->key + used, part, length);
        reader->key[used + length] = '\0';
        reader->at += is_quoted ? 0 : length;
        skip_spaces(reader);
    } while (take(reader, "."));
    return true;
}

/* Outside brackets a comma ends nothing, so that 1,500 reaches the code that can say what is wrong with it.
 */
static bool read_bare(Reader *reader, Error *error) {
    const char *end = reader->at + strcspn(reader->at, reader->nesting ? "#\n,]}" : "#\n");
    char *out = reader->buffer;
    for (const bool is_number = strspn(reader->at, "+-0123456789") > 0; reader->at < end; reader->at++)
        if (*reader->at != '_' || !is_number) *out++ = *reader->at;
    *out = '\0';
    return *trim(reader->buffer) || reject(error, "%s has no value", reader->key);
}

static bool read_pair(Reader *reader, Error *error);
static bool read_value(Reader *reader, bool in_array, Error *error);

/* The elements of an array, or the pairs of an inline table. */
static bool read_nested(Reader *reader, const char *closer, Error *error) {
    if (++reader->nesting > DEEPEST_NESTING)
        return reject(error, "brackets are nested over %d deep", DEEPEST_NESTING);
    reader->table += *closer == '}';
    for (skip_blank_lines(reader); !take(reader, closer); skip_blank_lines(reader)) {
        if (*closer == '}' ? !read_pair(reader, error) : !read_value(reader, true, error)) return false;
        skip_blank_lines(reader);
        if (!take(reader, ",") && *reader->at != *closer)
            return reject(error, "expected ',' or '%s'", closer);
    }
    reader->nesting--;
    return true;
}

static bool read_value(Reader *reader, bool in_array, Error *error) {
    skip_spaces(reader);
    if (take(reader, "[")) return read_nested(reader, "]", error);
    if (take(reader, "{")) return read_nested(reader, "}", error);
    const bool is_quoted = *reader->at == '"' || *reader->at == '\'';
    if (is_quoted ? !read_string(reader, error) : !read_bare(reader, error)) return false;
    return reader->visit(reader->context,
                         &(TomlValue){reader->key, reader->buffer, reader->table, present_line(reader),
                                      is_quoted, in_array, false},
                         error);
}

static bool read_pair(Reader *reader, Error *error) {
    const size_t outer = strlen(reader->key);
    const bool ok = read_key(reader, error) && expect(reader, "=", error) && read_value(reader, false, error);
    reader->key[outer] = '\0';
    return ok;
}

static bool read_line(Reader *reader, Error *error) {
    const char *closer = take(reader, "[[") ? "]]" : take(reader, "[") ? "]" : NULL;
    if (closer) reader->key[0] = '\0', reader->table++;
    if (closer ? !read_key(reader, error) || !expect(reader, closer, error) : !read_pair(reader, error))
        return false;
    const TomlValue heading = {reader->key, "", reader->table, present_line(reader), .is_heading = true};
    if (closer && closer[1] && !reader->visit(reader->context, &heading, error)) return false;
    skip_comment(reader);
    return !*reader->at || *reader->at == '\n' || reject(error, "expected the end of the line");
}

bool toml_read(const char *text, TomlVisitor *visit, void *context, Error *error) {
    Reader reader = {.at = text,
                     .counted = text,
                     .line = 1,
                     .buffer = malloc(strlen(text) + 1),
                     .visit = visit,
                     .context = context};
    if (!reader.buffer) return fail_memory(error, "the file");
    bool ok = true;
    for (skip_blank_lines(&reader); ok && *reader.at;)
        if ((ok = read_line(&reader, error))) skip_blank_lines(&reader);
    free(reader.buffer);
    return ok || fail_within(error, "line %d", present_line(&reader));
}

void toml_add_string(StringBuilder *builder, const char *text) {
    builder_add(builder, "\"");
    while (*text) {
        int plain = 0;
        while ((unsigned char)text[plain] >= ' ' && !strchr("\"\\\x7f", text[plain])) plain++;
        builder_add(builder, "%.*s", plain, text);
        text += plain;
        if (*text) builder_add(builder, *text == '"' || *text == '\\' ? "\\%c" : "\\u%04x", *text), text++;
    }
    builder_add(builder, "\"");
}
