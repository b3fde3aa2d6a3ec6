#include "base/cache/bookmark.h"

#include <math.h>
#include <stdlib.h>

bool bookmark_open(Bookmark *bookmark, const Cache *cache, char *key, Monitor *monitor) {
    *bookmark = (Bookmark){.key = key};
    if (key) cache_entry_open(&bookmark->entry, cache, key);
    Buffer record = {0};
    while (cache_entry_read(&bookmark->entry, &record, monitor)) {
        const Buffer earlier = bookmark->state;
        bookmark->state = record, record = earlier;
    }
    buffer_clear(&record);
    bookmark->written_at = clock_seconds();
    return bookmark->state.count;
}

Buffer *bookmark_begin(Bookmark *bookmark) {
    bookmark->state.count = 0;
    return bookmark->entry.state == ENTRY_OFF ? NULL : &bookmark->state;
}

static void write_state(Bookmark *bookmark) {
    if (!bookmark->is_unwritten || !cache_entry_wants_records(&bookmark->entry)) return;
    cache_entry_append(&bookmark->entry, &bookmark->state);
    bookmark->is_unwritten = false;
    bookmark->written_at = clock_seconds();
}

/* Every state stays in the entry, so they come ever more seldom. */
void bookmark_commit(Bookmark *bookmark, bool is_whole) {
    static const double LEAST_SECONDS = 0.5, MOST_SECONDS = 600, SHARE_OF_WORK = 0.02;
    const double now = clock_seconds(), worked = now - bookmark->entry.start;
    bookmark->is_unwritten = is_whole;
    if (now - bookmark->written_at >= fmin(fmax(SHARE_OF_WORK * worked, LEAST_SECONDS), MOST_SECONDS))
        write_state(bookmark);
}

void bookmark_close(Bookmark *bookmark, Monitor *monitor) {
    write_state(bookmark);
    cache_entry_close(&bookmark->entry, monitor);
    buffer_clear(&bookmark->state);
    free(bookmark->key);
}
