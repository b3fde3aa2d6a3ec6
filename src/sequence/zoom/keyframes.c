#include "sequence/zoom/keyframes.h"

#include "format/location/scene_file.h"
#include "format/raw/exr.h"
#include "render/limit.h"
#include "sequence/map/pose.h"

#include <stdlib.h>

/* A band is two rows, and a part of it comes in squares of four, as painting wants. */
enum { BAND_ROWS = 2, PART_COLUMNS = 2048, PART_SAMPLES = BAND_ROWS * PART_COLUMNS, SLOTS = 32 };

typedef struct {
    Sequence *sequence;
    Size size;
    Worker *workers;
    ExrValue *bands; /* by slot */
    Query query;     /* of the present file */
    double radius;   /* of its first row, in the query's pixels */
    ExrWriter *writer;
} Keyframes;

static ExrValue *band_of(const Keyframes *keyframes, int64_t band) {
    return keyframes->bands +
           (size_t)(band % SLOTS) * BAND_ROWS * (size_t)keyframes->size.width * COMMON_CHANNELS;
}

static void pack(const Keyframes *keyframes, const Samples *samples, int k, double radius, Color color,
                 ExrValue *record) {
    const RenderSetup *setup = &keyframes->sequence->setup;
    const Color light = color_to_light(&setup->look.curves, color);
    samples->distance[k] *= hypot(keyframes->size.width, keyframes->size.height) / (2 * radius);
    exr_pack_raw(&setup->view, samples, (size_t)k, record);
    record[CHANNEL_DEY].real = -record[CHANNEL_DEY].real;
    for (int channel = 0; channel < 3; channel++) record[CHANNEL_R + channel].real = light[channel];
}

static bool make_part(void *context, int thread, int64_t band, int part, Error *error) {
    const Keyframes *keyframes = context;
    const RenderSetup *setup = &keyframes->sequence->setup;
    const Size size = keyframes->size;
    const int left = part * PART_COLUMNS, count = BAND_ROWS * (int)smaller(size.width - left, PART_COLUMNS);
    const Matrix turn = pose_turn(setup->settings.rotate, setup->settings.reflect);
    Worker *worker = &keyframes->workers[thread];
    double radii[BAND_ROWS], sizes[PART_SAMPLES] = {0};
    for (int row = 0; row < BAND_ROWS; row++)
        radii[row] = keyframes->radius * exp2(-(double)(band * BAND_ROWS + row) / size.height);
    for (int k = 0; k < count; k++) {
        const int column = left + k / BAND_ROWS;
        worker->offsets[k] = matrix_apply(
            turn, complex_scale(complex_turn(-360.0 * column / size.width), radii[k % BAND_ROWS]));
        sizes[k] = radii[k % BAND_ROWS] * 2 * M_PI / size.width;
    }
    Query query = keyframes->query;
    query.count = count, query.range = (PixelRange){sizes[1], sizes[0], sizes[0] * ONE_PIXEL.blur};
    if (!sampler_run(setup->sampler, worker, query, error)) return false;
    Canvas canvas = setup->look.canvas;
    canvas.log_pixel = floatexp_log2(query.pixel), canvas.pixel_sizes = sizes;
    Color colors[PART_SAMPLES];
    samples_reduce_hits(&worker->samples, count, canvas.traps, sizes, 1);
    look_paint(&setup->look, &canvas, &worker->samples, count, colors);
    for (int k = 0; k < count; k++)
        pack(keyframes, &worker->samples, k, radii[k % BAND_ROWS], colors[k],
             band_of(keyframes, band) +
                 (size_t)(k % BAND_ROWS * size.width + left + k / BAND_ROWS) * COMMON_CHANNELS);
    return true;
}

static bool write_band(void *context, int64_t band, Error *error) {
    const Keyframes *keyframes = context;
    return !keyframes->writer ||
           exr_writer_add(keyframes->writer, band_of(keyframes, band), BAND_ROWS, error);
}

/* Those within the deepest frame have its pixel, and its limit. */
static bool aim_at(Keyframes *keyframes, int64_t number, Monitor *monitor, Error *error) {
    const Timeline *timeline = &keyframes->sequence->timeline;
    const RenderSetup *setup = &keyframes->sequence->setup;
    const double depth = smaller((double)number, timeline_octaves(timeline));
    const ProbeArea area = {
        floatexp_from_log2(log_pixel_at(setup->view.size, timeline->log_outer_zoom + depth)),
        setup->view.stretch, depth == (double)number, setup->threads, monitor};
    keyframes->radius = view_radius(&setup->view) * exp2(depth - (double)number);
    keyframes->query = (Query){0,
                               setup_wants(setup),
                               area.pixel,
                               area.stretch,
                               area.is_ring ? setup->settings.iterations : setup->limit,
                               ONE_PIXEL,
                               .monitor = monitor};
    return keyframes->query.limit ||
           find_limit(setup->sampler, area, (double)keyframes->size.width * keyframes->size.height,
                      &keyframes->query.limit, error);
}

static bool make_bands(Keyframes *keyframes, int bands, Monitor *monitor, Error *error) {
    const Pipeline pipeline = {bands,
                               (keyframes->size.width + PART_COLUMNS - 1) / PART_COLUMNS,
                               SLOTS,
                               keyframes->sequence->setup.threads,
                               keyframes,
                               make_part,
                               .emit = write_band};
    Monitor within = monitor_within(monitor);
    return pipeline_run(&pipeline, &within, error);
}

static bool write_keyframe(Keyframes *keyframes, int64_t number, const char *scene_text, Monitor *monitor,
                           Error *error) {
    Sink *sink = &keyframes->sequence->sink;
    const Path draft = work_draft_path(&sink->work, ".exr");
    OutputFile file = {0};
    const bool ok =
        aim_at(keyframes, number, monitor, error) && work_create(&sink->work, error) &&
        output_open(&file, draft.text, error) &&
        exr_writer_begin(&keyframes->writer, &file,
                         &(ExrHead){.picture = {.size = keyframes->size, .scene_text = scene_text},
                                    .limit = keyframes->query.limit},
                         error) &&
        make_bands(keyframes, keyframes->size.height / BAND_ROWS, monitor, error) &&
        output_commit(&file, 1, error) && sink_adopt(sink, number, draft.text, error);
    exr_writer_free(keyframes->writer), keyframes->writer = NULL;
    output_clear(&file);
    return ok && (monitor_advance(monitor, 1) || fail_stopped(error));
}

/* Clear them even on failure. */
static bool keyframes_init(Keyframes *keyframes, Sequence *sequence, Monitor *monitor, Error *error) {
    RenderSetup *setup = &sequence->setup;
    const Size size = sequence->sink.size;
    setup->cluster = NULL;
    *keyframes = (Keyframes){
        sequence, size, workers_new(setup->threads, PART_SAMPLES, setup->look.canvas.traps.count, error),
        .bands = malloc((size_t)SLOTS * BAND_ROWS * (size_t)size.width * COMMON_CHANNELS * sizeof(ExrValue))};
    if (look_uses_places(&setup->look))
        return reject(error, "a layer that is fixed to the screen has no place in a map");
    return ((keyframes->workers && keyframes->bands) || fail_memory(error, "the keyframes")) &&
           setup_prepare(setup, true, monitor, error);
}

static void keyframes_clear(Keyframes *keyframes) {
    workers_free(keyframes->workers, keyframes->sequence->setup.threads);
    free(keyframes->bands);
}

bool write_keyframes(Sequence *sequence, Monitor *monitor, Error *error) {
    if (!cluster_leads(sequence->options.cluster)) return true;
    const Sink *sink = &sequence->sink;
    Keyframes keyframes;
    char *text = NULL;
    bool ok = keyframes_init(&keyframes, sequence, monitor, error) &&
              scene_describe(sequence->setup_scene, SECTION_METHOD, &text, error);
    monitor_begin(monitor, "keyframes", sink->wanted_count);
    for (int64_t number = 0; ok && number < sink->frames; number++)
        ok = !sink->is_wanted[number] || write_keyframe(&keyframes, number, text, monitor, error);
    if (ok) sequence->tally = workers_take_tally(keyframes.workers, sequence->setup.threads);
    keyframes_clear(&keyframes);
    free(text);
    return ok;
}

/* Packing a file takes one thread. */
bool estimate_keyframes(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error) {
    static const double PACKING_SECONDS_A_BYTE = 2e-8;
    enum { TRIALS = 8, TRIED_BANDS = 2 };
    const Sink *sink = &sequence->sink;
    Keyframes keyframes;
    bool ok = keyframes_init(&keyframes, sequence, monitor, error);
    *estimate = (Estimate){.bytes = (double)sink->frames * sink_bytes_a_frame(sink)};
    for (int trial = 0; ok && trial < TRIALS; trial++) {
        ok = aim_at(&keyframes, (2 * trial + 1) * sink->frames / (2 * (int64_t)TRIALS), monitor, error);
        const double start = clock_seconds();
        ok = ok && make_bands(&keyframes, TRIED_BANDS, monitor, error);
        estimate->seconds += (clock_seconds() - start) * sink->size.height / (TRIED_BANDS * BAND_ROWS) *
                             (double)sink->frames / TRIALS;
    }
    estimate->seconds += estimate->bytes * PACKING_SECONDS_A_BYTE;
    keyframes_clear(&keyframes);
    return ok;
}
