/* Where a cache's entries lie, and keeping them within its limit. */
#pragma once

#include "base/error.h"
#include "base/files/path.h"

#include <stdint.h>

typedef struct {
    const char *place; /* NULL for no cache; "auto" for the user's cache folder; or a folder */
    double most_bytes;
    double after_seconds; /* quicker work is not kept */
} Cache;

/* Rejects a folder that neither exists nor could be made. */
bool cache_check(const Cache *cache, Error *error);

/* Returns false if there is no cache, or the user has no cache folder. */
bool cache_entry_path(const Cache *cache, const char *key, Path *path);

/* Removes other entries that nobody is writing, oldest first, until this one has room for `wanted` bytes in
 * all. Returns the room that it has. Other files are never touched. */
int64_t make_room_for_entry(const Path *entry, double most_bytes, int64_t wanted);
