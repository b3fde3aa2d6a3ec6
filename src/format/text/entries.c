#include "format/text/entries.h"

#include "base/files/path.h"
#include "base/files/text_file.h"
#include "format/text/packed_entry.h"

#include <stdlib.h>
#include <string.h>

/* Drops comments and joins lines that end in a backslash. The line feeds move to the end of the joined line.
 */
static void clean(char *text) {
    char *out = text;
    int owed = 0;
    for (bool in_quotes = false; *text;) {
        if (*text == ';' && !in_quotes) {
            text += strcspn(text, "\n");
        } else if (*text == '\\' && text[1 + strspn(text + 1, " \t")] == '\n') {
            text = strchr(text, '\n') + 1;
            text += strspn(text, " \t");
            owed++;
        } else {
            const char letter = *text++;
            in_quotes = letter != '\n' && in_quotes != (letter == '"');
            for (*out++ = letter; letter == '\n' && owed; owed--) *out++ = '\n';
        }
    }
    *out = '\0';
}

static int lines_in(const char *from, const char *to) {
    int lines = 0;
    for (; from < to; from++) lines += *from == '\n';
    return lines;
}

static bool gather_words(Pairs *pairs, char *body, int line, Error *error) {
    static const char SPACE[] = " \t\n";
    for (char *end = body; *end;) {
        char *word = end + strspn(end, SPACE);
        line += lines_in(end, word);
        for (end = word; *end && !strchr(SPACE, *end); end++)
            if (*end == '"' && strchr(end + 1, '"')) end = strchr(end + 1, '"');
        const char separator = *end;
        *end = '\0';
        char *value = word, *key = split_next(&value, '=');
        if (*key && !value && !strchr(key, ':') && !same_letters(key, "reset"))
            return reject(error, "line %d: expected key=value, not %s", line, quoted(key).text);
        if (*key && !pairs_add(pairs, (Pair){key, value ? value : "", .line = line}, error)) return false;
        *end = separator;
    }
    return true;
}

static bool gather_body(Pairs *pairs, char *body, int line, Error *error) {
    if (!is_packed_entry(body)) return gather_words(pairs, body, line, error);
    char *plain;
    if (!unpack_entry(body, &plain, error)) return fail_within(error, "line %d", line);
    simplify_text(plain);
    clean(plain);
    const bool ok = gather_words(pairs, plain, line, error);
    free(plain);
    return ok;
}

bool entry_pairs(Pairs *pairs, char *text, const char *name, int *entry_count, Error *error) {
    clean(text);
    char *body = NULL;
    int body_line = 0;
    bool is_exact = false;
    int line = 1;
    *entry_count = 0;
    for (char *open; (open = strchr(text, '{'));) {
        char *close = strchr(open, '}');
        line += lines_in(text, open);
        if (!close) return reject(error, "line %d: the entry has no closing brace", line);
        const int lines = lines_in(open, close);
        *open = *close = '\0';
        char *last_line = strrchr(trim(text), '\n');
        const char *title = trim(last_line ? last_line : text);
        const bool is_entry = !same_letters(title, "comment") && !strchr(title, ':');
        *entry_count += is_entry;
        if (is_entry &&
            (body ? name && !is_exact && strcmp(title, name) == 0 : !name || same_letters(title, name)))
            body = open + 1, body_line = line, is_exact = name && strcmp(title, name) == 0;
        line += lines;
        text = close + 1;
    }
    return body ? gather_body(pairs, body, body_line, error)
                : reject(error, "it has no entry%s%s", name ? " named " : "", name ? quoted(name).text : "");
}

bool split_entry_name(const char *path, char **file, const char **name, Error *error) {
    *file = strdup(path);
    if (!*file) return fail_memory(error, "a file's name");
    char *mark = NULL;
    /* Either part may have a mark of its own. The longest name of a file that is there wins. */
    for (char *earlier; !file_exists(*file) && (earlier = strrchr(*file, '#')); mark = earlier) {
        if (mark) *mark = '#';
        *earlier = '\0';
    }
    if (mark && !file_exists(*file)) *mark = '#', mark = NULL;
    *name = mark ? mark + 1 : NULL;
    return true;
}
