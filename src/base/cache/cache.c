#include "base/cache/cache.h"

#include "base/files/folder.h"

#include <errno.h>
#include <string.h>

#include <zlib.h>

typedef struct {
    uint32_t bytes, checksum;
} RecordHead;

static uint32_t checksum_after(uint32_t before, const void *bytes, size_t count) {
    return (uint32_t)crc32_z(before, bytes, count);
}

static int64_t file_size(const CacheEntry *entry) {
    const FileStatus status = descriptor_status(entry->file);
    return status.kind == ORDINARY_FILE ? status.bytes : -1;
}

static void pass_record(CacheEntry *entry, RecordHead head) {
    entry->former_end = entry->end, entry->former_checksum = entry->checksum;
    entry->end += (int64_t)sizeof head + head.bytes, entry->checksum = head.checksum;
}

static bool read_record(CacheEntry *entry, Buffer *record) {
    RecordHead head;
    const int64_t start = entry->end + (int64_t)sizeof head;
    record->count = 0;
    if (!file_read_at(entry->file, &head, sizeof head, entry->end) || !head.bytes ||
        start + head.bytes > file_size(entry) || !buffer_reserve(record, head.bytes) ||
        !file_read_at(entry->file, record->bytes, head.bytes, start) ||
        checksum_after(entry->checksum, record->bytes, head.bytes) != head.checksum)
        return false;
    record->count = head.bytes;
    pass_record(entry, head);
    return true;
}

static bool read_after_key(CacheEntry *entry, Buffer *record) {
    if (!entry->end && read_record(entry, record) &&
        (record->count != strlen(entry->key) || memcmp(record->bytes, entry->key, record->count) != 0))
        entry->end = entry->checksum = 0;
    return entry->end && read_record(entry, record);
}

static void give_up(CacheEntry *entry) {
    /* What a failed close loses, a checksum will show. */
    if (entry->state == ENTRY_READING || entry->state == ENTRY_OWNED) (void)close(entry->file);
    entry->state = ENTRY_OFF;
}

static void give_up_because(CacheEntry *entry, const char *reason) {
    error_set(&entry->trouble, HADAL_FAILED, "the cache cannot keep all of this work in '%s': %s",
              entry->path.text, reason);
    if (entry->state == ENTRY_OWNED && !entry->end && file_size(entry) == 0)
        (void)file_remove(entry->path.text);
    give_up(entry);
}

static int open_entry(const CacheEntry *entry, int how) {
    return file_open(entry->path.text, TO_READ | TO_DISTRUST | how);
}

void cache_entry_open(CacheEntry *entry, const Cache *cache, const char *key) {
    *entry = (CacheEntry){.cache = *cache, .key = key, .start = clock_seconds()};
    if (!cache_entry_path(cache, key, &entry->path)) return;
    if ((entry->file = open_entry(entry, TO_WRITE)) < 0 && errno != ENOENT)
        entry->write_failure = errno, entry->file = open_entry(entry, 0);
    entry->state = entry->file < 0 ? ENTRY_ABSENT : ENTRY_READING;
    if (entry->file >= 0) file_touch(entry->file); /* so that it is the last to be removed */
}

void cache_entry_close(CacheEntry *entry, Monitor *monitor) {
    give_up(entry);
    if (entry->trouble.status != HADAL_OK) monitor_warn(monitor, entry->trouble.message);
}

/* Returns false if another process holds the lock. Where there are no locks, an entry is only read. */
static bool try_to_own(CacheEntry *entry) {
    if (file_lock(entry->file, !entry->write_failure))
        entry->state = ENTRY_OWNED;
    else if (errno != EAGAIN)
        give_up_because(entry, strerror(errno));
    return entry->state != ENTRY_READING;
}

bool cache_entry_read(CacheEntry *entry, Buffer *record, Monitor *monitor) {
    /* A writer that is silent for so long has been suspended, or is stuck. */
    static const double NAP_SECONDS = 0.02, PATIENCE_SECONDS = 60;
    const double start = clock_seconds();
    while (entry->state == ENTRY_READING || entry->state == ENTRY_OWNED) {
        if (read_after_key(entry, record)) return true;
        if (entry->state == ENTRY_OWNED) break;
        /* The writer may have added its last record just before it let go. */
        if (try_to_own(entry)) continue;
        if (clock_seconds() > start + PATIENCE_SECONDS || (monitor && !monitor_advance(monitor, 0)))
            give_up(entry);
        nap(NAP_SECONDS);
    }
    return false;
}

void cache_entry_refuse_last(CacheEntry *entry) {
    entry->end = entry->former_end, entry->checksum = entry->former_checksum;
    if (entry->state == ENTRY_READING && !try_to_own(entry)) give_up(entry);
}

bool cache_entry_wants_records(const CacheEntry *entry) {
    return (entry->state == ENTRY_OWNED && entry->end) ||
           (entry->state != ENTRY_OFF && clock_seconds() - entry->start >= entry->cache.after_seconds);
}

static void create_entry(CacheEntry *entry) {
    if (!make_folders_above(entry->path.text, TO_KEEP_OWN, &(Path){""}) ||
        (entry->file = open_entry(entry, TO_WRITE | TO_CREATE)) < 0) {
        give_up_because(entry, strerror(errno));
        return;
    }
    entry->state = ENTRY_READING;
    entry->is_outrun = !try_to_own(entry) || (entry->state == ENTRY_OWNED && file_size(entry) > 0);
    if (entry->is_outrun) give_up(entry);
}

/* The folder is looked at again now and then, for other processes fill it too. The disk is never filled, as
 * the job's own results need it more. */
static bool has_room(CacheEntry *entry, int64_t end) {
    enum { BYTES_BETWEEN_LOOKS = 1 << 25, SPARED_BYTES = 1 << 30 };
    if (end <= entry->room) return true;
    const int64_t room = make_room_for_entry(&entry->path, entry->cache.most_bytes, end);
    entry->room = room < end + BYTES_BETWEEN_LOOKS ? room : end + BYTES_BETWEEN_LOOKS;
    if (room < end)
        give_up_because(entry, "it has reached --cache-limit");
    else if (disk_room(entry->path.text) < SPARED_BYTES)
        give_up_because(entry, "its disk has less than 1 GB free");
    return entry->state == ENTRY_OWNED;
}

/* Nothing is synced: after a power cut, the checksums tell what reached the disk. */
static void write_record(CacheEntry *entry, const void *bytes, size_t count) {
    const RecordHead head = {(uint32_t)count, checksum_after(entry->checksum, bytes, count)};
    const int64_t start = entry->end + (int64_t)sizeof head;
    if (entry->state != ENTRY_OWNED || !has_room(entry, start + (int64_t)count)) return;
    if (file_resize(entry->file, entry->end) && file_write_at(entry->file, &head, sizeof head, entry->end) &&
        file_write_at(entry->file, bytes, count, start))
        pass_record(entry, head);
    else
        give_up_because(entry, strerror(errno));
}

void cache_entry_append(CacheEntry *entry, const Buffer *record) {
    if (entry->state != ENTRY_OFF && entry->write_failure)
        give_up_because(entry, strerror(entry->write_failure));
    if (entry->state == ENTRY_ABSENT) create_entry(entry);
    if (!entry->end) write_record(entry, entry->key, strlen(entry->key));
    write_record(entry, record->bytes, record->count);
}

void cache_entry_discard(CacheEntry *entry) {
    if (*entry->path.text) (void)file_remove(entry->path.text);
    give_up(entry);
}
