/* Arrays that grow, perhaps to most of the memory.
 *
 * A large one is a mapping of its own, which most systems can grow without copying it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Makes room for `wanted` items in an array that starts as NULL, with a capacity of 0. If memory runs out it
 * returns false, and the array is as it was. */
#define ARRAY_RESERVE(array, capacity, wanted)                                                               \
    ((size_t)(wanted) <= (capacity) || array_grow(&(array), &(capacity), (size_t)(wanted), sizeof *(array)))

#define ARRAY_FREE(array, capacity) array_free(array, (capacity) * sizeof *(array))

bool array_grow(void *address_of_array, size_t *capacity, size_t wanted, size_t item_size);
void array_free(void *array, size_t bytes);
