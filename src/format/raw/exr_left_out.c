/* In place of the reader and the writer, where the system's OpenEXR is too old to have a library for C. */
#include "format/raw/exr.h"

static bool refuse(const char *path, Error *error) {
    return reject(error,
                  "'%s': this Hadal was built without OpenEXR 3.1, which .exr files need; --data FILE.npy "
                  "also gives raw values",
                  path);
}

bool exr_writer_begin(ExrWriter **writer, OutputFile *file, const ExrHead *head, Error *error) {
    return (void)head, *writer = NULL, refuse(file->name, error);
}

bool exr_writer_add(ExrWriter *writer, const ExrValue *records, int rows, Error *error) {
    return (void)writer, (void)records, (void)rows, refuse(".exr", error);
}

void exr_writer_free(ExrWriter *writer) { (void)writer; }

bool exr_read_scene(const char *path, char **text, Size *size, Error *error) {
    return *text = NULL, *size = (Size){0}, refuse(path, error);
}

bool exr_read(const char *path, const View *view, RawImage *raw_image, Error *error) {
    return (void)view, *raw_image = (RawImage){0}, refuse(path, error);
}
