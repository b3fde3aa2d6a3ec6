#include "base/cache/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <zlib.h>

typedef struct {
    uint32_t bytes, checksum;
} RecordHead;

static uint32_t checksum_after(uint32_t before, const void *bytes, size_t count) {
    return (uint32_t)crc32_z(before, bytes, count);
}

static int64_t file_size(const CacheEntry *entry) {
    struct stat status;
    return fstat(entry->file, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

static void pass_record(CacheEntry *entry, RecordHead head) {
    entry->former_end = entry->end, entry->former_checksum = entry->checksum;
    entry->end += (int64_t)sizeof head + head.bytes, entry->checksum = head.checksum;
}

static bool read_record(CacheEntry *entry, Buffer *record) {
    RecordHead head;
    const int64_t start = entry->end + (int64_t)sizeof head;
    record->count = 0;
    if (pread(entry->file, &head, sizeof head, entry->end) != sizeof head || !head.bytes ||
        start + head.bytes > file_size(entry) || !buffer_reserve(record, head.bytes) ||
        pread(entry->file, record->bytes, head.bytes, start) != head.bytes ||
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
    if (entry->state == ENTRY_OWNED && !entry->end && file_size(entry) == 0) (void)unlink(entry->path.text);
    give_up(entry);
}

static int open_entry(const CacheEntry *entry, int flags) {
    return open(entry->path.text, flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0666);
}

void cache_entry_open(CacheEntry *entry, const Cache *cache, const char *key) {
    *entry = (CacheEntry){.cache = *cache, .key = key, .start = clock_seconds()};
    if (!cache_entry_path(cache, key, &entry->path)) return;
    if ((entry->file = open_entry(entry, O_RDWR)) < 0 && errno != ENOENT)
        entry->write_failure = errno, entry->file = open_entry(entry, O_RDONLY);
    entry->state = entry->file < 0 ? ENTRY_ABSENT : ENTRY_READING;
    if (entry->file >= 0) (void)futimens(entry->file, NULL); /* so that it is the last to be removed */
}

void cache_entry_close(CacheEntry *entry, Monitor *monitor) {
    give_up(entry);
    if (entry->trouble.status != HADAL_OK) monitor_warn(monitor, entry->trouble.message);
}

/* Returns false if another process holds the lock. Where there are no locks, an entry is only read. */
static bool try_to_own(CacheEntry *entry) {
    if (flock(entry->file, LOCK_EX | LOCK_NB) == 0)
        entry->state = ENTRY_OWNED;
    else if (errno != EWOULDBLOCK)
        give_up_because(entry, strerror(errno));
    return entry->state != ENTRY_READING;
}

bool cache_entry_read(CacheEntry *entry, Buffer *record, Monitor *monitor) {
    /* A writer that is silent for so long has been suspended, or is stuck. */
    enum { NAP_MICROSECONDS = 20000, PATIENCE_SECONDS = 60 };
    const double start = clock_seconds();
    while (entry->state == ENTRY_READING || entry->state == ENTRY_OWNED) {
        if (read_after_key(entry, record)) return true;
        if (entry->state == ENTRY_OWNED) break;
        /* The writer may have added its last record just before it let go. */
        if (try_to_own(entry)) continue;
        if (clock_seconds() > start + PATIENCE_SECONDS || (monitor && !monitor_advance(monitor, 0)))
            give_up(entry);
        (void)usleep(NAP_MICROSECONDS);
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
    if (!make_folder_of_entry(&entry->path) || (entry->file = open_entry(entry, O_RDWR | O_CREAT)) < 0) {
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

static bool write_whole(int file, const void *bytes, size_t count, int64_t offset) {
    for (ssize_t written; count;
         count -= (size_t)written, offset += written, bytes = (const char *)bytes + written)
        if ((written = pwrite(file, bytes, count, offset)) < 0) return false;
    return true;
}

/* Nothing is synced: after a power cut, the checksums tell what reached the disk. */
static void write_record(CacheEntry *entry, const void *bytes, size_t count) {
    const RecordHead head = {(uint32_t)count, checksum_after(entry->checksum, bytes, count)};
    const int64_t start = entry->end + (int64_t)sizeof head;
    if (entry->state != ENTRY_OWNED || !has_room(entry, start + (int64_t)count)) return;
    if (ftruncate(entry->file, entry->end) == 0 && write_whole(entry->file, &head, sizeof head, entry->end) &&
        write_whole(entry->file, bytes, count, start))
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
    if (*entry->path.text) (void)unlink(entry->path.text);
    give_up(entry);
}
