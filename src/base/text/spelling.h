/* The ways that people and other programs write numbers, reduced to the plain one. Flags and files share it.
 */
#pragma once

#include <stdbool.h>

/* Drops the spaces, line breaks, underscores and commas that group digits, and gives Unicode signs their
 * ASCII twins. Free the result, which is NULL if memory runs out. */
char *number_tidy(const char *text);

/* The same, and it works out 0x100, 2^100, 1.5*10^50 and 30000/1001 to 40 digits. If those do not hold the
 * whole value and it `must_be_exact`, or the text is no number, the text comes back as it is. */
char *number_respell(const char *text, bool must_be_exact);
