/* What a format of pictures provides. Each has a file of its own, and a row in picture.c. */
#pragma once

#include "base/files/output_file.h"
#include "base/image.h"
#include "base/memory/memory.h"
#include "base/text/option.h"
#include "format/picture/profile.h"

#include <stdlib.h>

/* The pixels are packed, with the high byte of a channel first. */
typedef struct {
    Size size;
    int channel_bytes;
    double dpi;             /* 0 if it has no size in print */
    const char *scene_text; /* may be NULL */
    const Profile *profile; /* NULL for sRGB */
} PictureHead;

static inline size_t picture_row_bytes(const PictureHead *head) {
    return (size_t)profile_channels(head->profile) * (size_t)head->channel_bytes * (size_t)head->size.width;
}

typedef struct {
    const char *name, *extensions[2];
    Bytes signatures[4]; /* what its files begin with */
    bool seeks;
    int most_channel_bytes, longest_side;
    double packed_share; /* of the pixels' bytes, roughly, for fractals */

    /* The state may be NULL, and must be freed even on failure. */
    bool (*begin)(void **state, OutputFile *file, const PictureHead *head, Error *error);
    /* Takes rows from the top down, and ends the picture after its last. */
    bool (*add)(void *state, const uint8_t *rows, int count, Error *error);
    void (*free)(void *state);

    /* Gives the text that we or another program left in it, to be freed, or NULL if there is none. */
    bool (*read_text)(FILE *file, char **text, Size *size, Error *error);

    /* NULL if it cannot serve as an image. Free the image's pixels even on failure. */
    bool (*decode)(Bytes bytes, Image *image, Error *error);
} PictureFormat;

static inline bool image_allocate(Image *image, size_t width, size_t height, Error *error) {
    enum { MOST_PIXELS = 1 << 26 };
    if (width * height > MOST_PIXELS) return reject(error, "it has more than %d pixels", MOST_PIXELS);
    *image = (Image){(int)width, (int)height, malloc(4 * width * height)};
    return image->pixels || fail_memory(error, "an image");
}

extern const PictureFormat PNG_FORMAT, JPEG_FORMAT, TIFF_FORMAT;
