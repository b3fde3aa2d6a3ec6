/* Numbers as people write them among words, where nothing marks their end. */
#pragma once

#include <stdbool.h>

/* A coordinate may run over many lines, a scale may be a power, and a count has no fraction. */
typedef enum { PROSE_COORDINATE, PROSE_SCALE, PROSE_COUNT } ProseKind;

enum { PROSE_SPARE_BYTES = 16 };

/* Spells the number at the start of the text as a flag would take it, and gives its end, or NULL if there is
 * none. `number` needs room for the text and the spare bytes. */
const char *read_prose_number(const char *text, ProseKind kind, char *number);

/* Whether what follows a number seems to belong to it, as the rest of a power or of a range does. */
bool prose_number_goes_on(const char *end);

/* As read_prose_number, for a point such as -0.7 + 0.1i, or if it `is_labelled`, also such as -0.7, 0.1. */
const char *read_prose_point(const char *text, bool is_labelled, char *re, char *im);
