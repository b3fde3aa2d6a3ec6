#include "format/picture/image_file.h"

#include "base/files/confinement.h"
#include "base/files/text_file.h"
#include "base/text/base64.h"
#include "format/picture/picture_format.h"

#include <stdlib.h>

static bool read_bytes(const char *path, Bytes *bytes, Error *error) {
    if (!is_inline_image(path))
        return may_read_named_file(path, error) && read_whole_file(path, bytes, error);
    if (!(bytes->start = malloc(strlen(path)))) return fail_memory(error, "an image");
    bytes->count = base64_decode(path + strlen(INLINE_IMAGE_PREFIX), bytes->start);
    return true;
}

static bool decode(Bytes bytes, Image *image, Error *error) {
    const PictureFormat *const formats[] = {&PNG_FORMAT, &JPEG_FORMAT};
    for (size_t k = 0; k < COUNT_OF(formats); k++) {
        const Bytes signature = formats[k]->signatures[0];
        if (bytes.count >= signature.count && memcmp(bytes.start, signature.start, signature.count) == 0)
            return formats[k]->decode(bytes, image, error);
    }
    return reject(error, "it is neither a PNG nor a JPEG");
}

bool image_load(const char *path, Image *image, Error *error) {
    Bytes bytes = {0};
    *image = (Image){0};
    const bool ok =
        read_bytes(path, &bytes, error) &&
        (decode(bytes, image, error) ||
         fail_within(error, "cannot read '%s'", is_inline_image(path) ? "the scene's image" : path));
    free(bytes.start);
    return ok;
}
