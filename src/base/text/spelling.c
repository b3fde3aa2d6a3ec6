#include "base/text/spelling.h"

#include "base/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <mpfr.h>

enum { WORKING_BITS = 320, KEPT_DIGITS = 40, CHECKED_DIGITS = 80 };

static const char DIGITS[] = "0123456789";

/* An empty twin marks a gap. */
static const struct {
    const char *sign, *twin;
} SIGNS[] = {{"\u2212", "-"}, {"\u2013", "-"}, {"\u2011", "-"}, {"\u00d7", "*"}, {"\u00b7", "*"},
             {"**", "^"},     {" ", ""},       {"\t", ""},      {"\u00a0", ""},  {"\u2009", ""},
             {"\u202f", ""},  {"\u200b", ""},  {"\\\r", ""},    {"\\\n", ""},    {"\r", ""},
             {"\n", ""},      {"_", ""}};

static const char *twin_at(const char **at) {
    for (size_t k = 0; k < COUNT_OF(SIGNS); k++)
        if (strncmp(*at, SIGNS[k].sign, strlen(SIGNS[k].sign)) == 0)
            return *at += strlen(SIGNS[k].sign), SIGNS[k].twin;
    return NULL;
}

static bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/* Whether the digits after a space go on with those before it, and are not a second number. */
static bool goes_on_with_group(const char *digits, bool in_fraction, bool is_first_gap) {
    const size_t count = strspn(digits, DIGITS);
    if (!in_fraction) return count == 3;
    return !(digits[count] && strchr(".^*", digits[count])) &&
           !(is_first_gap && count == 1 && !digits[count]);
}

/* One comma may be a decimal one, but two cannot both be. */
static void drop_thousands_commas(char *number) {
    const char *at = number + strspn(number, DIGITS);
    int groups = 0;
    if (at == number || at > number + 3 || *number == '0') return;
    for (; *at == ',' && strspn(at + 1, DIGITS) == 3; at += 4) groups++;
    if (groups < 2 || (*at && *at != '.')) return;
    for (char *out = number; (*out = *number); number++) out += *number != ',';
}

char *number_tidy(const char *text) {
    char *tidy = malloc(strlen(text) + 1), *out = tidy;
    bool in_fraction = false, may_join = false, after_gap = false, has_groups = false;
    while (tidy && *text) {
        const char *twin = is_digit(*text) ? NULL : twin_at(&text);
        if (twin && !*twin) {
            after_gap = true, may_join = may_join || strchr("\n\r_", text[-1]);
            continue;
        }
        if (after_gap && !twin && out > tidy && is_digit(out[-1]) && is_digit(*text)) {
            if (!may_join && !goes_on_with_group(text, in_fraction, !has_groups)) *out++ = ' ';
            has_groups = true;
        }
        *out++ = *(twin ? twin : text++);
        in_fraction = out[-1] == '.' || (in_fraction && is_digit(out[-1]));
        after_gap = may_join = false;
    }
    if (tidy) *out = '\0', drop_thousands_commas(tidy);
    return tidy;
}

/* Each reads from `*at` onwards, and moves it. */
static bool read_unsigned(const char **at, mpfr_t value) {
    static const char PREFIXES[] = "xob", *const ALPHABETS[] = {"0123456789abcdefABCDEF", "01234567", "01"};
    static const int BASES[] = {16, 8, 2};
    const char *start = *at, *prefix = *start == '0' && start[1] ? strchr(PREFIXES, start[1]) : NULL;
    if (prefix) start += 2;
    const size_t length = strspn(start, prefix ? ALPHABETS[prefix - PREFIXES] : "0123456789.eE+-");
    if (!length || (!prefix && !is_digit(*start) && *start != '.')) return false;
    char *end;
    mpfr_strtofr(value, start, &end, prefix ? BASES[prefix - PREFIXES] : 10, MPFR_RNDN);
    *at = end;
    return end > start && end <= start + length;
}

static bool read_signed(const char **at, mpfr_t value, bool may_raise) {
    const bool is_negative = **at == '-';
    *at += is_negative || **at == '+';
    if (!read_unsigned(at, value)) return false;
    if (may_raise && **at == '^') {
        MPFR_DECL_INIT(exponent, WORKING_BITS);
        ++*at;
        if (!read_signed(at, exponent, false)) return false;
        mpfr_pow(value, value, exponent, MPFR_RNDN);
    }
    if (is_negative) mpfr_neg(value, value, MPFR_RNDN);
    return true;
}

static bool evaluate(const char *text, mpfr_t value) {
    MPFR_DECL_INIT(factor, WORKING_BITS);
    mpfr_clear_underflow();
    if (!read_signed(&text, value, true)) return false;
    while (*text) {
        const char operation = *text++;
        if (!strchr("*x/", operation) || !read_signed(&text, factor, true)) return false;
        (operation == '/' ? mpfr_div : mpfr_mul)(value, value, factor, MPFR_RNDN);
    }
    return mpfr_number_p(value) && !mpfr_underflow_p();
}

/* The locale may have any string for a point. */
static void print(const mpfr_t value, char *text, size_t room) {
    (void)mpfr_snprintf(text, room, "%.*Rg", KEPT_DIGITS, value);
    char *out = text;
    for (const char *in = text; *in; in++)
        if (is_digit(*in) || *in == '-' || *in == 'e')
            *out++ = *in;
        else if (*in != '+' && (out == text || out[-1] != '.'))
            *out++ = '.';
    *out = '\0';
}

/* Or near enough that the reader of plain numbers can say what is wrong. */
static bool is_plain(const char *text) {
    text += *text == '-' || *text == '+';
    text += strspn(text, "0123456789.");
    return !*text || (strchr("eE", *text) && !text[strspn(text, "0123456789eE+-")]);
}

char *number_respell(const char *text, bool must_be_exact) {
    char *tidy = number_tidy(text), kept[2 * KEPT_DIGITS], digits[CHECKED_DIGITS + 2];
    if (!tidy || is_plain(tidy)) return tidy;
    MPFR_DECL_INIT(value, WORKING_BITS);
    const bool is_number = evaluate(tidy, value);
    free(tidy);
    if (!is_number) return strdup(text);
    print(value, kept, sizeof kept);
    const char *rest =
        mpfr_get_str(digits, &(mpfr_exp_t){0}, 10, CHECKED_DIGITS, value, MPFR_RNDN) + KEPT_DIGITS;
    return strdup(!must_be_exact || !rest[strspn(rest, "0")] ? kept : text);
}
