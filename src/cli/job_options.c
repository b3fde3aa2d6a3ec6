#include "cli/job_options.h"

#include "base/number.h"

const Farm *program_farm;

bool job_options_from(const JobFlags *flags, JobOptions *options, Error *error) {
    enum { MOST_SHARDS = 1000000 };
    *options = (JobOptions){.restart = flags->restart, .keep_after = flags->keep_after, .farm = program_farm};
    if (!flags->shard) return true;
    if (flags->restart)
        return reject(
            error,
            "--restart would discard the other shares; run it without --shard, or remove the work folder");
    char text[64], *rest = text;
    (void)snprintf(text, sizeof text, "%s", flags->shard);
    const char *first = split_next(&rest, '/');
    int64_t shard, shards;
    if (!rest) return reject(error, "shard: %s is not a share such as 2/8", quoted(flags->shard).text);
    if (!parse_whole(rest, 1, MOST_SHARDS, &shards, error) || !parse_whole(first, 1, shards, &shard, error))
        return fail_within(error, "shard");
    options->shard = (int)shard;
    options->shards = (int)shards;
    return true;
}
