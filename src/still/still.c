#include "still/still.h"

#include "format/location/scene_file.h"
#include "job/ownership.h"
#include "still/forecast.h"

#include <stdlib.h>

#include <zlib.h>

typedef enum { BAND_TO_MAKE, BAND_STORED, BAND_OF_ANOTHER_SHARE } BandState;

typedef struct {
    RenderSetup *setup;
    const JobOptions *options;
    StillOutputs outputs;
    Ownership ownerships[RASTER_COUNT];
    Work work;
    bool may_keep;   /* the disk has room for the bands */
    uint8_t *states; /* a BandState for each band */
    Pipeline pipeline;
    uint8_t *slots; /* each is a band of the rasters, and then a Tally for each of its blocks */
    size_t slot_bytes;
    ThreadRenderers renderers;
    Tally tally;
    double start, write_seconds;
} Still;

static uint8_t *slot_of(const Still *still, int64_t band) {
    return still->slots + (size_t)(band % still->pipeline.slots) * still->slot_bytes;
}

static Tally *tallies_of(const Still *still, int64_t band) {
    return (Tally *)(slot_of(still, band) + still->outputs.starts[RASTER_COUNT]);
}

static bool make_block(void *context, int thread, int64_t band, int part, Error *error) {
    const Still *still = context;
    BlockRenderer *block = &still->renderers.blocks[thread];
    block_move(block, block_rect(still->setup, part, (int)band));
    const bool ok = still_outputs_fill(&still->outputs, block, slot_of(still, band), error);
    tallies_of(still, band)[part] = workers_take_tally(block->worker, 1);
    return ok;
}

static Path band_path(const Still *still, int64_t band) {
    return work_path(&still->work, "band", band, ".raw");
}

static bool emit_band(void *context, int64_t band, Error *error) {
    Still *still = context;
    const double now = clock_seconds();
    const bool is_share = still->options->shards > 0, is_stored = still->states[band] == BAND_STORED;
    const bool keeps = still->may_keep &&
                       (is_share || still->work.exists || now - still->start >= still->options->keep_after);
    uint8_t *slot = slot_of(still, band);
    const Bytes bytes = {slot, still->slot_bytes};
    if (is_stored
            ? !work_load(&still->work, "band", band, band_path(still, band).text, bytes, error)
            : keeps && !work_store(&still->work, "band", band, band_path(still, band).text, bytes, error))
        return false;
    for (int part = 0; part < still->pipeline.parts; part++)
        tally_add(&still->tally, &tallies_of(still, band)[part]);
    const bool ok =
        is_share ||
        still_outputs_write(&still->outputs, slot,
                            block_shown(still->setup, block_rect(still->setup, 0, (int)band)).height, error);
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
static bool open_work(Still *still, const char *path, Error *error) {
    const JobOptions *options = still->options;
    if (is_special_file(path))
        return !options->shards || reject(error, "shares cannot be written to '%s'", path);
    const Profile *profile = still->setup->profile;
    char kind[288], profile_note[64] = "", *description;
    if (profile)
        (void)snprintf(profile_note, sizeof profile_note, ", in the profile %08lx with intent %d",
                       crc32_z(0, profile->bytes.start, profile->bytes.count), profile->intent);
    const size_t *bytes = still->outputs.pixel_bytes;
    (void)snprintf(kind, sizeof kind,
                   "still, with %zu, %zu and %zu bytes a pixel of picture, data and map%s%s%s", bytes[0],
                   bytes[1], bytes[2], setup_job_note(still->setup), profile_note,
                   scene_ways_text(still->setup->scene, "render").text);
    if (!scene_describe_job(still->setup->scene, SECTION_METHOD, kind, &description, error)) return false;
    const bool ok = work_open(&still->work, path, description, options, error);
    free(description);
    for (int64_t band = 0; ok && band < still->pipeline.bands; band++) {
        if (options->shards && band % options->shards != options->shard - 1)
            still->states[band] = BAND_OF_ANOTHER_SHARE;
        else if (still->work.exists && work_has(&still->work, "band", band, band_path(still, band).text))
            still->states[band] = BAND_STORED;
    }
    return ok;
}

static int64_t count_bands(const Still *still, BandState state) {
    int64_t count = 0;
    for (int64_t band = 0; band < still->pipeline.bands; band++) count += still->states[band] == state;
    return count;
}

/* A job that is sure to run long must have room for its bands too. A shorter one can do without them. */
static bool check_room(Still *still, const char *const paths[OUTPUT_COUNT], const char *path, Error *error) {
    static const double MOST_PIXELS_A_SECOND = 2e8;
    const JobOptions *options = still->options;
    if (!still->work.folder) return true;
    const double bands = (double)count_bands(still, BAND_TO_MAKE) * (double)still->slot_bytes,
                 least_seconds = bands / (double)still->slot_bytes / (double)still->pipeline.bands *
                                 setup_pixels(still->setup) / MOST_PIXELS_A_SECOND / still->pipeline.threads;
    DiskNeed need = options->shards ? (DiskNeed){0, 0} : still_outputs_disk_need(&still->outputs, paths);
    const bool must_keep = options->shards || least_seconds > options->keep_after;
    still->may_keep = must_keep || bands + need.likely < disk_room(path);
    if (must_keep) need.least += bands, need.likely += bands;
    if (!check_disk_room(path, need,
                         must_keep && !options->shards
                             ? "lower --size, or keep no rows for a rerun with --keep-after 1e9"
                             : "lower --size, or make room",
                         options, error))
        return false;
    if (!still->may_keep && options->keep_after < INFINITY && need.likely < disk_room(path))
        listener_tell(options->warnings,
                      "the disk has no room to keep finished rows, so a rerun would start again");
    return true;
}

static bool open_files(Still *still, const char *const paths[OUTPUT_COUNT], Error *error) {
    const char *const only_stats[OUTPUT_COUNT] = {[OUTPUT_STATS] = paths[OUTPUT_STATS]};
    const char *path = paths[OUTPUT_PICTURE] ? paths[OUTPUT_PICTURE] : paths[OUTPUT_DATA];
    const JobOptions *options = still->options;
    for (int k = 0; k < RASTER_COUNT; k++)
        if (!ownership_take(&still->ownerships[k], paths[k], options, error)) return false;
    return open_work(still, path, error) && check_room(still, paths, path, error) &&
           still_outputs_open(&still->outputs, options->shards ? only_stats : paths, error) &&
           (!options->shards || work_create(&still->work, error));
}

static bool allocate(Still *still, Error *error) {
    still->slots = large_alloc((size_t)still->pipeline.slots * still->slot_bytes);
    if (!still->slots) return fail_memory(error, "a band of rows");
    return thread_renderers_init(&still->renderers, still->setup, still->pipeline.threads, error);
}

static void still_clear(Still *still) {
    thread_renderers_clear(&still->renderers);
    large_free(still->slots);
    free(still->states);
    still_outputs_clear(&still->outputs);
    work_clear(&still->work);
    for (int k = 0; k < RASTER_COUNT; k++) ownership_release(&still->ownerships[k]);
}

static bool foretell(Still *still, int64_t bands, Monitor *monitor, Error *error) {
    if (!monitor->forecast || still->options->cluster) return true;
    const ForecastRequest request = {still->setup, &still->outputs, &still->renderers, .share = 0.015,
                                     .seconds = 0.8};
    if (!forecast_pixels(&request, monitor, monitor->forecast, error)) return false;
    monitor->forecast->seconds *= (double)bands / (double)still->pipeline.bands;
    return true;
}

static bool render_pixels(Still *still, Monitor *monitor, Report *report, Error *error) {
    const double start = clock_seconds();
    const int64_t bands = count_bands(still, BAND_TO_MAKE);
    if (cluster_leads(still->options->cluster) && !still_outputs_begin(&still->outputs, error)) return false;
    if (!foretell(still, bands, monitor, error)) return false;
    monitor_begin(monitor, "pixels", bands * still->pipeline.parts);
    if (!cluster_run(still->options->cluster, &still->pipeline, monitor, error)) return false;
    *report = report_of(still->setup, still->tally);
    report->resumed_bands = count_bands(still, BAND_STORED);
    report->is_one_color = still->outputs.has_first_color && !still->outputs.is_varied;
    report->pixel_seconds = clock_seconds() - start;
    report->write_seconds = still->write_seconds;
    report->total_seconds = clock_seconds() - still->start;
    for (int k = 0; k < still->pipeline.threads; k++)
        report->color_seconds += still->renderers.blocks[k].color_seconds;
    return true;
}

static bool commit(Still *still, const Report *report, Error *error) {
    OutputFile *files = still->outputs.files;
    return report_write_json(report, &files[OUTPUT_STATS], error) &&
           output_commit(files, OUTPUT_COUNT, error) &&
           (still->options->shards || !still->work.folder || work_remove(&still->work, error));
}

/* A few threads can share a block's many samples. */
static int threads_for(const RenderSetup *setup) {
    const Size grid = block_grid(setup);
    const double shares = larger(
        setup->settings.samples * setup->settings.samples * (double)block_pixels(setup) / BEST_QUERY_SIZE, 1);
    return (int)smaller((double)grid.width * grid.height * shares, setup->threads);
}

bool still_estimate(RenderSetup *setup, const char *const paths[OUTPUT_COUNT], Monitor *monitor,
                    Forecast *forecast, DiskNeed *need, Error *error) {
    StillOutputs outputs;
    ThreadRenderers renderers = {0};
    const ForecastRequest request = {setup, &outputs, &renderers, .share = 0.1, .seconds = 1};
    const bool ok = still_outputs_init(&outputs, setup, paths, error) &&
                    thread_renderers_init(&renderers, setup, threads_for(setup), error) &&
                    setup_prepare(setup, paths[OUTPUT_PICTURE], monitor, error) &&
                    forecast_pixels(&request, monitor, forecast, error);
    *need = still_outputs_disk_need(&outputs, paths);
    thread_renderers_clear(&renderers);
    still_outputs_clear(&outputs);
    return ok;
}

bool still_render(RenderSetup *setup, const char *const paths[OUTPUT_COUNT], const JobOptions *options,
                  Monitor *monitor, Report *report, Error *error) {
    const Size grid = block_grid(setup);
    const int threads = threads_for(setup);
    const Cluster *cluster = setup->cluster = options->cluster;
    Still still = {.setup = setup,
                   .options = options,
                   .pipeline = {grid.height, grid.width,
                                cluster_slots(cluster, pipeline_slots(grid.width, threads)), threads, &still,
                                make_block, emit_band, is_wanted, is_stored, .bytes_of = band_bytes},
                   .start = clock_seconds()};
    bool ok = still_outputs_init(&still.outputs, setup, paths, error);
    if (still.outputs.is_exr) look_keep_records(&setup->look);
    still.slot_bytes = still.outputs.starts[RASTER_COUNT] + (size_t)grid.width * sizeof(Tally);
    still.states = calloc((size_t)grid.height, 1);
    ok = ok && (still.states || fail_memory(error, "the bands")) &&
         cluster_agree(cluster, !cluster_leads(cluster) || open_files(&still, paths, error), error) &&
         allocate(&still, error) && setup_prepare(setup, paths[OUTPUT_PICTURE], monitor, error) &&
         render_pixels(&still, monitor, report, error) &&
         (!cluster_leads(cluster) || commit(&still, report, error));
    still_clear(&still);
    return ok;
}
