#include "base/files/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *name, hadal_status status, Error *error) {
    if (strcmp(name, "-") == 0)
        error_set(error, status, "cannot write to standard output: %s", strerror(errno));
    else
        error_set(error, status, "cannot write '%s': %s", name, strerror(errno));
    return false;
}

typedef struct {
    char text[40];
} DescriptorPath;

static DescriptorPath path_of(int descriptor) {
    DescriptorPath path;
    (void)snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", descriptor);
    return path;
}

/* Gives a temporary name to the open file `nameless`, or to a new one if that is -1. Returns the descriptor
 * or -1. */
static int take_temporary_name(OutputFile *file, int nameless) {
    char *name;
    if (asprintf(&name, "%s.hadal-%s.part", path_folder(file->target).text, unique_name().text) < 0)
        return -1;
    const int descriptor = nameless < 0 ? open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                           : linkat(AT_FDCWD, path_of(nameless).text, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0
                               ? nameless
                               : -1;
    if (descriptor >= 0)
        file->temporary = name;
    else
        free(name);
    return descriptor;
}

static int create_temporary(OutputFile *file) {
    const int nameless = open(path_folder(file->target).text, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (nameless >= 0 && access(path_of(nameless).text, F_OK) == 0) return nameless;
    if (nameless >= 0) (void)close(nameless);
    return take_temporary_name(file, -1);
}

/* Some file systems have no modes, and only root gives files away; the file is worth writing all the same. */
static void inherit_access(int descriptor, const struct stat *old) {
    if (fchown(descriptor, old->st_uid, old->st_gid) != 0) (void)!fchown(descriptor, (uid_t)-1, old->st_gid);
    (void)fchmod(descriptor, old->st_mode & 0777);
}

static int open_replacement(OutputFile *file) {
    file->target = path_resolve(file->name);
    if (!file->target) return -1;
    struct stat old;
    const bool replaces = stat(file->target, &old) == 0;
    if (replaces ? access(file->target, W_OK) != 0 : errno != ENOENT) return -1;
    const int descriptor = create_temporary(file);
    if (descriptor >= 0 && replaces) inherit_access(descriptor, &old);
    return descriptor;
}

void widen_pipe(int descriptor) { (void)fcntl(descriptor, F_SETPIPE_SZ, 1 << 20); }

bool output_open(OutputFile *file, const char *path, Error *error) {
    *file = (OutputFile){.name = path};
    if (!path) return true;
    const int named = path_descriptor(path);
    const int descriptor = named >= 0              ? fcntl(named, F_DUPFD_CLOEXEC, 0)
                           : is_special_file(path) ? open(path, O_WRONLY | O_CLOEXEC)
                                                   : open_replacement(file);
    if (descriptor < 0) return cannot_write(path, HADAL_BAD_INPUT, error);
    if (!file->target) widen_pipe(descriptor);
    if ((file->stream = fdopen(descriptor, "wb"))) return true;
    (void)cannot_write(path, HADAL_BAD_INPUT, error);
    (void)close(descriptor);
    return false;
}

bool output_open_seekable(OutputFile *file, const char *path, const char *kind, Error *error) {
    struct stat status;
    if (path_descriptor(path) >= 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)))
        return reject(error, "cannot write '%s': %s needs an ordinary file, and a pipe will not do", path,
                      kind);
    return output_open(file, path, error);
}

bool output_reserve(OutputFile *file, int64_t bytes, Error *error) {
    if (!file->target || fallocate(fileno(file->stream), 0, 0, bytes) == 0) return true;
    const bool no_room = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    return !no_room || cannot_write(file->name, HADAL_FAILED, error);
}

/* The disk works while the processor does, which leaves little for the last sync. */
static void keep_disk_busy(OutputFile *file, size_t count) {
    enum { BATCH_BYTES = 1 << 20 };
    if (!file->target || (file->unsent += count) < BATCH_BYTES) return;
    (void)sync_file_range(fileno(file->stream), 0, 0, SYNC_FILE_RANGE_WRITE);
    syncer_nudge(&file->syncer, fileno(file->stream));
    file->unsent = 0;
}

bool output_write(OutputFile *file, const void *bytes, size_t count, Error *error) {
    if (!file->stream) return true;
    if (fwrite(bytes, 1, count, file->stream) != count) return cannot_write(file->name, HADAL_FAILED, error);
    keep_disk_busy(file, count);
    return true;
}

bool output_write_at(OutputFile *file, int64_t offset, const void *bytes, size_t count, Error *error) {
    for (size_t done = 0; done < count;) {
        const ssize_t written =
            pwrite(fileno(file->stream), (const char *)bytes + done, count - done, offset + (off_t)done);
        if (written < 0) return cannot_write(file->name, HADAL_FAILED, error);
        done += (size_t)written;
    }
    keep_disk_busy(file, count);
    return true;
}

bool output_print(OutputFile *file, Error *error, const char *format, ...) {
    if (!file->stream) return true;
    va_list arguments;
    va_start(arguments, format);
    const int written = vfprintf(file->stream, format, arguments);
    va_end(arguments);
    return written >= 0 || cannot_write(file->name, HADAL_FAILED, error);
}

/* Some file systems have nothing to sync. */
static bool is_synced(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

bool make_folders_for(const char *path, Error *error) {
    Path folder;
    (void)snprintf(folder.text, sizeof folder.text, "%s", path);
    for (char *slash = folder.text; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(folder.text, 0777) != 0 && errno != EEXIST)
            return reject(error, "cannot create '%s': %s", folder.text, strerror(errno));
    }
    return true;
}

bool sync_folder_of(const char *path, Error *error) {
    const int folder = open(path_folder(path).text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return true; /* it may be written to, but not read */
    const bool ok = is_synced(folder) || cannot_write(path, HADAL_FAILED, error);
    (void)close(folder);
    return ok;
}

static bool close_durably(OutputFile *file) {
    FILE *stream = file->stream;
    if (!stream) return true;
    if ((errno = syncer_finish(&file->syncer))) return false;
    if (file->target && (fflush(stream) != 0 || !is_synced(fileno(stream)))) return false;
    if (file->target && !file->temporary && take_temporary_name(file, fileno(stream)) < 0) return false;
    file->stream = NULL;
    return fclose(stream) == 0;
}

static bool put_in_place(OutputFile *files, size_t count, Error *error) {
    for (OutputFile *file = files; file < files + count; file++)
        if (!close_durably(file)) return cannot_write(file->name, HADAL_FAILED, error);
    for (OutputFile *file = files; file < files + count; file++) {
        if (!file->temporary) continue;
        if (rename(file->temporary, file->target) != 0) return cannot_write(file->name, HADAL_FAILED, error);
        free(file->temporary);
        file->temporary = NULL;
    }
    return true;
}

bool output_commit(OutputFile *files, size_t count, Error *error) {
    bool ok = put_in_place(files, count, error);
    for (size_t k = 0; ok && k < count; k++) ok = !files[k].target || sync_folder_of(files[k].target, error);
    return ok;
}

static bool copy_into(OutputFile *file, int source, Error *error) {
    char buffer[1 << 16];
    ssize_t count;
    while ((count = read(source, buffer, sizeof buffer)) > 0)
        if (!output_write(file, buffer, (size_t)count, error)) return false;
    return count == 0 ? output_commit(file, 1, error) : cannot_write(file->name, HADAL_FAILED, error);
}

bool output_commit_from(OutputFile *file, const char *finished, Error *error) {
    const int source = open(finished, O_RDONLY | O_CLOEXEC);
    if (source < 0) return cannot_write(file->name, HADAL_FAILED, error);
    struct stat wanted;
    if (file->target && fstat(fileno(file->stream), &wanted) == 0) inherit_access(source, &wanted);
    const bool ok = file->target && !is_synced(source) ? cannot_write(file->name, HADAL_FAILED, error)
                    : file->target && rename(finished, file->target) == 0
                        ? sync_folder_of(file->target, error)
                        : copy_into(file, source, error);
    (void)close(source); /* only read from */
    return ok;
}

void output_clear(OutputFile *file) {
    /* The file is being thrown away, so a failure here loses nothing. */
    (void)syncer_finish(&file->syncer);
    if (file->stream) (void)fclose(file->stream);
    if (file->temporary) (void)unlink(file->temporary);
    free(file->temporary);
    free(file->target);
    *file = (OutputFile){0};
}

bool output_whole(const char *path, const void *bytes, size_t count, Error *error) {
    OutputFile file;
    const bool ok = output_open(&file, path, error) && output_write(&file, bytes, count, error) &&
                    put_in_place(&file, 1, error);
    output_clear(&file);
    if (!ok) error->status = HADAL_FAILED;
    return ok;
}
