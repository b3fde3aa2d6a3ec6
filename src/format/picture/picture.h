/* Writing a picture in the format that its name asks for, and finding the scene in one. */
#pragma once

#include "format/picture/picture_format.h"

#define PICTURE_EXTENSIONS ".png, .jpg or .tif"

/* NULL if the name is of none. A pipe or a device with no such name gets PNG. */
const PictureFormat *picture_format_for(const char *path);

/* By the file's content. NULL if it is of none. */
const PictureFormat *picture_format_of(const char *path);

/* Whether the format can hold such a picture. */
bool picture_check(const PictureFormat *format, Size size, const Profile *profile, Error *error);

/* Rejects a name of no such format. NULL stands for no file. */
bool picture_output_open(OutputFile *file, const char *path, Error *error);

/* Zero-initialised, it has nothing to clear. */
typedef struct {
    const PictureFormat *format;
    void *state;
} PictureWriter;

/* The file's name picks the format. Clear the writer even on failure. */
bool picture_begin(PictureWriter *writer, OutputFile *file, const PictureHead *head, Error *error);
void picture_clear(PictureWriter *writer);

static inline bool picture_add(PictureWriter *writer, const uint8_t *rows, int count, Error *error) {
    return writer->format->add(writer->state, rows, count, error);
}

/* It does not commit the file. */
bool picture_write_whole(OutputFile *file, const PictureHead *head, const uint8_t *rgb, Error *error);

/* The same into memory, in the format that the name says. It changes the count to that of the bytes written.
 */
bool picture_encode(const char *name, const PictureHead *head, const uint8_t *rgb, Bytes *room, Error *error);

/* Room enough for that, besides any text. A PNG of noise is a little larger than its pixels. */
static inline size_t picture_most_bytes(size_t rgb_bytes, int height) {
    return rgb_bytes + rgb_bytes / 8 + 2 * (size_t)height + 4096;
}

/* Free the text. */
bool picture_read_scene(const PictureFormat *format, const char *path, char **text, Size *size, Error *error);
