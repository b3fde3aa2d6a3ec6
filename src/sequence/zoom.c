/* A zoom from its exponential map. Strips are made in the order that the frames need them, and each frame is
 * resampled as soon as its last strip is there, so only a frame's worth of strips is ever in memory. */
#include "base/memory/memory.h"
#include "format/location/scene_file.h"
#include "format/video/y4m.h"
#include "sequence/resample/resampler.h"
#include "sequence/sequence.h"
#include "sequence/strip.h"

#include <stdlib.h>

/* What a strip's process hands on. Its texels follow. */
typedef struct {
    _Alignas(64) Tally tally;
} StripHead;

typedef struct {
    Sequence *sequence;
    Monitor *monitor;
    Map map;
    bool goes_out;
    StripMaker maker;
    Resampler resampler;
    bool *is_needed; /* by band: a band is a strip, counted in the order of need */
    uint8_t *ring;
    size_t strip_bytes;
    int ring_size;

    int64_t next_frame; /* the first that has not been written */
    int threads, frame_slots;
    uint8_t *rgbs, *encoded; /* by thread, and by slot */
    size_t rgb_bytes;
} Zoom;

static double log_pixel_of(const Sequence *sequence, double log_zoom) {
    return log2(4.0 / sequence->timeline.settings.size.height) - log_zoom;
}

static double frame_log_pixel(const Zoom *zoom, int64_t frame) {
    return log_pixel_of(zoom->sequence, timeline_log_zoom(&zoom->sequence->timeline, frame));
}

static FrameShape shape_of(const Sequence *sequence, const Map *map) {
    const Settings *settings = &sequence->timeline.settings;
    return (FrameShape){map, settings->size, settings->reflect, settings->dither,
                        black_texel(&sequence->setup.look)};
}

static Map map_of(const Sequence *sequence) {
    const Timeline *timeline = &sequence->timeline;
    const double first = log_pixel_of(sequence, timeline_log_zoom(timeline, 0)),
                 last = log_pixel_of(sequence, timeline->log_last_zoom);
    return map_for(timeline->settings.size, larger(first, last), smaller(first, last), &timeline->path);
}

bool forecast_map(Sequence *sequence, Monitor *monitor, Forecast *forecast, Error *error) {

    const Sink *sink = &sequence->sink;
    const Map map = map_of(sequence);
    StripMaker maker;
    const bool ok = strip_maker_init(&maker, &map, &sequence->setup, error) &&
                    forecast_strips(&maker, monitor, forecast, error);
    strip_maker_clear(&maker);
    if (!ok) return false;
    const double resampling = resampler_seconds_a_frame(shape_of(sequence, &map), sink_takes_yuv(sink));
    forecast->seconds +=
        (double)sink->frames * (resampling + sink_seconds_a_frame(sink)) / sequence->setup.threads;
    forecast->seconds *= (double)sink->wanted_count / (double)sink->frames;
    return true;
}

/* From a strip to its band, and back. */
static int64_t reordered(const Zoom *zoom, int64_t number) {
    return zoom->goes_out ? zoom->map.strips - 1 - number : number;
}

static StripHead *strip_slot(const Zoom *zoom, int64_t band) {
    return (StripHead *)(zoom->ring + (size_t)(band % zoom->ring_size) * zoom->strip_bytes);
}

static int64_t last_band_of(const Zoom *zoom, int64_t frame) {
    const double log_pixel = frame_log_pixel(zoom, frame);
    return reordered(zoom, zoom->goes_out ? map_first_strip(&zoom->map, log_pixel)
                                          : map_last_strip(&zoom->map, log_pixel));
}

static EncodedFrame *encoded_slot(const Zoom *zoom, int64_t frame) {
    return (EncodedFrame *)(zoom->encoded +
                            (size_t)(frame % zoom->frame_slots) * sink_frame_capacity(&zoom->sequence->sink));
}

static bool make_frame(void *context, int thread, int64_t frame, int part, Error *error) {
    enum { MOST_STRIPS = 64 };
    (void)part;
    const Zoom *zoom = context;
    const Sequence *sequence = zoom->sequence;
    const double log_pixel = frame_log_pixel(zoom, frame);
    const double rotation = timeline_rotation(&sequence->timeline, frame);
    if (zoom->resampler.makes_yuv) {
        EncodedFrame *encoded = encoded_slot(zoom, frame);
        encoded->count = y4m_frame_bytes(sequence->sink.size);
        return resample_frame(&zoom->resampler, NULL, log_pixel, rotation, y4m_begin_frame(encoded->bytes),
                              error);
    }
    const int64_t first = map_first_strip(&zoom->map, log_pixel);
    const Texel *strips[MOST_STRIPS];
    for (int64_t strip = first; strip <= map_last_strip(&zoom->map, log_pixel); strip++)
        strips[strip - first] = (const Texel *)(strip_slot(zoom, reordered(zoom, strip)) + 1);
    uint8_t *rgb = zoom->rgbs + (size_t)thread * zoom->rgb_bytes;
    Scene *scene = NULL;
    char *text = NULL;
    const bool ok =
        resample_frame(&zoom->resampler, strips, log_pixel, rotation, rgb, error) &&
        (sequence->sink.kind != SINK_PICTURES || (timeline_scene(&sequence->timeline, frame, &scene, error) &&
                                                  scene_describe(scene, SECTION_METHOD, &text, error))) &&
        sink_encode(&sequence->sink, rgb, text, encoded_slot(zoom, frame), error);
    free(text);
    hadal_scene_free(scene);
    return ok;
}

static bool write_frame(void *context, int64_t frame, Error *error) {
    const Zoom *zoom = context;
    (void)monitor_advance(zoom->monitor, 1);
    return sink_write(&zoom->sequence->sink, frame, encoded_slot(zoom, frame), error);
}

static bool is_frame_wanted(void *context, int64_t frame) {
    return ((const Zoom *)context)->sequence->sink.is_wanted[frame];
}

static bool make_band(void *context, int thread, int64_t band, int part, Error *error) {
    (void)thread, (void)part;
    Zoom *zoom = context;
    StripHead *head = strip_slot(zoom, band);
    const bool ok =
        make_strip(&zoom->maker, reordered(zoom, band), (Texel *)(head + 1), zoom->monitor, error);
    head->tally = workers_take_tally(zoom->maker.workers, zoom->maker.threads);
    return ok;
}

static bool write_ready_frames(void *context, int64_t band, Error *error) {
    Zoom *zoom = context;
    tally_add(&zoom->sequence->tally, &strip_slot(zoom, band)->tally);
    resampler_take_strip(&zoom->resampler, reordered(zoom, band), (const Texel *)(strip_slot(zoom, band) + 1),
                         zoom->threads);
    Pipeline frames = {zoom->next_frame,
                       1,
                       zoom->frame_slots,
                       zoom->threads,
                       zoom,
                       make_frame,
                       write_frame,
                       .is_wanted = is_frame_wanted,
                       .first_band = zoom->next_frame};
    while (frames.bands < zoom->sequence->timeline.frames && last_band_of(zoom, frames.bands) <= band)
        frames.bands++;
    zoom->next_frame = frames.bands;
    Monitor within = monitor_within(zoom->monitor);
    return pipeline_run(&frames, &within, error);
}

static bool is_band_needed(void *context, int64_t band) { return ((const Zoom *)context)->is_needed[band]; }

static Bytes band_bytes(void *context, int64_t band) {
    return (Bytes){strip_slot(context, band), ((const Zoom *)context)->strip_bytes};
}

/* Gives the number of strips that the wanted frames need. */
static int64_t find_needed(Zoom *zoom) {
    int64_t needed = 0;
    for (int64_t frame = 0; frame < zoom->sequence->timeline.frames; frame++) {
        const double log_pixel = frame_log_pixel(zoom, frame);
        const int64_t last = is_frame_wanted(zoom, frame) ? map_last_strip(&zoom->map, log_pixel) : -1;
        for (int64_t strip = map_first_strip(&zoom->map, log_pixel); strip <= last; strip++) {
            needed += !zoom->is_needed[reordered(zoom, strip)];
            zoom->is_needed[reordered(zoom, strip)] = true;
        }
    }
    return needed;
}

static bool allocate(Zoom *zoom, int slots, Error *error) {
    const Sequence *sequence = zoom->sequence;
    const Map *map = &zoom->map;
    const bool leads = cluster_leads(sequence->options.cluster);
    const FrameShape shape = shape_of(sequence, map);
    const bool wants_yuv = sink_takes_yuv(&sequence->sink),
               makes_yuv = resampler_would_make_yuv(shape, wants_yuv);
    zoom->ring_size = !leads ? 1 : makes_yuv ? slots : strips_a_frame(map) + slots - 1;
    zoom->strip_bytes = sizeof(StripHead) + (map->level_starts[map->levels] * sizeof(Texel) + 63) / 64 * 64;
    zoom->ring = large_alloc((size_t)zoom->ring_size * zoom->strip_bytes);
    zoom->is_needed = calloc((size_t)map->strips, sizeof *zoom->is_needed);
    if (!zoom->ring || !zoom->is_needed) return fail_memory(error, "the map");
    if (!leads) return true;
    zoom->encoded = large_alloc((size_t)zoom->frame_slots * sink_frame_capacity(&sequence->sink));
    if (!zoom->encoded) return fail_memory(error, "the frames");
    if (!resampler_init(&zoom->resampler, shape, wants_yuv, sequence->sink.channel_bytes, error))
        return false;
    if (makes_yuv) return true;
    zoom->rgb_bytes =
        3 * (size_t)sequence->sink.channel_bytes * (size_t)shape.size.width * (size_t)shape.size.height;
    zoom->rgbs = large_alloc((size_t)zoom->threads * zoom->rgb_bytes);
    return zoom->rgbs || fail_memory(error, "the frames");
}

/* A small map of a cheap view is done before anybody would want to know. */
static bool foretell(const Zoom *zoom, Error *error) {
    static const double FEW_SAMPLES = 2e7, CHEAP_VIEW_SECONDS = 0.5;
    Forecast *forecast = zoom->monitor->forecast;
    const double samples = (double)zoom->map.strips * (double)zoom->map.level_starts[1];
    if (!forecast || zoom->sequence->options.cluster ||
        (samples < FEW_SAMPLES && forecast->seconds < CHEAP_VIEW_SECONDS))
        return true;
    return forecast_map(zoom->sequence, zoom->monitor, forecast, error);
}

bool render_from_map(Sequence *sequence, Monitor *monitor, Error *error) {
    const Cluster *cluster = sequence->options.cluster;
    const int slots = cluster_slots(cluster, 1), threads = sequence->setup.threads;
    Zoom zoom = {.sequence = sequence,
                 .monitor = monitor,
                 .map = map_of(sequence),
                 .goes_out = timeline_goes_out(&sequence->timeline),
                 .threads = threads,
                 .frame_slots = threads + 2};
    bool ok = allocate(&zoom, slots, error) && setup_prepare(&sequence->setup, false, monitor, error) &&
              foretell(&zoom, error) && strip_maker_init(&zoom.maker, &zoom.map, &sequence->setup, error);
    /* One thread goes through the strips, because making a strip and writing its frames each use them all. */
    const Pipeline pipeline = {zoom.map.strips,
                               1,
                               slots,
                               1,
                               &zoom,
                               make_band,
                               write_ready_frames,
                               .is_wanted = is_band_needed,
                               .bytes_of = band_bytes,
                               .part_units = 16};
    if (ok)
        monitor_begin(monitor, "frames",
                      find_needed(&zoom) * pipeline.part_units + sequence->sink.wanted_count);
    ok = ok && cluster_run(cluster, &pipeline, monitor, error);
    strip_maker_clear(&zoom.maker);

    resampler_clear(&zoom.resampler);
    free(zoom.ring);
    free(zoom.is_needed);
    free(zoom.rgbs);
    free(zoom.encoded);
    return ok;
}
