#include "base/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 100 };

static bool cannot_write(const char *name, hadal_status status, Error *error) {
    error_set(error, status, "cannot write '%s': %s", name, strerror(errno));
    return false;
}

/* The absolute path with links followed, so that a link keeps leading to the new file. */
static char *resolve(const char *path) {
    char *resolved = realpath(path, NULL);
    if (resolved || errno != ENOENT || !*path) return resolved;
    const char *slash = strrchr(path, '/');
    char *folder = slash ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    char *real_folder = folder ? realpath(folder, NULL) : NULL;
    if (real_folder && asprintf(&resolved, "%s/%s", real_folder, slash ? slash + 1 : path) < 0)
        resolved = NULL;
    free(real_folder);
    free(folder);
    return resolved;
}

bool is_special_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode);
}

bool same_file(const char *a, const char *b) {
    char *real_a = resolve(a), *real_b = resolve(b);
    const bool same = real_a && real_b && strcmp(real_a, real_b) == 0 && !is_special_file(a);
    free(real_a);
    free(real_b);
    return same;
}

static int folder_length(const OutputFile *file) { return (int)(strrchr(file->target, '/') - file->target); }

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
    static atomic_int serial;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *name;
        if (asprintf(&name, "%.*s/.hadal-%d-%d.part", folder_length(file), file->target, (int)getpid(),
                     serial++) < 0)
            return -1;
        const int descriptor =
            nameless < 0 ? open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
            : linkat(AT_FDCWD, path_of(nameless).text, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0 ? nameless
                                                                                               : -1;
        if (descriptor >= 0) {
            file->temporary = name;
            return descriptor;
        }
        free(name);
        if (errno != EEXIST) break;
    }
    return -1;
}

static int create_temporary(OutputFile *file) {
    char *folder = strndup(file->target, (size_t)folder_length(file) + 1);
    const int nameless = folder ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
    free(folder);
    if (nameless >= 0 && access(path_of(nameless).text, F_OK) == 0) return nameless;
    if (nameless >= 0) (void)close(nameless);
    return take_temporary_name(file, -1);
}

static FILE *open_replacement(OutputFile *file) {
    file->target = resolve(file->name);
    if (!file->target) return NULL;
    struct stat old;
    const bool replaces = stat(file->target, &old) == 0;
    if (replaces && access(file->target, W_OK) != 0) return NULL;
    const int descriptor = create_temporary(file);
    if (descriptor < 0) return NULL;
    /* Some file systems have no modes; the file is worth writing all the same. */
    if (replaces) (void)fchmod(descriptor, old.st_mode & 0777);
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) (void)close(descriptor);
    return stream;
}

bool output_open(OutputFile *file, const char *path, Error *error) {
    *file = (OutputFile){.name = path};
    if (!path) return true;
    file->stream = is_special_file(path) ? fopen(path, "wbe") : open_replacement(file);
    return file->stream || cannot_write(path, HADAL_BAD_INPUT, error);
}

void widen_pipe(int descriptor) { (void)fcntl(descriptor, F_SETPIPE_SZ, 1 << 20); }

bool output_open_standard(OutputFile *file, Error *error) {
    widen_pipe(STDOUT_FILENO);
    const int descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    *file =
        (OutputFile){.name = "standard output", .stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb")};
    if (descriptor >= 0 && !file->stream) (void)close(descriptor);
    return file->stream || cannot_write(file->name, HADAL_FAILED, error);
}

bool output_reserve(OutputFile *file, int64_t bytes, Error *error) {
    if (!file->target || fallocate(fileno(file->stream), 0, 0, bytes) == 0) return true;
    const bool no_room = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    return !no_room || cannot_write(file->name, HADAL_FAILED, error);
}

bool output_write(OutputFile *file, const void *bytes, size_t count, Error *error) {
    return !file->stream || fwrite(bytes, 1, count, file->stream) == count ||
           cannot_write(file->name, HADAL_FAILED, error);
}

bool output_print(OutputFile *file, Error *error, const char *format, ...) {
    if (!file->stream) return true;
    va_list arguments;
    va_start(arguments, format);
    const int written = vfprintf(file->stream, format, arguments);
    va_end(arguments);
    return written >= 0 || cannot_write(file->name, HADAL_FAILED, error);
}

bool output_commit(OutputFile *files, size_t count, Error *error) {
    for (OutputFile *file = files; file < files + count; file++) {
        FILE *stream = file->stream;
        if (file->target && !file->temporary && take_temporary_name(file, fileno(stream)) < 0)
            return cannot_write(file->name, HADAL_FAILED, error);
        file->stream = NULL;
        if (stream && fclose(stream) != 0) return cannot_write(file->name, HADAL_FAILED, error);
    }
    for (OutputFile *file = files; file < files + count; file++) {
        if (!file->temporary) continue;
        if (rename(file->temporary, file->target) != 0) return cannot_write(file->name, HADAL_FAILED, error);
        free(file->temporary);
        file->temporary = NULL;
    }
    return true;
}

void output_clear(OutputFile *file) {
    /* The file is being thrown away, so a failure here loses nothing. */
    if (file->stream) (void)fclose(file->stream);
    if (file->temporary) (void)unlink(file->temporary);
    free(file->temporary);
    free(file->target);
    *file = (OutputFile){0};
}

bool output_whole(const char *path, const void *bytes, size_t count, Error *error) {
    OutputFile file;
    const bool ok = output_open(&file, path, error) && output_write(&file, bytes, count, error) &&
                    output_commit(&file, 1, error);
    output_clear(&file);
    if (!ok) error->status = HADAL_FAILED;
    return ok;
}

bool output_adopt(const char *finished, const char *path, Error *error) {
    if (is_special_file(path)) return fail(error, "cannot write '%s': it is not an ordinary file", path);
    char *target = resolve(path);
    const bool ok = (target && rename(finished, target) == 0) || cannot_write(path, HADAL_FAILED, error);
    free(target);
    return ok;
}
