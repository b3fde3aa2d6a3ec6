#pragma once

#include "base/text/string_builder.h"

#include <stdint.h>

void base64_add(StringBuilder *builder, const uint8_t *bytes, size_t count);

/* `bytes` needs room for three quarters of the text. Returns the count, or 0 if the text is not base64. */
size_t base64_decode(const char *text, uint8_t *bytes);
