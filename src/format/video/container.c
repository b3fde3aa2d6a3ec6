#include "format/video/container.h"

#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Bytes that are yet to be read. Asking for more than there are breaks it for good. */
typedef struct {
    const uint8_t *at;
    uint64_t left;
    bool is_broken;
} Span;

static Span take(Span *span, uint64_t count) {
    if (count > span->left) span->is_broken = true;
    if (span->is_broken) return (Span){span->at, span->left = 0, true};
    span->at += count, span->left -= count;
    return (Span){span->at - count, count, false};
}

/* High byte first. */
static uint64_t take_number(Span *span, uint64_t bytes) {
    uint64_t number = 0;
    for (Span digits = take(span, bytes); digits.left; digits.left--) number = number << 8 | *digits.at++;
    return number;
}

static bool starts_with(Span span, const char *bytes) {
    return span.left >= strlen(bytes) && memcmp(span.at, bytes, strlen(bytes)) == 0;
}

/* The content of the last box of that type, provided that the boxes fill the span exactly. */
static Span find_box(Span span, const char *type) {
    Span found = {span.at, 0, true};
    while (span.left) {
        const uint64_t short_size = take_number(&span, 4);
        const bool is_wanted = starts_with(take(&span, 4), type);
        const uint64_t size = short_size == 1 ? take_number(&span, 8) - 16 : short_size - 8;
        const Span content = take(&span, size);
        if (is_wanted) found = content;
    }
    return span.is_broken ? span : found;
}

static int64_t count_in_mp4(Span file) {
    static const char *const way[] = {"moov", "trak", "mdia", "minf", "stbl", "stsz"};
    Span sizes = file;
    for (size_t k = 0; k < sizeof way / sizeof *way; k++) sizes = find_box(sizes, way[k]);
    (void)take(&sizes, 4);
    const uint64_t common_size = take_number(&sizes, 4), count = take_number(&sizes, 4);
    uint64_t bytes = common_size * count;
    for (uint64_t k = 0; !common_size && k < count && !sizes.is_broken; k++) bytes += take_number(&sizes, 4);
    return sizes.is_broken || bytes > find_box(file, "mdat").left ? VIDEO_BROKEN : (int64_t)count;
}

/* A number of Matroska: its leading zeros count the bytes that follow. A size drops the 1 after them. */
static uint64_t take_coded(Span *span, bool is_size) {
    const uint64_t first = take_number(span, 1);
    int more = 0;
    while (more < 7 && !(first & 0x80U >> more)) more++;
    return (is_size ? first & (0x7fU >> more) : first) << 8 * more | take_number(span, (uint64_t)more);
}

/* A writer that did not finish leaves the segment's size unknown, which reads as one beyond any file. */
static int64_t count_in_matroska(Span span, int depth) {
    enum { SEGMENT = 0x18538067, CLUSTER = 0x1f43b675, SIMPLE_BLOCK = 0xa3, BLOCK_GROUP = 0xa0 };
    int64_t count = 0;
    while (span.left) {
        const uint64_t id = take_coded(&span, false);
        const Span content = take(&span, take_coded(&span, true));
        const int64_t within = depth == 2                          ? id == SIMPLE_BLOCK || id == BLOCK_GROUP
                               : id == (depth ? CLUSTER : SEGMENT) ? count_in_matroska(content, depth + 1)
                                                                   : 0;
        if (within < 0) return VIDEO_BROKEN;
        count += within;
    }
    return span.is_broken ? VIDEO_BROKEN : count;
}

static void skip_color_table(Span *span, uint64_t flags) {
    (void)take(span, flags & 0x80 ? 6U << (flags & 7) : 0);
}

static int64_t count_in_gif(Span file) {
    (void)take(&file, 10);
    skip_color_table(&file, take_number(&file, 3) >> 16);
    int64_t count = 0;
    for (uint64_t kind; (kind = take_number(&file, 1)) != ';'; count += kind == ',') {
        if (kind != ',' && kind != '!') return VIDEO_BROKEN;
        if (kind == ',') (void)take(&file, 8), skip_color_table(&file, take_number(&file, 1));
        (void)take(&file, 1);
        while (take(&file, take_number(&file, 1)).left) continue;
    }
    return file.left ? VIDEO_BROKEN : count;
}

/* The last thing written is an index, which ends with its own length and a checksum. */
static int64_t check_nut(Span file) {
    Span end = file;
    (void)take(&end, end.left - 12);
    (void)take(&file, file.left - take_number(&end, 8));
    return starts_with(file, "NX\xdd\x67\x2f\x23\xe6\x4e") ? VIDEO_WHOLE_BUT_UNCOUNTED : VIDEO_BROKEN;
}

int64_t video_frames_in(const uint8_t *bytes, uint64_t count) {
    const Span file = {bytes, count, false};
    return starts_with(file, "GIF8")               ? count_in_gif(file)
           : starts_with(file, "\x1a\x45\xdf\xa3") ? count_in_matroska(file, 0)
           : starts_with(file, "nut/")             ? check_nut(file)
                                                   : count_in_mp4(file);
}

int64_t video_frames_in_file(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return VIDEO_BROKEN;
    struct stat status;
    void *bytes = fstat(descriptor, &status) == 0
                      ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0)
                      : MAP_FAILED;
    (void)close(descriptor); /* only read from */
    if (bytes == MAP_FAILED) return VIDEO_BROKEN;
    const int64_t frames = video_frames_in(bytes, (uint64_t)status.st_size);
    (void)munmap(bytes, (size_t)status.st_size);
    return frames;
}
