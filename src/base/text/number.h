/* Numbers as text, the same in every locale. */
#pragma once

#include "base/error.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

#include <mpfr.h>

enum { MAX_DIGITS = 4000000, MAX_DECIMAL_EXPONENT = 1000000 };

/* What can be told of a decimal of any length without converting it. */
typedef struct {
    int sign;          /* -1, 0 or 1 */
    int64_t magnitude; /* floor(log10(abs(value))), unless the value is 0 */
} DecimalShape;

/* Only the plain form: a sign, digits with one point, an exponent. The others take all of spelling.h. */
bool parse_decimal(const char *text, DecimalShape *shape, Error *error);
bool parse_real(const char *text, double least, double most, double *value, Error *error);

/* Takes 1e6 and 2.5e3 too, provided that the value is whole. */
bool parse_whole(const char *text, int64_t least, int64_t most, int64_t *value, Error *error);

/* Takes 0.5, 2i, -i and -0.5+0.25i. */
bool parse_complex(const char *text, double most, double *re, double *im, Error *error);

typedef struct {
    char text[40];
} NumberText;

/* As %.*g and %.6f are in the C locale. */
NumberText format_digits(double value, int digits);
NumberText format_seconds(double seconds);

/* The shortest text that parse_real reads back as the same finite value. */
NumberText format_real(double value);

/* The same, but null for NaN, and a number too large for any double for infinity. */
NumberText format_json(double value);

/* 2^exponent to so many digits, at most 15. */
NumberText format_power_of_two(double exponent, int digits);

/* To so many decimal places, less any zeros at the end. Free the result, which is NULL if memory runs out. */
char *format_fixed(const mpfr_t value, int places);

/* log2 of a positive decimal of any size. */
double decimal_log2(const char *text);
