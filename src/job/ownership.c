#include "job/ownership.h"

#include "base/system/machine.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* A shard locks its share of a span of bytes, and a whole job all of it. Each writes who it is in the record
 * of its number. The span lies beyond the records, because some file systems let nobody read locked bytes. */
static const int64_t SPAN = (int64_t)1 << 44;

typedef struct {
    char text[128];
} Record;

static ByteRange lock_for(const JobOptions *options) {
    const int64_t shards = options->shards ? options->shards : 1,
                  before = options->shards ? options->shard - 1 : 0;
    return (ByteRange){SPAN + SPAN / shards * before, SPAN / shards};
}

static int64_t record_place(ByteRange lock) {
    return lock.start < SPAN ? 0 : (lock.start - SPAN) / lock.count * (int64_t)sizeof(Record);
}

static void sign(int descriptor, ByteRange lock, const JobOptions *options) {
    char share[40] = "";
    Record record = {""};
    if (options->shards)
        (void)snprintf(share, sizeof share, ", as shard %d/%d", options->shard, options->shards);
    (void)snprintf(record.text, sizeof record.text, "process %d on %s%s", process_number(), host_name().text,
                   share);
    (void)file_write_at(descriptor, &record, sizeof record,
                        record_place(lock)); /* the lock holds without it */
}

static bool report_owner(int descriptor, ByteRange wanted, const char *output, Error *error) {
    Record record = {""};
    const ByteRange lock = file_lock_in_the_way(descriptor, wanted);
    if (lock.count > 0) (void)file_read_at(descriptor, &record, sizeof record - 1, record_place(lock));
    for (char *at = record.text; *at; at++)
        if (*at < ' ' || *at > '~') *at = '?';
    return fail(error, "'%s' is being made by %s; wait for that, stop it, or choose another name", output,
                *record.text ? record.text : "another process");
}

/* An owner removes the file as it leaves, and a lock on that one would guard nothing. */
static bool is_still_named(const Ownership *ownership) {
    const FileStatus held = descriptor_status(ownership->descriptor),
                     named = file_status(ownership->path.text);
    return held.kind && named.kind && held.identity == named.identity;
}

bool ownership_take(Ownership *ownership, const char *output, const JobOptions *options, Error *error) {
    enum { MOST_TRIES = 20 };
    *ownership = (Ownership){.is_whole = !options->shards};
    char *target = output && !is_special_file(output) ? path_resolve(output) : NULL;
    if (!target) return true;
    ownership->path = path_beside(target, ".", ".hadal-lock");
    free(target);
    const ByteRange lock = lock_for(options);
    for (int tries = 0; tries < MOST_TRIES && !ownership->is_held; tries++) {
        const int descriptor = ownership->descriptor =
            file_open(ownership->path.text, TO_READ | TO_WRITE | TO_CREATE | TO_DISTRUST);
        /* Where there are no locks the work is still right, because no two runs write under one name. */
        if (descriptor < 0) return true;
        if (!file_lock_range(descriptor, lock) && errno == EAGAIN) {
            (void)report_owner(descriptor, lock, output, error);
            (void)close(descriptor);
            return false;
        }
        if (!(ownership->is_held = is_still_named(ownership))) (void)close(descriptor);
    }
    if (ownership->is_held) sign(ownership->descriptor, lock, options);
    return true;
}

void ownership_release(Ownership *ownership) {
    if (!ownership->is_held) return;
    /* Other shards may hold the file yet, so only the last run removes it. */
    if (ownership->is_whole) (void)file_remove(ownership->path.text);
    (void)close(ownership->descriptor);
    ownership->is_held = false;
}
