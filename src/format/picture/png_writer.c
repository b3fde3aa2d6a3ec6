#include "format/picture/png_file.h"

#include <math.h>
#include <stdlib.h>

#include <png.h>
#include <zlib.h>

typedef struct {
    png_structp png;
    png_infop info;
    OutputFile *file;
    size_t row_bytes;
    int rows_left;
    Error error;
} PngWriter;

static void on_error(png_structp png, png_const_charp message) {
    PngWriter *writer = png_get_error_ptr(png);
    error_set(&writer->error, HADAL_FAILED, "cannot write '%s': %s", writer->file->name, message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) { (void)png, (void)message; }

static void on_write(png_structp png, png_bytep bytes, size_t count) {
    PngWriter *writer = png_get_io_ptr(png);
    if (!output_write(writer->file, bytes, count, &writer->error)) png_longjmp(png, 1);
}

static void on_flush(png_structp png) { (void)png; }

static bool write_header(PngWriter *writer, const PictureHead *head) {
    static const double METRES_AN_INCH = 0.0254;
    png_structp png = writer->png;
    if (setjmp(png_jmpbuf(png))) return false;
    png_set_write_fn(png, writer, on_write, on_flush);
    png_set_IHDR(png, writer->info, (png_uint_32)head->size.width, (png_uint_32)head->size.height,
                 8 * head->channel_bytes, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (head->profile) {
        /* Otherwise it would refuse a common profile of sRGB, whose white is slightly wrong. */
        png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
        png_set_iCCP(png, writer->info, "ICC profile", PNG_COMPRESSION_TYPE_BASE, head->profile->bytes.start,
                     (png_uint_32)head->profile->bytes.count);
    } else {
        png_set_sRGB_gAMA_and_cHRM(png, writer->info, PNG_sRGB_INTENT_PERCEPTUAL);
    }
    const png_uint_32 density = (png_uint_32)lround(head->dpi / METRES_AN_INCH);
    if (density) png_set_pHYs(png, writer->info, density, density, PNG_RESOLUTION_METER);
    /* Dithered fractals have no long matches to find, so looking for them costs much and saves little. */
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_AVG);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, 1 << 16);
    const png_text text = {
        .compression = PNG_ITXT_COMPRESSION_NONE, .key = PNG_SCENE_KEYWORD, .text = (char *)head->scene_text};
    if (head->scene_text) png_set_text(png, writer->info, &text, 1);
    png_write_info(png, writer->info);
    return true;
}

static bool begin(void **state, OutputFile *file, const PictureHead *head, Error *error) {
    PngWriter *made = *state = calloc(1, sizeof *made);
    if (!made) return fail_memory(error, "the PNG writer");
    *made = (PngWriter){.file = file, .row_bytes = picture_row_bytes(head), .rows_left = head->size.height};
    made->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, made, on_error, on_warning);
    made->info = made->png ? png_create_info_struct(made->png) : NULL;
    if (!made->info) return fail_memory(error, "the PNG writer");
    if (write_header(made, head)) return true;
    *error = made->error;
    return false;
}

static bool write_rows(PngWriter *writer, const uint8_t *rows, int count) {
    if (setjmp(png_jmpbuf(writer->png))) return false;
    for (int row = 0; row < count; row++) png_write_row(writer->png, rows + (size_t)row * writer->row_bytes);
    writer->rows_left -= count;
    if (!writer->rows_left) png_write_end(writer->png, NULL);
    return true;
}

static bool add(void *state, const uint8_t *rows, int count, Error *error) {
    PngWriter *writer = state;
    if (write_rows(writer, rows, count)) return true;
    *error = writer->error;
    return false;
}

static void free_writer(void *state) {
    PngWriter *writer = state;
    png_destroy_write_struct(&writer->png, &writer->info);
    free(writer);
}

const PictureFormat PNG_FORMAT = {
    "PNG", {".png"}, {{"\x89PNG", 4}}, false,         2,         PNG_USER_WIDTH_MAX, 0.5,
    begin, add,      free_writer,      png_read_text, png_decode};
