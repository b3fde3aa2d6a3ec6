#include "base/text/base64.h"

#include <string.h>

static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void base64_add(StringBuilder *builder, const uint8_t *bytes, size_t count) {
    for (size_t at = 0; at < count; at += 3) {
        char letters[] = "====";
        uint32_t bits = 0;
        for (size_t k = 0; k < 3; k++) bits = bits << 8 | (at + k < count ? bytes[at + k] : 0);
        for (size_t k = 0; k < 4 && at + k <= count; k++) letters[k] = ALPHABET[bits >> (18 - 6 * k) & 63];
        builder_add(builder, "%s", letters);
    }
}

size_t base64_decode(const char *text, uint8_t *bytes) {
    size_t count = 0;
    uint32_t bits = 0;
    for (int held = 0; *text && *text != '='; text++) {
        const char *letter = strchr(ALPHABET, *text);
        if (!letter) return 0;
        bits = bits << 6 | (uint32_t)(letter - ALPHABET);
        held += 6;
        if (held >= 8) bytes[count++] = (uint8_t)(bits >> (held -= 8));
    }
    return count;
}
