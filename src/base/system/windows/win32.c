#include "base/system/windows/win32.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>

WidePath widened(const char *text) {
    WidePath wide;
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, wide.text, ARRAYSIZE(wide.text)))
        *wide.text = 0;
    return wide;
}

Path narrowed(const wchar_t *text) {
    Path path;
    if (!WideCharToMultiByte(CP_UTF8, 0, text, -1, path.text, sizeof path.text, NULL, NULL)) *path.text = 0;
    return path;
}

WidePath wide_path(const char *path) {
    /* A folder must leave room for a short name. */
    enum { LONGEST_PLAIN = MAX_PATH - 13, ROOM_FOR_PREFIX = 8 };
    WidePath given = widened(path), whole;
    const DWORD length = GetFullPathNameW(given.text, ARRAYSIZE(whole.text), whole.text, NULL);
    if (length <= LONGEST_PLAIN || length + ROOM_FOR_PREFIX > ARRAYSIZE(whole.text)) return given;
    if (wcsncmp(whole.text, L"\\\\?\\", 4) == 0) return whole;
    const bool is_shared = whole.text[0] == L'\\';
    wcscpy(given.text, is_shared ? L"\\\\?\\UNC" : L"\\\\?\\");
    wcscat(given.text, whole.text + is_shared);
    return given;
}

Path beside_own_module(const char *name) {
    static const char INSIDE = 0;
    HMODULE module = NULL;
    WidePath wide = {L""};
    (void)GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                 GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                             &INSIDE, &module);
    (void)GetModuleFileNameW(module, wide.text, ARRAYSIZE(wide.text));
    Path path = narrowed(wide.text);
    const size_t folder = (size_t)(path_name(path.text) - path.text);
    (void)snprintf(path.text + folder, sizeof path.text - folder, "%s", name);
    return path;
}

static int errno_for(DWORD failure) {
    switch (failure) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
    case ERROR_DELETE_PENDING: return ENOENT;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS: return EEXIST;
    case ERROR_ACCESS_DENIED: return EACCES;
    case ERROR_WRITE_PROTECT: return EROFS;
    case ERROR_SHARING_VIOLATION:
    case ERROR_USER_MAPPED_FILE: return EBUSY;
    case ERROR_LOCK_VIOLATION: return EAGAIN;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: return ENOSPC;
    case ERROR_FILE_TOO_LARGE: return EFBIG;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
    case ERROR_COMMITMENT_LIMIT: return ENOMEM;
    case ERROR_TOO_MANY_OPEN_FILES: return EMFILE;
    case ERROR_DIRECTORY: return ENOTDIR;
    case ERROR_DIR_NOT_EMPTY: return ENOTEMPTY;
    case ERROR_NOT_SAME_DEVICE: return EXDEV;
    case ERROR_FILENAME_EXCED_RANGE: return ENAMETOOLONG;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA: return EPIPE;
    case ERROR_BAD_EXE_FORMAT: return ENOEXEC;
    case ERROR_INVALID_HANDLE: return EBADF;
    case ERROR_INVALID_NAME:
    case ERROR_BAD_PATHNAME:
    case ERROR_INVALID_PARAMETER: return EINVAL;
    default: return EIO;
    }
}

bool noting_errno(bool ok) {
    if (!ok) errno = errno_for(GetLastError());
    return ok;
}

int descriptor_for(HANDLE handle) {
    if (!noting_errno(handle != INVALID_HANDLE_VALUE)) return -1;
    const int descriptor = _open_osfhandle((intptr_t)handle, O_BINARY | O_NOINHERIT);
    if (descriptor < 0) (void)CloseHandle(handle);
    return descriptor;
}
