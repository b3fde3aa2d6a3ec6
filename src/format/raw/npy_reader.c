/* Reading arrays in our layout, whoever wrote them. */
#include "base/files/path.h"
#include "format/raw/npy.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FIELDS = MAX_TRAPS + 16, LONGEST_HEADER = 1 << 16 };

typedef struct {
    char name[24], kind;
    size_t bytes, offset;
} Field;

typedef struct {
    Field fields[MOST_FIELDS];
    int field_count;
    size_t record_bytes;
    Size size;
} Header;

/* Copies the next string in either kind of quotes, and gives what follows it, or NULL. */
static const char *next_string(const char *at, char *text, size_t room) {
    at = at ? strpbrk(at, "'\"") : NULL;
    const char *end = at ? strchr(at + 1, *at) : NULL;
    if (end) (void)snprintf(text, room, "%.*s", (int)(end - at - 1), at + 1);
    return end ? end + 1 : NULL;
}

static bool parse_fields(const char *at, Header *header, Error *error) {
    static const char *const types[] = {"<f8", "<f4", "<i8", "<i4", "<u4", "<u8", "|u1"};
    for (const char *end = strchr(at, ']'); end && (at = strchr(at, '(')) && at < end;
         header->field_count++) {
        if (header->field_count == MOST_FIELDS)
            return reject(error, "it has more than %d fields", MOST_FIELDS);
        Field *field = &header->fields[header->field_count];
        char type[8];
        at = next_string(next_string(at, field->name, sizeof field->name), type, sizeof type);
        if (!at || find_name(NAMES_OF(types), type) < 0)
            return reject(error, "a field is not a little-endian number");
        field->kind = type[1];
        field->bytes = (size_t)(type[2] - '0');
        field->offset = header->record_bytes;
        header->record_bytes += field->bytes;
    }
    return true;
}

static bool parse_header(const char *text, Header *header, Error *error) {
    const char *descr = strstr(text, "descr"), *shape = strstr(text, "shape"),
               *order = strstr(text, "fortran_order");
    if (!descr || !shape || !order || !strchr(shape, '(')) return reject(error, "its header is damaged");
    if (strstr(order, "True")) return reject(error, "it is not in C order");
    char *end;
    const long height = strtol(strchr(shape, '(') + 1, &end, 10),
               width = *end == ',' ? strtol(end + 1, &end, 10) : 0;
    if (height < 1 || width < 1 || height > 1000000 || width > 1000000 || end[strspn(end, " ,")] != ')')
        return reject(error, "its shape is not (height, width)");
    header->size = (Size){(int)width, (int)height};
    return parse_fields(descr, header, error);
}

static bool read_header(FILE *file, Header *header, Error *error) {
    uint8_t start[12] = {0};
    if (fread(start, 1, 10, file) != 10 || memcmp(start, "\x93NUMPY", 6) != 0 ||
        (start[6] > 1 && fread(start + 10, 1, 2, file) != 2))
        return reject(error, "it is not a .npy file");
    uint32_t length;
    memcpy(&length, start + 8, sizeof length);
    char text[LONGEST_HEADER + 1] = "";
    if (length > LONGEST_HEADER || fread(text, 1, length, file) != length)
        return reject(error, "its header is damaged");
    return parse_header(text, header, error);
}

static const Field *find_field(const Header *header, const char *name) {
    for (int k = 0; k < header->field_count; k++)
        if (strcmp(header->fields[k].name, name) == 0) return &header->fields[k];
    return NULL;
}

static double number_in(const uint8_t *record, const Field *field) {
    union {
        double f8;
        float f4;
        int64_t i8;
        int32_t i4;
    } value = {.i8 = 0};
    memcpy(&value, record + field->offset, field->bytes);
    if (field->kind == 'f') return field->bytes == 8 ? value.f8 : value.f4;
    return field->bytes == 4 && field->kind == 'i' ? value.i4 : (double)value.i8;
}

static bool read_records(FILE *file, const Header *header, RawImage *raw_image, Error *error) {
    const Field *count = find_field(header, "count"), *smooth = find_field(header, "smooth"),
                *distance = find_field(header, "distance"), *traps[MAX_TRAPS];
    if (!count || !smooth) return reject(error, "it needs the fields count and smooth");
    int trap_count = 0;
    for (char name[16]; trap_count < MAX_TRAPS && snprintf(name, sizeof name, "trap%d", trap_count) &&
                        (traps[trap_count] = find_field(header, name));)
        trap_count++;
    /* A header alone must not be able to claim much memory. */
    const int64_t start = ftello(file);
    if (fseeko(file, 0, SEEK_END) != 0 ||
        ftello(file) - start <
            (int64_t)header->size.width * header->size.height * (int64_t)header->record_bytes ||
        fseeko(file, start, SEEK_SET) != 0)
        return reject(error, "it is cut short");
    if (!raw_image_init(raw_image, header->size, 0, trap_count, error)) return false;
    raw_image->content = HAS_FRACTION | (distance ? HAS_DISTANCE : 0);
    for (size_t k = 0; k < raw_image_pixels(raw_image); k++) {
        uint8_t record[8 * MOST_FIELDS];
        if (fread(record, header->record_bytes, 1, file) != 1) return reject(error, "it is cut short");
        const double steps = number_in(record, count);
        samples_set_count(&raw_image->samples, k, steps >= 0 && steps < 0x1p63 ? (int64_t)steps : NO_COUNT);
        raw_image->samples.smooth[k] = number_in(record, smooth);
        raw_image->samples.distance[k] = distance ? number_in(record, distance) : NAN;
        for (int trap = 0; trap < trap_count; trap++)
            raw_image->trap_values[k * (size_t)trap_count + (size_t)trap] = number_in(record, traps[trap]);
    }
    return true;
}

bool npy_read_stream(FILE *file, RawImage *raw_image, Error *error) {
    Header header = {.field_count = 0};
    *raw_image = (RawImage){0};
    return read_header(file, &header, error) && read_records(file, &header, raw_image, error);
}

bool npy_read(const char *path, RawImage *raw_image, Error *error) {
    FILE *file = stream_to_read(path);
    if (!file) return reject(error, "cannot read '%s': %s", path, strerror(errno));
    const bool ok = npy_read_stream(file, raw_image, error);
    (void)fclose(file); /* only read from */
    return ok || fail_within(error, "cannot read '%s'", path);
}
