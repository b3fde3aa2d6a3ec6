#include "format/video/container.h"

#include "base/files/path.h"
#include "scene/scene.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

/* Gives its content. */
static Span take_box(Span *span, Span *type) {
    const uint64_t short_size = take_number(span, 4);
    *type = take(span, 4);
    return take(span, short_size == 1 ? take_number(span, 8) - 16 : short_size - 8);
}

/* The content of the first box of that type, provided that the boxes fill the span exactly. */
static Span find_box(Span span, const char *wanted) {
    Span found = {span.at, 0, true}, type;
    while (span.left) {
        const Span content = take_box(&span, &type);
        if (found.is_broken && starts_with(type, wanted)) found = content;
    }
    return span.is_broken ? span : found;
}

static void add_text(StringBuilder *comment, Span text) {
    if (text.left < INT32_MAX) builder_add(comment, "%.*s", (int)text.left, (const char *)text.at);
}

/* Of its tags, the comment is the one that is a scene. */
static void find_in_mp4(Span file, StringBuilder *comment) {
    Span meta = find_box(find_box(find_box(file, "moov"), "udta"), "meta"), type;
    (void)take(&meta, 4);
    for (Span tags = find_box(meta, "ilst"); tags.left;) {
        Span text = find_box(take_box(&tags, &type), "data");
        (void)take(&text, 8);
        if (starts_with(text, SCENE_HEADING)) add_text(comment, text);
    }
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

enum { SEGMENT = 0x18538067 };

static void find_in_matroska(Span span, size_t depth, StringBuilder *comment) {
    enum { TAGS = 0x1254c367, TAG = 0x7373, SIMPLE_TAG = 0x67c8, TAG_STRING = 0x4487 };
    static const uint64_t WAY[] = {SEGMENT, TAGS, TAG, SIMPLE_TAG, TAG_STRING};
    while (span.left) {
        const bool is_on_way = take_coded(&span, false) == WAY[depth];
        const Span content = take(&span, take_coded(&span, true));
        if (is_on_way && depth + 1 < COUNT_OF(WAY))
            find_in_matroska(content, depth + 1, comment);
        else if (is_on_way && starts_with(content, SCENE_HEADING))
            add_text(comment, content);
    }
}

/* A writer that did not finish leaves the segment's size unknown, which reads as one beyond any file. */
static int64_t count_in_matroska(Span span, int depth) {
    enum { CLUSTER = 0x1f43b675, SIMPLE_BLOCK = 0xa3, BLOCK_GROUP = 0xa0, BLOCK = 0xa1 };
    static const uint64_t WAY[] = {SEGMENT, CLUSTER, BLOCK_GROUP};
    static const char FIRST_TRACK[] = "\x81";
    int64_t count = 0;
    while (span.left) {
        const uint64_t id = take_coded(&span, false);
        const Span content = take(&span, take_coded(&span, true));
        const int64_t within = depth < 3 && id == WAY[depth]
                                   ? count_in_matroska(content, depth + 1)
                                   : (id == SIMPLE_BLOCK || id == BLOCK) && starts_with(content, FIRST_TRACK);
        if (within < 0) return VIDEO_BROKEN;
        count += within;
    }
    return span.is_broken ? VIDEO_BROKEN : count;
}

static void skip_color_table(Span *span, uint64_t flags) {
    (void)take(span, flags & 0x80 ? 6U << (flags & 7) : 0);
}

enum { GIF_COMMENT = 0xfe };

/* `comment` may be NULL. */
static int64_t count_in_gif(Span file, StringBuilder *comment) {
    (void)take(&file, 10);
    skip_color_table(&file, take_number(&file, 3) >> 16);
    int64_t count = 0;
    for (uint64_t kind; (kind = take_number(&file, 1)) != ';'; count += kind == ',') {
        if (kind != ',' && kind != '!') return VIDEO_BROKEN;
        if (kind == ',') (void)take(&file, 8), skip_color_table(&file, take_number(&file, 1));
        const bool is_comment = take_number(&file, 1) == GIF_COMMENT && kind == '!';
        for (Span part; (part = take(&file, take_number(&file, 1))).left;)
            if (comment && is_comment) add_text(comment, part);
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

static const char GIF_MAGIC[] = "GIF8", MATROSKA_MAGIC[] = "\x1a\x45\xdf\xa3";

int64_t video_frames_in(const uint8_t *bytes, uint64_t count) {
    const Span file = {bytes, count, false};
    return starts_with(file, GIF_MAGIC)        ? count_in_gif(file, NULL)
           : starts_with(file, MATROSKA_MAGIC) ? count_in_matroska(file, 0)
           : starts_with(file, "nut/")         ? check_nut(file)
                                               : count_in_mp4(file);
}

void video_comment_in(const uint8_t *bytes, uint64_t count, StringBuilder *comment) {
    const Span file = {bytes, count, false};
    if (starts_with(file, GIF_MAGIC))
        (void)count_in_gif(file, comment);
    else if (starts_with(file, MATROSKA_MAGIC))
        find_in_matroska(file, 0, comment);
    else
        find_in_mp4(file, comment);
}

/* It is empty if the file cannot be read, or is not an ordinary one. */
static Span map_file(const char *path) {
    const int descriptor = file_status(path).kind == ORDINARY_FILE ? file_open(path, TO_READ) : -1;
    if (descriptor < 0) return (Span){0};
    const Bytes map = file_map(descriptor);
    (void)close(descriptor); /* only read from */
    return (Span){map.start, map.count, false};
}

static void unmap_file(Span file) { file_unmap((Bytes){(void *)file.at, file.left}); }

int64_t video_frames_in_file(const char *path) {
    const Span file = map_file(path);
    const int64_t frames = file.at ? video_frames_in(file.at, file.left) : VIDEO_BROKEN;
    unmap_file(file);
    return frames;
}

bool is_video_file(const char *path) {
    const Span file = map_file(path);
    const bool is_video =
        file.left > 8 && (starts_with(file, GIF_MAGIC) || starts_with(file, MATROSKA_MAGIC) ||
                          (!*file.at && memcmp(file.at + 4, "ftyp", 4) == 0));
    unmap_file(file);
    return is_video;
}

bool video_read_scene(const char *path, char **text, Error *error) {
    const Span file = map_file(path);
    StringBuilder comment = {0};
    builder_add(&comment, "%s", "");
    if (file.at) video_comment_in(file.at, file.left, &comment);
    unmap_file(file);
    return builder_finish(&comment, text, error) &&
           (strncmp(*text, SCENE_HEADING, strlen(SCENE_HEADING)) == 0 ||
            reject(error, "'%s' is a video that holds no scene", path));
}

/* It takes the place of the trailer, and ends with a new one. */
bool gif_add_comment(const char *path, const char *text, Error *error) {
    FILE *file = stream_over(file_open(path, TO_READ | TO_WRITE), "r+b");
    bool ok = file && fseeko(file, -1, SEEK_END) == 0 && fprintf(file, "!%c", GIF_COMMENT) > 0;
    for (size_t length; ok && (length = strnlen(text, UINT8_MAX)); text += length)
        ok = fprintf(file, "%c%.*s", (int)length, (int)length, text) > 0;
    ok = ok && fwrite("\0;", 2, 1, file) == 1;
    return ((!file || fclose(file) == 0) && ok) ||
           fail(error, "cannot write '%s': %s", path, strerror(errno));
}
