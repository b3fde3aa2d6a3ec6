/* A folder of slow work that later runs can use. Nothing in it is needed, and nothing in it is trusted.
 *
 * An entry is a file of records that only grows, each with a checksum that goes on from the one before. The
 * first record is its key. Reading stops at any that is torn, damaged or foreign, and writing goes on from
 * there. Only the process that holds an entry's lock writes to it; others wait for its records. */
#pragma once

#include "base/cache/cache_folder.h"
#include "base/memory/buffer.h"
#include "base/threads/monitor.h"

typedef enum {
    ENTRY_OFF, /* there is no cache, or this process has given up on the entry */
    ENTRY_ABSENT,
    ENTRY_READING,
    ENTRY_OWNED,
} EntryState;

/* Zero-initialised, it is off. */
typedef struct {
    EntryState state;
    Cache cache;
    Path path;
    const char *key;
    int file, write_failure; /* the second is why it is not open for writing, or 0 */
    int64_t end, former_end; /* of the good records, and of all but the last */
    uint32_t checksum, former_checksum;
    double start;
    int64_t room;   /* for this entry, as of the last look at the folder */
    bool is_outrun; /* another process began the entry while this one worked, so opening it again would pay */
    Error trouble;  /* why work was not kept; its status is HADAL_OK if there was none */
} CacheEntry;

/* The key says all that the work depends on, and must outlive the entry. */
void cache_entry_open(CacheEntry *entry, const Cache *cache, const char *key);
void cache_entry_close(CacheEntry *entry, Monitor *monitor);

/* Gives the next record, waiting for it if another process is at work on the entry. Returns false if there is
 * none, or if the monitor stops it. */
bool cache_entry_read(CacheEntry *entry, Buffer *record, Monitor *monitor);

/* Ends the reading, as if the record that was last read had been damaged. */
void cache_entry_refuse_last(CacheEntry *entry);

/* Whether the work has taken long enough to be kept, and can be. Reading must have ended. */
bool cache_entry_wants_records(const CacheEntry *entry);

/* Makes room by removing the entries that were used longest ago. If that fails, the entry goes off. */
void cache_entry_append(CacheEntry *entry, const Buffer *record);

/* For work that turned out to be wrong. */
void cache_entry_discard(CacheEntry *entry);
