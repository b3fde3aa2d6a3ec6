#include "still/still.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/pipeline.h"
#include "format/npy.h"
#include "format/png_file.h"
#include "still/block.h"

#include <inttypes.h>
#include <stdlib.h>

/* The outputs that have something for each pixel. */
enum { RASTER_COUNT = OUTPUT_STATS };

typedef struct {
    size_t pixel_bytes; /* 0 if it is not wanted */
    uint8_t *bands;     /* one for each of the pipeline's slots */
    PngWriter *png;
} Raster;

typedef struct {
    const Plan *plan;
    OutputFile files[OUTPUT_COUNT];
    Raster rasters[RASTER_COUNT];
    NpyLayout layout;
    Size block;
    Pipeline pipeline;
    Worker *workers;
    Block *blocks;
    int32_t *places; /* for each thread, where each of its spots lies in the band */
    double write_seconds;
} Still;

static int channel_bytes(const Still *still) { return still->plan->settings.bits + 1; }

static size_t band_bytes(const Still *still, Output output) {
    return (size_t)still->plan->view.size.width * (size_t)still->block.height *
           still->rasters[output].pixel_bytes;
}

static uint8_t *band_of(const Still *still, Output output, int64_t band) {
    return still->rasters[output].bands + (size_t)(band % still->pipeline.slots) * band_bytes(still, output);
}

/* Gray for the centre's reference, a colour of its own for each other one, and pure red for what is
 * unresolved. */
static Color reference_color(const Block *block, int k) {
    const Worker *worker = block->worker;
    if (worker->samples.doubt[k] > 0) return (Color){1, 0, 0, 1};
    if (!worker->served_by[k]) return color_gray(worker->samples.count[k] < 0 ? 0 : 0.25F);
    uint64_t state =
        ((uint64_t)block->rect.y << 20 | (uint64_t)block->rect.x) << 20 | (uint64_t)worker->served_by[k];
    return color_from_hsv(0.12 + 0.7 * random_unit(&state), 0.7, 1);
}

static bool store_centres(const Still *still, int thread, int64_t band, Error *error) {
    Block *block = &still->blocks[thread];
    if (!block_sample_centres(block, still->layout.traps.count ? TRAPS_EXACT : TRAPS_UNUSED, error))
        return false;
    int32_t *places = still->places + (size_t)thread * (size_t)block->worker->capacity;
    const int width = still->plan->view.size.width, left = block->rect.x, count = block->count;
    for (int k = 0; k < count; k++) places[k] = block->spots[k].y * width + left + block->spots[k].x;
    if (still->rasters[OUTPUT_DATA].pixel_bytes)
        npy_pack(still->layout, &block->worker->samples, places, count, band_of(still, OUTPUT_DATA, band));
    for (int k = 0; still->rasters[OUTPUT_GLITCH_MAP].pixel_bytes && k < count; k++) {
        const Color color = reference_color(block, k);
        quantize_row(&color, 1, 0, 0, 1, false,
                     band_of(still, OUTPUT_GLITCH_MAP, band) + 3 * (size_t)places[k]);
    }
    return true;
}

static bool store_colors(const Still *still, Block *block, int64_t band, Error *error) {
    if (!block_paint(block, error)) return false;
    const Rect rect = block->rect;
    for (int row = 0; row < rect.height; row++) {
        const size_t place = (size_t)row * (size_t)still->plan->view.size.width + (size_t)rect.x;
        quantize_row(block->colors + (size_t)row * (size_t)rect.width, rect.width, rect.x, rect.y + row,
                     channel_bytes(still), still->plan->settings.dither,
                     band_of(still, OUTPUT_PICTURE, band) +
                         place * still->rasters[OUTPUT_PICTURE].pixel_bytes);
    }
    return true;
}

static int clipped(int start, int length, int end) { return start + length < end ? length : end - start; }

static bool make_block(void *context, int thread, int64_t band, int part, Error *error) {
    const Still *still = context;
    const Size size = still->plan->view.size, whole = still->block;
    const int x = part * whole.width, y = (int)band * whole.height;
    block_move(&still->blocks[thread],
               (Rect){x, y, clipped(x, whole.width, size.width), clipped(y, whole.height, size.height)});
    const bool paints = still->rasters[OUTPUT_PICTURE].pixel_bytes;
    const bool needs_centres =
        !paints || still->rasters[OUTPUT_DATA].pixel_bytes || still->rasters[OUTPUT_GLITCH_MAP].pixel_bytes;
    return (!needs_centres || store_centres(still, thread, band, error)) &&
           (!paints || store_colors(still, &still->blocks[thread], band, error));
}

static bool write_band(void *context, int64_t band, Error *error) {
    Still *still = context;
    const double start = clock_seconds();
    const Size size = still->plan->view.size;
    const int rows = clipped((int)band * still->block.height, still->block.height, size.height);
    bool ok = true;
    for (Output output = 0; ok && output < (Output)RASTER_COUNT; output++) {
        const Raster *raster = &still->rasters[output];
        if (!raster->pixel_bytes) continue;
        const uint8_t *bytes = band_of(still, output, band);
        ok = raster->png ? png_writer_add(raster->png, bytes, rows, error)
                         : output_write(&still->files[output], bytes,
                                        (size_t)rows * (size_t)size.width * raster->pixel_bytes, error);
    }
    still->write_seconds += clock_seconds() - start;
    return ok;
}

static bool open_outputs(Still *still, const char *const paths[OUTPUT_COUNT], Error *error) {
    static const char *const extensions[OUTPUT_COUNT] = {
        [OUTPUT_PICTURE] = ".png", [OUTPUT_GLITCH_MAP] = ".png"};
    for (int k = 0; k < OUTPUT_COUNT; k++) {
        if (!paths[k]) continue;
        if (extensions[k] && !has_extension(paths[k], extensions[k]))
            return reject(error, "cannot tell what to write to '%s': a picture's name ends in %s", paths[k],
                          extensions[k]);
        for (int other = 0; other < k; other++)
            if (paths[other] && same_file(paths[k], paths[other]))
                return reject(error, "'%s' is named for two outputs", paths[k]);
        if (!output_open(&still->files[k], paths[k], error)) return false;
    }
    return true;
}

static bool start_rasters(Still *still, Error *error) {
    const Size size = still->plan->view.size;
    const size_t pixel_bytes[RASTER_COUNT] = {3 * (size_t)channel_bytes(still),
                                              npy_record_bytes(still->layout), 3};
    for (Output output = 0; output < (Output)RASTER_COUNT; output++) {
        Raster *raster = &still->rasters[output];
        OutputFile *file = &still->files[output];
        if (!file->stream) continue;
        raster->pixel_bytes = pixel_bytes[output];
        raster->bands = large_alloc((size_t)still->pipeline.slots * band_bytes(still, output));
        if (!raster->bands) return fail_memory(error, "a band of rows");
        if (output == OUTPUT_DATA
                ? !npy_write_header(file, still->layout, size, error)
                : !png_writer_begin(&raster->png, file, size, (int)raster->pixel_bytes / 3, error))
            return false;
    }
    return true;
}

static bool start_threads(Still *still, Error *error) {
    const int threads = still->pipeline.threads, capacity = still->block.width * still->block.height;
    still->workers = workers_new(threads, capacity, still->plan->look.canvas.traps.count, error);
    if (!still->workers) return false;
    still->blocks = calloc((size_t)threads, sizeof *still->blocks);
    still->places = malloc((size_t)threads * (size_t)capacity * sizeof *still->places);
    if (!still->blocks || !still->places) return fail_memory(error, "the threads");
    for (int k = 0; k < threads; k++)
        if (!block_init(&still->blocks[k], still->plan, &still->workers[k], error)) return false;
    return true;
}

static void still_clear(Still *still) {
    for (int k = 0; still->blocks && k < still->pipeline.threads; k++) block_clear(&still->blocks[k]);
    free(still->blocks);
    free(still->places);
    workers_free(still->workers, still->pipeline.threads);
    for (int k = 0; k < RASTER_COUNT; k++) {
        png_writer_free(still->rasters[k].png);
        free(still->rasters[k].bands);
    }
    for (int k = 0; k < OUTPUT_COUNT; k++) output_clear(&still->files[k]);
}

static bool render_pixels(Still *still, Monitor *monitor, Report *report, Error *error) {
    const double start = clock_seconds();
    monitor_begin(monitor, "pixels", still->pipeline.bands * still->pipeline.parts);
    if (!pipeline_run(&still->pipeline, monitor, error)) return false;
    *report = report_of(still->plan, workers_tally(still->workers, still->pipeline.threads));
    report->pixel_seconds = clock_seconds() - start;
    report->write_seconds = still->write_seconds;
    for (int k = 0; k < still->pipeline.threads; k++) report->color_seconds += still->blocks[k].color_seconds;
    return true;
}

bool still_render(Plan *plan, const char *const paths[OUTPUT_COUNT], Monitor *monitor, Report *report,
                  Error *error) {
    const double start = clock_seconds();
    const Size size = plan->view.size, block = block_size(plan);
    const int parts = (size.width + block.width - 1) / block.width,
              bands = (size.height + block.height - 1) / block.height;
    const int threads = (int64_t)parts * bands < plan->threads ? parts * bands : plan->threads;
    const Canvas *canvas = &plan->look.canvas;
    Still still = {
        .plan = plan,
        .layout = {plan->settings.distance,
                   {canvas->traps.items, paths[OUTPUT_DATA] ? canvas->given_traps : 0}},
        .block = block,
        .pipeline = {bands, parts, pipeline_slots(parts, threads), threads, &still, make_block, write_band}};
    bool ok = open_outputs(&still, paths, error) && start_rasters(&still, error) &&
              start_threads(&still, error) && plan_prepare(plan, paths[OUTPUT_PICTURE], monitor, error) &&
              render_pixels(&still, monitor, report, error);
    report->total_seconds = clock_seconds() - start;
    ok = ok && report_write_json(report, &still.files[OUTPUT_STATS], error) &&
         output_commit(still.files, OUTPUT_COUNT, error);
    still_clear(&still);
    return ok;
}

const char *hadal_version(void) { return HADAL_VERSION; }

bool hadal_render_file(const hadal_scene *scene, const char *path, hadal_progress *progress, void *user,
                       hadal_error *error) {
    Monitor monitor = {.callback = progress, .user = user};
    Plan plan;
    Report report = {0};
    const bool ok = plan_init(&plan, scene, error) &&
                    still_render(&plan, (const char *const[OUTPUT_COUNT]){[OUTPUT_PICTURE] = path}, &monitor,
                                 &report, error);
    plan_clear(&plan);
    return ok &&
           (!report.tally.unresolved ||
            fail(error, "%" PRId64 " samples are unresolved and may be wrong", report.tally.unresolved));
}
