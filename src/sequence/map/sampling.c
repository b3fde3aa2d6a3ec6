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

/* Where the samples of a block lie. */
typedef struct {
    const Sampling *sampling;
    Worker *worker;
    Query query;
    Complex directions[BLOCK_SIDE]; /* by column */
    double sizes[BLOCK_SIDE];       /* by row */
    Matrix stretches[BLOCK_SIDE];   /* what each row has beyond the stretch of the block's middle */
} Lattice;

static void lattice_init(Lattice *lattice, const Sampling *sampling, int thread, int block) {
    const Map *map = sampling->sampler->map;
    const PieceLayout layout = sampling->layout;
    const int side = layout.side * map->each, left = block % layout.across * side;
    const double turn = 360.0 * (1 << layout.level) / (map->each * map->columns);
    *lattice = (Lattice){sampling, &sampling->sampler->workers[thread], .query = sampling->query};
    lattice->query.stretch = map_stretch(
        map, sampling->first_row +
                 (sample_row(map, layout, block, 0) + sample_row(map, layout, block, side - 1)) / 2);
    for (int k = 0; k < side; k++) {
        const double row = sampling->first_row + sample_row(map, layout, block, k);
        lattice->directions[k] =
            complex_scale(complex_turn((left + k + 0.5) * turn), map->columns / (2 * M_PI));
        lattice->sizes[k] = exp2(map_log_texel(map, row) - sampling->log_unit);
        lattice->stretches[k] = stretch_beyond(map_stretch(map, row), lattice->query.stretch);
    }
    lattice->query.range = range_of_block(sampling, lattice->sizes[0], lattice->sizes[side - 1]);
}

/* Distances and normals come in the block's proportions, and would jump from one block to the next. */
static void restretch_slope(Matrix stretch, const Samples *samples, int k) {
    const Complex normal = {samples->normal_re[k], samples->normal_im[k]},
                  turned = matrix_apply(matrix_transpose(stretch), normal);
    if (!(complex_norm(turned) > 0)) return;
    const double shrink = sqrt(complex_norm(normal) / complex_norm(turned));
    samples->distance[k] *= shrink;
    samples->normal_re[k] = turned.re * shrink, samples->normal_im[k] = turned.im * shrink;
}

static bool sample_spots(const Lattice *lattice, const Spot *spots, int count, Error *error) {
    const MapSampler *sampler = lattice->sampling->sampler;
    const bool is_warped = map_is_warped(sampler->map);
    Complex *offsets = lattice->worker->offsets;
    for (int k = 0; k < count; k++)
        offsets[k] = complex_scale(lattice->directions[spots[k].column], lattice->sizes[spots[k].row]);
    for (int k = 0; is_warped && k < count; k++)
        offsets[k] = matrix_apply(lattice->stretches[spots[k].row], offsets[k]);
    Query query = lattice->query;
    query.count = count;
    if (!sampler_run(sampler->setup->sampler, lattice->worker, query, error)) return false;
    for (int k = 0; is_warped && k < count; k++)
        restretch_slope(lattice->stretches[spots[k].row], &lattice->worker->samples, k);
    return true;
}

/* Those of every so many facets. It counts how many of them are in the open. */
static bool sample_corners(const Lattice *lattice, int stride, int *open, Error *error) {
    const int count = lattice->query.count / FACET_SAMPLES / stride;
    Spot spots[MOST_FACETS] = {0};
    for (int k = 0; k < count; k++) spots[k] = lattice->sampling->sampler->spots[k * stride * FACET_SAMPLES];
    if (!sample_spots(lattice, spots, count, error)) return false;
    for (int k = *open = 0; k < count; k++)
        *open += is_in_the_open(lattice->worker->samples.distance[k], lattice->sizes[spots[k].row]);
    return true;
}

/* Corners are sampled twice, so a few of them first show whether enough facets may be flat to repay that. */
static bool sample_lattice(const Lattice *lattice, int thread, int block, Error *error) {
    enum { PROBE_STRIDE = 16, LEAST_OPEN_ONE_IN = 6 };
    const BlockTaker taker = lattice->sampling->taker;
    const Spot *all = lattice->sampling->sampler->spots;
    const Samples *samples = &lattice->worker->samples;
    int open = 0;
    if (taker.choose && !sample_corners(lattice, PROBE_STRIDE, &open, error)) return false;
    if (!taker.choose || open * LEAST_OPEN_ONE_IN * PROBE_STRIDE * FACET_SAMPLES < lattice->query.count)
        return sample_spots(lattice, all, lattice->query.count, error) &&
               taker.take(taker.context, thread, block, samples, NULL, error);
    FacetList rough;
    if (!sample_corners(lattice, 1, &open, error) ||
        !taker.choose(taker.context, thread, block, samples, &rough, error))
        return false;
    Spot spots[BLOCK_SAMPLES] = {0};
    for (int k = 0; k < rough.count; k++)
        memcpy(spots + k * FACET_SAMPLES, all + rough.items[k] * FACET_SAMPLES,
               FACET_SAMPLES * sizeof *spots);
    return sample_spots(lattice, spots, rough.count * FACET_SAMPLES, error) &&
           taker.take(taker.context, thread, block, samples, &rough, error);
}

static bool sample_survey(const Sampling *sampling, int thread, int block, Error *error) {
    const MapSampler *sampler = sampling->sampler;
    const View *view = &sampler->setup->view;
    Worker *worker = &sampler->workers[thread];
    Query query = sampling->query;
    query.stretch = map_stretch(sampler->map, sampling->first_row - sampler->map->rows_per_octave);
    for (int k = 0; k < query.count; k++) {
        const Complex place = probe_place(block * query.count + k);
        worker->offsets[k] = view_offset(view, place.re * view->size.width, place.im * view->size.height);
    }
    return sampler_run(sampler->setup->sampler, worker, query, error) &&
           sampling->taker.take(sampling->taker.context, thread, block, &worker->samples, NULL, error);
}

static bool sample_block(void *context, int thread, int64_t band, int part, Error *error) {
    enum { SCATTERING_PRIME = 7919 };
    (void)band;
    const Sampling *sampling = context;
    const int block = sampling->taker.only
                          ? part * SCATTERING_PRIME % (sampling->layout.across * sampling->layout.down)
                          : part;
    if (sampling->name.tier == SURVEY) return sample_survey(sampling, thread, block, error);
    Lattice lattice;
    lattice_init(&lattice, sampling, thread, block);
    return sample_lattice(&lattice, thread, block, error);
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
