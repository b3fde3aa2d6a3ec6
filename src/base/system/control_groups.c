#include "base/system/control_groups.h"

#include "base/system/files.h"
#include "base/system/paths.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[1 << 13];
} Content;

/* With a line feed before it, so that every line has one. */
static Content content_of(const char *folder, const char *name) {
    Content content = {"\n"};
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%.4100s/%s", folder, name);
    const int file = file_open(path.text, TO_READ);
    if (file < 0) return content;
    (void)!read(file, content.text + 1, sizeof content.text - 2);
    (void)close(file);
    return content;
}

static double number_after(const char *folder, const char *name, const char *start, double otherwise) {
    const Content content = content_of(folder, name);
    const char *found = strstr(content.text, start);
    if (!found) return otherwise;
    char *end;
    const double number = (double)strtoll(found += strlen(start), &end, 10);
    return end == found || number < 0 ? otherwise : number;
}

double available_memory(const char *root) {
    return 1024 * number_after(root, "proc/meminfo", "\nMemAvailable:", INFINITY);
}

/* The least over this process's group and all above it. A line of the list is NUMBER:CONTROLLERS:PATH, with
 * no controllers in version 2. A container may see only its own group, in the place of the topmost. */
static double least_limit(const char *root, const char *controller, double (*limit_of)(const char *group)) {
    Content list = content_of(root, "proc/self/cgroup");
    double least = INFINITY;
    for (char *rest, *line = strtok_r(list.text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *names = strchr(line, ':'), *path = names ? strchr(++names, ':') : NULL, between[128];
        if (!path) continue;
        *path++ = '\0';
        (void)snprintf(between, sizeof between, ",%s,", names);
        if (*names && !strstr(between, controller)) continue;
        Path group;
        const int top = snprintf(group.text, sizeof group.text, "%.1000s/sys/fs/cgroup/%.100s", root, names);
        (void)snprintf(group.text + top, sizeof group.text - (size_t)top, "%s/", path);
        for (char *slash; (slash = strrchr(group.text + top, '/'));)
            *slash = '\0', least = fmin(least, limit_of(group.text));
    }
    return least;
}

/* Cached files give way, so they do not count. Version 1 spells "no limit" as a vast number. */
static double memory_room_of(const char *group) {
    static const double VAST = 0x1p62;
    const double most = fmin(number_after(group, "memory.max", "\n", INFINITY),
                             number_after(group, "memory.limit_in_bytes", "\n", INFINITY));
    return most > VAST ? INFINITY
                       : most - number_after(group, "memory.stat", "\nanon ", 0) -
                             number_after(group, "memory.stat", "\ntotal_rss ", 0);
}

static double processors_of(const char *group) {
    return fmin(number_after(group, "cpu.max", "\n", INFINITY) / number_after(group, "cpu.max", " ", 1),
                number_after(group, "cpu.cfs_quota_us", "\n", INFINITY) /
                    number_after(group, "cpu.cfs_period_us", "\n", 1));
}

double control_group_memory_room(const char *root) { return least_limit(root, ",memory,", memory_room_of); }
double control_group_processors(const char *root) { return least_limit(root, ",cpu,", processors_of); }
