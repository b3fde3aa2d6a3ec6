/* A reader for TOML, which hands over each value as text. Debian has no library for C. */
#pragma once

#include "base/text/string_builder.h"

typedef struct {
    const char *key;  /* with its tables, joined by dots */
    const char *text; /* a string without its quotes and escapes; a number without underscores */
    int table; /* counts the tables that have been opened, so the rows of an array of tables differ in it */
    int line;
    bool is_quoted;
    bool in_array;   /* each element of an array is handed over by itself */
    bool is_heading; /* it has no text, but opens a row of an array of tables, which may stay empty */
} TomlValue;

typedef bool TomlVisitor(void *context, const TomlValue *value, Error *error);

/* A failure names the line, be it the reader's or the visitor's. */
bool toml_read(const char *text, TomlVisitor *visit, void *context, Error *error);

/* Adds the text as a string in quotes. */
void toml_add_string(StringBuilder *builder, const char *text);
