#include "job/ownership.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* A shard locks its share of a span of bytes, and a whole job all of it. Each writes who it is in the record
 * of its number. The span lies beyond the records, because some file systems let nobody read locked bytes. */
static const off_t SPAN = (off_t)1 << 44;

typedef struct {
    char text[128];
} Record;

static struct flock lock_for(const JobOptions *options) {
    const off_t shards = options->shards ? options->shards : 1,
                before = options->shards ? options->shard - 1 : 0;
    return (struct flock){.l_type = F_WRLCK,
                          .l_whence = SEEK_SET,
                          .l_start = SPAN + SPAN / shards * before,
                          .l_len = SPAN / shards};
}

static off_t record_place(const struct flock *lock) {
    return lock->l_start < SPAN || lock->l_len < 1
               ? 0
               : (lock->l_start - SPAN) / lock->l_len * (off_t)sizeof(Record);
}

static void sign(int descriptor, const struct flock *lock, const JobOptions *options) {
    char host[65] = "", share[40] = "";
    Record record = {""};
    (void)gethostname(host, sizeof host - 1);
    if (options->shards)
        (void)snprintf(share, sizeof share, ", as shard %d/%d", options->shard, options->shards);
    (void)snprintf(record.text, sizeof record.text, "process %d on %s%s", (int)getpid(), host, share);
    (void)!pwrite(descriptor, &record, sizeof record, record_place(lock)); /* the lock holds without it */
}

static bool report_owner(int descriptor, struct flock lock, const char *output, Error *error) {
    Record record = {""};
    if (fcntl(descriptor, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK)
        (void)!pread(descriptor, &record, sizeof record - 1, record_place(&lock));
    for (char *at = record.text; *at; at++)
        if (*at < ' ' || *at > '~') *at = '?';
    return fail(error, "'%s' is being made by %s; wait for that, stop it, or choose another name", output,
                *record.text ? record.text : "another process");
}

/* An owner removes the file as it leaves, and a lock on that one would guard nothing. */
static bool is_still_named(const Ownership *ownership) {
    struct stat held, named;
    return fstat(ownership->descriptor, &held) == 0 && stat(ownership->path.text, &named) == 0 &&
           held.st_ino == named.st_ino;
}

bool ownership_take(Ownership *ownership, const char *output, const JobOptions *options, Error *error) {
    enum { MOST_TRIES = 20 };
    *ownership = (Ownership){.is_whole = !options->shards};
    char *target = output && !is_special_file(output) ? path_resolve(output) : NULL;
    if (!target) return true;
    ownership->path = path_beside(target, ".", ".hadal-lock");
    free(target);
    struct flock lock = lock_for(options);
    for (int tries = 0; tries < MOST_TRIES && !ownership->is_held; tries++) {
        const int descriptor = ownership->descriptor =
            open(ownership->path.text, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        /* Where there are no locks the work is still right, because no two runs write under one name. */
        if (descriptor < 0) return true;
        if (fcntl(descriptor, F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES)) {
            (void)report_owner(descriptor, lock, output, error);
            (void)close(descriptor);
            return false;
        }
        if (!(ownership->is_held = is_still_named(ownership))) (void)close(descriptor);
    }
    if (ownership->is_held) sign(ownership->descriptor, &lock, options);
    return true;
}

void ownership_release(Ownership *ownership) {
    if (!ownership->is_held) return;
    /* Other shards may hold the file yet, so only the last run removes it. */
    if (ownership->is_whole) (void)unlink(ownership->path.text);
    (void)close(ownership->descriptor);
    ownership->is_held = false;
}
