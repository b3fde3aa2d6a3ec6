/* Whether a job fits on its disk. */
#pragma once

#include "job/options.h"

/* In bytes. Compression makes them differ. */
typedef struct {
    double least, likely;
} DiskNeed;

/* Rejects a job that cannot fit beside `path`, with `advice`, and warns of one that may not. */
bool check_disk_room(const char *path, DiskNeed need, const char *advice, const JobOptions *options,
                     Error *error);
