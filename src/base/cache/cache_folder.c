#include "base/cache/cache_folder.h"

#include "base/hash.h"
#include "base/memory/array.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define ENTRY_SUFFIX ".hadal-cache"

enum { NAME_DIGITS = 16 };

/* As the XDG specification says, a variable that holds no absolute path is ignored. */
static const char *absolute_variable(const char *name) {
    const char *value = getenv(name);
    return value && *value == '/' ? value : NULL;
}

bool cache_entry_path(const Cache *cache, const char *key, Path *path) {
    if (!cache->place) return false;
    const char *base = cache->place, *within = "";
    if (strcmp(base, "auto") == 0) {
        base = absolute_variable("XDG_CACHE_HOME"), within = "/hadal";
        if (!base) base = absolute_variable("HOME"), within = "/.cache/hadal";
    }
    uint64_t hash = 0;
    for (; *key; key++) hash = hash_mix(hash ^ (uint8_t)*key);
    return base && snprintf(path->text, sizeof path->text, "%s%s/%016" PRIx64 ENTRY_SUFFIX, base, within,
                            hash) < (int)sizeof path->text;
}

bool make_folder_of_entry(const Path *entry) {
    Path path = *entry;
    for (char *slash = path.text; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = 0;
        struct stat status;
        if (mkdir(path.text, 0700) == 0) continue;
        const int failure = errno;
        if (stat(path.text, &status) != 0 || !S_ISDIR(status.st_mode))
            return errno = failure == EEXIST ? ENOTDIR : failure, false;
    }
    return true;
}

bool cache_check(const Cache *cache, Error *error) {
    if (!cache->place || strcmp(cache->place, "auto") == 0) return true;
    if (!*cache->place) return reject(error, "cache: give a folder, auto or off");
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s/.", cache->place);
    if (access(path.text, X_OK) == 0) return true;
    /* The nearest folder above it that does exist must take a new one. */
    (void)snprintf(path.text, sizeof path.text, "%s", cache->place);
    for (char *slash; errno == ENOENT && *path.text;) {
        slash = strrchr(path.text, '/');
        *(slash ? slash : path.text) = 0;
        if (access(*path.text ? path.text : slash ? "/" : ".", W_OK | X_OK) == 0) return true;
    }
    return reject(error, "cache: cannot make the folder '%s': %s", cache->place, strerror(errno));
}

typedef struct {
    char name[NAME_DIGITS + sizeof ENTRY_SUFFIX];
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

static bool remove_if_idle(int folder, const char *name) {
    const int file = openat(folder, name, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0) return errno == ENOENT;
    const bool is_removed = flock(file, LOCK_EX | LOCK_NB) == 0 && unlinkat(folder, name, 0) == 0;
    (void)close(file); /* not written to */
    return is_removed;
}

int64_t make_room_for_entry(const Path *entry, double most_bytes, int64_t wanted) {
    DIR *folder = opendir(path_folder(entry->text).text);
    if (!folder) return 0;
    const char *own = strrchr(entry->text, '/') + 1;
    Listed *others = NULL;
    size_t count = 0, capacity = 0;
    int64_t room = (int64_t)most_bytes;
    for (const struct dirent *item; (item = readdir(folder));) {
        struct stat status;
        if (!is_entry_name(item->d_name) || strcmp(item->d_name, own) == 0 ||
            fstatat(dirfd(folder), item->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(status.st_mode))
            continue;
        room -= status.st_size;
        if (!ARRAY_RESERVE(others, capacity, count + 1)) continue;
        others[count] = (Listed){"", (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec,
                                 status.st_size};
        memcpy(others[count++].name, item->d_name, sizeof others->name);
    }
    if (count) qsort(others, count, sizeof *others, compare_by_use);
    for (size_t k = 0; k < count && room < wanted && (double)wanted <= most_bytes; k++)
        if (remove_if_idle(dirfd(folder), others[k].name)) room += others[k].bytes;
    ARRAY_FREE(others, capacity);
    (void)closedir(folder);
    return room;
}
