#include "base/system/paths.h"

#include "base/system/files.h"
#include "base/system/windows/win32.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

static bool has_drive(const char *path) { return isalpha((unsigned char)path[0]) && path[1] == ':'; }

const char *path_name(const char *path) {
    if (has_drive(path)) path += 2;
    for (const char *mark; (mark = strpbrk(path, "/\\"));) path = mark + 1;
    return path;
}

bool path_is_absolute(const char *path) { return has_drive(path) || *path == '/' || *path == '\\'; }

/* With the letter case that is on the disk. It is empty if nothing is there. */
static Path real_path(const char *path) {
    static const char PREFIX[] = "\\\\?\\", SHARED_PREFIX[] = "\\\\?\\UNC\\";
    WidePath wide = wide_path(path), real;
    HANDLE handle = CreateFileW(wide.text, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                                OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (!noting_errno(handle != INVALID_HANDLE_VALUE)) return (Path){""};
    DWORD length = GetFinalPathNameByHandleW(handle, real.text, ARRAYSIZE(real.text), 0);
    (void)CloseHandle(handle);
    /* Some disks in memory cannot say. */
    if (!length) length = GetFullPathNameW(wide.text, ARRAYSIZE(real.text), real.text, NULL);
    if (!length || length >= ARRAYSIZE(real.text)) return errno = ENAMETOOLONG, (Path){""};
    Path result = narrowed(real.text);
    char *start = result.text;
    if (strncmp(start, SHARED_PREFIX, strlen(SHARED_PREFIX)) == 0)
        start += strlen(SHARED_PREFIX) - 2, *start = '\\';
    else if (strncmp(start, PREFIX, strlen(PREFIX)) == 0)
        start += strlen(PREFIX);
    memmove(result.text, start, strlen(start) + 1);
    return result;
}

int descriptor_named(const char *path) { return (void)path, -1; }

char *path_resolve(const char *path) {
    if (!*path) return errno = ENOENT, NULL;
    Path real = real_path(path), folder;
    if (*real.text) return strdup(real.text);
    if (errno != ENOENT) return NULL;
    const char *name = path_name(path);
    (void)snprintf(folder.text, sizeof folder.text, "%.*s.", (int)(name - path), path);
    real = real_path(folder.text);
    char *whole;
    return *real.text && asprintf(&whole, "%s%s%s", real.text, *path_name(real.text) ? "\\" : "", name) >= 0
               ? whole
               : NULL;
}

double folder_room(const char *folder) {
    ULARGE_INTEGER room;
    return GetDiskFreeSpaceExW(wide_path(folder).text, &room, NULL, NULL) ? (double)room.QuadPart : INFINITY;
}

Path path_in_variable(const char *name) {
    WidePath value;
    const DWORD length = GetEnvironmentVariableW(widened(name).text, value.text, ARRAYSIZE(value.text));
    return length && length < ARRAYSIZE(value.text) ? narrowed(value.text) : (Path){""};
}

const char *user_folder_variable(FolderUse use) {
    return use == FOR_CACHES ? "%LOCALAPPDATA%" : use == FOR_DATA ? "%APPDATA%" : "%TMP%";
}

Path user_folder(FolderUse use) {
    if (use != FOR_TEMPORARY_FILES) return path_in_variable(use == FOR_CACHES ? "LOCALAPPDATA" : "APPDATA");
    WidePath folder;
    const DWORD length = GetTempPathW(ARRAYSIZE(folder.text), folder.text);
    folder.text[length && length < ARRAYSIZE(folder.text) ? length - 1 : 0] = 0; /* its last backslash */
    return narrowed(folder.text);
}

Path usual_font(void) {
    const Path path = beside_own_module("DejaVuSans.ttf");
    return file_allows(path.text, TO_READ) ? path : (Path){""};
}
