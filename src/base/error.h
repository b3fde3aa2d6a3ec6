/* Reporting failures. Each reporter is an expression worth false, so `return fail(...)` ends a function. */
#pragma once

#include <hadal/hadal.h>

#include <stddef.h>

typedef hadal_error Error;

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* To GCC, plain `printf` means whatever the system's own library understands, which may be less. */
#ifdef __clang__
#define PRINTF_STYLE printf
#else
#define PRINTF_STYLE gnu_printf
#endif
#define PRINTF_LIKE(format_at) __attribute__((format(PRINTF_STYLE, format_at, (format_at) + 1)))

void error_set(Error *error, hadal_status status, const char *format, ...) PRINTF_LIKE(3);

/* Puts "<context>: " before the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts words after the message. */
void error_append(Error *error, const char *format, ...) PRINTF_LIKE(2);

#define fail(error, ...) (error_set(error, HADAL_FAILED, __VA_ARGS__), false)
#define reject(error, ...) (error_set(error, HADAL_BAD_INPUT, __VA_ARGS__), false)
#define fail_within(error, ...) (error_prefix(error, __VA_ARGS__), false)
#define fail_adding(error, ...) (error_append(error, __VA_ARGS__), false)
#define fail_memory(error, what) fail(error, "out of memory for %s", what)
