/* Memory from the system. Large blocks lie in huge pages where it has them: touching ordinary pages for the
 * first time can cost more than filling them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    void *start;
    size_t count;
} Bytes;

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Like malloc, at the start of a cache line. The second is for memory that will all be filled. Release either
 * with large_free, never with free. */
void *vector_alloc(size_t bytes);
void *large_alloc(size_t bytes);
void large_free(void *memory);

/* Whole huge pages, or NULL. */
void *pages_map(size_t bytes);
void pages_unmap(void *pages, size_t bytes);

/* Grows a mapping without copying it, which may move it. If that cannot be done, it gives NULL. */
void *pages_extend(void *pages, size_t old_bytes, size_t bytes);

/* The bytes that this process could still fill, by the system's count and its container's limit, or infinity
 * if that is not known. Linux grants more than it has, and then kills. */
double memory_room(void);

/* From now on, this process is refused memory beyond so much. The limit may be raised again, but a limit of
 * the user's own still holds. */
bool memory_limit(size_t bytes, int threads);

/* Asks malloc to keep what is freed for use again. */
void memory_keep_freed(void);
