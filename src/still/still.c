#include "still/still.h"

#include "format/scene_file.h"
#include "still/forecast.h"

#include <stdlib.h>

typedef enum { BAND_TO_MAKE, BAND_STORED, BAND_OF_ANOTHER_SHARE } BandState;

typedef struct {
    Plan *plan;
    const JobOptions *options;
    Rasters rasters;
    Work work;
    uint8_t *states; /* a BandState for each band */
    Pipeline pipeline;
    uint8_t *slots; /* each is a band of the rasters, and then a Tally for each of its blocks */
    size_t slot_bytes;
    Crew crew;
    int32_t *places; /* scratch for each thread */
    Tally tally;
    double start, write_seconds;
} Still;

static uint8_t *slot_of(const Still *still, int64_t band) {
    return still->slots + (size_t)(band % still->pipeline.slots) * still->slot_bytes;
}

static Tally *tallies_of(const Still *still, int64_t band) {
    return (Tally *)(slot_of(still, band) + still->rasters.starts[RASTER_COUNT]);
}

static bool make_block(void *context, int thread, int64_t band, int part, Error *error) {
    const Still *still = context;
    Block *block = &still->crew.blocks[thread];
    block_move(block, block_rect(still->plan, part, (int)band));
    const bool ok =
        rasters_fill(&still->rasters, block, still->places + (size_t)thread * (size_t)block->worker->capacity,
                     slot_of(still, band), error);
    tallies_of(still, band)[part] = workers_take_tally(block->worker, 1);
    return ok;
}

static bool emit_band(void *context, int64_t band, Error *error) {
    Still *still = context;
    const double now = clock_seconds();
    const bool is_share = still->options->shards > 0, is_stored = still->states[band] == BAND_STORED;
    const bool keeps = still->work.folder &&
                       (is_share || still->work.exists || now - still->start >= still->options->keep_after);
    uint8_t *slot = slot_of(still, band);
    if (is_stored ? !work_load(&still->work, "band", band, slot, still->slot_bytes, error)
                  : keeps && !work_store(&still->work, "band", band, slot, still->slot_bytes, error))
        return false;
    for (int part = 0; part < still->pipeline.parts; part++)
        tally_add(&still->tally, &tallies_of(still, band)[part]);
    const bool ok =
        is_share || rasters_write(&still->rasters, slot, block_rect(still->plan, 0, (int)band).height, error);
    still->write_seconds += clock_seconds() - now;
    return ok;
}

static bool is_wanted(void *context, int64_t band) {
    return ((const Still *)context)->states[band] != BAND_OF_ANOTHER_SHARE;
}
static bool is_stored(void *context, int64_t band) {
    return ((const Still *)context)->states[band] == BAND_STORED;
}
static Bytes band_bytes(void *context, int64_t band) {
    return (Bytes){slot_of(context, band), ((const Still *)context)->slot_bytes};
}

/* There is no work folder beside a device or a pipe. */
static bool open_work(Still *still, const char *const paths[OUTPUT_COUNT], Error *error) {
    const char *path = paths[OUTPUT_PICTURE] ? paths[OUTPUT_PICTURE] : paths[OUTPUT_DATA];
    const JobOptions *options = still->options;
    if (is_special_file(path))
        return !options->shards || reject(error, "shares cannot be written to '%s'", path);
    char kind[96], *description;
    const size_t *bytes = still->rasters.pixel_bytes;
    (void)snprintf(kind, sizeof kind, "still, with %zu, %zu and %zu bytes a pixel of picture, data and map",
                   bytes[0], bytes[1], bytes[2]);
    if (!scene_describe_job(still->plan->scene, SECTION_METHOD, kind, &description, error)) return false;
    const bool ok = work_open(&still->work, path, description, options->restart, error) &&
                    (!options->shards || work_create(&still->work, error));
    free(description);
    for (int64_t band = 0; ok && band < still->pipeline.bands; band++) {
        if (options->shards && band % options->shards != options->shard - 1)
            still->states[band] = BAND_OF_ANOTHER_SHARE;
        else if (still->work.exists &&
                 work_has(&still->work, "band", band, work_path(&still->work, "band", band, ".raw").text))
            still->states[band] = BAND_STORED;
    }
    return ok;
}

static bool open_files(Still *still, const char *const paths[OUTPUT_COUNT], Error *error) {
    const char *const only_stats[OUTPUT_COUNT] = {[OUTPUT_STATS] = paths[OUTPUT_STATS]};
    return rasters_open(&still->rasters, still->options->shards ? only_stats : paths, error) &&
           open_work(still, paths, error);
}

static bool allocate(Still *still, Error *error) {
    const Size block = block_size(still->plan);
    const int threads = still->pipeline.threads, capacity = block.width * block.height;
    still->slot_bytes = still->rasters.starts[RASTER_COUNT] + (size_t)still->pipeline.parts * sizeof(Tally);
    still->slots = large_alloc((size_t)still->pipeline.slots * still->slot_bytes);
    still->states = calloc((size_t)still->pipeline.bands, 1);
    still->places = malloc((size_t)threads * (size_t)capacity * sizeof *still->places);
    if (!still->slots || !still->states || !still->places) return fail_memory(error, "a band of rows");
    return crew_init(&still->crew, still->plan, threads, error);
}

static void still_clear(Still *still) {
    crew_clear(&still->crew);
    free(still->places);
    free(still->slots);
    free(still->states);
    rasters_clear(&still->rasters);
    work_clear(&still->work);
}

static bool foretell(Still *still, int64_t bands, Monitor *monitor, Error *error) {
    if (!monitor->forecast || still->options->farm) return true;
    const ForecastRequest request = {still->plan, &still->rasters, &still->crew, .share = 0.015,
                                     .seconds = 0.8};
    if (!forecast_pixels(&request, monitor, monitor->forecast, error)) return false;
    monitor->forecast->seconds *= (double)bands / (double)still->pipeline.bands;
    return true;
}

static bool render_pixels(Still *still, Monitor *monitor, Report *report, Error *error) {
    const double start = clock_seconds();
    int64_t bands = 0;
    for (int64_t band = 0; band < still->pipeline.bands; band++) bands += still->states[band] == BAND_TO_MAKE;
    if (farm_leads(still->options->farm) && !rasters_begin(&still->rasters, error)) return false;
    if (!foretell(still, bands, monitor, error)) return false;
    monitor_begin(monitor, "pixels", bands * still->pipeline.parts);
    if (!farm_run(still->options->farm, &still->pipeline, monitor, error)) return false;
    *report = report_of(still->plan, still->tally);
    for (int64_t band = 0; band < still->pipeline.bands; band++)
        report->resumed_bands += still->states[band] == BAND_STORED;
    report->pixel_seconds = clock_seconds() - start;
    report->write_seconds = still->write_seconds;
    report->total_seconds = clock_seconds() - still->start;
    for (int k = 0; k < still->pipeline.threads; k++)
        report->color_seconds += still->crew.blocks[k].color_seconds;
    return true;
}

static bool commit(Still *still, const Report *report, Error *error) {
    OutputFile *files = still->rasters.files;
    return report_write_json(report, &files[OUTPUT_STATS], error) &&
           output_commit(files, OUTPUT_COUNT, error) &&
           (still->options->shards || !still->work.folder || work_remove(&still->work, error));
}

static int threads_for(const Plan *plan) {
    const Size grid = block_grid(plan);
    return (int64_t)grid.width * grid.height < plan->threads ? grid.width * grid.height : plan->threads;
}

bool still_estimate(Plan *plan, const char *const paths[OUTPUT_COUNT], Monitor *monitor, Forecast *forecast,
                    Error *error) {
    Rasters rasters;
    Crew crew = {0};
    const ForecastRequest request = {plan, &rasters, &crew, .share = 0.1, .seconds = 1};
    const bool ok = rasters_init(&rasters, plan, paths, error) &&
                    crew_init(&crew, plan, threads_for(plan), error) &&
                    plan_prepare(plan, paths[OUTPUT_PICTURE], monitor, error) &&
                    forecast_pixels(&request, monitor, forecast, error);
    crew_clear(&crew);
    rasters_clear(&rasters);
    return ok;
}

bool still_render(Plan *plan, const char *const paths[OUTPUT_COUNT], const JobOptions *options,
                  Monitor *monitor, Report *report, Error *error) {
    const Size grid = block_grid(plan);
    const int threads = threads_for(plan);
    const Farm *farm = plan->farm = options->farm;
    Still still = {.plan = plan,
                   .options = options,
                   .pipeline = {grid.height, grid.width,
                                farm_slots(farm, pipeline_slots(grid.width, threads)), threads, &still,
                                make_block, emit_band, is_wanted, is_stored, .bytes_of = band_bytes},
                   .start = clock_seconds()};
    bool ok = rasters_init(&still.rasters, plan, paths, error);
    if (still.rasters.is_exr) look_keep_records(&plan->look);
    ok = ok && allocate(&still, error) &&
         farm_agree(farm, !farm_leads(farm) || open_files(&still, paths, error), error) &&
         plan_prepare(plan, paths[OUTPUT_PICTURE], monitor, error) &&
         render_pixels(&still, monitor, report, error) &&
         (!farm_leads(farm) || commit(&still, report, error));
    still_clear(&still);
    return ok;
}
