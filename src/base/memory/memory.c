#include "base/memory/memory.h"

#include "base/error.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

void *large_alloc(size_t bytes) {
    enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };
    void *memory;
    if (posix_memalign(&memory, bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE, bytes) != 0) return NULL;
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE) (void)madvise(memory, bytes, MADV_HUGEPAGE); /* only advice */
#endif
    return memory;
}

/* The rest of the file's first line that begins with `start`, or "". */
typedef struct {
    char text[1024];
} Line;

static Line line_after(const char *path, const char *start) {
    Line line, rest = {""};
    FILE *file = fopen(path, "re");
    while (file && !*rest.text && fgets(line.text, sizeof line.text, file))
        if (strncmp(line.text, start, strlen(start)) == 0)
            (void)snprintf(rest.text, sizeof rest.text, "%.*s", (int)strcspn(line.text + strlen(start), "\n"),
                           line.text + strlen(start));
    if (file) (void)fclose(file); /* only read from */
    return rest;
}

static double number_after(const char *folder, const char *name, const char *start, double otherwise) {
    char path[2 * sizeof(Line)], *end;
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    const Line line = line_after(path, start);
    const double number = strtod(line.text, &end);
    return end == line.text ? otherwise : number;
}

double memory_room(void) {
    static const char GROUPS[] = "/sys/fs/cgroup";
    double room = 1024 * number_after("/proc", "meminfo", "MemAvailable:", INFINITY);
    char group[sizeof GROUPS + sizeof(Line)];
    (void)snprintf(group, sizeof group, "%s%s", GROUPS, line_after("/proc/self/cgroup", "0::").text);
    /* The limit may be that of any group above. Cached files give way, so they do not count. */
    for (; strlen(group) >= strlen(GROUPS); *strrchr(group, '/') = 0)
        room = fmin(room, number_after(group, "memory.max", "", INFINITY) -
                              number_after(group, "memory.stat", "anon ", 0));
    return room;
}

BytesText bytes_text(double bytes) {
    static const char *const units[] = {"MB", "GB", "TB", "PB"};
    double amount = bytes / 1e6;
    size_t unit = 0;
    for (; amount >= 1000 && unit + 1 < COUNT_OF(units); unit++) amount /= 1000;
    BytesText text;
    (void)snprintf(text.text, sizeof text.text, "%.*f %s", unit || amount < 10, amount, units[unit]);
    return text;
}
