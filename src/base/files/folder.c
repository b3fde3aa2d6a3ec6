#include "base/files/folder.h"

#include "base/memory/array.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool is_folder(const char *path) { return file_status(path).kind == FOLDER_FILE; }

/* Another process may be making the same ones. */
bool make_folders_above(const char *path, int how, Path *failed) {
    Path folder = path_folder(path);
    if (is_folder(folder.text)) return true;
    *failed = folder;
    folder.text[strlen(folder.text) - 1] = '\0';
    /* The present folder has gone, or there is no such drive. */
    if (path_name(path) == path || path_is_absolute(path) != path_is_absolute(folder.text)) return false;
    if (errno == ENOENT && !make_folders_above(folder.text, how, failed)) return false;
    if (folder_make(folder.text, how)) return true;
    const int failure = errno;
    *failed = folder;
    return is_folder(folder.text) || (errno = failure == EEXIST ? ENOTDIR : failure, false);
}

static bool add_name(void *context, const char *name) {
    Listing *listing = context;
    return ARRAY_RESERVE(listing->names, listing->capacity, listing->count + 1) &&
           (listing->names[listing->count] = strdup(name)) && ++listing->count;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bool folder_list(const char *folder, Listing *listing) {
    *listing = (Listing){0};
    if (!folder_visit(folder, add_name, listing)) return false;
    if (listing->count) qsort((void *)listing->names, listing->count, sizeof *listing->names, compare_names);
    return true;
}

void listing_clear(Listing *listing) {
    while (listing->count) free(listing->names[--listing->count]);
    ARRAY_FREE(listing->names, listing->capacity);
}

static bool remove_entry(void *folder, const char *name) {
    const Path path = path_within(folder, name);
    if (!file_remove(path.text)) remove_folder(path.text);
    return true;
}

void remove_folder(const char *path) {
    if (link_status(path).kind == FOLDER_FILE) (void)folder_visit(path, remove_entry, (void *)path);
    (void)folder_remove(path);
}
