#include "base/files/path.h"

#include "base/hash.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

static const char *last_part(const char *path) { return strrchr(path, '/') ? strrchr(path, '/') + 1 : path; }

Path path_folder(const char *path) {
    Path folder = {"."};
    const int length = (int)(last_part(path) - path);
    if (length) (void)snprintf(folder.text, sizeof folder.text, "%.*s", length, path);
    return folder;
}

/* Links among the descriptors are not followed: the file behind one has a position, which a new opening of it
 * would lose. */
static char *follow(const char *path, int *descriptor) {
    enum { MOST_LINKS = 40 };
    char descriptors[PATH_MAX] = "", folder[PATH_MAX], link[PATH_MAX], *current = strdup(path), *next;
    *descriptor = -1;
    if (!realpath("/proc/self/fd", descriptors)) *descriptors = '\0';
    for (int links = 0; current && *current && realpath(path_folder(current).text, folder); links++) {
        const char *name = last_part(current);
        if (strcmp(folder, descriptors) == 0 && *name && !name[strspn(name, "0123456789")])
            *descriptor = (int)strtol(name, NULL, 10);
        const ssize_t length = *descriptor < 0 ? readlink(current, link, sizeof link - 1) : -1;
        if (length >= 0) link[length] = '\0', name = link;
        if (asprintf(&next, "%s%s%s", *name == '/' ? "" : folder, *name == '/' ? "" : "/", name) < 0)
            next = NULL;
        free(current);
        current = next;
        if (length < 0) return current;
        errno = ELOOP;
        if (links == MOST_LINKS) break;
    }
    if (!*path) errno = ENOENT;
    free(current);
    return NULL;
}

char *path_resolve(const char *path) { return follow(path, &(int){0}); }

int path_descriptor(const char *path) {
    int descriptor = STDOUT_FILENO;
    if (strcmp(path, "-") != 0) free(follow(path, &descriptor));
    return descriptor;
}

bool is_special_file(const char *path) {
    struct stat status;
    return path_descriptor(path) >= 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

bool same_file(const char *a, const char *b) {
    if (path_descriptor(a) >= 0) return path_descriptor(a) == path_descriptor(b);
    char *real_a = path_resolve(a), *real_b = path_resolve(b);
    const bool same = real_a && real_b && strcmp(real_a, real_b) == 0 && !is_special_file(a);
    free(real_a);
    free(real_b);
    return same;
}

Path path_beside(const char *path, const char *before, const char *after) {
    enum { HASH_DIGITS = 16 };
    const char *name = last_part(path);
    const size_t room = NAME_MAX - strlen(before) - strlen(after);
    char mark[HASH_DIGITS + 1] = "";
    uint64_t hash = 0;
    for (const char *at = name; *at; at++) hash = hash_mix(hash ^ (uint8_t)*at);
    if (strlen(name) > room) (void)snprintf(mark, sizeof mark, "%016" PRIx64, hash);
    Path result;
    (void)snprintf(result.text, sizeof result.text, "%.*s%s%.*s%s%s", (int)(name - path), path, before,
                   (int)(room - strlen(mark)), name, mark, after);
    return result;
}

UniqueName unique_name(void) {
    static atomic_uint serial;
    uint64_t bits;
    struct timespec now = {0};
    if (getrandom(&bits, sizeof bits, 0) != sizeof bits) {
        (void)clock_gettime(CLOCK_REALTIME, &now);
        bits = hash_mix(hash_mix((uint64_t)now.tv_sec << 30 | (uint64_t)now.tv_nsec) ^
                        ((uint64_t)getpid() << 32 | serial++));
    }
    UniqueName name;
    (void)snprintf(name.text, sizeof name.text, "%016" PRIx64, bits);
    return name;
}

double disk_room(const char *path) {
    struct statvfs disk;
    /* Some file systems in user space report no size at all. */
    if (statvfs(path_folder(path).text, &disk) != 0 || !disk.f_blocks) return INFINITY;
    return (double)(geteuid() ? disk.f_bavail : disk.f_bfree) * (double)disk.f_frsize;
}
