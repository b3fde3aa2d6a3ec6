/* PNG files, through libpng. */
#pragma once

#include "base/image.h"
#include "base/option.h"
#include "base/output_file.h"

#include <string.h>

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

/* In place of a path, this and then a whole PNG in base64. */
#define PNG_INLINE_PREFIX "base64:"

static inline bool is_inline_png(const char *path) {
    return strncmp(path, PNG_INLINE_PREFIX, strlen(PNG_INLINE_PREFIX)) == 0;
}

bool is_png_file(const char *path);

/* The text that we, Kalles Fraktaler or Fraktaler 3 left in it, to be freed. */
bool png_read_scene(const char *path, char **text, Size *size, Error *error);

/* Rejects a name that does not end in .png. NULL stands for no file. */
bool png_output_open(OutputFile *file, const char *path, Error *error);

/* Writes a whole picture, but does not commit the file. */
bool png_write_whole(OutputFile *file, Size size, int channel_bytes, const char *scene_text,
                     const uint8_t *rgb, Error *error);
