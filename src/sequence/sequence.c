#include "sequence/sequence.h"

#include "format/scene_file.h"
#include "still/easel.h"

#include <stdlib.h>

static bool uses_map(const Sequence *sequence) {
    return sequence->timeline.is_zoom && !sequence->timeline.settings.exact_frames &&
           !sequence->timeline.variation_count;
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

bool sequence_init(Sequence *sequence, const Scene *scene, bool is_zoom, const char *path, JobOptions options,
                   Error *error) {
    *sequence = (Sequence){.options = options};
    Timeline *timeline = &sequence->timeline;
    if (!timeline_init(timeline, scene, is_zoom, error) ||
        (timeline->variation_count && !check_frames(timeline, error)))
        return false;
    const bool ends_deepest = is_zoom && timeline->log_last_zoom >= timeline->log_first_zoom;
    char *text = NULL;
    bool ok =
        timeline_scene(timeline, ends_deepest ? timeline->frames - 1 : 0, &sequence->plan_scene, error) &&
        plan_init(&sequence->plan, sequence->plan_scene, error) &&
        scene_describe(timeline->scene, SECTION_SEQUENCE, &text, error);
    sequence->plan.farm = options.farm;
    /* A varied coordinate has about as many digits as its keyframes, or its zoom, call for. */
    ok = ok && sink_init(&sequence->sink, path, &timeline->settings, timeline->frames,
                         4 * strlen(text) + 2 * MAX_DECIMAL_EXPONENT, error);
    free(text);
    return ok;
}

static bool open_sink(Sequence *sequence, Error *error) {
    char *description;
    if (!scene_describe_job(sequence->timeline.scene, SECTION_SEQUENCE,
                            sequence->timeline.is_zoom ? "zoom" : "animate", &description, error))
        return false;
    const bool ok = sink_open(&sequence->sink, description, &sequence->options, error);
    free(description);
    return ok;
}

bool sequence_render(Sequence *sequence, Monitor *monitor, Error *error) {
    const Farm *farm = sequence->options.farm;
    Sink *sink = &sequence->sink;
    if (!farm_agree(farm, !farm_leads(farm) || open_sink(sequence, error), error)) return false;
    if (farm) farm->share(farm, &sink->wanted_count, sizeof sink->wanted_count);
    if (sink->wanted_count &&
        !(uses_map(sequence) ? render_from_map : render_each_frame)(sequence, monitor, error))
        return false;
    return !farm_leads(farm) || sink_finish(sink, error);
}

void sequence_clear(Sequence *sequence) {
    sink_clear(&sequence->sink);
    plan_clear(&sequence->plan);
    hadal_scene_free(sequence->plan_scene);
    timeline_clear(&sequence->timeline);
}

/* Seconds on one thread, and bytes, of one small frame. */
typedef struct {
    double preparing, sampling, encoding, bytes;
} Cost;

static bool measure_frame(const Sequence *sequence, int64_t frame, Size size, Monitor *monitor, Cost *cost,
                          Error *error) {
    Sink sink = sequence->sink;
    sink.size = size;
    char text[32];
    (void)snprintf(text, sizeof text, "%dx%d", size.width, size.height);
    Scene *scene = NULL;
    Plan plan = {0};
    Easel easel = {0};
    Monitor within = monitor_within(monitor);
    EncodedFrame *encoded = malloc(sink_frame_capacity(&sink));
    const double start = clock_seconds();
    bool ok = (encoded || fail_memory(error, "a frame")) &&
              timeline_scene(&sequence->timeline, frame, &scene, error) &&
              hadal_scene_set(scene, "size", text, error) && hadal_scene_set(scene, "threads", "1", error) &&
              plan_init(&plan, scene, error) && plan_prepare(&plan, true, &within, error) &&
              easel_init(&easel, &plan, sink.channel_bytes, error);
    const double prepared = clock_seconds();
    ok = ok && easel_paint(&easel, &plan, NULL, error);
    const double sampled = clock_seconds();
    ok = ok && sink_encode(&sink, easel.rgb, NULL, encoded, error);
    if (ok)
        *cost = (Cost){cost->preparing + prepared - start, cost->sampling + sampled - prepared,
                       cost->encoding + clock_seconds() - sampled, cost->bytes + (double)encoded->count};
    easel_clear(&easel);
    plan_clear(&plan);
    hadal_scene_free(scene);
    free(encoded);
    return ok && (monitor_advance(monitor, 1) || fail_stopped(error));
}

bool sequence_estimate(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error) {
    enum { TRIALS = 9, TRIAL_PIXELS = 100000 };
    /* Against sampling and painting as many points: the map paints each several times, and resampling is
     * quick. */
    static const double MAP_SAMPLE_COST = 1.4, RESAMPLING_SECONDS = 5e-9;
    const Settings *settings = &sequence->timeline.settings;
    const double pixels = (double)settings->size.width * settings->size.height,
                 frames = (double)sequence->timeline.frames;
    const double shrink = smaller(sqrt(TRIAL_PIXELS / pixels), 1);
    const Size size = {(int)ceil(settings->size.width * shrink), (int)ceil(settings->size.height * shrink)};
    Cost cost = {0};
    monitor_begin(monitor, "estimate", TRIALS);
    for (int trial = 0; trial < TRIALS; trial++)
        if (!measure_frame(sequence, (int64_t)((trial + 0.5) / TRIALS * frames), size, monitor, &cost, error))
            return false;

    const double per_pixel = 1.0 / TRIALS / size.width / size.height,
                 samples = (double)settings->samples * settings->samples;
    const double making =
        uses_map(sequence)
            ? map_sample_count(sequence) * cost.sampling * per_pixel / samples * MAP_SAMPLE_COST +
                  frames * pixels * RESAMPLING_SECONDS
            : frames * (pixels * cost.sampling * per_pixel + cost.preparing / TRIALS);
    const Sink *sink = &sequence->sink;
    /* While a video is joined, its segments are there too. */
    const double bytes_per_pixel =
        sink->kind == SINK_VIDEO ? 2 * codec_bytes_per_pixel(sink->video.codec) : cost.bytes * per_pixel;
    *estimate = (Estimate){(making + frames * pixels * cost.encoding * per_pixel) / sequence->plan.threads,
                           frames * pixels * bytes_per_pixel};
    return true;
}
