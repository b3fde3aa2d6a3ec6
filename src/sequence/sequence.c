#include "sequence/sequence.h"

#include "format/location/scene_file.h"

#include <stdlib.h>
#include <string.h>

bool sequence_uses_map(const Sequence *sequence) {
    const Timeline *timeline = &sequence->timeline;
    return timeline->is_zoom && !timeline->settings.exact_frames && !timeline->variation_count &&
           !look_uses_places(&sequence->setup.look) &&
           stretch_path_suits_map(&timeline->path, timeline_octaves(timeline));
}

bool sequence_chart(Sequence *sequence, Monitor *monitor, Error *error) {
    Timeline *timeline = &sequence->timeline;
    return stretch_path_chart(&timeline->path, &sequence->setup.settings, timeline_octaves(timeline),
                              timeline_goes_out(timeline), monitor, error);
}

/* A sine or a range may take a value where it is not allowed, and that should show before the work. */
static bool check_frames(const Timeline *timeline, Error *error) {
    enum { MOST_CHECKED = 1000 };
    bool ok = true;
    for (int64_t frame = timeline->frames - 1; ok && frame >= 0;
         frame -= 1 + timeline->frames / MOST_CHECKED) {
        Scene *scene = NULL;
        ok = timeline_scene(timeline, frame, &scene, error);
        hadal_scene_free(scene);
    }
    return ok;
}

bool sequence_init(Sequence *sequence, const Scene *scene, bool is_zoom, const char *path, VideoWishes wishes,
                   JobOptions options, Error *error) {
    *sequence = (Sequence){.options = options};
    Timeline *timeline = &sequence->timeline;
    if (!timeline_init(timeline, scene, is_zoom, error) ||
        (timeline->variation_count && !check_frames(timeline, error)))
        return false;
    const bool ends_deepest = is_zoom && !timeline_goes_out(timeline);
    char *text = NULL;
    bool ok =
        timeline_scene(timeline, ends_deepest ? timeline->frames - 1 : 0, &sequence->setup_scene, error) &&
        setup_init(&sequence->setup, sequence->setup_scene, error) &&
        scene_describe(timeline->scene, SECTION_SEQUENCE, &text, error);
    sequence->setup.cluster = options.cluster;
    /* A varied coordinate has about as many digits as its keyframes, or its zoom, call for. */
    ok = ok && sink_init(&sequence->sink, path, wishes, &timeline->settings, timeline->frames,
                         4 * strlen(text) + 2 * MAX_DECIMAL_EXPONENT, error);
    free(text);
    return ok;
}

static bool open_sink(Sequence *sequence, Error *error) {
    char *description;
    const char *name = sequence->timeline.is_zoom ? "zoom" : "animate";
    char command[128];
    (void)snprintf(command, sizeof command, "%s%s%s", name, setup_job_note(&sequence->setup),
                   scene_ways_text(sequence->timeline.scene, name).text);
    Path kind;
    if (!sink_job_kind(&sequence->sink, command, &sequence->options, &kind, error) ||
        !scene_describe_job(sequence->timeline.scene, SECTION_SEQUENCE, kind.text, &description, error))
        return false;
    const bool ok = sink_open(&sequence->sink, description, &sequence->options, error);
    free(description);
    return ok;
}

bool sequence_render(Sequence *sequence, Monitor *monitor, Error *error) {
    const Cluster *cluster = sequence->options.cluster;
    Sink *sink = &sequence->sink;
    if (!cluster_agree(cluster, !cluster_leads(cluster) || open_sink(sequence, error), error)) return false;
    if (cluster) cluster->share(cluster, &sink->wanted_count, sizeof sink->wanted_count);
    if (sink->wanted_count &&
        (!sequence_chart(sequence, monitor, error) ||
         !(sequence_uses_map(sequence) ? render_from_map : render_each_frame)(sequence, monitor, error)))
        return false;
    return !cluster_leads(cluster) || sink_finish(sink, error);
}

void sequence_clear(Sequence *sequence) {
    sink_clear(&sequence->sink);
    setup_clear(&sequence->setup);
    hadal_scene_free(sequence->setup_scene);
    timeline_clear(&sequence->timeline);
}
