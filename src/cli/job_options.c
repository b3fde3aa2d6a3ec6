#include "cli/job_options.h"

#include "base/number.h"
#include "cli/console.h"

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

bool adopt_edition_of_job(Scene *scene, const char *output, const JobOptions *options, bool *changed,
                          Error *error) {
    const Farm *farm = options->farm;
    *changed = farm_leads(farm) && !options->restart && !scene_given(scene, setting_named("edition"), 0) &&
               work_describes(output, "format = 1");
    if (farm) farm->share(farm, changed, sizeof *changed);
    if (!*changed) return true;
    console_say("the unfinished job has the looks of --edition 1; --restart would begin again with today's");
    return scene_use_first_edition(scene, error);
}
