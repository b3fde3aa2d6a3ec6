/* Pictures that a scene names: the images of traps, textures, and strips of colours. */
#pragma once

#include "base/error.h"
#include "base/image.h"

#include <string.h>

/* In place of a path, this and then a whole file in base64. */
#define INLINE_IMAGE_PREFIX "base64:"

static inline bool is_inline_image(const char *path) {
    return strncmp(path, INLINE_IMAGE_PREFIX, strlen(INLINE_IMAGE_PREFIX)) == 0;
}

/* A PNG or a JPEG. Free the image's pixels even on failure. */
bool image_load(const char *path, Image *image, Error *error);
