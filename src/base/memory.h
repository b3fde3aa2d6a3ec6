/* Large arrays. */
#pragma once

#include <stddef.h>

typedef struct {
    void *start;
    size_t count;
} Bytes;

/* Like malloc, but aligned for vectors and, if it is large, in huge pages where the system has them: touching
 * ordinary pages for the first time can cost more than filling them. Release it with free. */
void *large_alloc(size_t bytes);
