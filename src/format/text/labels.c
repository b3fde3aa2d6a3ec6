#include "format/text/labels.h"

#include "format/text/prose_number.h"
#include "formula/operations.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Words that may follow a label; words before one that give it another meaning; and words after a number that
 * do. */
static const char
    FILLERS[] = "part coordinate coord value number axis level factor limit count set c x y",
    SPOILERS[] = "escape bailout file image video frame window font pixel color colour bit min minimum log",
    UNITS[] =
        "kb mb gb tb px pixels fps s sec seconds min minutes h hours days digits decimals zooms doublings";

static const struct {
    const char *words, *key, *second_key;
    ProseKind kind;
} LABELS[] = {{"re real x cx", "re", NULL, PROSE_COORDINATE},
              {"im imag imaginary img y cy", "im", NULL, PROSE_COORDINATE},
              {"center centre location coordinates coords position point c", "re", "im", PROSE_COORDINATE},
              {"julia constant seed", "julia-re", "julia-im", PROSE_COORDINATE},
              {"zoom", "zoom", NULL, PROSE_SCALE},
              {"magnification magn mag", "magnification", NULL, PROSE_SCALE},
              {"depth", "depth", NULL, PROSE_SCALE},
              {"radius", "radius", NULL, PROSE_SCALE},
              {"size", "size", NULL, PROSE_SCALE},
              {"iterations iteration iters iter maxiter", "iterations", NULL, PROSE_COUNT},
              {"power exponent", "power", NULL, PROSE_SCALE},
              {"rotation rotate angle", "rotation", NULL, PROSE_SCALE}};

typedef struct {
    char text[16];
} Word;

typedef struct {
    Labels *labels;
    const char *at, *counted, *line_start;
    int line;
    bool in_comment;
    Word last; /* the word before, on this line */
    char *number, *second_number;
} Scan;

static size_t read_word(const char *at, Word *word) {
    const size_t length = strspn(at, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    *word = (Word){""};
    for (size_t k = 0; k < length && length < sizeof word->text; k++) word->text[k] = (char)(at[k] | ' ');
    return length;
}

static bool is_one_of(Word word, const char *words) { return *word.text && is_among_words(word.text, words); }

static void count_lines(Scan *scan) {
    for (; scan->counted < scan->at; scan->counted++) {
        if (*scan->counted == '#') scan->in_comment = true;
        if (*scan->counted != '\n') continue;
        scan->line++, scan->line_start = scan->counted + 1, scan->in_comment = false, scan->last = (Word){""};
    }
}

/* To the sign, past any fillers, brackets, quotes and marks of emphasis. NULL if there is none. */
static const char *find_sign(const char *at) {
    enum { MOST_FILLERS = 3 };
    for (int fillers = 0; fillers <= MOST_FILLERS; fillers++) {
        at += strspn(at, " \t()[]\"'*_.");
        if (*at == ':' || *at == '=') return at;
        Word word;
        at += read_word(at, &word);
        if (!is_one_of(word, FILLERS)) break;
    }
    return NULL;
}

static bool add(Scan *scan, const char *key, const char *number, const char *end, Error *error) {
    if (is_among_words(key, "re im") && (strncmp(end, "...", 3) == 0 || strncmp(end, "\u2026", 3) == 0))
        scan->labels->cut_line = scan->line;
    if (prose_number_goes_on(end)) scan->labels->unclear_line = scan->line;
    return pairs_add(&scan->labels->pairs, (Pair){(char *)key, (char *)number, .line = scan->line}, error);
}

/* `sign` is NULL if there is no label, and `end` is that of the number. */
static void note_form(Scan *scan, Word word, const char *sign, const char *end) {
    if (scan->in_comment) return;
    scan->labels->has_capitals |= *scan->at < 'a';
    const char *value = sign ? sign + 1 + strspn(sign + 1, " \t\"'") : end,
               *after = end + strspn(end, " \t\"'");
    const bool is_plain =
        sign && scan->at == scan->line_start + strspn(scan->line_start, " \t") &&
        scan->at + strlen(word.text) + strspn(scan->at + strlen(word.text), " \t") == sign &&
        strchr("+-.0123456789", *value) && strchr("\n#", *after) &&
        value + strspn(value, "0123456789.eE+-^*_ \t\n") >= end;
    const bool is_shared = is_one_of(word, "re im zoom iterations power rotate"),
               is_of_rust_fractal = *scan->at >= 'a' && is_one_of(word, "real imag");
    if (!is_plain || *sign != '=' || !(is_shared || is_of_rust_fractal))
        scan->labels->strays_from_equals = true;
    if (!is_plain || *sign != ':' || !is_shared) scan->labels->strays_from_colons = true;
}

/* Each of these moves on only if it finds what it looks for. */
static bool take_point(Scan *scan, const char *start, const char *key, const char *second_key, Error *error) {
    const char *end = read_prose_point(start, start != scan->at, scan->number, scan->second_number);
    if (!end) return true;
    note_form(scan, (Word){""}, NULL, end);
    scan->at = end;
    return add(scan, key, scan->number, "", error) && add(scan, second_key, scan->second_number, end, error);
}

static bool take_number(Scan *scan, Word word, size_t row, const char *sign, Error *error) {
    const char *key = LABELS[row].key, *after = scan->at + strlen(word.text),
               *start = sign ? sign + 1 + strspn(sign + 1, " \t\n=\"'*`~") : after + strspn(after, " \t"),
               *end = start > after ? read_prose_number(start, LABELS[row].kind, scan->number) : NULL;
    if (!end) return true;
    Word unit;
    const char *after_unit = end + strspn(end, " ");
    after_unit += read_word(after_unit, &unit);
    if (LABELS[row].kind == PROSE_SCALE && is_one_of(unit, UNITS) && !find_sign(after_unit)) return true;
    const bool is_bare_whole = !strpbrk(scan->number, ".e^"),
               is_coordinate = LABELS[row].kind == PROSE_COORDINATE;
    if (is_bare_whole && (!sign || is_among_words(key, "radius size")) && LABELS[row].kind != PROSE_COUNT)
        return true;
    if (!sign && !is_one_of(word, "re im real imag imaginary zoom magnification radius iterations"))
        return true;
    /* A dash that stands alone may be a minus, or only part the label from its number. */
    if (!sign && *start == '-' && start[1] == ' ') scan->labels->unclear_line = scan->line;
    /* With no sign, it may be only the round figure of a title. */
    if (!sign && is_among_words(key, "zoom magnification")) key = "title";
    if (is_coordinate && is_one_of(scan->last, "julia")) key = *key == 'r' ? "julia-re" : "julia-im";
    /* A limit alone says too little of what kind of text this is. */
    if (sign && (LABELS[row].kind != PROSE_COUNT || pairs_count_among(&scan->labels->pairs, "im")))
        note_form(scan, word, sign, end);
    scan->at = end;
    return add(scan, key, scan->number, end, error);
}

static bool take_labelled(Scan *scan, Word word, Error *error) {
    size_t row = 0;
    while (row < COUNT_OF(LABELS) && !is_one_of(word, LABELS[row].words)) row++;
    if (row == COUNT_OF(LABELS) || is_one_of(scan->last, SPOILERS)) return true;
    const char *sign = find_sign(scan->at + strlen(word.text));
    if (!LABELS[row].second_key) return take_number(scan, word, row, sign, error);
    const char *after = scan->at + strlen(word.text);
    if (!sign && strlen(word.text) > 1 && strncmp(after, " (", 2) == 0) sign = after;
    return !sign || take_point(scan, sign + 1 + strspn(sign + 1, " \t\n=\"'*`(["), LABELS[row].key,
                               LABELS[row].second_key, error);
}

/* The end of the name, if the text begins with that. A hyphen in it stands for a space too, or for nothing.
 */
static const char *after_name(const char *text, const char *name) {
    for (; *name; name++)
        if (*name == '-')
            text += *text && strchr(" -_", *text);
        else if ((*text++ | ' ') != *name)
            return NULL;
    return read_word(text, &(Word){""}) ? NULL : text;
}

/* Ships and hearts are too common in titles to count. */
static bool take_formula(Scan *scan, const char *start, Error *error) {
    const char *end = start, *key = "formula", *value = NULL;
    for (size_t row = 0; row < formula_names().count; row++) {
        const char *name = name_at(formula_names(), row), *after = after_name(start, name);
        if (after && after > end && !is_among_words(name, "ship heart")) end = after, value = name;
    }
    if (after_name(start, "cubic")) key = "power", value = "3", end += strlen("cubic");
    if (strncasecmp(start, "z^", 2) == 0 &&
        (end = read_prose_number(end + 2, PROSE_COORDINATE, scan->number)))
        key = "power", value = scan->number;
    if (!value) return true;
    if (!scan->in_comment && !is_among_words(value, "mandelbrot 2"))
        scan->labels->strays_from_equals = scan->labels->strays_from_colons = true;
    scan->at = end;
    return add(scan, key, value, "", error);
}

static bool take_next(Scan *scan, Error *error) {
    const char *start = scan->at;
    Word word;
    const size_t letters = read_word(start, &word);
    count_lines(scan);
    if (letters && start - scan->line_start >= 2 && strncmp(start - 2, "--", 2) == 0 &&
        find_name(setting_options(), word.text) >= 0)
        scan->labels->flag_line = scan->line;
    if (letters
            ? !take_labelled(scan, word, error) || (scan->at == start && !take_formula(scan, start, error))
            : !take_point(scan, start, "re", "im", error))
        return false;
    if (letters && !(is_one_of(scan->last, "julia") && is_one_of(word, "c"))) scan->last = word;
    if (scan->at > start) return true;
    const char *end = letters ? start + letters : read_prose_number(start, PROSE_COORDINATE, scan->number);
    scan->at = end ? end : start + 1;
    return true;
}

bool labels_find(const char *text, Labels *labels, Error *error) {
    *labels = (Labels){0};
    const size_t room = strlen(text) + PROSE_SPARE_BYTES;
    Scan scan = {labels, text, text, text, 1, .number = malloc(room), .second_number = malloc(room)};
    bool ok = (scan.number && scan.second_number) || fail_memory(error, "the file");
    while (ok && *scan.at) ok = take_next(&scan, error);
    free(scan.number);
    free(scan.second_number);
    return ok;
}
