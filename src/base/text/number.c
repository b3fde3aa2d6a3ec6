#include "base/text/number.h"

#include "base/text/spelling.h"
#include "base/text/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

static bool not_a_number(const char *text, Error *error) {
    const char *hint = strchr(text, ',') ? " (write a point for decimals, and no commas)" : "";
    return reject(error, "%s is not a number%s", quoted(text).text, hint);
}

bool parse_decimal(const char *text, DecimalShape *shape, Error *error) {
    const char *whole = text + (*text == '-' || *text == '+');
    const size_t whole_digits = strspn(whole, DIGITS);
    const char *fraction = whole + whole_digits + (whole[whole_digits] == '.');
    const size_t fraction_digits = strspn(fraction, DIGITS);
    const char *end = fraction + fraction_digits;
    if (whole_digits + fraction_digits == 0) return not_a_number(text, error);
    if (whole_digits + fraction_digits > MAX_DIGITS)
        return reject(error, "%s has more than %d digits", quoted(text).text, MAX_DIGITS);

    long long exponent = 0;
    if (*end == 'e' || *end == 'E') {
        const char *digits = end + 1 + (end[1] == '-' || end[1] == '+');
        const size_t count = strspn(digits, DIGITS);
        if (!count) return not_a_number(text, error);
        exponent = strtoll(end + 1, NULL, 10);
        end = digits + count;
    }
    if (*end) return not_a_number(text, error);
    if (exponent > MAX_DECIMAL_EXPONENT || exponent < -MAX_DECIMAL_EXPONENT)
        return reject(error, "the exponent of %s is beyond the limit of %d", quoted(text).text,
                      MAX_DECIMAL_EXPONENT);

    const size_t whole_zeros = strspn(whole, "0"), fraction_zeros = strspn(fraction, "0");
    const bool below_one = whole_zeros == whole_digits;
    shape->sign = below_one && fraction_zeros == fraction_digits ? 0 : *text == '-' ? -1 : 1;
    shape->magnitude =
        exponent - 1 + (below_one ? -(int64_t)fraction_zeros : (int64_t)(whole_digits - whole_zeros));
    return true;
}

static bool read_number(const char *text, mpfr_t number, bool *is_exact, Error *error) {
    DecimalShape shape;
    char *plain = NULL;
    if (!parse_decimal(text, &shape, error)) {
        if (!(plain = number_respell(text, false))) return fail_memory(error, "a number");
        if (!parse_decimal(plain, &shape, &(Error){0})) return free(plain), false;
    }
    *is_exact = mpfr_strtofr(number, plain ? plain : text, NULL, 10, MPFR_RNDN) == 0;
    free(plain);
    return true;
}

bool parse_real(const char *text, double least, double most, double *value, Error *error) {
    MPFR_DECL_INIT(number, 53);
    if (!read_number(text, number, &(bool){false}, error)) return false;
    const double result = mpfr_get_d(number, MPFR_RNDN);
    if (result < least || result > most)
        return reject(error, "%s is not between %g and %g", quoted(text).text, least, most);
    *value = result;
    return true;
}

bool parse_whole(const char *text, int64_t least, int64_t most, int64_t *value, Error *error) {
    MPFR_DECL_INIT(number, 128);
    bool exact;
    if (!read_number(text, number, &exact, error)) return false;
    const bool fits = mpfr_fits_intmax_p(number, MPFR_RNDN);
    if (fits && !(exact && mpfr_integer_p(number)))
        return reject(error, "%s is not a whole number", quoted(text).text);
    const intmax_t result = fits ? mpfr_get_sj(number, MPFR_RNDN) : 0;
    if (!fits || result < least || result > most)
        return reject(error, "%s is not between %" PRId64 " and %" PRId64, quoted(text).text, least, most);
    *value = result;
    return true;
}

/* Where the imaginary part starts: at the last sign that is not an exponent's. */
static size_t imaginary_start(const char *text, size_t length) {
    for (size_t at = length - 1; at > 0; at--)
        if ((text[at] == '+' || text[at] == '-') && !strchr("eE^*/", text[at - 1])) return at;
    return 0;
}

bool parse_complex(const char *text, double most, double *re, double *im, Error *error) {
    char *copy = number_tidy(text);
    if (!copy) return fail_memory(error, "a number");
    const size_t length = strlen(copy);
    double real = 0, imaginary = 0;
    bool ok;
    if (!length || !strchr("ij", copy[length - 1])) {
        ok = parse_real(text, -most, most, &real, error);
    } else {
        const size_t start = imaginary_start(copy, length);
        const bool bare_unit = strspn(copy + start, "+-") == length - start - 1;
        copy[length - 1] = bare_unit ? '1' : '\0';
        ok = parse_real(copy + start, -most, most, &imaginary, error);
        copy[start] = '\0';
        ok = ok && (!start || parse_real(copy, -most, most, &real, error));
    }
    free(copy);
    if (!ok) return fail_within(error, "expected a point such as -0.5+0.25i");
    *re = real, *im = imaginary;
    return true;
}

/* The locale may have any string for a point. */
static NumberText with_plain_point(NumberText local) {
    NumberText result;
    char *out = result.text;
    for (const char *in = local.text; *in; in++)
        if (strchr("0123456789+-einfa", *in))
            *out++ = *in;
        else if (out == result.text || out[-1] != '.')
            *out++ = '.';
    *out = '\0';
    return result;
}

NumberText format_digits(double value, int digits) {
    NumberText local;
    (void)snprintf(local.text, sizeof local.text, "%.*g", digits, value);
    return with_plain_point(local);
}

NumberText format_seconds(double seconds) {
    NumberText local;
    (void)snprintf(local.text, sizeof local.text, "%.6f", seconds);
    return with_plain_point(local);
}

NumberText format_real(double value) {
    NumberText result = {"0"};
    double read = 0;
    for (int digits = 15; digits <= 17 && read != value; digits++) {
        result = format_digits(value, digits);
        if (!parse_real(result.text, -INFINITY, INFINITY, &read, &(Error){0})) break;
    }
    return result;
}

NumberText format_json(double value) {
    return isnan(value) ? (NumberText){"null"} : isinf(value) ? (NumberText){"1e999"} : format_real(value);
}

NumberText format_power_of_two(double exponent, int digits) {
    const double log_value = exponent * (M_LN2 / M_LN10), unit = pow(10, digits - 1);
    const double decade = floor(log_value + 0.2 / unit / 10),
                 whole = round(unit * pow(10, log_value - decade));
    NumberText result;
    (void)snprintf(result.text, sizeof result.text, "%.20se%.0f", format_real(whole / unit).text, decade);
    if (decade < -3 || decade > 3) return result;
    return format_real(decade >= digits ? whole * pow(10, decade - digits + 1)
                                        : whole / pow(10, digits - 1 - decade));
}

char *format_fixed(const mpfr_t value, int places) {
    char *printed;
    if (mpfr_asprintf(&printed, "%.*RNf", places, value) < 0) return NULL;
    /* The locale may have any string for a point. */
    const size_t whole = strspn(printed, "-0123456789");
    const char *fraction = printed + whole + strcspn(printed + whole, DIGITS);
    size_t length = strlen(fraction);
    while (length && fraction[length - 1] == '0') length--;
    const bool is_minus_zero = !length && strncmp(printed, "-0", 2) == 0;
    char *text;
    if (asprintf(&text, "%.*s%s%.*s", (int)whole - is_minus_zero, printed + is_minus_zero, length ? "." : "",
                 (int)length, fraction) < 0)
        text = NULL;
    mpfr_free_str(printed);
    return text;
}

double decimal_log2(const char *text) {
    MPFR_DECL_INIT(number, 64);
    mpfr_set_str(number, text, 10, MPFR_RNDN);
    mpfr_log2(number, number, MPFR_RNDN);
    return mpfr_get_d(number, MPFR_RNDN);
}
