#include "base/files/text_file.h"

#include "base/files/path.h"
#include "base/text/text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 1 << 16, MAX_MEGABYTES = 64 };

typedef struct {
    char *bytes; /* with room for a terminator */
    size_t length;
} Buffer;

static bool read_all(FILE *stream, Buffer *buffer, Error *error) {
    for (size_t capacity = FIRST_CAPACITY; capacity <= (size_t)MAX_MEGABYTES << 20; capacity *= 2) {
        char *grown = realloc(buffer->bytes, capacity + 1);
        if (!grown) return fail_memory(error, "the file");
        buffer->bytes = grown;
        buffer->length += fread(grown + buffer->length, 1, capacity - buffer->length, stream);
        if (ferror(stream)) return reject(error, "%s", strerror(errno));
        if (buffer->length < capacity) return true;
    }
    return reject(error, "it is over the limit of %d MB", MAX_MEGABYTES);
}

/* Which of each two bytes is the high one, or -1 if it is not UTF-16. */
static int utf16_order(const Buffer *buffer) {
    if (buffer->length < 2) return -1;
    const unsigned char first = (unsigned char)buffer->bytes[0], second = (unsigned char)buffer->bytes[1];
    if ((first == 0xff && second == 0xfe) || (first && !second)) return 1;
    return (first == 0xfe && second == 0xff) || (!first && second) ? 0 : -1;
}

static bool decode_utf16(Buffer *buffer, Error *error) {
    enum { FIRST_HALF = 0xd800, SECOND_HALF = 0xdc00, HALF_MASK = 0xfc00, BEYOND_HALVES = 0x10000 };
    const int high = utf16_order(buffer);
    if (high < 0) return true;
    char *decoded = malloc(2 * buffer->length + 1), *to = decoded;
    if (!decoded) return fail_memory(error, "the file");
    const uint8_t *from = (const uint8_t *)buffer->bytes, *end = from + buffer->length;
    uint32_t first = 0; /* of two halves, while the second is awaited */
    for (; from + 1 < end; from += 2) {
        const uint32_t unit = (uint32_t)from[high] << 8 | from[!high];
        if (((unit & HALF_MASK) == SECOND_HALF) != (first != 0)) break;
        if ((unit & HALF_MASK) != FIRST_HALF)
            to = put_utf8(to,
                          first ? BEYOND_HALVES + ((first - FIRST_HALF) << 10) + unit - SECOND_HALF : unit);
        first = (unit & HALF_MASK) == FIRST_HALF ? unit : 0;
    }
    const bool is_whole = from == end && !first;
    free(buffer->bytes);
    *buffer = (Buffer){decoded, (size_t)(to - decoded)};
    return is_whole || reject(error, "it is not a text file");
}

void simplify_text(char *text) {
    static const struct {
        const char *from, *to;
    } swaps[] = {{"\ufeff", ""},
                 {"\r\n", "\n"},
                 {"\r", "\n"},
                 {"\x1a", ""},
                 {"\u2212", "-"},
                 {"\u00a0", " "},
                 /* Web pages put these where a long number may be broken. */
                 {"\u200b", ""},
                 {"\u00ad", ""},
                 {"\u2060", ""}};
    enum { SWAPS_IN_QUOTES = 4 };
    char *out = text, quote = 0;
    while (*text) {
        if (*text == '\n' || *text == '\r' || *text == quote)
            quote = 0;
        else if (!quote && (*text == '"' || *text == '\''))
            quote = *text;
        else if (quote == '"' && text[0] == '\\' && (text[1] == '"' || text[1] == '\\'))
            *out++ = *text++;
        const size_t count = quote ? SWAPS_IN_QUOTES : COUNT_OF(swaps);
        size_t k = 0;
        while (k < count && strncmp(text, swaps[k].from, strlen(swaps[k].from)) != 0) k++;
        if (k == count) {
            *out++ = *text++;
            continue;
        }
        text += strlen(swaps[k].from);
        if (*swaps[k].to) *out++ = *swaps[k].to;
    }
    *out = '\0';
}

bool read_whole_file(const char *path, Bytes *bytes, Error *error) {
    FILE *stream =
        stream_over(strcmp(path, "-") == 0 ? file_open_standard_input() : file_open(path, TO_READ), "rb");
    if (!stream) return reject(error, "cannot read '%s': %s", path, strerror(errno));
    Buffer buffer = {0};
    const bool ok = read_all(stream, &buffer, error);
    (void)fclose(stream); /* only read from */
    if (!ok) free(buffer.bytes);
    *bytes = ok ? (Bytes){buffer.bytes, buffer.length} : (Bytes){0};
    return ok || fail_within(error, "cannot read '%s'", path);
}

bool read_text_file(const char *path, char **text, Error *error) {
    Bytes bytes;
    if (!read_whole_file(path, &bytes, error)) return false;
    Buffer buffer = {bytes.start, bytes.count};
    if (!decode_utf16(&buffer, error) ||
        (memchr(buffer.bytes, 0, buffer.length) && !reject(error, "it is not a text file"))) {
        free(buffer.bytes);
        return fail_within(error, "cannot read '%s'", path);
    }
    buffer.bytes[buffer.length] = '\0';
    simplify_text(buffer.bytes);
    *text = buffer.bytes;
    return true;
}

/* Whether the line is nothing but the rest of a number, or of a list of them. */
static bool goes_on_with_number(const char *line) {
    const char *end = line + strspn(line, "0123456789.,eE+-\"");
    return strcspn(line, "0123456789") < (size_t)(end - line) && *line != '"' &&
           strchr("\n", end[strspn(end, " \t")]);
}

void join_wrapped_numbers(char *text) {
    char *out = text;
    int owed = 0;
    bool may_go_on = false;
    for (const char *line = text; *line;) {
        const char *start = line + strspn(line, " \t"), *end = line + strcspn(line, "\n");
        const bool has_feed = *end;
        if (may_go_on && goes_on_with_number(start)) {
            while (strchr(" \t\n", out[-1])) owed += *--out == '\n';
            line = start;
        } else {
            for (; owed; owed--) *out++ = '\n';
        }
        const char *last = end;
        while (last > line && strchr(" \t", last[-1])) last--;
        may_go_on =
            last > line && strchr("0123456789.,eE+-", last[-1]) && !memchr(line, '#', (size_t)(last - line));
        const size_t length = (size_t)(end - line) + has_feed;
        memmove(out, line, length);
        out += length;
        line += length;
    }
    *out = '\0';
}

bool file_starts_with(const char *path, Bytes magic) {
    char start[16];
    FILE *stream = file_status(path).kind == ORDINARY_FILE ? stream_to_read(path) : NULL;
    const bool matches =
        stream && fread(start, magic.count, 1, stream) == 1 && memcmp(start, magic.start, magic.count) == 0;
    if (stream) (void)fclose(stream); /* only read from */
    return matches;
}
