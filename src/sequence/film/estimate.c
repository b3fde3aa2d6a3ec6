/* Foretelling the time and the disk space of frames that are each a still. */
#include "sequence/film/frames.h"
#include "sequence/timeline/camera.h"
#include "still/frame_painter.h"

#include <stdlib.h>

/* Seconds on one thread, and bytes, of one small frame. */
typedef struct {
    double preparing, sampling, encoding, bytes;
} Cost;

static bool measure_frame(const Sequence *sequence, int64_t frame, Size size, Monitor *monitor, Cost *cost,
                          Error *error) {
    Sink sink = sequence->sink;
    sink.size = size, sink.yuv_bits = 8;
    char text[32];
    (void)snprintf(text, sizeof text, "%dx%d", size.width, size.height);
    Scene *scene = NULL;
    RenderSetup setup = {0};
    FramePainter painter = {0};
    Monitor within = monitor_within(monitor);
    EncodedFrame *encoded = malloc(sink_frame_capacity(&sink));
    const double start = clock_seconds();
    bool ok = (encoded || fail_memory(error, "a frame")) &&
              camera_scene(&sequence->timeline, frame, &scene, error) &&
              scene_set(scene, SETTING(SIZE), text, error) &&
              scene_set(scene, SETTING(THREADS), "1", error) && setup_init(&setup, scene, error) &&
              setup_prepare(&setup, true, &within, error) &&
              frame_painter_init(&painter, &setup, sink.channel_bytes, error);
    const double prepared = clock_seconds();
    ok = ok && frame_painter_paint(&painter, &setup, NULL, NULL, error);
    const double sampled = clock_seconds();
    ok = ok && sink_encode(&sink, painter.rgb, NULL, encoded, error);
    if (ok)
        *cost = (Cost){cost->preparing + prepared - start, cost->sampling + sampled - prepared,
                       cost->encoding + clock_seconds() - sampled, cost->bytes + (double)encoded->count};
    frame_painter_clear(&painter);
    setup_clear(&setup);
    hadal_scene_free(scene);
    free(encoded);
    return ok && (monitor_advance(monitor, 1) || fail_stopped(error));
}

bool estimate_each_frame(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error) {
    enum { TRIALS = 9, TRIAL_PIXELS = 60000 };
    const Size whole = sequence->timeline.settings.size;
    const double pixels = (double)whole.width * whole.height,
                 frames = (double)sequence->timeline.timing.frames;
    const double shrink = smaller(sqrt(TRIAL_PIXELS / pixels), 1);
    const Size size = {(int)ceil(whole.width * shrink), (int)ceil(whole.height * shrink)};
    Cost cost = {0};
    monitor_begin(monitor, "estimate", 0);
    /* In an order whose every beginning is spread over the sequence, in case the monitor stops it. */
    for (int trial = 0; trial < TRIALS; trial++) {
        if (!measure_frame(sequence, (int64_t)(((4 + 4 * trial) % TRIALS + 0.5) / TRIALS * frames), size,
                           monitor, &cost, error))
            return false;
        const double scale = frames * pixels / size.width / size.height / (trial + 1);
        const double seconds = scale * (cost.sampling + cost.encoding) +
                               frames * cost.preparing / (trial + 1) +
                               frames * pixels * sequence->sink.video.encoding.seconds_per_pixel;
        *estimate = (Estimate){seconds / sequence->setup.threads, scale * cost.bytes, false};
        monitor_forecast(monitor, (Forecast){.seconds = estimate->seconds});
    }
    return true;
}
