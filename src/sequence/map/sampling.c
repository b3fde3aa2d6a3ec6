#include "sequence/map/sampling.h"

#include "base/threads/pipeline.h"
#include "render/limit.h"

#include <stdlib.h>

bool map_sampler_init(MapSampler *sampler, const Map *map, RenderSetup *setup, Error *error) {
    *sampler = (MapSampler){
        map, setup, setup_wants(setup),
        .workers = workers_new(setup->threads, BLOCK_SAMPLES, setup->look.canvas.traps.count, error),
        .spots = malloc(BLOCK_SAMPLES * sizeof(Spot))};
    if (!sampler->workers || !sampler->spots) return fail_memory(error, "the map");
    list_block_spots(sampler->spots, map->each);
    return true;
}

void map_sampler_clear(MapSampler *sampler) {
    if (sampler->setup) workers_free(sampler->workers, sampler->setup->threads);
    free(sampler->spots);
}

/* Each strip has a limit of its own, because one that suits the deepest would be ruinous at the shallowest.
 * Those within the deepest frame have that frame's. */
bool find_piece_limit(MapSampler *sampler, PieceName name, Monitor *monitor, int64_t *limit, Error *error) {
    RenderSetup *setup = sampler->setup;
    const Map *map = sampler->map;
    if (!setup->sampler) {
        Monitor within = monitor_within(monitor);
        setup->cluster = NULL; /* the other processes are busy, and do not expect it */
        const bool ok = setup_prepare(setup, false, &within, error);
        setup->monitor = NULL;
        if (!ok) return false;
    }
    if ((*limit = setup->settings.iterations)) return true;
    const bool is_survey = name.tier == SURVEY;
    const int64_t strip =
        is_survey ? name.strip
                  : (int64_t)smaller((double)name.strip, ceil(map->deepest_row / map->strip_rows));
    const double row = (double)strip * map->strip_rows - (is_survey ? map->rows_per_octave : 0),
                 samples = (double)map->columns * map->strip_rows;
    const ProbeArea area = {floatexp_from_log2(log_pixel_at(map->size, map_log_zoom_at(map, row))),
                            map_stretch(map, row), !is_survey && row < map->deepest_row, setup->threads,
                            monitor};
    if (is_survey) return find_limit(setup->sampler, area, samples / 2, limit, error);
    const size_t slot = (size_t)strip % COUNT_OF(sampler->limits);
    if (sampler->limits[slot].strip != strip &&
        !find_limit(setup->sampler, area, area.is_ring ? samples / 2 : samples * 4,
                    &sampler->limits[slot].limit, error))
        return false;
    sampler->limits[slot].strip = strip;
    *limit = sampler->limits[slot].limit;
    return true;
}

typedef struct {
    const MapSampler *sampler;
    PieceName name;
    PieceLayout layout;
    BlockTaker taker;
    double first_row, log_unit;
    Query query; /* but for what differs from block to block */
} Sampling;

/* In a smaller frame, the smallest cells that are painted are smaller too. */
static PixelRange range_of_block(const Sampling *sampling, double outermost, double innermost) {
    const Map *map = sampling->sampler->map;
    const int tier = sampling->name.tier, finest = map->first_levels[tier];
    return (PixelRange){innermost * (sampling->sampler->for_any_size ? pixel_of_level(-1, true)
                                                                     : pixel_of_level(finest, !finest)),
                        outermost * pixel_of_level(map->first_levels[tier + 1] - 1, false),
                        outermost * exp2(sampling->layout.level) * ONE_PIXEL.blur};
}

/* `stretches` gets what each row has beyond the stretch of the block's middle. */
static void place_samples(const Sampling *sampling, int block, Matrix *stretches, Complex *offsets,
                          Query *query) {
    const Map *map = sampling->sampler->map;
    const PieceLayout layout = sampling->layout;
    const int side = layout.side * map->each, left = block % layout.across * side;
    const double turn = 360.0 * (1 << layout.level) / (map->each * map->columns);
    Complex directions[BLOCK_SIDE] = {0};
    double sizes[BLOCK_SIDE] = {0};
    query->stretch = map_stretch(
        map, sampling->first_row +
                 (sample_row(map, layout, block, 0) + sample_row(map, layout, block, side - 1)) / 2);
    for (int k = 0; k < side; k++) {
        const double row = sampling->first_row + sample_row(map, layout, block, k);
        directions[k] = complex_scale(complex_turn((left + k + 0.5) * turn), map->columns / (2 * M_PI));
        sizes[k] = exp2(map_log_texel(map, row) - sampling->log_unit);
        stretches[k] = stretch_beyond(map_stretch(map, row), query->stretch);
    }
    query->range = range_of_block(sampling, sizes[0], sizes[side - 1]);
    const Spot *spots = sampling->sampler->spots;
    for (int k = 0; k < query->count; k++)
        offsets[k] = complex_scale(directions[spots[k].column], sizes[spots[k].row]);
    for (int k = 0; map_is_warped(map) && k < query->count; k++)
        offsets[k] = matrix_apply(stretches[spots[k].row], offsets[k]);
}

/* Distances and normals come in the block's proportions, and would jump from one block to the next. */
static void restretch_slopes(const Spot *spots, const Matrix *stretches, const Samples *samples, int count) {
    for (int k = 0; k < count; k++) {
        const Complex normal = {samples->normal_re[k], samples->normal_im[k]},
                      turned = matrix_apply(matrix_transpose(stretches[spots[k].row]), normal);
        if (!(complex_norm(turned) > 0)) continue;
        const double shrink = sqrt(complex_norm(normal) / complex_norm(turned));
        samples->distance[k] *= shrink;
        samples->normal_re[k] = turned.re * shrink, samples->normal_im[k] = turned.im * shrink;
    }
}

static void place_survey(const Sampling *sampling, int block, Complex *offsets, Query *query) {
    const Map *map = sampling->sampler->map;
    const View *view = &sampling->sampler->setup->view;
    query->stretch = map_stretch(map, sampling->first_row - map->rows_per_octave);
    for (int k = 0; k < query->count; k++) {
        const Complex place = probe_place(block * query->count + k);
        offsets[k] = view_offset(view, place.re * view->size.width, place.im * view->size.height);
    }
}

static bool sample_block(void *context, int thread, int64_t band, int part, Error *error) {
    enum { SCATTERING_PRIME = 7919 };
    (void)band;
    const Sampling *sampling = context;
    const MapSampler *sampler = sampling->sampler;
    const int block = sampling->taker.only
                          ? part * SCATTERING_PRIME % (sampling->layout.across * sampling->layout.down)
                          : part;
    const bool is_survey = sampling->name.tier == SURVEY;
    Worker *worker = &sampler->workers[thread];
    Query query = sampling->query;
    Matrix stretches[BLOCK_SIDE];
    if (is_survey)
        place_survey(sampling, block, worker->offsets, &query);
    else
        place_samples(sampling, block, stretches, worker->offsets, &query);
    if (!sampler_run(sampler->setup->sampler, worker, query, error)) return false;
    if (!is_survey && map_is_warped(sampler->map))
        restretch_slopes(sampler->spots, stretches, &worker->samples, query.count);
    return sampling->taker.take(sampling->taker.context, thread, block, &worker->samples, error);
}

bool sample_piece(MapSampler *sampler, PieceName name, BlockTaker taker, Monitor *monitor, Tally *tally,
                  Error *error) {
    const PieceLayout layout = piece_layout(sampler->map, name.tier);
    const double log_unit = piece_log_unit(sampler->map, name);
    Sampling sampling = {sampler,
                         name,
                         layout,
                         taker,
                         (double)name.strip * sampler->map->strip_rows,
                         log_unit,
                         {layout.block_samples, sampler->wants, floatexp_from_log2(log_unit),
                          .range = ONE_PIXEL, .monitor = monitor}};
    const Pipeline pipeline = {.bands = 1,
                               .parts = taker.only ? taker.only : layout.across * layout.down,
                               .slots = 1,
                               .threads = sampler->setup->threads,
                               .context = &sampling,
                               .make = sample_block};
    Monitor within = monitor_within(monitor);
    const bool ok = find_piece_limit(sampler, name, monitor, &sampling.query.limit, error) &&
                    pipeline_run(&pipeline, &within, error);
    *tally = workers_take_tally(sampler->workers, sampler->setup->threads);
    return ok;
}
