/* The state of a long computation, kept in the cache now and then so that a later run can go on from it. */
#pragma once

#include "base/cache/cache.h"

/* Zero-initialised, it keeps nothing. */
typedef struct {
    char *key;
    CacheEntry entry;
    Buffer state; /* the latest */
    bool is_unwritten;
    double written_at;
} Bookmark;

/* Takes over the key, which may be NULL. Returns true if `state` now holds the last that was kept. */
bool bookmark_open(Bookmark *bookmark, const Cache *cache, char *key, Monitor *monitor);

/* The emptied buffer for a new state, or NULL if none is wanted. Follow it with bookmark_commit. */
Buffer *bookmark_begin(Bookmark *bookmark);

/* Writes the state if that is due. One that is not whole is dropped. */
void bookmark_commit(Bookmark *bookmark, bool is_whole);

/* Writes the latest state, if the work took long enough. */
void bookmark_close(Bookmark *bookmark, Monitor *monitor);
