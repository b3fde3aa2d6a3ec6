#include "base/system/paths.h"

#include "base/system/files.h"
#include "base/system/posix/posix.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>

const char *path_name(const char *path) { return strrchr(path, '/') ? strrchr(path, '/') + 1 : path; }

bool path_is_absolute(const char *path) { return *path == '/'; }

static bool find_real_folder(const char *path, char real[PATH_MAX]) {
    Path folder;
    (void)snprintf(folder.text, sizeof folder.text, "%.*s.", (int)(path_name(path) - path), path);
    return realpath(folder.text, real);
}

/* Links among the descriptors are not followed: the file behind one has a position, which a new opening of it
 * would lose. */
static char *follow(const char *path, int *descriptor) {
    enum { MOST_LINKS = 40 };
    char descriptors[PATH_MAX] = "", folder[PATH_MAX], link[PATH_MAX], *current = strdup(path), *next;
    *descriptor = -1;
    if (!realpath(ON_LINUX ? "/proc/self/fd" : "/dev/fd", descriptors)) *descriptors = '\0';
    for (int links = 0; current && *current && find_real_folder(current, folder); links++) {
        const char *name = path_name(current);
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

int descriptor_named(const char *path) {
    int descriptor;
    free(follow(path, &descriptor));
    return descriptor;
}

double folder_room(const char *folder) {
    struct statvfs disk;
    /* Some file systems in user space report no size at all. */
    if (statvfs(folder, &disk) != 0 || !disk.f_blocks) return INFINITY;
    return (double)(geteuid() ? disk.f_bavail : disk.f_bfree) * (double)disk.f_frsize;
}

static const struct {
    const char *variable, *at_home;
} USES[] = {[FOR_CACHES] = {"$XDG_CACHE_HOME", "/.cache"},
            [FOR_DATA] = {"$XDG_DATA_HOME", "/.local/share"},
            [FOR_TEMPORARY_FILES] = {"$TMPDIR", NULL}};

const char *user_folder_variable(FolderUse use) { return USES[use].variable; }

Path path_in_variable(const char *name) {
    const char *value = getenv(name);
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s", value ? value : "");
    return path;
}

/* As the XDG specification says, a variable that holds no absolute path is ignored. */
Path user_folder(FolderUse use) {
    Path path = path_in_variable(USES[use].variable + 1);
    if (path_is_absolute(path.text)) return path;
    if (!USES[use].at_home) return (Path){"/tmp"};
    const Path home = path_in_variable("HOME");
    (void)snprintf(path.text, sizeof path.text, "%.4100s%s", home.text, USES[use].at_home);
    return path_is_absolute(home.text) ? path : (Path){""};
}

/* Where Debian, Fedora, Arch and Homebrew keep it. */
Path usual_font(void) {
    static const char *const FOLDERS[] = {"/usr/share/fonts/truetype/dejavu",
                                          "/usr/share/fonts/dejavu-sans-fonts", "/usr/share/fonts/TTF",
                                          "~/Library/Fonts", NULL};
    Path path;
    for (const char *const *folder = FOLDERS; *folder; folder++) {
        const bool is_at_home = **folder == '~';
        (void)snprintf(path.text, sizeof path.text, "%.4000s%s/DejaVuSans.ttf",
                       is_at_home ? path_in_variable("HOME").text : "", *folder + is_at_home);
        if (file_allows(path.text, TO_READ)) return path;
    }
    return (Path){""};
}
