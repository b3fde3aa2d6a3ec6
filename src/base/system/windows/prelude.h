/* A build for Windows puts this before every source file. */
#pragma once
#pragma GCC system_header /* it uses the names that are kept for those */

#define _FILE_OFFSET_BITS 64
#define _WIN32_WINNT 0x0A00
#define WIN32_LEAN_AND_MEAN
#define NOGDI

#include <math.h>
#include <stddef.h>

/* Those of mingw-w64 keep a loop from being vectorised. */
#undef isnan
#undef isinf
#undef isfinite
#undef signbit
#define isnan __builtin_isnan
#define isinf __builtin_isinf
#define isfinite __builtin_isfinite
#define signbit __builtin_signbit

/* Other systems have these in string.h. */ char *strndup(const char *text, size_t most);
char *stpcpy(char *restrict to, const char *restrict from);
char *strcasestr(const char *text, const char *part);
void *memmem(const void *bytes, size_t count, const void *part, size_t part_count);

/* The C library splits the command line with this, but declares it nowhere. */
int __wgetmainargs(int *count, wchar_t ***words, wchar_t ***variables, int expands, int *mode);
