#include "format/png_file.h"

#include <stdlib.h>

#include <png.h>
#include <zlib.h>

struct PngWriter {
    png_structp png;
    png_infop info;
    OutputFile *file;
    size_t row_bytes;
    int rows_left;
    Error error;
};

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

static bool write_header(PngWriter *writer, Size size, int channel_bytes, const char *scene_text) {
    png_structp png = writer->png;
    if (setjmp(png_jmpbuf(png))) return false;
    png_set_write_fn(png, writer, on_write, on_flush);
    png_set_IHDR(png, writer->info, (png_uint_32)size.width, (png_uint_32)size.height, 8 * channel_bytes,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB_gAMA_and_cHRM(png, writer->info, PNG_sRGB_INTENT_PERCEPTUAL);
    /* Dithered fractals have no long matches to find, so looking for them costs much and saves little. */
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_AVG);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, 1 << 16);
    const png_text text = {
        .compression = PNG_ITXT_COMPRESSION_NONE, .key = PNG_SCENE_KEYWORD, .text = (char *)scene_text};
    if (scene_text) png_set_text(png, writer->info, &text, 1);
    png_write_info(png, writer->info);
    return true;
}

bool png_writer_begin(PngWriter **writer, OutputFile *file, Size size, int channel_bytes,
                      const char *scene_text, Error *error) {
    PngWriter *made = *writer = calloc(1, sizeof *made);
    if (!made) return fail_memory(error, "the PNG writer");
    *made = (PngWriter){
        .file = file, .row_bytes = 3 * (size_t)channel_bytes * (size_t)size.width, .rows_left = size.height};
    made->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, made, on_error, on_warning);
    made->info = made->png ? png_create_info_struct(made->png) : NULL;
    if (!made->info) return fail_memory(error, "the PNG writer");
    if (write_header(made, size, channel_bytes, scene_text)) return true;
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

bool png_writer_add(PngWriter *writer, const uint8_t *rows, int count, Error *error) {
    if (write_rows(writer, rows, count)) return true;
    *error = writer->error;
    return false;
}

void png_writer_free(PngWriter *writer) {
    if (writer) png_destroy_write_struct(&writer->png, &writer->info);
    free(writer);
}

bool png_output_open(OutputFile *file, const char *path, Error *error) {
    if (path && !has_extension(path, ".png"))
        return reject(error, "cannot tell what to write to '%s': its name should end in .png", path);
    return output_open(file, path, error);
}

bool png_write_whole(OutputFile *file, Size size, int channel_bytes, const char *scene_text,
                     const uint8_t *rgb, Error *error) {
    PngWriter *writer;
    const bool ok = png_writer_begin(&writer, file, size, channel_bytes, scene_text, error) &&
                    png_writer_add(writer, rgb, size.height, error);
    png_writer_free(writer);
    return ok;
}
