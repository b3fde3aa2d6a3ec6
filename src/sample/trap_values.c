#include "sample/trap_values.h"

#include <string.h>

bool hits_grow(Hits *hits, int32_t more) {
    enum { LEAST_CAPACITY = 1 << 14 };
    const int64_t capacity = 2 * (int64_t)hits->last + more + LEAST_CAPACITY;
    Hit *grown = capacity <= INT32_MAX ? realloc(hits->items, (size_t)capacity * sizeof *grown) : NULL;
    if (grown) hits->items = grown, hits->capacity = (int32_t)capacity;
    hits->overflowed = hits->overflowed || !grown;
    return grown;
}

bool hits_copy(Hits *to, const Hits *from, Error *error) {
    *to = (Hits){0};
    if (from->last == NO_HIT) return true;
    *to = (Hits){malloc(((size_t)from->last + 1) * sizeof(Hit)), from->last, from->last + 1, false};
    if (!to->items) return fail_memory(error, "the traps' hits");
    memcpy(to->items + 1, from->items + 1, (size_t)from->last * sizeof(Hit));
    return true;
}
