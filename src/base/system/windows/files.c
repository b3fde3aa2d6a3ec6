#include "base/system/files.h"

#include "base/system/machine.h"
#include "base/system/windows/win32.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <winternl.h>

/* So that an open file can be renamed or removed, as on other systems. */
static const DWORD SHARED = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

static HANDLE open_handle(const char *path, DWORD access, DWORD creation, DWORD flags) {
    return CreateFileW(wide_path(path).text, access, SHARED, NULL, creation, flags, NULL);
}

/* A user's own folders are closed to others already, so TO_KEEP_OWN needs nothing. */
int file_open(const char *path, int how) {
    const DWORD access = (how & TO_READ ? GENERIC_READ : 0) | (how & TO_WRITE ? GENERIC_WRITE : 0),
                creation = how & TO_CREATE_NEW ? CREATE_NEW
                           : how & TO_CREATE   ? (how & TO_EMPTY ? CREATE_ALWAYS : OPEN_ALWAYS)
                                               : (how & TO_EMPTY ? TRUNCATE_EXISTING : OPEN_EXISTING);
    const int descriptor = descriptor_for(
        open_handle(path, access, creation, how & TO_DISTRUST ? FILE_FLAG_OPEN_REPARSE_POINT : 0));
    if (descriptor < 0 && errno == EACCES) errno = file_status(path).kind == FOLDER_FILE ? EISDIR : EACCES;
    return descriptor;
}

int file_duplicate(int descriptor) {
    HANDLE self = GetCurrentProcess(), copy;
    return noting_errno(
               DuplicateHandle(self, handle_of(descriptor), self, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS))
               ? descriptor_for(copy)
               : -1;
}

int file_open_standard_input(void) { return file_duplicate(STDIN_FILENO); }

int file_open_scratch(void) {
    uint64_t bits;
    Path path;
    if (!random_bytes(&bits, sizeof bits)) return -1;
    (void)snprintf(path.text, sizeof path.text, "%.4100s/hadal-%" PRIx64,
                   user_folder(FOR_TEMPORARY_FILES).text, bits);
    return descriptor_for(
        open_handle(path.text, GENERIC_READ | GENERIC_WRITE, CREATE_NEW, FILE_FLAG_DELETE_ON_CLOSE));
}

/* Unlike FILE_FLAG_DELETE_ON_CLOSE, this can be taken back. */
static bool doom(int descriptor, bool is_doomed) {
    FILE_DISPOSITION_INFO fate = {is_doomed};
    return noting_errno(
        SetFileInformationByHandle(handle_of(descriptor), FileDispositionInfo, &fate, sizeof fate));
}

int file_open_fleeting(const char *path) {
    const int descriptor = descriptor_for(open_handle(path, GENERIC_WRITE | DELETE, CREATE_NEW, 0));
    /* A disk that cannot take it back must show that now, and not after the work. */
    if (descriptor < 0 ||
        (doom(descriptor, true) && doom(descriptor, false) && file_exists(path) && doom(descriptor, true)))
        return descriptor;
    (void)close(descriptor);
    return (void)file_remove(path), -1;
}

bool file_keep_fleeting(int descriptor, const char *path) { return (void)path, doom(descriptor, false); }

static OVERLAPPED at_offset(int64_t offset) {
    return (OVERLAPPED){.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
}

static bool pass_bytes(int descriptor, char *bytes, size_t count, int64_t offset, bool writes) {
    enum { MOST_AT_ONCE = 1 << 30 };
    for (DWORD passed; count; count -= passed, bytes += passed, offset += passed) {
        OVERLAPPED place = at_offset(offset);
        const DWORD piece = count < MOST_AT_ONCE ? (DWORD)count : MOST_AT_ONCE;
        if (!noting_errno(writes ? WriteFile(handle_of(descriptor), bytes, piece, &passed, &place)
                                 : ReadFile(handle_of(descriptor), bytes, piece, &passed, &place)) ||
            !passed)
            return false;
    }
    return true;
}

bool file_read_at(int descriptor, void *bytes, size_t count, int64_t offset) {
    return pass_bytes(descriptor, bytes, count, offset, false);
}

bool file_write_at(int descriptor, const void *bytes, size_t count, int64_t offset) {
    return pass_bytes(descriptor, (char *)bytes, count, offset, true);
}

bool file_resize(int descriptor, int64_t bytes) {
    FILE_END_OF_FILE_INFO end = {.EndOfFile.QuadPart = bytes};
    return noting_errno(
        SetFileInformationByHandle(handle_of(descriptor), FileEndOfFileInfo, &end, sizeof end));
}

bool file_reserve(int descriptor, int64_t bytes) {
    return file_resize(descriptor, bytes) || (errno != ENOSPC && errno != EFBIG);
}

void file_start_writing_out(int descriptor) { (void)descriptor; }
void pipe_widen(int descriptor) { (void)descriptor; }

void file_touch(int descriptor) {
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    (void)SetFileTime(handle_of(descriptor), NULL, NULL, &now);
}

bool file_sync(int descriptor) {
    return noting_errno(FlushFileBuffers(handle_of(descriptor)) || GetLastError() == ERROR_INVALID_FUNCTION ||
                        GetLastError() == ERROR_NOT_SUPPORTED);
}

/* A renaming is written through instead. */
bool folder_sync(const char *path) { return (void)path, true; }

static FileStatus handle_status(HANDLE handle) {
    static const double SECONDS_A_TICK = 1e-7;
    FILE_ALL_INFORMATION facts;
    const DWORD type = GetFileType(handle);
    if (type == FILE_TYPE_PIPE || type == FILE_TYPE_CHAR)
        return (FileStatus){.kind = type == FILE_TYPE_PIPE ? PIPE_FILE : DEVICE_FILE};
    /* One question tells all. There is no room for the file's name, which is only a warning. */
    if ((ULONG)NtQueryInformationFile(handle, &(IO_STATUS_BLOCK){0}, &facts, sizeof facts,
                                      FileAllInformation) >= ERROR_SEVERITY_ERROR)
        return errno = EIO, (FileStatus){0};
    return (FileStatus){facts.StandardInformation.Directory ? FOLDER_FILE : ORDINARY_FILE,
                        facts.StandardInformation.EndOfFile.QuadPart,
                        (uint64_t)facts.InternalInformation.IndexNumber.QuadPart,
                        SECONDS_A_TICK * (double)facts.BasicInformation.LastWriteTime.QuadPart,
                        SECONDS_A_TICK * (double)facts.BasicInformation.ChangeTime.QuadPart,
                        .names = facts.StandardInformation.NumberOfLinks};
}

static bool is_link(HANDLE handle) {
    FILE_ATTRIBUTE_TAG_INFO tag;
    return GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &tag, sizeof tag) &&
           tag.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT && IsReparseTagNameSurrogate(tag.ReparseTag);
}

static FileStatus path_status(const char *path, DWORD flags) {
    HANDLE handle =
        open_handle(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS | flags);
    if (!noting_errno(handle != INVALID_HANDLE_VALUE)) return (FileStatus){0};
    const FileStatus status =
        flags && is_link(handle) ? (FileStatus){.kind = LINK_FILE} : handle_status(handle);
    (void)CloseHandle(handle);
    return status;
}

FileStatus file_status(const char *path) { return path_status(path, 0); }
FileStatus link_status(const char *path) { return path_status(path, FILE_FLAG_OPEN_REPARSE_POINT); }
FileStatus descriptor_status(int descriptor) { return handle_status(handle_of(descriptor)); }

bool file_allows(const char *path, int how) {
    const FileKind kind = file_status(path).kind;
    if (kind == NO_FILE) return false;
    if (how & TO_ENTER && kind != FOLDER_FILE) return errno = ENOTDIR, false;
    const DWORD writing = FILE_WRITE_DATA | (kind == FOLDER_FILE ? 0 : DELETE);
    HANDLE handle = open_handle(path, (how & TO_READ ? FILE_READ_DATA : 0) | (how & TO_WRITE ? writing : 0),
                                OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    return noting_errno(handle != INVALID_HANDLE_VALUE) && CloseHandle(handle);
}

/* A new file takes the rights of its folder, as the old one mostly did. */
void file_inherit_access(int descriptor, const FileStatus *model) { (void)descriptor, (void)model; }

/* A file that is open cannot be replaced, and a virus scanner opens every new one for a moment. */
bool file_rename(const char *from, const char *to) {
    enum { LAST_NAP_MILLISECONDS = 1000 };
    for (DWORD milliseconds = 2; milliseconds < LAST_NAP_MILLISECONDS;
         Sleep(milliseconds), milliseconds *= 2) {
        if (noting_errno(MoveFileExW(wide_path(from).text, wide_path(to).text,
                                     MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH)))
            return true;
        if (errno != EACCES && errno != EBUSY) return false;
    }
    return errno = EBUSY, false;
}

/* Not every disk has links. */
bool file_link(const char *existing, const char *path) {
    return noting_errno(CreateHardLinkW(wide_path(path).text, wide_path(existing).text, NULL) ||
                        CopyFileW(wide_path(existing).text, wide_path(path).text, TRUE));
}

bool file_remove(const char *path) { return noting_errno(DeleteFileW(wide_path(path).text)); }

bool folder_make(const char *path, int how) {
    return (void)how, noting_errno(CreateDirectoryW(wide_path(path).text, NULL));
}

bool folder_remove(const char *path) { return noting_errno(RemoveDirectoryW(wide_path(path).text)); }

bool folder_visit(const char *path, bool (*visit)(void *context, const char *name), void *context) {
    Path pattern;
    WIN32_FIND_DATAW entry;
    if (!file_allows(path, TO_ENTER)) return false;
    (void)snprintf(pattern.text, sizeof pattern.text, "%s/*", path);
    HANDLE search = FindFirstFileW(wide_path(pattern.text).text, &entry);
    if (!noting_errno(search != INVALID_HANDLE_VALUE)) return errno == ENOENT; /* an empty drive */
    bool ok;
    do {
        const Path name = narrowed(entry.cFileName);
        ok = strcmp(name.text, ".") == 0 || strcmp(name.text, "..") == 0 || visit(context, name.text);
    } while (ok && FindNextFileW(search, &entry));
    (void)FindClose(search);
    return ok;
}

Bytes file_map(int descriptor) {
    HANDLE mapping = CreateFileMappingW(handle_of(descriptor), NULL, PAGE_READONLY, 0, 0, NULL);
    void *start = mapping ? MapViewOfFile(mapping, FILE_MAP_READ, 0, 0, 0) : NULL;
    if (mapping) (void)CloseHandle(mapping);
    return (Bytes){start, start ? (size_t)descriptor_status(descriptor).bytes : 0};
}

void file_unmap(Bytes map) {
    if (map.start) (void)UnmapViewOfFile(map.start);
}

static bool lock(int descriptor, ByteRange range, bool is_exclusive) {
    OVERLAPPED place = at_offset(range.start);
    return noting_errno(LockFileEx(handle_of(descriptor),
                                   LOCKFILE_FAIL_IMMEDIATELY | (is_exclusive ? LOCKFILE_EXCLUSIVE_LOCK : 0),
                                   0, (DWORD)range.count, (DWORD)(range.count >> 32), &place));
}

/* Nobody can read locked bytes, so this one lies beyond any file's end. */
bool file_lock(int descriptor, bool can_write) {
    return lock(descriptor, (ByteRange){INT64_C(1) << 60, 1}, can_write);
}

bool file_lock_range(int descriptor, ByteRange range) { return lock(descriptor, range, true); }

static bool is_locked(int descriptor, int64_t offset) {
    OVERLAPPED place = at_offset(offset);
    if (!lock(descriptor, (ByteRange){offset, 1}, false)) return true;
    return (void)UnlockFileEx(handle_of(descriptor), 0, 1, 0, &place), false;
}

/* Windows does not tell, but the likeliest lock is one on the very same bytes. */
ByteRange file_lock_in_the_way(int descriptor, ByteRange wanted) {
    return is_locked(descriptor, wanted.start) && is_locked(descriptor, wanted.start + wanted.count - 1) &&
                   !is_locked(descriptor, wanted.start - 1)
               ? wanted
               : (ByteRange){0};
}
