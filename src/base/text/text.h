/* Small tools for the text that people type. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char text[72];
} Quoted;

/* The text in quotes, shortened and made safe for a one-line message. */
Quoted quoted(const char *text);

/* Strips white space from both ends, in place. */
char *trim(char *text);

/* Ends the string at `*rest` at the separator and returns it, or NULL once there is none left. */
char *split_next(char **rest, char separator);

/* Equal but for the case of ASCII letters. */
bool same_letters(const char *a, const char *b);

/* Whether it is one of a list that spaces separate. */
bool is_among_words(const char *word, const char *words);

bool has_extension(const char *path, const char *extension);

/* The names in a table whose rows each begin with a `const char *`. */
typedef struct {
    const void *rows;
    size_t count, stride;
} Names;

/* The first is for static data. */
#define NAME_TABLE(table)                                                                                    \
    { table, COUNT_OF(table), sizeof((table)[0]) }
#define NAMES_OF(table) ((Names)NAME_TABLE(table))

const char *name_at(Names names, size_t row);

/* In a table whose rows have a description after the name. */
static inline const char *description_at(Names names, size_t row) {
    return name_at((Names){(const char *const *)names.rows + 1, names.count, names.stride}, row);
}

/* The row of that name, in any letter case, or -1. */
int find_name(Names names, const char *name);

/* Like find_name, but a miss is an error that names the nearest valid `kind` of thing, if one is near. */
bool choose_name(Names names, const char *kind, const char *name, int *row, Error *error);

/* Writes a character, in up to four bytes, and returns their end. */
char *put_utf8(char *out, unsigned code);

bool parse_switch(const char *text, bool *value, Error *error);
