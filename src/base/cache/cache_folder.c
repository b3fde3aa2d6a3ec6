#include "base/cache/cache_folder.h"

#include "base/files/folder.h"
#include "base/hash.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ENTRY_SUFFIX ".hadal-cache"

enum { NAME_DIGITS = 16 };

bool cache_entry_path(const Cache *cache, const char *key, Path *path) {
    if (!cache->place) return false;
    const bool is_auto = strcmp(cache->place, "auto") == 0;
    const Path usual = user_folder(FOR_CACHES);
    const char *base = is_auto ? usual.text : cache->place, *within = is_auto ? "/hadal" : "";
    uint64_t hash = 0;
    for (; *key; key++) hash = hash_mix(hash ^ (uint8_t)*key);
    return *base && snprintf(path->text, sizeof path->text, "%s%s/%016" PRIx64 ENTRY_SUFFIX, base, within,
                             hash) < (int)sizeof path->text;
}

bool cache_check(const Cache *cache, Error *error) {
    if (!cache->place || strcmp(cache->place, "auto") == 0) return true;
    if (!*cache->place) return reject(error, "cache: give a folder, auto or off");
    Path path = path_within(cache->place, ".");
    if (file_allows(path.text, TO_ENTER)) return true;
    /* The nearest folder above it that does exist must take a new one. */
    for (size_t length = strlen(path.text); errno == ENOENT && length--;) {
        path.text[length] = '\0';
        if (!*path_name(path.text) && file_allows(path_folder(path.text).text, TO_WRITE | TO_ENTER))
            return true;
    }
    return reject(error, "cache: cannot make the folder '%s': %s", cache->place, strerror(errno));
}

typedef struct {
    const char *name;
    double used;
    int64_t bytes;
} Listed;

static bool is_entry_name(const char *name) {
    return strspn(name, "0123456789abcdef") == NAME_DIGITS && strcmp(name + NAME_DIGITS, ENTRY_SUFFIX) == 0;
}

static int compare_by_use(const void *left, const void *right) {
    const Listed *a = left, *b = right;
    return (a->used > b->used) - (a->used < b->used);
}

static bool remove_if_idle(const char *path) {
    const int file = file_open(path, TO_READ | TO_WRITE | TO_DISTRUST);
    if (file < 0) return errno == ENOENT;
    const bool is_removed = file_lock(file, true) && file_remove(path);
    (void)close(file); /* not written to */
    return is_removed;
}

int64_t make_room_for_entry(const Path *entry, double most_bytes, int64_t wanted) {
    const Path folder = path_folder(entry->text);
    Listing listing;
    Listed *others = folder_list(folder.text, &listing) ? calloc(listing.count + 1, sizeof *others) : NULL;
    size_t count = 0;
    int64_t room = others ? (int64_t)most_bytes : 0;
    for (size_t k = 0; others && k < listing.count; k++) {
        const char *name = listing.names[k];
        if (!is_entry_name(name) || strcmp(name, path_name(entry->text)) == 0) continue;
        const FileStatus status = link_status(path_within(folder.text, name).text);
        if (status.kind == ORDINARY_FILE)
            room -= status.bytes, others[count++] = (Listed){name, status.touched, status.bytes};
    }
    if (count) qsort(others, count, sizeof *others, compare_by_use);
    for (size_t k = 0; k < count && room < wanted && (double)wanted <= most_bytes; k++)
        if (remove_if_idle(path_within(folder.text, others[k].name).text)) room += others[k].bytes;
    free(others);
    listing_clear(&listing);
    return room;
}
