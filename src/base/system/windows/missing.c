/* The functions that prelude.h declares. */
#include "base/system/windows/prelude.h"

#include <stdlib.h>
#include <string.h>

char *strndup(const char *text, size_t most) {
    const size_t length = strnlen(text, most);
    char *copy = calloc(length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *stpcpy(char *restrict to, const char *restrict from) {
    while ((*to = *from++)) to++;
    return to;
}

char *strcasestr(const char *text, const char *part) {
    for (const size_t length = strlen(part); _strnicmp(text, part, length) != 0; text++)
        if (!*text) return NULL;
    return (char *)text;
}

void *memmem(const void *bytes, size_t count, const void *part, size_t part_count) {
    for (const char *at = bytes; count >= part_count; at++, count--)
        if (memcmp(at, part, part_count) == 0) return (void *)at;
    return NULL;
}
