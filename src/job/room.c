#include "job/room.h"

#include "base/path.h"

#include <math.h>
#include <stdio.h>
#include <sys/statvfs.h>
#include <unistd.h>

BytesText bytes_text(double bytes) {
    static const char *const units[] = {"MB", "GB", "TB", "PB"};
    double amount = bytes / 1e6;
    size_t unit = 0;
    for (; amount >= 1000 && unit + 1 < COUNT_OF(units); unit++) amount /= 1000;
    BytesText text;
    (void)snprintf(text.text, sizeof text.text, "%.*f %s", unit || amount < 10, amount, units[unit]);
    return text;
}

double disk_room(const char *path) {
    struct statvfs disk;
    /* Some file systems in user space report no size at all. */
    if (statvfs(path_folder(path).text, &disk) != 0 || !disk.f_blocks) return INFINITY;
    return (double)(geteuid() ? disk.f_bavail : disk.f_bfree) * (double)disk.f_frsize;
}

bool check_disk_room(const char *path, DiskNeed need, const char *advice, const JobOptions *options,
                     Error *error) {
    const double room = disk_room(path);
    if (need.least > room)
        return reject(error, "no space for '%s': it needs about %s of disk, and %s is free; %s", path,
                      bytes_text(need.likely).text, bytes_text(room).text, advice);
    if (need.likely > room && options->warn)
        options->warn("'%s' may need %s of disk, and only %s is free", path, bytes_text(need.likely).text,
                      bytes_text(room).text);
    return true;
}
