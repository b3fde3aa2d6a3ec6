#include "base/memory/array.h"

#include "base/system/pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SMALL_BYTES = 3 << 19, MOST_DOUBLED_BYTES = 1 << 26 };

static size_t whole_pages(size_t bytes) { return (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE; }

static void *grow_large(void *array, size_t old_bytes, size_t bytes) {
    void *grown = old_bytes > MOST_SMALL_BYTES ? pages_extend(array, whole_pages(old_bytes), bytes) : NULL;
    if (grown || !(grown = pages_map(bytes))) return grown;
    if (array) memcpy(grown, array, old_bytes);
    array_free(array, old_bytes);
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
        pages_unmap(array, whole_pages(bytes));
    else
        free(array);
}
