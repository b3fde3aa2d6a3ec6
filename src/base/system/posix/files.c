#include "base/system/files.h"

#include "base/system/paths.h"
#include "base/system/posix/posix.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

int file_open(const char *path, int how) {
    const int flags = (!(how & TO_WRITE) ? O_RDONLY
                       : how & TO_READ   ? O_RDWR
                                         : O_WRONLY) |
                      (how & TO_CREATE ? O_CREAT : 0) | (how & TO_CREATE_NEW ? O_CREAT | O_EXCL : 0) |
                      (how & TO_EMPTY ? O_TRUNC : 0) | (how & TO_DISTRUST ? O_NOFOLLOW | O_NONBLOCK : 0);
    return open(path, flags | O_CLOEXEC, how & TO_KEEP_OWN ? 0600 : 0666);
}

int file_duplicate(int descriptor) { return fcntl(descriptor, F_DUPFD_CLOEXEC, 0); }
int file_open_standard_input(void) { return file_open("/dev/stdin", TO_READ); }

int file_open_scratch(void) {
    FILE *stream = tmpfile();
    if (!stream) return -1;
    const int descriptor = file_duplicate(fileno(stream));
    (void)fclose(stream); /* not written to */
    return descriptor;
}

#if ON_LINUX
static Path path_of(int descriptor) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", descriptor);
    return path;
}

int file_open_fleeting(const char *path) {
    Path folder;
    (void)snprintf(folder.text, sizeof folder.text, "%.*s.", (int)(path_name(path) - path), path);
    const int descriptor = open(folder.text, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0 || file_exists(path_of(descriptor).text)) return descriptor;
    return (void)close(descriptor), -1;
}

bool file_keep_fleeting(int descriptor, const char *path) {
    return linkat(AT_FDCWD, path_of(descriptor).text, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

bool file_reserve(int descriptor, int64_t bytes) {
    return fallocate(descriptor, 0, 0, bytes) == 0 || (errno != ENOSPC && errno != EDQUOT && errno != EFBIG);
}

void file_start_writing_out(int descriptor) {
    (void)sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
}
void pipe_widen(int descriptor) { (void)fcntl(descriptor, F_SETPIPE_SZ, 1 << 20); }

/* These locks belong to the descriptor, and so also keep two threads apart. */
enum { TAKE_LOCK = F_OFD_SETLK, FIND_LOCK = F_OFD_GETLK };
#else
int file_open_fleeting(const char *path) { return (void)path, errno = ENOTSUP, -1; }
bool file_keep_fleeting(int descriptor, const char *path) { return (void)descriptor, (void)path, false; }

/* This claims no space, but it does meet a limit on the size of files. */
bool file_reserve(int descriptor, int64_t bytes) { return file_resize(descriptor, bytes) || errno != EFBIG; }

void file_start_writing_out(int descriptor) { (void)descriptor; }
void pipe_widen(int descriptor) { (void)descriptor; }

enum { TAKE_LOCK = F_SETLK, FIND_LOCK = F_GETLK };
#endif

bool file_read_at(int descriptor, void *bytes, size_t count, int64_t offset) {
    return pread(descriptor, bytes, count, offset) == (ssize_t)count;
}

bool file_write_at(int descriptor, const void *bytes, size_t count, int64_t offset) {
    for (size_t done = 0; done < count;) {
        const ssize_t written =
            pwrite(descriptor, (const char *)bytes + done, count - done, offset + (off_t)done);
        if (written < 0) return false;
        done += (size_t)written;
    }
    return true;
}

bool file_resize(int descriptor, int64_t bytes) { return ftruncate(descriptor, bytes) == 0; }
void file_touch(int descriptor) { (void)futimens(descriptor, NULL); }
bool file_sync(int descriptor) { return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP; }

bool folder_sync(const char *path) {
    const int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return true; /* it may be written to, but not read */
    const int failure = file_sync(folder) ? 0 : errno;
    (void)close(folder);
    return !(errno = failure);
}

static double in_seconds(struct timespec time) { return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec; }

static FileStatus status_from(int failure, const struct stat *status) {
    if (failure) return (FileStatus){0};
    const mode_t mode = status->st_mode;
    return (FileStatus){S_ISREG(mode)    ? ORDINARY_FILE
                        : S_ISDIR(mode)  ? FOLDER_FILE
                        : S_ISFIFO(mode) ? PIPE_FILE
                        : S_ISLNK(mode)  ? LINK_FILE
                                         : DEVICE_FILE,
                        status->st_size,
                        status->st_ino,
                        in_seconds(status->st_mtim),
                        in_seconds(status->st_ctim),
                        (unsigned)status->st_nlink,
                        status->st_uid,
                        status->st_gid,
                        mode & 0777};
}

FileStatus file_status(const char *path) {
    struct stat status;
    return status_from(stat(path, &status), &status);
}

FileStatus link_status(const char *path) {
    struct stat status;
    return status_from(lstat(path, &status), &status);
}

FileStatus descriptor_status(int descriptor) {
    struct stat status;
    return status_from(fstat(descriptor, &status), &status);
}

bool file_allows(const char *path, int how) {
    return access(path, (how & TO_READ ? R_OK : 0) | (how & TO_WRITE ? W_OK : 0) |
                            (how & TO_ENTER ? X_OK : 0)) == 0;
}

void file_inherit_access(int descriptor, const FileStatus *model) {
    if (fchown(descriptor, model->owner, model->group) != 0)
        (void)!fchown(descriptor, (uid_t)-1, model->group);
    (void)fchmod(descriptor, (mode_t)model->mode);
}

bool file_rename(const char *from, const char *to) { return rename(from, to) == 0; }
bool file_link(const char *existing, const char *path) { return link(existing, path) == 0; }
bool file_remove(const char *path) { return unlink(path) == 0; }
bool folder_make(const char *path, int how) { return mkdir(path, how & TO_KEEP_OWN ? 0700 : 0777) == 0; }
bool folder_remove(const char *path) { return rmdir(path) == 0; }

bool folder_visit(const char *path, bool (*visit)(void *context, const char *name), void *context) {
    DIR *folder = opendir(path);
    if (!folder) return false;
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));)
        ok = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
             visit(context, entry->d_name);
    (void)closedir(folder);
    return ok;
}

Bytes file_map(int descriptor) {
    const size_t count = (size_t)descriptor_status(descriptor).bytes;
    void *start = mmap(NULL, count, PROT_READ, MAP_PRIVATE, descriptor, 0);
    return start == MAP_FAILED ? (Bytes){0} : (Bytes){start, count};
}

void file_unmap(Bytes map) {
    if (map.start) (void)munmap(map.start, map.count);
}

/* NFS grants an exclusive lock only to a descriptor that can write. */
bool file_lock(int descriptor, bool can_write) {
    return flock(descriptor, (can_write ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0;
}

static struct flock lock_on(ByteRange range) {
    return (struct flock){
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = range.start, .l_len = range.count};
}

bool file_lock_range(int descriptor, ByteRange range) {
    struct flock lock = lock_on(range);
    if (fcntl(descriptor, TAKE_LOCK, &lock) == 0) return true;
    if (errno == EACCES) errno = EAGAIN;
    return false;
}

ByteRange file_lock_in_the_way(int descriptor, ByteRange wanted) {
    struct flock lock = lock_on(wanted);
    return fcntl(descriptor, FIND_LOCK, &lock) == 0 && lock.l_type != F_UNLCK
               ? (ByteRange){lock.l_start, lock.l_len}
               : (ByteRange){0};
}
