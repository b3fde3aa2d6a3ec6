#include "sequence/film/film.h"

#include "format/location/scene_file.h"
#include "sequence/film/frames.h"
#include "sequence/zoom/keyframes.h"
#include "sequence/zoom/pace.h"
#include "sequence/zoom/zoom.h"

#include <stdlib.h>

bool film_chart(Sequence *sequence, Monitor *monitor, Error *error) {
    Timeline *timeline = &sequence->timeline;
    return stretch_path_chart(&timeline->path, &sequence->setup.settings, timeline_octaves(timeline),
                              timeline->goes_out, monitor, error) &&
           (!timeline_finds_pace(timeline) || names_keyframes(sequence->sink.path) ||
            find_pace(timeline, &sequence->setup, monitor, error));
}

static bool open_sink(Sequence *sequence, Error *error) {
    char *description;
    const char *name = sequence->timeline.is_zoom ? "zoom" : "animate";
    char command[128];
    (void)snprintf(command, sizeof command, "%s%s%s%s", name, setup_job_note(&sequence->setup),
                   scene_ways_text(sequence->timeline.scene, name).text,
                   sequence_is_directed(sequence) ? DIRECTED_NOTE : "");
    Path kind;
    if (!sink_job_kind(&sequence->sink, command, &sequence->options, &kind, error) ||
        !scene_describe_job(sequence->timeline.scene, SECTION_SEQUENCE, kind.text, &description, error))
        return false;
    const bool ok = sink_open(&sequence->sink, description, &sequence->options, error);
    free(description);
    return ok;
}

static bool finish_sink(Sequence *sequence, Error *error) {
    const Settings *settings = &sequence->timeline.settings;
    char *text = NULL;
    const bool ok =
        scene_describe(sequence->timeline.scene, SECTION_SEQUENCE, &text, error) &&
        sink_finish(&sequence->sink,
                    (VideoExtras){text, &sequence->soundtrack, settings->fade_in, settings->fade_out}, error);
    free(text);
    return ok;
}

static bool make_frames(Sequence *sequence, Monitor *monitor, Error *error) {
    if (names_keyframes(sequence->sink.path)) return write_keyframes(sequence, monitor, error);
    return film_chart(sequence, monitor, error) &&
           (sequence_source(sequence) == FROM_MAP ? render_from_map : render_each_frame)(sequence, monitor,
                                                                                         error);
}

static bool render(Sequence *sequence, Monitor *monitor, Error *error) {
    const Cluster *cluster = sequence->options.cluster;
    Sink *sink = &sequence->sink;
    if (!cluster_agree(cluster, !cluster_leads(cluster) || open_sink(sequence, error), error)) return false;
    if (cluster) cluster->share(cluster, &sink->wanted_count, sizeof sink->wanted_count);
    if (cluster) cluster->share(cluster, sink->is_wanted, (size_t)sink->frames);
    return (!sink->wanted_count || make_frames(sequence, monitor, error)) &&
           (!cluster_leads(cluster) || finish_sink(sequence, error));
}

bool film_render(Sequence *sequence, Monitor *monitor, Error *error) {
    return render(sequence, monitor, error) || (sink_give_up(&sequence->sink), false);
}

bool film_estimate(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error) {
    const Sink *sink = &sequence->sink;
    const bool is_of_map = sequence_source(sequence) == FROM_MAP;
    if (names_keyframes(sink->path)) return estimate_keyframes(sequence, monitor, estimate, error);
    if (!film_chart(sequence, monitor, error) ||
        !(is_of_map ? estimate_from_map : estimate_each_frame)(sequence, monitor, estimate, error))
        return false;
    /* While a video is joined, its segments are there too. */
    if (is_of_map || sink->kind == SINK_VIDEO)
        estimate->bytes = (is_of_map ? estimate->bytes : 0) + (sink->kind == SINK_VIDEO ? 2 : 1) *
                                                                  (double)sink->frames *
                                                                  sink_bytes_a_frame(sink);
    return true;
}
