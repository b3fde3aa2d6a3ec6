#include "base/files/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

static const char *utf16_kind(const Buffer *buffer) {
    if (buffer->length < 2) return NULL;
    const unsigned char first = (unsigned char)buffer->bytes[0], second = (unsigned char)buffer->bytes[1];
    if ((first == 0xff && second == 0xfe) || (first && !second)) return "UTF-16LE";
    if ((first == 0xfe && second == 0xff) || (!first && second)) return "UTF-16BE";
    return NULL;
}

static bool decode_utf16(Buffer *buffer, Error *error) {
    const char *kind = utf16_kind(buffer);
    if (!kind) return true;
    iconv_t converter = iconv_open("UTF-8", kind);
    if ((intptr_t)converter == -1) return fail(error, "cannot decode %s: %s", kind, strerror(errno));
    size_t unread = buffer->length, room = 2 * buffer->length;
    char *decoded = malloc(room + 1), *from = buffer->bytes, *to = decoded;
    const bool converted = decoded && iconv(converter, &from, &unread, &to, &room) != (size_t)-1;
    (void)iconv_close(converter);
    if (!decoded) return fail_memory(error, "the file");
    free(buffer->bytes);
    *buffer = (Buffer){decoded, (size_t)(to - decoded)};
    return converted || reject(error, "it is not a text file");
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
    FILE *stream = fopen(strcmp(path, "-") == 0 ? "/dev/stdin" : path, "rbe");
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
    struct stat status;
    char start[16];
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    const bool matches =
        stream && fread(start, magic.count, 1, stream) == 1 && memcmp(start, magic.start, magic.count) == 0;
    if (stream) (void)fclose(stream); /* only read from */
    return matches;
}
