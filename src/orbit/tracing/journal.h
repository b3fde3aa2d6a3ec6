/* A reference orbit's entry in the cache.
 *
 * Each record holds some whole chunks, and the exact point at their end. So whatever can be read is the
 * start of the very orbit that would be computed, and computing can go on from there. */
#pragma once

#include "orbit/storage/point_chunk.h"
#include "orbit/tracing/request.h"

/* Where a record is to end. */
typedef struct {
    int64_t index;
    bool lacks_tiny_parts;
    Buffer state;
} JournalMark;

/* Zero-initialised, it is off. */
typedef struct {
    const OrbitRequest *request;
    char *key;
    CacheEntry entry;
    Buffer record;
    int64_t head_steps,
        end; /* the second is the last index that the entry holds, as far as it has been read */

    /* Reading: the record's points, and its tiny points that have not been handed out. */
    Complex *points;
    size_t point_capacity;
    int64_t first;
    Cursor tiny;

    /* Writing: the ends of the records that are yet to be written. The last moves on with the orbit. */
    JournalMark *marks;
    size_t mark_count, mark_capacity;
    double flushed_at;
} Journal;

void journal_open(Journal *journal, const OrbitRequest *request, const Orbit *started);
void journal_close(Journal *journal, Monitor *monitor);

static inline bool journal_is_on(const Journal *journal) { return journal->entry.state != ENTRY_OFF; }

/* Gives the chunk after `from`, which is Z_index. Once it returns false, it must not be called again, and
 * `exact` is at that index. */
bool journal_read(Journal *journal, const RoughStep *step, int64_t index, Complex from, PointChunk *chunk,
                  ExactPoint *exact, Monitor *monitor);

/* Notes a full chunk that was computed, and has just been added to the orbit. */
void journal_note(Journal *journal, const Orbit *orbit, const PointChunk *chunk);

/* Writes all that has been noted, if the orbit took long enough. */
void journal_flush(Journal *journal, const Orbit *orbit);
