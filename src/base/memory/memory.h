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

/* The bytes that this process could still fill, by the system's count and its control group's limit, or
 * infinity if that is not known. Linux grants more than it has, and then kills. */
double memory_room(void);

typedef struct {
    char text[24];
} BytesText;

/* Such as "3.2 GB". */
BytesText bytes_text(double bytes);
