#include "format/picture/exif.h"

#include <stdlib.h>
#include <string.h>

/* After its name, the data is laid out as a TIFF file, whose first letter gives the order of bytes. */
static const char NAME[6] = "Exif";

/* 0 beyond the end. */
static size_t number_at(Bytes tiff, size_t place, size_t length) {
    const uint8_t *bytes = tiff.start;
    size_t number = 0;
    for (size_t k = 0; place + length <= tiff.count && k < length; k++)
        number = number << 8 | bytes[place + (bytes[0] == 'M' ? k : length - 1 - k)];
    return number;
}

/* 0 if it has none. */
static size_t orientation_of(Bytes exif) {
    enum { ORIENTATION_TAG = 0x112, ENTRY_BYTES = 12, VALUE_PLACE = 8 };
    if (exif.count < sizeof NAME || memcmp(exif.start, NAME, sizeof NAME) != 0) return 0;
    const Bytes tiff = {(uint8_t *)exif.start + sizeof NAME, exif.count - sizeof NAME};
    const size_t directory = number_at(tiff, 4, 4);
    for (size_t k = 0; k < number_at(tiff, directory, 2); k++) {
        const size_t entry = directory + 2 + k * ENTRY_BYTES;
        if (number_at(tiff, entry, 2) == ORIENTATION_TAG) return number_at(tiff, entry + VALUE_PLACE, 2);
    }
    return 0;
}

bool image_turn_upright(Image *image, Bytes exif, Error *error) {
    /* From orientation 2 on: whether the stored columns and rows run backwards, and then change places. */
    static const struct {
        bool mirrors, flips, transposes;
    } MOVES[] = {{1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {0, 1, 1}, {1, 1, 1}, {1, 0, 1}};
    const size_t row = orientation_of(exif) - 2, width = (size_t)image->width, height = (size_t)image->height;
    if (row >= COUNT_OF(MOVES)) return true;
    uint8_t *upright = malloc(4 * width * height);
    if (!upright) return fail_memory(error, "an image");
    for (size_t k = 0; k < width * height; k++) {
        const size_t x = MOVES[row].mirrors ? width - 1 - k % width : k % width,
                     y = MOVES[row].flips ? height - 1 - k / width : k / width;
        memcpy(upright + 4 * (MOVES[row].transposes ? x * height + y : y * width + x), image->pixels + 4 * k,
               4);
    }
    free(image->pixels);
    *image = MOVES[row].transposes ? (Image){image->height, image->width, upright}
                                   : (Image){image->width, image->height, upright};
    return true;
}
