/* An output has one owner, or one for each shard. Ownership is a lock on a file beside it, so it holds across
 * the machines that share the folder, and ends with its process, however that ends. */
#pragma once

#include "base/files/path.h"
#include "job/options.h"

/* Zero-initialised, it holds nothing. */
typedef struct {
    bool is_held, is_whole;
    int descriptor;
    Path path;
} Ownership;

/* Fails at once, and says who has it, if somebody does. A NULL output, a pipe or a device has no owner. */
bool ownership_take(Ownership *ownership, const char *output, const JobOptions *options, Error *error);
void ownership_release(Ownership *ownership);
