/* Text that other programs compress, and then spell in letters. */
#pragma once

#include "base/error.h"

bool is_packed_entry(const char *body);

/* The first takes the body of an entry of Ultra Fractal, and the second gzip in base64. Free the text. */
bool unpack_entry(const char *body, char **text, Error *error);
bool unpack_gzip(const char *letters, char **text, Error *error);
