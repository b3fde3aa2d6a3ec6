#include "command/jobs.h"

#include "base/files/text_file.h"
#include "base/text/number.h"
#include "format/load.h"
#include "format/location/scene_file.h"

#include <stdlib.h>
#include <string.h>

bool job_options_from(const Arguments *arguments, const JobFlags *flags, const Cluster *cluster,
                      JobOptions *options, Error *error) {
    enum { MOST_SHARDS = 1000000 };
    *options = (JobOptions){.restart = flags->restart,
                            .keep_after = flags->keep_after,
                            .cluster = cluster,
                            .warnings = arguments->warnings};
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

/* Only the leader reads files. Gives NULL if there is none to read. */
static bool share_description(const char *output, bool is_wanted, const Cluster *cluster, char **text,
                              Error *error) {
    *text = NULL;
    if (cluster_leads(cluster) && is_wanted)
        (void)read_text_file(work_description_path(output).text, text, &(Error){0});
    return cluster_share_text(cluster, text, error);
}

static bool is_of_look(const Option *setting) {
    return setting_section(setting) == SECTION_LOOK ||
           setting_is_in(setting, SETTING_BIT(ESCAPE_RADIUS) | SETTING_BIT(ADAPTIVE));
}

static bool copy_look(Scene *scene, const Scene *from, Error *error) {
    scene_drop_section(scene, SECTION_LOOK);
    EACH_SETTING(setting) {
        for (size_t k = 0; is_of_look(setting) && scene_given(from, setting, k); k++)
            if (!scene_set(scene, setting, scene_given(from, setting, k), error)) return false;
    }
    return true;
}

/* A flag that the job does not have is a new wish, and no matter of reading. */
static bool has_flags(const Scene *job, const Arguments *arguments) {
    EACH_SETTING(setting) {
        if (!is_of_look(setting) || !arguments_give(arguments, setting->name)) continue;

        const char *wish, *held;
        for (size_t k = 0; (wish = scene_given(arguments->scene, setting, k)); k++) {
            size_t place = 0;
            while ((held = scene_given(job, setting_added_to(setting), place++)) && !same_items(held, wish))
                continue;
            if (!held) return false;
        }
    }
    return true;
}

/* 0 if it has none, or the scene names its own. */
static int earlier_edition_of_job(const Scene *scene, const char *output) {
    return scene_given(scene, SETTING(EDITION), 0) ? 0
           : work_describes(output, "format = 1")  ? FIRST_EDITION
           : work_describes(output, "format = 2")  ? SECOND_EDITION
                                                   : 0;
}

static bool adopt_earlier_reading(const Arguments *arguments, const char *output, const Cluster *cluster,
                                  bool *changed, Error *error) {
    char *text;
    Scene *earlier = hadal_scene_new();
    const bool is_earlier =
        work_is_of_earlier_release(output) || earlier_edition_of_job(arguments->scene, output);
    bool ok = share_description(output, is_earlier, cluster, &text, error) &&
              (earlier || fail_memory(error, "a scene"));
    const bool adopts = ok && text &&
                        scene_read_text(earlier, text, (SceneSource){.path = ""}, &(Error){0}) &&
                        has_flags(earlier, arguments);
    if (adopts)
        listener_tell(arguments->warnings,
                      "the unfinished job keeps the look that an earlier release gave it; --restart would "
                      "begin again with today's");
    *changed |= adopts;
    ok = ok && (!adopts || copy_look(arguments->scene, earlier, error));
    hadal_scene_free(earlier);
    free(text);
    return ok;
}

static bool adopt_ways(const Arguments *arguments, const char *output, const Cluster *cluster, bool *changed,
                       Error *error) {
    Scene *scene = arguments->scene;
    char *text;
    bool ok = share_description(output, true, cluster, &text, error);
    for (const Option *way; ok && text && (way = scene_lacks_way_of_job(scene, text)); *changed = true) {
        listener_tell(
            arguments->warnings,
            "the unfinished job goes on as it began, with --%s; --restart would begin again without",
            way->name);
        ok = scene_set(scene, way, "true", error);
    }
    free(text);
    return ok;
}

bool adopt_look_of_job(const Arguments *arguments, const char *output, const JobOptions *options,
                       bool *changed, Error *error) {
    const Cluster *cluster = options->cluster;
    Scene *scene = arguments->scene;
    *changed = false;
    if (options->restart) return true;
    if (scene_given(scene, SETTING(FORMULA), 0) && !adopt_ways(arguments, output, cluster, changed, error))
        return false;
    if (scene_has_new_reading(scene) && !adopt_earlier_reading(arguments, output, cluster, changed, error))
        return false;
    int edition = cluster_leads(cluster) ? earlier_edition_of_job(scene, output) : 0;
    if (cluster) cluster->share(cluster, &edition, sizeof edition);
    if (!edition) return true;
    *changed = true;
    listener_tell(
        arguments->notes,
        "the unfinished job has the looks of --edition %d; --restart would begin again with today's",
        edition);
    return scene_use_edition(scene, edition, error);
}

bool job_lacks_note(const char *output, const char *note, const JobOptions *options, bool *lacks,
                    Error *error) {
    char *text;
    const bool ok = share_description(output, !options->restart, options->cluster, &text, error);
    const char *heading = ok && text ? strstr(text, JOB_HEADING) : NULL;
    const char *found = heading ? strstr(heading, note) : NULL;
    *lacks = heading && !(found && found < heading + strcspn(heading, "\n"));
    free(text);
    return ok;
}
