/* PNG files, through libpng. */
#pragma once

#include "base/image.h"
#include "format/picture/picture_format.h"

#include <string.h>

#define PNG_SCENE_KEYWORD "Hadal"

/* Free the image's pixels even on failure. */
bool png_load(const char *path, Image *image, Error *error);

/* In place of a path, this and then a whole PNG in base64. */
#define PNG_INLINE_PREFIX "base64:"

static inline bool is_inline_png(const char *path) {
    return strncmp(path, PNG_INLINE_PREFIX, strlen(PNG_INLINE_PREFIX)) == 0;
}

/* That of PNG_FORMAT. */
bool png_read_text(FILE *file, char **text, Size *size, Error *error);
