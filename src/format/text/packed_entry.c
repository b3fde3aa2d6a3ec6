#include "format/text/packed_entry.h"

#include "base/text/base64.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <zlib.h>

static const char BLANK[] = " \t\n";

enum { CHECK_BYTES = 4, MOST_TEXT_BYTES = 1 << 24 };

bool is_packed_entry(const char *body) { return strncmp(body + strspn(body, BLANK), "::", 2) == 0; }

/* The letters are those of base64, but the lowest bits come first. Gives 0 if there is another letter. */
static size_t decode(const char *letters, uint8_t *bytes) {
    static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t count = 0;
    uint32_t bits = 0;
    for (int held = 0; *(letters += strspn(letters, BLANK)) && *letters != '='; letters++) {
        const char *letter = strchr(ALPHABET, *letters);
        if (!letter) return 0;
        bits |= (uint32_t)(letter - ALPHABET) << held;
        if ((held += 6) >= 8) bytes[count++] = (uint8_t)bits, bits >>= 8, held -= 8;
    }
    return count;
}

/* From a stream of zlib or gzip. */
static bool inflate_text(const uint8_t *bytes, size_t count, char **text, Error *error) {
    enum { EITHER_HEAD = 32 };
    z_stream stream = {.next_in = (Bytef *)bytes, .avail_in = (uInt)count, .avail_out = MOST_TEXT_BYTES};
    stream.next_out = (Bytef *)(*text = malloc(MOST_TEXT_BYTES + 1));
    const bool has_begun = *text && inflateInit2(&stream, MAX_WBITS + EITHER_HEAD) == Z_OK,
               ok = has_begun && inflate(&stream, Z_FINISH) == Z_STREAM_END;
    if (has_begun) (void)inflateEnd(&stream);
    if (ok) return *stream.next_out = '\0', true;
    free(*text);
    *text = NULL;
    return has_begun
               ? reject(error, "its packed part is damaged, or unpacks to over %d MB", MOST_TEXT_BYTES >> 20)
               : fail_memory(error, "the file");
}

bool unpack_entry(const char *body, char **text, Error *error) {
    uint8_t *bytes = malloc(strlen(body));
    if (!bytes) return fail_memory(error, "the entry");
    const size_t count = decode(strstr(body, "::") + 2, bytes);
    uLong check = 0;
    for (size_t k = 0; k < CHECK_BYTES && k < count; k++) check |= (uLong)bytes[k] << 8 * k;
    const bool ok = count > CHECK_BYTES && check == crc32_z(0, bytes + CHECK_BYTES, count - CHECK_BYTES)
                        ? inflate_text(bytes + CHECK_BYTES, count - CHECK_BYTES, text, error)
                        : reject(error, "the packed entry is damaged or cut short");
    free(bytes);
    return ok;
}

bool unpack_gzip(const char *letters, char **text, Error *error) {
    char *joined = malloc(strlen(letters) + 1), *out = joined;
    if (!joined) return fail_memory(error, "the file");
    for (; *letters && *letters != ']'; letters++)
        if (!strchr(BLANK, *letters)) *out++ = *letters;
    *out = '\0';
    /* The bytes are fewer than their letters, and take their place. */
    const bool ok = inflate_text((uint8_t *)joined, base64_decode(joined, (uint8_t *)joined), text, error);
    free(joined);
    return ok;
}
