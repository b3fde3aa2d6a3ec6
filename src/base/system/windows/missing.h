/* Functions on strings that other systems have in string.h. The build puts this before every source file. */
#pragma once

#include <stddef.h>

char *strndup(const char *text, size_t most);
char *stpcpy(char *restrict to, const char *restrict from);
char *strcasestr(const char *text, const char *part);
void *memmem(const void *bytes, size_t count, const void *part, size_t part_count);
