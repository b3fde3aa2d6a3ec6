#include "format/picture/png_file.h"

#include <stdlib.h>
#include <string.h>

#include <png.h>

static bool finish_decoding(png_image *png, Image *image, Error *error) {
    png->format = PNG_FORMAT_RGBA;
    png->flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    return image_allocate(image, png->width, png->height, error) &&
           (png_image_finish_read(png, NULL, image->pixels, 0, NULL) || reject(error, "%s", png->message));
}

bool png_decode(Bytes bytes, Image *image, Error *error) {
    png_image png = {.version = PNG_IMAGE_VERSION};
    const bool ok = png_image_begin_read_from_memory(&png, bytes.start, bytes.count)
                        ? finish_decoding(&png, image, error)
                        : reject(error, "%s", png.message);
    png_image_free(&png);
    return ok;
}

static void on_error(png_structp png, png_const_charp message) {
    error_set(png_get_error_ptr(png), HADAL_BAD_INPUT, "%s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) { (void)png, (void)message; }

enum { LONGEST_TEXT = 100 << 20 };

/* libpng clears as much memory as a damaged chunk claims to need, whatever limit it is given. */
static png_voidp allocate(png_structp png, png_alloc_size_t bytes) {
    return (void)png, bytes <= LONGEST_TEXT ? malloc(bytes) : NULL;
}

static const char *scene_among(png_structp png, png_infop info) {
    png_textp texts;
    const char *found = NULL;
    for (int k = png_get_text(png, info, &texts, NULL) - 1; k >= 0; k--)
        if (strcmp(texts[k].key, PNG_SCENE_KEYWORD) == 0 || (!found && same_letters(texts[k].key, "Comment")))
            found = texts[k].text;
    return found;
}

/* Other programs may put their text after the pixels. */
static bool read_texts(png_structp png, png_infop info, FILE *file) {
    if (setjmp(png_jmpbuf(png))) return false;
    png_init_io(png, file);
    png_set_chunk_malloc_max(png, LONGEST_TEXT);
    png_read_info(png, info);
    if (scene_among(png, info)) return true;
    for (int64_t rows = (int64_t)png_set_interlace_handling(png) * png_get_image_height(png, info); rows;
         rows--)
        png_read_row(png, NULL, NULL);
    png_read_end(png, info);
    return true;
}

bool png_read_text(FILE *file, char **text, Size *size, Error *error) {
    *text = NULL;
    png_structp png =
        png_create_read_struct_2(PNG_LIBPNG_VER_STRING, error, on_error, on_warning, NULL, allocate, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    const bool ok = (info || fail_memory(error, "the PNG reader")) && read_texts(png, info, file) &&
                    (!scene_among(png, info) || (*text = strdup(scene_among(png, info))) ||
                     fail_memory(error, "a scene"));
    if (ok) *size = (Size){(int)png_get_image_width(png, info), (int)png_get_image_height(png, info)};
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}
