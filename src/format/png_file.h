/* PNG files, through libpng. */
#pragma once

#include "base/image.h"
#include "base/option.h"
#include "base/output_file.h"

typedef struct PngWriter PngWriter;

#define PNG_SCENE_KEYWORD "Hadal"

/* Starts an RGB picture tagged as sRGB, with the text of its scene, which may be NULL. Free the writer, which
 * may be NULL, even on failure. */
bool png_writer_begin(PngWriter **writer, OutputFile *file, Size size, int channel_bytes,
                      const char *scene_text, Error *error);

/* Takes packed rows from the top down, and ends the picture after its last. */
bool png_writer_add(PngWriter *writer, const uint8_t *rows, int count, Error *error);

void png_writer_free(PngWriter *writer);

/* Free the image's pixels even on failure. */
bool png_load(const char *path, Image *image, Error *error);
