/* What the files of this folder share. Windows spells names in UTF-16, and numbers its errors itself. */
#pragma once

#include "base/system/paths.h"

#include <io.h>
#include <windows.h>

typedef struct {
    wchar_t text[sizeof(Path)];
} WidePath;

/* Empty if it is too long, or is not UTF-8. */
WidePath widened(const char *text);
Path narrowed(const wchar_t *text);

/* The same for the name of a file, in a form that has no limit of 260 letters. */
WidePath wide_path(const char *path);

/* Of the program or the library that holds this code. */
Path beside_own_module(const char *name);

/* Gives `ok` back. If that is false, it first sets errno from the last error. */
bool noting_errno(bool ok);

/* NOLINTNEXTLINE(performance-no-int-to-ptr): a handle is no address */
static inline HANDLE as_handle(intptr_t number) { return (HANDLE)number; }
static inline HANDLE handle_of(int descriptor) { return as_handle(_get_osfhandle(descriptor)); }

/* It takes the handle over. */
int descriptor_for(HANDLE handle);
