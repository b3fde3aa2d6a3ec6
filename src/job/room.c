#include "job/room.h"

#include "base/files/path.h"

bool check_disk_room(const char *path, DiskNeed need, const char *advice, const JobOptions *options,
                     Error *error) {
    const double room = disk_room(path);
    if (need.least > room)
        return reject(error, "no space for '%s': it needs about %s of disk, and %s is free; %s", path,
                      bytes_text(need.likely).text, bytes_text(room).text, advice);
    if (need.likely > room)
        listener_tell(options->warnings, "'%s' may need %s of disk, and only %s is free", path,
                      bytes_text(need.likely).text, bytes_text(room).text);
    return true;
}
