/* Wine's own ways out to Linux. */
#pragma once

#include <stdlib.h>
#include <windows.h>

static inline void *function_of_wine(const char *library, const char *name) {
    void *function = (void *)GetProcAddress(GetModuleHandleA(library), name);
    if (!function) abort(); /* this is not Wine */
    return function;
}

/* Waits for it, and gives its exit status. */
static inline int run_on_linux(const char *const *words) {
    return ((int (*)(const char *const *, int))function_of_wine("ntdll", "__wine_unix_spawnvp"))(words, TRUE);
}

/* It lasts until the program ends. */
static inline char *path_on_linux(const wchar_t *path) {
    return ((char *(*)(const wchar_t *))function_of_wine("kernel32", "wine_get_unix_file_name"))(path);
}
