#include "base/text/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_COMPARED = 40, QUOTED_BYTES = 60 };

/* Not tolower, whose answer depends on the locale. */
static int lower(char letter) { return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter; }

bool same_letters(const char *a, const char *b) {
    while (*a && lower(*a) == lower(*b)) a++, b++;
    return !*a && !*b;
}

Quoted quoted(const char *text) {
    Quoted result;
    int length = (int)strnlen(text, QUOTED_BYTES);
    while (length && (text[length] & 0xc0) == 0x80) length--; /* keep UTF-8 sequences whole */
    (void)snprintf(result.text, sizeof result.text, "'%.*s%s'", length, text, text[length] ? "..." : "");
    for (char *at = result.text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7f) *at = '?';
    return result;
}

char *trim(char *text) {
    static const char SPACE[] = " \t\r\n", NO_BREAK[] = "\u00a0";
    while (strncmp(text += strspn(text, SPACE), NO_BREAK, 2) == 0) text += 2;
    size_t length = strlen(text);
    for (size_t cut = 1; length && cut; length -= cut)
        cut = strchr(SPACE, text[length - 1])                             ? 1
              : length > 1 && memcmp(text + length - 2, NO_BREAK, 2) == 0 ? 2
                                                                          : 0;
    text[length] = '\0';
    return text;
}

char *split_next(char **rest, char separator) {
    char *start = *rest;
    if (!start) return NULL;
    char *end = strchr(start, separator);
    if (end) *end++ = '\0';
    *rest = end;
    return start;
}

bool is_among_words(const char *word, const char *words) {
    for (size_t length; *words; words += length + (words[length] == ' '))
        if ((length = strcspn(words, " ")) == strlen(word) && strncmp(words, word, length) == 0) return true;
    return false;
}

bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && same_letters(dot, extension);
}

const char *name_at(Names names, size_t row) {
    return *(const char *const *)((const char *)names.rows + row * names.stride);
}

int find_name(Names names, const char *name) {
    for (size_t row = 0; row < names.count; row++)
        if (same_letters(name_at(names, row), name)) return (int)row;
    return -1;
}

static int least(int a, int b) { return a < b ? a : b; }

/* Letters to add, drop, change or swap. Those missing from the end of `typed` count half. */
static int typing_distance(const char *typed, const char *name) {
    const int rows = (int)strnlen(typed, LONGEST_COMPARED), columns = (int)strnlen(name, LONGEST_COMPARED);
    int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            int best = 2 * (i + j);
            if (i && j) {
                best = least(cost[i - 1][j] + 2, cost[i][j - 1] + (i == rows ? 1 : 2));
                best = least(best, cost[i - 1][j - 1] + 2 * (lower(typed[i - 1]) != lower(name[j - 1])));
            }
            if (i > 1 && j > 1 && lower(typed[i - 1]) == name[j - 2] && lower(typed[i - 2]) == name[j - 1])
                best = least(best, cost[i - 2][j - 2] + 2);
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

/* A name that begins with all that was typed is nearer than any slip. NULL if none is near. */
static const char *nearest_name(Names names, const char *typed) {
    const int letters = (int)strnlen(typed + strspn(typed, "-"), LONGEST_COMPARED);
    const char *nearest = NULL;
    int least_distance = 2 * ((letters + 2) / 3) + 1;
    for (size_t k = 0; k < names.count; k++) {
        const char *name = name_at(names, k);
        const int distance =
            letters > 2 && strncasecmp(typed, name, strlen(typed)) == 0 ? 1 : typing_distance(typed, name);
        if (distance < least_distance) least_distance = distance, nearest = name;
    }
    return nearest;
}

bool choose_name(Names names, const char *kind, const char *name, int *row, Error *error) {
    const int found = find_name(names, name);
    if (found >= 0) {
        *row = found;
        return true;
    }
    const char *nearest = nearest_name(names, name);
    if (!nearest) return reject(error, "unknown %s %s", kind, quoted(name).text);
    return reject(error, "unknown %s %s; the nearest is '%s'", kind, quoted(name).text, nearest);
}

bool parse_switch(const char *text, bool *value, Error *error) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    const int row = find_name(NAMES_OF(words), text);
    if (row < 0) return reject(error, "%s is neither true nor false", quoted(text).text);
    *value = row % 2;
    return true;
}

char *put_utf8(char *out, unsigned code) {
    const int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)((extra ? 0xff80U >> extra : 0) | code >> 6 * extra);
    for (int k = extra - 1; k >= 0; k--) *out++ = (char)(0x80 | (code >> 6 * k & 0x3f));
    return out;
}
