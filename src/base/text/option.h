/* Tables of named options, each of which parses text into a member of some struct. */
#pragma once

#include "base/text/string_builder.h"
#include "base/text/text.h"

#include <stdint.h>

typedef struct {
    int width, height;
} Size;

typedef struct {
    int x, y, width, height;
} Rect;

typedef struct {
    const char **items;
    size_t count;
} TextList;

typedef enum {
    KIND_COORDINATE, /* const char *: a decimal of any length, below 10^most */
    KIND_ZOOM,       /* const char *: a positive decimal, from 10^least to 10^most */
    KIND_REAL,       /* double */
    KIND_COMPLEX,    /* two doubles: the real part and the imaginary */
    KIND_INTEGER,    /* int */
    KIND_COUNT,      /* int64_t; a word after "N|" in `argument` stands for 0 */
    KIND_SIZE,       /* Size */
    KIND_SWITCH,     /* bool */
    KIND_CHOICE,     /* int: the place of a word in `argument`, as in "red|green" */
    KIND_TEXT,       /* const char * */
    KIND_LIST,       /* TextList: text that may be given more than once, and that the caller gathers */
} OptionKind;

typedef struct {
    const char *name;
    const char *argument; /* how help shows the value; NULL for a switch */
    const char *initial;  /* NULL if the member is left alone */
    const char *help;
    OptionKind kind;
    size_t offset;
    double least, most;
} Option;

static inline const Option *option_at(Names options, size_t row) {
    return (const Option *)options.rows + row;
}

/* Checks `text` and stores it in `target`, which borrows it if the member is text. */
bool option_parse(const Option *option, const char *text, void *target, Error *error);

/* The text in its plain spelling, which a coordinate or a zoom must have before it is parsed. Free it; it is
 * NULL if memory runs out. */
char *option_respell(const Option *option, const char *text);

bool option_check(const Option *option, const char *text, Error *error);

bool options_set_initial(Names options, void *target, Error *error);

/* Cuts the next item from a list separated by commas, in place, and trims it. A backslash protects a comma,
 * and so do brackets in an expression. */
char *next_item(char **rest);

/* Whether two texts are equal, but that a bare key in one may be key=true in the other. */
bool same_items(const char *a, const char *b);

/* Whether an item gives that key at all. */
bool item_gives(const char *item, const char *key);

/* Whether the last value of that key is this word. */
bool item_has(const char *item, const char *key, const char *word);

/* Adds ",key=value" to an item, with the value's commas protected. */
void add_item_key(StringBuilder *builder, const char *key, const char *value);

/* Like choose_name, but it knows a value that a comma has cut in two. */
bool choose_key(Names options, const char *kind, const char *key, int *row, Error *error);

/* Applies key=value, which it cuts up in place. A bare key means key=true. With no target it only checks. */
bool options_parse_item(Names options, const char *kind, char *item, void *target, Error *error);

/* The same for a list such as "at=1+i,angle=30,polar". */
bool options_parse_list(Names options, const char *kind, char *list, void *target, Error *error);
