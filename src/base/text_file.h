/* Reading a text file however an editor saved it. */
#pragma once

#include "base/error.h"

/* Gives the file as one string, to be freed: UTF-16 is decoded, a byte-order mark is dropped, every line ends
 * in a line feed, and the Unicode minus and no-break space become their ASCII twins. */
bool read_text_file(const char *path, char **text, Error *error);
