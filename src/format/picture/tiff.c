/* TIFF, through libtiff. The scene is its ImageDescription, where Kalles Fraktaler keeps its own. */
#include "format/picture/picture_format.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <tiffio.h>

/* An open file, and the first thing that went wrong with it. */
typedef struct {
    TIFF *tiff;
    FILE *stream;     /* while reading */
    OutputFile *file; /* while writing */
    Error error;
} Handle;

static tmsize_t on_read(thandle_t handle, void *bytes, tmsize_t count) {
    FILE *stream = ((Handle *)handle)->stream;
    return stream ? (tmsize_t)fread(bytes, 1, (size_t)count, stream) : 0;
}

static tmsize_t on_write(thandle_t user, void *bytes, tmsize_t count) {
    Handle *handle = user;
    return !handle->error.status && output_write(handle->file, bytes, (size_t)count, &handle->error) ? count
                                                                                                     : -1;
}

static toff_t on_seek(thandle_t user, toff_t offset, int whence) {
    Handle *handle = user;
    if (handle->file)
        return (toff_t)output_seek(handle->file, (int64_t)offset, whence,
                                   handle->error.status ? &(Error){0} : &handle->error);
    return fseeko(handle->stream, (int64_t)offset, whence) == 0 ? (toff_t)ftello(handle->stream) : (toff_t)-1;
}

static toff_t on_size(thandle_t handle) {
    const toff_t place = on_seek(handle, 0, SEEK_CUR), size = on_seek(handle, 0, SEEK_END);
    return on_seek(handle, place, SEEK_SET) == place ? size : 0;
}

static int on_close(thandle_t handle) { return (void)handle, 0; }

__attribute__((format(PRINTF_STYLE, 4, 0))) static int on_error(TIFF *tiff, void *user, const char *module,
                                                                const char *format, va_list arguments) {
    (void)tiff, (void)module;
    Handle *handle = user;
    if (!handle || handle->error.status) return true;
    handle->error.status = handle->file ? HADAL_FAILED : HADAL_BAD_INPUT;
    (void)vsnprintf(handle->error.message, sizeof handle->error.message, format, arguments);
    if (handle->file) error_prefix(&handle->error, "cannot write '%s'", handle->file->name);
    return true;
}

#if TIFFLIB_VERSION >= 20221213
static TIFF *open_library(Handle *handle, const char *mode) {
    enum { LARGEST_ALLOCATION = 1 << 28 };
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options) return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, handle);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_error, NULL);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, LARGEST_ALLOCATION);
    TIFF *tiff = TIFFClientOpenExt("TIFF", mode, handle, on_read, on_write, on_seek, on_close, on_size, NULL,
                                   NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}
#else
/* Before version 4.5, libtiff has only handlers for the whole process, and those print. So they are turned
 * off, and a failure that is not of the disk gets plainer words. */
static TIFF *open_library(Handle *handle, const char *mode) {
    (void)on_error, (void)TIFFSetErrorHandler(NULL), (void)TIFFSetWarningHandler(NULL);
    TIFF *tiff =
        TIFFClientOpen("TIFF", mode, handle, on_read, on_write, on_seek, on_close, on_size, NULL, NULL);
    if (!tiff && !handle->file) error_set(&handle->error, HADAL_BAD_INPUT, "it is not a sound TIFF");
    return tiff;
}
#endif

static bool check(const Handle *handle, bool ok, Error *error) {
    if (ok && !(handle->file && handle->error.status)) return true;
    if (!handle->error.status) return fail_memory(error, "a TIFF");
    *error = handle->error;
    return false;
}

static bool open_handle(Handle *handle, const char *mode, Error *error) {
    handle->tiff = open_library(handle, mode);
    return check(handle, handle->tiff, error);
}

typedef struct {
    Handle handle;
    PictureHead head;
    int next_row;
    uint16_t row[]; /* the library changes what it is given */
} Writer;

static bool write_tags(TIFF *tiff, const PictureHead *head) {
    enum { STRIP_BYTES = 1 << 20 };
    const uint32_t numbers[][2] = {
        {TIFFTAG_IMAGEWIDTH, (uint32_t)head->size.width},
        {TIFFTAG_IMAGELENGTH, (uint32_t)head->size.height},
        {TIFFTAG_BITSPERSAMPLE, 8 * (uint32_t)head->channel_bytes},
        {TIFFTAG_SAMPLESPERPIXEL, (uint32_t)profile_channels(head->profile)},
        {TIFFTAG_PHOTOMETRIC, profile_channels(head->profile) == 4 ? PHOTOMETRIC_SEPARATED : PHOTOMETRIC_RGB},
        {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
        {TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE},
        {TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL},
        {TIFFTAG_ZIPQUALITY, 1},
        {TIFFTAG_ROWSPERSTRIP, (uint32_t)(1 + STRIP_BYTES / picture_row_bytes(head))},
        {TIFFTAG_RESOLUTIONUNIT, head->dpi > 0 ? RESUNIT_INCH : RESUNIT_NONE}};
    const double density = head->dpi > 0 ? head->dpi : 1;
    const Bytes profile = profile_bytes(head->profile);
    for (size_t k = 0; k < COUNT_OF(numbers); k++)
        if (!TIFFSetField(tiff, numbers[k][0], numbers[k][1])) return false;
    return profile.count && TIFFSetField(tiff, TIFFTAG_XRESOLUTION, density) &&
           TIFFSetField(tiff, TIFFTAG_YRESOLUTION, density) &&
           TIFFSetField(tiff, TIFFTAG_ICCPROFILE, (uint32_t)profile.count, profile.start) &&
           (!head->scene_text || TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, head->scene_text));
}

static bool begin(void **state, OutputFile *file, const PictureHead *head, Error *error) {
    /* The classic kind, which every program opens, ends at 4 GB. */
    static const double MOST_CLASSIC_BYTES = 4.1e9;
    Writer *writer = *state = malloc(sizeof *writer + picture_row_bytes(head));
    if (!writer) return fail_memory(error, "the TIFF writer");
    *writer = (Writer){{.file = file}, *head, 0};
    const bool is_big = (double)picture_row_bytes(head) * head->size.height > MOST_CLASSIC_BYTES;
    return open_handle(&writer->handle, is_big ? "w8" : "w", error) &&
           check(&writer->handle, write_tags(writer->handle.tiff, head), error);
}

static bool add(void *state, const uint8_t *rows, int count, Error *error) {
    Writer *writer = state;
    Handle *handle = &writer->handle;
    const size_t bytes = picture_row_bytes(&writer->head);
    bool ok = true;
    for (; ok && count; count--, rows += bytes) {
        memcpy(writer->row, rows, bytes);
        for (size_t k = 0; writer->head.channel_bytes == 2 && k < bytes / 2; k++)
            writer->row[k] = (uint16_t)(rows[2 * k] << 8 | rows[2 * k + 1]);
        ok = TIFFWriteScanline(handle->tiff, writer->row, (uint32_t)writer->next_row++, 0) == 1;
    }
    if (ok && writer->next_row == writer->head.size.height) {
        ok = TIFFFlush(handle->tiff) && on_seek(handle, 0, SEEK_END) != (toff_t)-1;
        if (ok) TIFFCleanup(handle->tiff), handle->tiff = NULL;
    }
    return check(handle, ok, error);
}

static void free_writer(void *state) {
    Handle *handle = &((Writer *)state)->handle;
    handle->error.status = HADAL_FAILED; /* nothing more is to be written */
    if (handle->tiff) TIFFCleanup(handle->tiff);
    free(state);
}

static bool read_text(FILE *file, char **text, Size *size, Error *error) {
    Handle handle = {.stream = file};
    *text = NULL;
    if (!open_handle(&handle, "rmO", error)) return false;
    const char *description = NULL;
    uint32_t width = 0, height = 0;
    (void)TIFFGetField(handle.tiff, TIFFTAG_IMAGEWIDTH, &width);
    (void)TIFFGetField(handle.tiff, TIFFTAG_IMAGELENGTH, &height);
    *size = (Size){(int)(width & INT_MAX), (int)(height & INT_MAX)};
    const bool ok = !TIFFGetField(handle.tiff, TIFFTAG_IMAGEDESCRIPTION, &description) ||
                    (*text = strdup(description)) || fail_memory(error, "a scene");
    TIFFCleanup(handle.tiff);
    return ok;
}

const PictureFormat TIFF_FORMAT = {"TIFF",
                                   {".tif", ".tiff"},
                                   {{"II*\0", 4}, {"MM\0*", 4}, {"II+\0", 4}, {"MM\0+", 4}},
                                   true,
                                   2,
                                   INT_MAX,
                                   0.55,
                                   begin,
                                   add,
                                   free_writer,
                                   read_text,
                                   NULL};
