/* Text that grows. A failure to grow is remembered, so it need be checked only once, at the end. */
#pragma once

#include "base/error.h"

/* Zero-initialised, it is empty. */
typedef struct {
    char *text;
    size_t length, capacity;
    bool failed;
} StringBuilder;

void builder_add(StringBuilder *builder, const char *format, ...) PRINTF_LIKE(2);

/* Hands over the text, to be freed, or frees it and fails. */
bool builder_finish(StringBuilder *builder, char **text, Error *error);
