/* Reading a text file however an editor saved it. */
#pragma once

#include "base/error.h"
#include "base/memory/memory.h"

/* Gives the file as one string, to be freed: UTF-16 is decoded, a byte-order mark is dropped, every line ends
 * in a line feed, and the Unicode minus and no-break space become their ASCII twins, except in quotes, where
 * they may be part of a name. "-" is standard input. */
bool read_text_file(const char *path, char **text, Error *error);

/* The same changes, for text that has come by another way. */
void simplify_text(char *text);

/* Joins a line of digits to a number that ends the line before. Later lines keep their numbers. */
void join_wrapped_numbers(char *text);

/* The bytes as they are, to be freed, under the same limit on their count. */
bool read_whole_file(const char *path, Bytes *bytes, Error *error);

/* False for a pipe, whose bytes can be read only once. */
bool file_starts_with(const char *path, Bytes magic);
