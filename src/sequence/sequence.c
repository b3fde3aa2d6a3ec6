#include "sequence/sequence.h"

#include "base/text/number.h"
#include "format/location/scene_file.h"
#include "sequence/map/map.h"
#include "sequence/timeline/camera.h"

#include <stdlib.h>
#include <string.h>

FrameSource sequence_source(const Sequence *sequence) {
    const Timeline *timeline = &sequence->timeline;
    const bool is_earlier = timeline->is_of_earlier_job;
    return !timeline->is_zoom || timeline->settings.exact_frames                  ? EXACT_AS_TOLD
           : timeline_change(timeline) > CHANGES_COLORS                           ? EXACT_FOR_ORBITS
           : look_uses_places(&sequence->setup.look)                              ? EXACT_FOR_SCREEN
           : is_earlier && timeline->variation_count                              ? EXACT_FOR_EARLIER_JOB
           : !is_earlier && !map_suits(timeline->settings.size)                   ? EXACT_FOR_SHAPE
           : !stretch_path_suits_map(&timeline->path, timeline_octaves(timeline)) ? EXACT_FOR_STRETCH
                                                                                  : FROM_MAP;
}

bool sequence_is_directed(const Sequence *sequence) {
    const Timeline *timeline = &sequence->timeline;
    const FrameSource source = sequence_source(sequence);
    bool is_directed =
        source == EXACT_FOR_SHAPE ||
        (source == FROM_MAP && (timeline->variation_count || look_has_histogram(&sequence->setup.look)));
    for (size_t k = 0; k < timeline->variation_count; k++)
        is_directed |=
            timeline->variations[k].curve.clock == CLOCK_RUNS_ON && timing_holds(&timeline->timing);
    return is_directed && !timeline->is_of_earlier_job;
}

/* A sine or a range may take a value where it is not allowed, and that should show before the work. */
static bool check_frames(const Timeline *timeline, Error *error) {
    enum { MOST_CHECKED = 1000 };
    const int64_t frames = timeline->timing.frames;
    bool ok = true;
    for (int64_t frame = frames - 1; ok && frame >= 0; frame -= 1 + frames / MOST_CHECKED) {
        Scene *scene = NULL;
        ok = camera_scene(timeline, frame, &scene, error);
        hadal_scene_free(scene);
    }
    return ok;
}

/* Only the leader reads files. */
static bool open_soundtrack(Sequence *sequence, const Scene *scene, Error *error) {
    const Cluster *cluster = sequence->options.cluster;
    Soundtrack *soundtrack = &sequence->soundtrack;
    const char *path = scene_given(scene, SETTING(AUDIO), 0);
    if (!path) return true;
    if (!cluster_agree(cluster, !cluster_leads(cluster) || soundtrack_open(soundtrack, path, error), error))
        return false;
    if (cluster) cluster->share(cluster, &soundtrack->seconds, sizeof soundtrack->seconds);
    return true;
}

static bool init_sink(Sequence *sequence, SequenceRequest request, Error *error) {
    const Timeline *timeline = &sequence->timeline;
    Settings settings = timeline->settings;
    int64_t frames = timeline->timing.frames;
    if (names_keyframes(request.path)) {
        if (!request.is_zoom)
            return reject(
                error, "an animation cannot be written as EXR; hadal zoom writes the strips of its map so");
        frames = keyframe_count(settings.size, timeline_octaves(timeline)),
        settings.size = keyframe_size(settings.size);
    }
    char *text = NULL;
    /* A varied coordinate has about as many digits as its keys, or its zoom, call for. */
    const bool ok = scene_describe(timeline->scene, SECTION_SEQUENCE, &text, error) &&
                    sink_init(&sequence->sink, request.path, request.wishes, &settings, frames,
                              4 * strlen(text) + 2 * MAX_DECIMAL_EXPONENT, error);
    free(text);
    return ok;
}

bool sequence_init(Sequence *sequence, const Scene *scene, SequenceRequest request, Error *error) {
    *sequence = (Sequence){.options = request.job};
    Timeline *timeline = &sequence->timeline;
    const bool ok =
        open_soundtrack(sequence, scene, error) &&
        timeline_init(
            timeline, scene,
            (TimelineKind){request.is_zoom, sequence->soundtrack.seconds, request.is_of_earlier_job},
            error) &&
        (!timeline->variation_count || check_frames(timeline, error)) &&
        (request.is_zoom ? camera_deepest_scene : camera_scene)(timeline, 0, &sequence->setup_scene, error) &&
        setup_init(&sequence->setup, sequence->setup_scene, error) && init_sink(sequence, request, error) &&
        finish_init(&sequence->finish, timeline, &sequence->sink, error);
    sequence->setup.cluster = request.job.cluster;
    return ok;
}

void sequence_clear(Sequence *sequence) {
    finish_clear(&sequence->finish);
    sink_clear(&sequence->sink);
    setup_clear(&sequence->setup);
    hadal_scene_free(sequence->setup_scene);
    timeline_clear(&sequence->timeline);
    soundtrack_clear(&sequence->soundtrack);
}
