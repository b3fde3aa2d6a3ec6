#include "base/memory/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { MOST_SMALL_BYTES = 3 << 19, HUGE_PAGE = 2 << 20, MOST_DOUBLED_BYTES = 1 << 26 };

static size_t whole_pages(size_t bytes) { return (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE; }

/* At the start of a huge page. */
static void *map_pages(size_t bytes) {
    char *map = mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (map == MAP_FAILED) return map;
    const size_t before = -(uintptr_t)map % HUGE_PAGE;
    if (before) (void)munmap(map, before);
    (void)munmap(map + before + bytes, HUGE_PAGE - before);
    (void)madvise(map + before, bytes, MADV_HUGEPAGE); /* only advice */
    return map + before;
}

static void *grow_large(void *array, size_t old_bytes, size_t bytes) {
    const bool was_large = old_bytes > MOST_SMALL_BYTES;
    void *grown = was_large ? mremap(array, whole_pages(old_bytes), bytes, MREMAP_MAYMOVE) : map_pages(bytes);
    if (grown == MAP_FAILED) return NULL;
    if (!was_large && array) memcpy(grown, array, old_bytes);
    if (!was_large) free(array);
    return grown;
}

bool array_grow(void *address_of_array, size_t *capacity, size_t wanted, size_t item_size) {
    size_t bytes = item_size * (wanted + (wanted * item_size < MOST_DOUBLED_BYTES ? wanted : wanted / 8));
    if (bytes > MOST_SMALL_BYTES) bytes = whole_pages(bytes);
    void *array;
    memcpy(&array, address_of_array, sizeof array);
    array =
        bytes > MOST_SMALL_BYTES ? grow_large(array, *capacity * item_size, bytes) : realloc(array, bytes);
    if (!array) return false;
    memcpy(address_of_array, &array, sizeof array);
    *capacity = bytes / item_size;
    return true;
}

void array_free(void *array, size_t bytes) {
    if (bytes > MOST_SMALL_BYTES)
        (void)munmap(array, whole_pages(bytes));
    else
        free(array);
}
