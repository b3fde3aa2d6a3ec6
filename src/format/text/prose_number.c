#include "format/text/prose_number.h"

#include "base/error.h"

#include <string.h>
#include <strings.h>

static const char DIGITS[] = "0123456789", SPACE[] = " \t";

typedef struct {
    const char *at;
    char *out;
} Copy;

static size_t digits_at(const char *at) { return strspn(at, DIGITS); }
static bool is_letter(char letter) { return (letter | ' ') >= 'a' && (letter | ' ') <= 'z'; }

static bool skip(const char **at, const char *token) {
    const bool is_there = strncasecmp(*at, token, strlen(token)) == 0;
    if (is_there) *at += strlen(token);
    return is_there;
}

static void put(Copy *copy, const char *text) { copy->out = stpcpy(copy->out, text); }

static size_t copy_digits(Copy *copy) {
    const size_t count = digits_at(copy->at);
    memcpy(copy->out, copy->at, count);
    copy->out += count, copy->at += count;
    return count;
}

static bool copy_sign(Copy *copy) {
    const bool is_negative = skip(&copy->at, "-") || skip(&copy->at, "\u2013") || skip(&copy->at, "\u2212");
    if (is_negative) put(copy, "-");
    return is_negative || skip(&copy->at, "+");
}

/* Marks between thousands. In a scale, a single one might be the decimal mark instead. */
static void copy_thousands(Copy *copy, ProseKind kind) {
    const char mark = *copy->at, *end = copy->at;
    int groups = 0;
    for (; mark && strchr(",. '", mark) && *end == mark && digits_at(end + 1) == 3; end += 4) groups++;
    const bool ends_there = !is_letter(*end) && !(*end == ' ' && end[1] && strchr("mb", end[1] | ' '));
    if (groups < 2 && mark != ' ' && !(kind == PROSE_COUNT && ends_there)) return;
    while (copy->at < end) copy->at++, (void)copy_digits(copy);
}

/* Whether a line holds nothing but more digits, and what may end a number. */
static bool goes_on_in_line(const char *line) {
    const char *end = line + strspn(line, "0123456789 \t");
    if ((*end | ' ') == 'e' && strchr("+-", end[1])) end += 2 + (end[1] ? digits_at(end + 2) : (size_t)-1);
    return digits_at(line) && strchr("\n", end[strspn(end, " \t\\ij\",;")]);
}

/* Long fractions come in equal groups, or broken over lines. */
static void copy_further_digits(Copy *copy, size_t group) {
    enum { LONGEST_GROUP = 10, SHORTEST_LINE = 10 };
    for (size_t total = group;;) {
        const char *next = copy->at + strspn(copy->at, " \t\\");
        const bool is_new_line = *next == '\n';
        if (is_new_line) next += 1 + strspn(next + 1, SPACE);
        const size_t count = digits_at(next);
        const bool is_group = next == copy->at + 1 && count && group <= LONGEST_GROUP && next[count] != '.' &&
                              (count == group || (count < group && total > group));
        if (is_new_line ? total < SHORTEST_LINE || !goes_on_in_line(next) : !is_group) return;
        copy->at = next;
        total += copy_digits(copy);
    }
}

static void copy_fraction(Copy *copy, ProseKind kind, bool has_whole_part) {
    const size_t count = *copy->at ? digits_at(copy->at + 1) : 0;
    if (*copy->at != '.' && !(*copy->at == ',' && has_whole_part && count)) return;
    if (!count && (copy->at[1] | ' ') != 'e') return;
    /* The comma stays in 1,500, which is then refused. */
    const bool is_doubtful =
        *copy->at == ',' && kind != PROSE_COORDINATE && count == 3 && (copy->at[4] | ' ') != 'e';
    put(copy, is_doubtful ? "," : "."), copy->at++;
    (void)copy_digits(copy);
    if (kind == PROSE_COORDINATE) copy_further_digits(copy, count);
}

/* After ^, or as raised digits. */
static bool copy_power(Copy *copy, const char *mark) {
    static const char *const RAISED[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3", "\u2074", "\u2075",
                                         "\u2076", "\u2077", "\u2078", "\u2079", "\u207b"};
    Copy trial = *copy;
    put(&trial, mark);
    const char *start = trial.out;
    for (size_t k = 0; k < COUNT_OF(RAISED);)
        if (skip(&trial.at, RAISED[k++])) *trial.out++ = "0123456789-"[k - 1], k = 0;
    if (trial.out == start) {
        trial.at += strspn(trial.at, SPACE);
        if (!skip(&trial.at, "^") && !skip(&trial.at, "**")) return false;
        trial.at += strspn(trial.at, " ({");
        (void)copy_sign(&trial);
        if (!copy_digits(&trial)) return false;
        copy_fraction(&trial, PROSE_SCALE, false);
    }
    *copy = trial;
    return true;
}

static bool skip_times(const char **at) {
    return skip(at, "x") || skip(at, "*") || skip(at, "\u00d7") || skip(at, "\u00b7");
}

static bool copy_exponent(Copy *copy) {
    Copy trial = {copy->at + strspn(copy->at, SPACE), copy->out};
    if (skip(&trial.at, "e")) {
        put(&trial, "e");
        (void)skip(&trial.at, "^");
        (void)copy_sign(&trial);
        if (!copy_digits(&trial)) return false;
    } else {
        if (!skip_times(&trial.at)) return false;
        trial.at += strspn(trial.at, SPACE);
        if (!skip(&trial.at, "10") || !copy_power(&trial, "*10^")) return false;
        /* A whole exponent costs no digits. */
        if (!memchr(copy->out, '.', (size_t)(trial.out - copy->out))) {
            *copy->out = 'e';
            memmove(copy->out + 1, copy->out + 4, (size_t)(trial.out - copy->out - 4)), trial.out -= 3;
        }
    }
    *copy = trial;
    return true;
}

static void copy_named_power(Copy *copy) {
    static const char *const NAMES[][2] = {{"thousand", "e3"},  {"million", "e6"}, {"billion", "e9"},
                                           {"trillion", "e12"}, {"k", "e3"},       {"m", "e6"}};
    for (size_t k = 0; k < COUNT_OF(NAMES); k++) {
        const char *at = copy->at + strspn(copy->at, SPACE);
        if (!skip(&at, NAMES[k][0]) || is_letter(*at)) continue;
        put(copy, NAMES[k][1]), copy->at = at;
        return;
    }
}

const char *read_prose_number(const char *text, ProseKind kind, char *number) {
    Copy copy = {text, number};
    if (kind == PROSE_SCALE) (void)skip_times(&copy.at);
    if (copy_sign(&copy) && *copy.at == ' ') copy.at++;
    const char *first = copy.out;
    const size_t whole = copy_digits(&copy);
    if (whole && whole <= 3 && kind != PROSE_COORDINATE && *first != '0') copy_thousands(&copy, kind);
    copy_fraction(&copy, kind, whole);
    if (kind == PROSE_SCALE && copy.out == first && (*copy.at | ' ') == 'e' && digits_at(copy.at + 1))
        put(&copy, "1");
    if (copy.out == first || (copy.out == first + 1 && *first == '.')) return NULL;
    if (!copy_exponent(&copy) && kind != PROSE_COORDINATE && !copy_power(&copy, "^")) copy_named_power(&copy);
    *copy.out = '\0';
    /* It is a part of a size in pixels, or of a number in another base. */
    return kind != PROSE_COORDINATE && *copy.at && strchr("xob", *copy.at) && digits_at(copy.at + 1)
               ? NULL
               : copy.at;
}

bool prose_number_goes_on(const char *end) {
    static const char *const JOINTS[] = {"<sup", "[sup", "\\times", "\\cdot", "^", "to the"};
    const char *next = end + strspn(end, SPACE);
    if (*end && (strchr(",.:/*'_", *end) || is_letter(*end)) && digits_at(end + 1 + strspn(end + 1, "+-")))
        return true;
    for (size_t k = 0; k < COUNT_OF(JOINTS); k++)
        if (skip(&(const char *){next}, JOINTS[k])) return true;
    if (skip_times(&next)) return strncmp(next + strspn(next, SPACE), "10", 2) == 0;
    return (skip(&next, "to ") || skip(&next, "..")) && digits_at(next + strspn(next, " +-"));
}

const char *read_prose_point(const char *text, bool is_labelled, char *re, char *im) {
    const char *at = read_prose_number(text, PROSE_COORDINATE, re);
    if (!at || !(is_labelled || strchr(re, '.'))) return NULL;
    at += strspn(at, " \t\n");
    const bool is_listed = is_labelled && (skip(&at, ",") || skip(&at, ";") || skip(&at, "/"));
    at += strspn(at, " \t\n");
    Copy sign = {at, im};
    if (!copy_sign(&sign) && !is_labelled) return NULL;
    at = sign.at + strspn(sign.at, " \t\n");
    const bool has_unit_first = skip(&at, "i");
    if (!(at = read_prose_number(at + strspn(at, " *"), PROSE_COORDINATE, sign.out))) return NULL;
    const char *unit = at + strspn(at, " *");
    if (*unit && strchr("ij", *unit) && !is_letter(unit[1])) return unit + 1;
    return has_unit_first || is_listed || (is_labelled && strchr(re, '.') && strchr(im, '.')) ? at : NULL;
}
