#include "base/files/output_file.h"

#include "base/files/folder.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static bool cannot_write(const char *name, hadal_status status, Error *error) {
    if (strcmp(name, "-") == 0)
        error_set(error, status, "cannot write to standard output: %s", strerror(errno));
    else
        error_set(error, status, "cannot write '%s': %s", name, strerror(errno));
    return false;
}

static int open_replacement(OutputFile *file) {
    file->target = path_resolve(file->name);
    if (!file->target) return -1;
    const FileStatus old = file_status(file->target);
    if (old.kind ? !file_allows(file->target, TO_WRITE) : errno != ENOENT) return -1;
    char *name;
    if (asprintf(&name, "%s.hadal-%s.part", path_folder(file->target).text, unique_name().text) < 0)
        return -1;
    int descriptor = file_open_fleeting(name);
    if (!(file->is_fleeting = descriptor >= 0)) descriptor = file_open(name, TO_WRITE | TO_CREATE_NEW);
    if (descriptor < 0) return free(name), -1;
    file->temporary = name;
    if (old.kind) file_inherit_access(descriptor, &old);
    return descriptor;
}

bool output_open(OutputFile *file, const char *path, Error *error) {
    *file = (OutputFile){.name = path};
    if (!path) return true;
    const int named = path_descriptor(path);
    const int descriptor = named >= 0              ? file_duplicate(named)
                           : is_special_file(path) ? file_open(path, TO_WRITE)
                                                   : open_replacement(file);
    if (descriptor >= 0 && !file->target) pipe_widen(descriptor);
    return (file->stream = stream_over(descriptor, "wb")) || cannot_write(path, HADAL_BAD_INPUT, error);
}

bool output_open_seekable(OutputFile *file, const char *path, const char *kind, Error *error) {
    if (path_descriptor(path) >= 0 || file_status(path).kind == PIPE_FILE)
        return reject(error, "cannot write '%s': %s needs an ordinary file, and a pipe will not do", path,
                      kind);
    return output_open(file, path, error);
}

bool output_reserve(OutputFile *file, int64_t bytes, Error *error) {
    return !file->target || file_reserve(fileno(file->stream), bytes) ||
           cannot_write(file->name, HADAL_FAILED, error);
}

/* The disk works while the processor does, which leaves little for the last sync. */
static void keep_disk_busy(OutputFile *file, size_t count) {
    enum { BATCH_BYTES = 1 << 20 };
    if (!file->target || (file->unsent += count) < BATCH_BYTES) return;
    file_start_writing_out(fileno(file->stream));
    syncer_nudge(&file->syncer, fileno(file->stream));
    file->unsent = 0;
}

static bool write_in_memory(OutputMemory *memory, const void *bytes, size_t count) {
    if (memory->place + count > memory->room.count) return errno = ENOSPC, false;
    char *start = memory->room.start;
    if (memory->place > memory->filled) memset(start + memory->filled, 0, memory->place - memory->filled);
    memcpy(start + memory->place, bytes, count);
    if ((memory->place += count) > memory->filled) memory->filled = memory->place;
    return true;
}

int64_t output_seek(OutputFile *file, int64_t offset, int whence, Error *error) {
    OutputMemory *memory = &file->memory;
    if (memory->room.start)
        return (int64_t)(memory->place = (size_t)offset + (whence == SEEK_END   ? memory->filled
                                                           : whence == SEEK_CUR ? memory->place
                                                                                : 0));
    if (fseeko(file->stream, offset, whence) == 0) return ftello(file->stream);
    return (void)cannot_write(file->name, HADAL_FAILED, error), -1;
}

bool output_write(OutputFile *file, const void *bytes, size_t count, Error *error) {
    if (file->memory.room.start)
        return write_in_memory(&file->memory, bytes, count) || cannot_write(file->name, HADAL_FAILED, error);
    if (!file->stream) return true;
    if (fwrite(bytes, 1, count, file->stream) != count) return cannot_write(file->name, HADAL_FAILED, error);
    keep_disk_busy(file, count);
    return true;
}

bool output_write_at(OutputFile *file, int64_t offset, const void *bytes, size_t count, Error *error) {
    if (!file_write_at(fileno(file->stream), bytes, count, offset))
        return cannot_write(file->name, HADAL_FAILED, error);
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

bool make_folders_for(const char *path, Error *error) {
    Path failed;
    return make_folders_above(path, 0, &failed) ||
           reject(error, "cannot create '%s': %s", failed.text, strerror(errno));
}

bool sync_folder_of(const char *path, Error *error) {
    return folder_sync(path_folder(path).text) || cannot_write(path, HADAL_FAILED, error);
}

static bool close_durably(OutputFile *file) {
    FILE *stream = file->stream;
    if (!stream) return true;
    if ((errno = syncer_finish(&file->syncer))) return false;
    if (file->target && (fflush(stream) != 0 || !file_sync(fileno(stream)))) return false;
    if (file->is_fleeting && !file_keep_fleeting(fileno(stream), file->temporary)) return false;
    file->stream = NULL, file->is_fleeting = false;
    return fclose(stream) == 0;
}

/* A viewer may have opened the old file since the work began, and the work must not be lost for that. */
static bool replace_target(OutputFile *file, Error *error) {
    if (!file_rename(file->temporary, file->target)) {
        if (errno != EBUSY) return cannot_write(file->name, HADAL_FAILED, error);
        error_set(error, HADAL_FAILED, "cannot replace '%s', which is in use; the new file is kept as '%s'",
                  file->name, file->temporary);
        return free(file->temporary), file->temporary = NULL, false;
    }
    return free(file->temporary), file->temporary = NULL, true;
}

static bool put_in_place(OutputFile *files, size_t count, Error *error) {
    for (OutputFile *file = files; file < files + count; file++)
        if (!close_durably(file)) return cannot_write(file->name, HADAL_FAILED, error);
    for (OutputFile *file = files; file < files + count; file++)
        if (file->temporary && !replace_target(file, error)) return false;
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
    const int source = file_open(finished, TO_READ | TO_WRITE); /* Windows syncs no other */
    if (source < 0) return cannot_write(file->name, HADAL_FAILED, error);
    const FileStatus wanted = descriptor_status(fileno(file->stream));
    if (file->target && wanted.kind) file_inherit_access(source, &wanted);
    const bool ok = file->target && !file_sync(source) ? cannot_write(file->name, HADAL_FAILED, error)
                    : file->target && file_rename(finished, file->target)
                        ? sync_folder_of(file->target, error)
                        : copy_into(file, source, error);
    (void)close(source); /* only read from */
    return ok;
}

void output_clear(OutputFile *file) {
    /* The file is being thrown away, so a failure here loses nothing. */
    (void)syncer_finish(&file->syncer);
    if (file->stream) (void)fclose(file->stream);
    if (file->temporary && !file->is_fleeting) (void)file_remove(file->temporary);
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
