/* PNG files, through libpng. */
#pragma once

#include "format/picture/picture_format.h"

#define PNG_SCENE_KEYWORD "Hadal"

/* Those of PNG_FORMAT. */
bool png_decode(Bytes bytes, Image *image, Error *error);
bool png_read_text(FILE *file, char **text, Size *size, Error *error);
