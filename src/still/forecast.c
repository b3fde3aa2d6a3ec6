#include "still/forecast.h"

#include "base/threads/pipeline.h"
#include "still/adaptive.h"

#include <stdlib.h>

enum { COUNT_CLASSES = 64, FEWEST_TILES = 16 };

/* What one thread has found. Counts are classed by their binary exponent. */
typedef struct {
    double seconds, pixels, unfinished_seconds;
    double points[COUNT_CLASSES];
} Finding;

typedef struct {
    const ForecastRequest *request;
    Size tile;
    Finding *findings;
    Monitor *monitor; /* that stops it in time */
} Trial;

static bool paints(const StillOutputs *outputs) { return outputs->pixel_bytes[OUTPUT_PICTURE]; }

/* Tiles follow a low-discrepancy sequence, so however few are tried, they are evenly spread. It avoids the
 * axes, which are seldom typical. */
static Rect tile_rect(const Trial *trial, int64_t number) {
    static const double STEP_X = 0.7548776662466927, STEP_Y = 0.5698402909980532;
    const Rect crop = trial->request->setup->settings.crop;
    const Size tile = trial->tile;
    return (Rect){crop.x + (int)(fmod(0.3 + STEP_X * (double)number, 1) * (crop.width - tile.width + 1)),
                  crop.y + (int)(fmod(0.2 + STEP_Y * (double)number, 1) * (crop.height - tile.height + 1)),
                  tile.width, tile.height};
}

static void note_counts(Finding *finding, const BlockRenderer *block) {
    const Samples *samples = &block->worker->samples;
    for (int k = 0; k < block->count; k++) {
        const int64_t count = samples->fate[k] == FATE_UNDECIDED ? block->setup->limit : samples->count[k];
        if (count > 0) finding->points[exponent_of((double)count)]++;
    }
}

static bool try_tile(void *context, int thread, int64_t number, int part, Error *error) {
    (void)part;
    const Trial *trial = context;
    const StillOutputs *outputs = trial->request->outputs;
    BlockRenderer *block = &trial->request->renderers->blocks[thread];
    Finding *finding = &trial->findings[thread];
    const double start = clock_seconds();
    block_move(block, tile_rect(trial, number));
    block->monitor = trial->monitor;
    const bool ok = (paints(outputs) && !outputs->pixel_bytes[OUTPUT_DATA]) ||
                    block_sample_centres(
                        block, wants_traps(outputs->layout.traps.count ? TRAPS_EXACT : TRAPS_UNUSED), error);
    if (!ok || (paints(outputs) && !block_paint(block, error))) {
        finding->unfinished_seconds = clock_seconds() - start;
        return false;
    }
    finding->seconds += clock_seconds() - start;
    finding->pixels += block->count;
    note_counts(finding, block);
    return true;
}

static int64_t cheaper_limit(const double *points) {
    static const double MOST_LOST = 0.1;
    double total = 0, work = 0;
    for (int class = 0; class < COUNT_CLASSES; class ++)
        total += points[class], work += 1.5 * exp2(class) * points[class];
    double lost = 0, work_of_lost = 0;
    for (int class = COUNT_CLASSES - 2; class > 0; class --) {
        lost += points[class], work_of_lost += 1.5 * exp2(class) * points[class];
        if (lost > MOST_LOST * total) break;
        if (work_of_lost - lost * exp2(class) > work / 2) return (int64_t)1 << class;
    }
    return 0;
}

static Forecast conclude(const Trial *trial) {
    static const double WRITING_SECONDS_A_PIXEL = 1e-8;
    const RenderSetup *setup = trial->request->setup;
    const int threads = trial->request->renderers->threads;
    Finding sum = {0};
    int unfinished = 0;
    for (const Finding *finding = trial->findings; finding < trial->findings + threads; finding++) {
        sum.seconds += finding->seconds + finding->unfinished_seconds, sum.pixels += finding->pixels;
        unfinished += finding->unfinished_seconds > 0;
        for (int class = 0; class < COUNT_CLASSES; class ++) sum.points[class] += finding->points[class];
    }
    const double area = trial->tile.width * trial->tile.height;
    const double per_pixel =
        sum.seconds / larger(sum.pixels + unfinished * area, 1) + WRITING_SECONDS_A_PIXEL;
    return (Forecast){per_pixel * setup_pixels(setup) / threads, sum.pixels < 2 * unfinished * area,
                      setup->limit, cheaper_limit(sum.points)};
}

/* Running out of time is no failure. */
static bool run_trial(Trial *trial, Size tile, int64_t tiles, double seconds, Monitor *monitor,
                      Error *error) {
    const ForecastRequest *request = trial->request;
    const Size size = settings_crop_size(&request->setup->settings);
    const int threads = request->renderers->threads;
    trial->tile = (Size){(int)smaller(tile.width, size.width), (int)smaller(tile.height, size.height)};
    memset(trial->findings, 0, (size_t)threads * sizeof *trial->findings);
    const Pipeline pipeline = {.bands = tiles,
                               .parts = 1,
                               .slots = 64 * threads,
                               .threads = threads,
                               .context = trial,
                               .make = try_tile};
    TimedMonitor timed;
    timed_monitor_init(&timed, monitor, seconds);
    trial->monitor = &timed.monitor;
    const bool ok = pipeline_run(&pipeline, &timed.monitor, error) || clock_seconds() >= timed.end;
    trial->monitor = NULL;
    (void)workers_take_tally(request->renderers->workers, threads);
    for (int k = 0; k < threads; k++) request->renderers->blocks[k].color_seconds = 0;
    return monitor_check(monitor, error) && ok;
}

/* Small tiles show cheaply whether the picture is slow. If it is, larger ones, which cost more as whole
 * blocks do, give a better figure. */
bool forecast_pixels(const ForecastRequest *request, Monitor *monitor, Forecast *forecast, Error *error) {
    static const Size SMALL = {8, 4}, LARGE = {32, 16};
    Trial trial = {request, .findings = calloc((size_t)request->renderers->threads, sizeof(Finding))};
    if (!trial.findings) return fail_memory(error, "the estimate");
    const double end = clock_seconds() + request->seconds;
    const double tiles = request->share * setup_pixels(request->setup) / (LARGE.width * LARGE.height);
    bool ok = run_trial(&trial, SMALL, FEWEST_TILES, request->seconds, monitor, error);
    Forecast found = conclude(&trial);
    const double tile_seconds = found.seconds * request->share / tiles;
    if (ok && found.seconds > request->seconds && FEWEST_TILES * tile_seconds < 4 * (end - clock_seconds())) {
        ok = run_trial(&trial, LARGE, (int64_t)larger(tiles, FEWEST_TILES), end - clock_seconds(), monitor,
                       error);
        found = conclude(&trial);
    }
    *forecast = found;
    free(trial.findings);
    return ok;
}
