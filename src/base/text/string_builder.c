#include "base/text/string_builder.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static bool make_room(StringBuilder *builder, size_t more) {
    if (builder->length + more <= builder->capacity) return true;
    const size_t capacity = 2 * (builder->length + more);
    char *grown = realloc(builder->text, capacity);
    if (!grown) return false;
    builder->text = grown;
    builder->capacity = capacity;
    return true;
}

void builder_add(StringBuilder *builder, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, arguments);
    builder->failed = builder->failed || length < 0 || !make_room(builder, (size_t)length + 1);
    if (!builder->failed)
        builder->length +=
            (size_t)vsnprintf(builder->text + builder->length, (size_t)length + 1, format, again);
    va_end(again);
    va_end(arguments);
}

bool builder_finish(StringBuilder *builder, char **text, Error *error) {
    builder_add(builder, "%s", "");
    const bool failed = builder->failed;
    if (failed) free(builder->text);
    *text = failed ? NULL : builder->text;
    *builder = (StringBuilder){0};
    return !failed || fail_memory(error, "text");
}
