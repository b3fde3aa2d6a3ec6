#include "base/files/path.h"

#include "base/hash.h"
#include "base/system/machine.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

Path path_folder(const char *path) {
    Path folder = {"."};
    const int length = (int)(path_name(path) - path);
    if (length) (void)snprintf(folder.text, sizeof folder.text, "%.*s", length, path);
    return folder;
}

Path path_within(const char *folder, const char *name) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%.3900s/%.*s", folder, LONGEST_FILE_NAME, name);
    return path;
}

int path_descriptor(const char *path) {
    return strcmp(path, "-") == 0 ? STDOUT_FILENO : descriptor_named(path);
}

bool is_special_file(const char *path) {
    return path_descriptor(path) >= 0 || file_status(path).kind > ORDINARY_FILE;
}

/* Many disks ignore the case of letters. Two hard links are apart, as replacing one leaves the other. */
static bool are_spellings_of_one(const char *real_a, const char *real_b) {
    const FileStatus a = file_status(real_a), b = file_status(real_b);
    return strcmp(real_a, real_b) == 0 ||
           (a.names == 1 && b.names == 1 && a.identity && a.identity == b.identity && a.changed == b.changed);
}

bool same_file(const char *a, const char *b) {
    if (path_descriptor(a) >= 0) return path_descriptor(a) == path_descriptor(b);
    char *real_a = path_resolve(a), *real_b = path_resolve(b);
    const bool same = real_a && real_b && are_spellings_of_one(real_a, real_b) && !is_special_file(a);
    free(real_a);
    free(real_b);
    return same;
}

Path path_beside(const char *path, const char *before, const char *after) {
    enum { HASH_DIGITS = 16 };
    const char *name = path_name(path);
    const size_t room = LONGEST_FILE_NAME - strlen(before) - strlen(after);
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
    if (!random_bytes(&bits, sizeof bits))
        bits = hash_mix(hash_mix((uint64_t)(1e9 * clock_seconds())) ^
                        ((uint64_t)process_number() << 32 | serial++));
    UniqueName name;
    (void)snprintf(name.text, sizeof name.text, "%016" PRIx64, bits);
    return name;
}

double disk_room(const char *path) { return folder_room(path_folder(path).text); }

FILE *stream_over(int descriptor, const char *mode) {
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, mode);
    if (descriptor >= 0 && !stream) (void)close(descriptor);
    return stream;
}
