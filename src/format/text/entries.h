/* Files of named entries, name { key=value ... }, as Fractint and Ultra Fractal write them. */
#pragma once

#include "format/text/pairs.h"

/* Gathers the entry of that name, or the first if it is NULL, and counts them all. A word that ends in a
 * colon becomes a key with no value. It cuts `text` up in place. */
bool entry_pairs(Pairs *pairs, char *text, const char *name, int *entry_count, Error *error);

/* Splits "file.par#name", if there is such a file and none has the whole name. Free `*file`; `*name` points
 * into it or is NULL.
 */
bool split_entry_name(const char *path, char **file, const char **name, Error *error);
