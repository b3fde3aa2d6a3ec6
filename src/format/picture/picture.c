#include "format/picture/picture.h"

#include "base/files/text_file.h"

#include <errno.h>
#include <string.h>

static const PictureFormat *const FORMATS[] = {&PNG_FORMAT, &JPEG_FORMAT, &TIFF_FORMAT};

const PictureFormat *picture_format_for(const char *path) {
    for (size_t row = 0; row < COUNT_OF(FORMATS); row++)
        for (size_t k = 0; k < COUNT_OF(FORMATS[row]->extensions); k++)
            if (FORMATS[row]->extensions[k] && has_extension(path, FORMATS[row]->extensions[k]))
                return FORMATS[row];
    return is_special_file(path) ? &PNG_FORMAT : NULL;
}

const PictureFormat *picture_format_of(const char *path) {
    for (size_t row = 0; row < COUNT_OF(FORMATS); row++)
        for (size_t k = 0; k < COUNT_OF(FORMATS[row]->signatures); k++)
            if (FORMATS[row]->signatures[k].count && file_starts_with(path, FORMATS[row]->signatures[k]))
                return FORMATS[row];
    return NULL;
}

bool picture_check(const PictureFormat *format, Size size, const Profile *profile, Error *error) {
    if (profile_channels(profile) == 4 && format != &TIFF_FORMAT)
        return reject(error, "the profile is of CMYK; write a .tif, and not a %s", format->name);
    return (size.width <= format->longest_side && size.height <= format->longest_side) ||
           reject(error, "a %s is at most %d pixels wide and high; write a .tif or a .png", format->name,
                  format->longest_side);
}

bool picture_output_open(OutputFile *file, const char *path, Error *error) {
    const PictureFormat *format = path ? picture_format_for(path) : &PNG_FORMAT;
    if (!format)
        return reject(error, "cannot tell what to write to '%s': its name should end in " PICTURE_EXTENSIONS,
                      path);
    return format->seeks ? output_open_seekable(file, path, format->name, error)
                         : output_open(file, path, error);
}

bool picture_begin(PictureWriter *writer, OutputFile *file, const PictureHead *head, Error *error) {
    const PictureFormat *named = picture_format_for(file->name);
    *writer = (PictureWriter){named ? named : &PNG_FORMAT, NULL};
    return picture_check(writer->format, head->size, head->profile, error) &&
           writer->format->begin(&writer->state, file, head, error);
}

void picture_clear(PictureWriter *writer) {
    if (writer->state) writer->format->free(writer->state);
    *writer = (PictureWriter){0};
}

bool picture_write_whole(OutputFile *file, const PictureHead *head, const uint8_t *rgb, Error *error) {
    PictureWriter writer;
    const bool ok =
        picture_begin(&writer, file, head, error) && picture_add(&writer, rgb, head->size.height, error);
    picture_clear(&writer);
    return ok;
}

bool picture_encode(const char *name, const PictureHead *head, const uint8_t *rgb, Bytes *room,
                    Error *error) {
    OutputFile file = {.name = name, .memory = {.room = *room}};
    const bool ok = picture_write_whole(&file, head, rgb, error);
    room->count = file.memory.filled;
    return ok;
}

bool picture_read_scene(const PictureFormat *format, const char *path, char **text, Size *size,
                        Error *error) {
    FILE *file = stream_to_read(path);
    if (!file) return reject(error, "cannot read '%s': %s", path, strerror(errno));
    const bool ok =
        format->read_text(file, text, size, error) || fail_within(error, "cannot read '%s'", path);
    (void)fclose(file); /* only read from */
    return ok && (*text || reject(error, "'%s' holds no scene", path));
}
