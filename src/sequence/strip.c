#include "sequence/strip.h"

#include "base/hash.h"
#include "base/threads/pipeline.h"
#include "render/limit.h"

#include <stdlib.h>

enum {
    BLOCK_SIDE = 128, /* in samples, at most */
    BLOCK_SAMPLES = BLOCK_SIDE * BLOCK_SIDE,
    /* A coarse texel is painted from this many of its samples, for each sample of a fine one. */
    SAMPLES_PAINTED = 4,
};

static bool scratch_init(StripScratch *scratch, int trap_count, Error *error) {
    *scratch = (StripScratch){.directions = malloc(BLOCK_SIDE * sizeof(Complex)),
                              .stretches = malloc(BLOCK_SIDE * sizeof(Matrix)),
                              .pixel_sizes = malloc(sizeof(double) * 4 * BLOCK_SAMPLES),
                              .colors = malloc(BLOCK_SAMPLES * sizeof(Color))};
    if (!scratch->directions || !scratch->stretches || !scratch->pixel_sizes || !scratch->colors)
        return fail_memory(error, "a strip");
    scratch->shares = scratch->pixel_sizes + BLOCK_SAMPLES;
    scratch->chosen_sizes = scratch->shares + BLOCK_SAMPLES;
    scratch->chosen_shares = scratch->chosen_sizes + BLOCK_SAMPLES;
    return samples_init(&scratch->chosen, BLOCK_SAMPLES, trap_count, error);
}

static int block_side(const RenderSetup *setup, int rows) {
    int side = BLOCK_SIDE;
    while (side * setup->settings.samples > BLOCK_SIDE || side > rows) side /= 2;
    return side;
}

/* Texels are taken in squares within squares, so that any coarser texel is a run of them. */
static inline int even_bits(unsigned place) {
    place = (place & 0x1111) | (place >> 1 & 0x2222);
    place = (place & 0x0303) | (place >> 2 & 0x0c0c);
    return (int)((place & 0xf) | (place >> 4 & 0xf0));
}

static void list_spots(struct BlockSpot *spots, int side, int each) {
    for (unsigned texel = 0; texel < (unsigned)(side * side); texel++)
        for (int k = 0; k < each * each; k++)
            *spots++ = (struct BlockSpot){(uint8_t)(even_bits(texel) * each + k % each),
                                          (uint8_t)(even_bits(texel >> 1) * each + k / each)};
}

bool strip_maker_init(StripMaker *maker, const Map *map, RenderSetup *setup, Error *error) {
    const int trap_count = setup->look.canvas.traps.count, side = block_side(setup, map->strip_rows);
    const size_t most_blocks = (size_t)(map->columns / side) * (size_t)(map->strip_rows / side);
    *maker = (StripMaker){.map = map,
                          .setup = setup,
                          .threads = setup->threads,
                          .workers = workers_new(setup->threads, BLOCK_SAMPLES, trap_count, error),
                          .scratch = calloc((size_t)setup->threads, sizeof(StripScratch)),
                          .block_means = malloc(most_blocks * MOST_LEVELS * sizeof(Color)),
                          .spots = malloc(sizeof(struct BlockSpot) * 2 * BLOCK_SAMPLES)};
    if (!maker->workers || !maker->scratch || !maker->block_means || !maker->spots)
        return fail_memory(error, "a strip");
    list_spots(maker->spots, side, setup->settings.samples);
    list_spots(maker->spots + BLOCK_SAMPLES, side, 1);
    for (int k = 0; k < maker->threads; k++)
        if (!scratch_init(&maker->scratch[k], trap_count, error)) return false;
    return true;
}

void strip_maker_clear(StripMaker *maker) {
    for (int k = 0; maker->scratch && k < maker->threads; k++) {
        free(maker->scratch[k].directions);
        free(maker->scratch[k].stretches);
        free(maker->scratch[k].pixel_sizes);
        free(maker->scratch[k].colors);
        samples_clear(&maker->scratch[k].chosen);
    }
    free(maker->scratch);
    free(maker->block_means);
    free(maker->spots);
    workers_free(maker->workers, maker->threads);
}

static double first_row(const StripMaker *maker) { return (double)maker->strip * maker->map->strip_rows; }

/* That of the block's middle. */
static Stretch block_stretch(const StripMaker *maker, int block) {
    const int row = block / maker->across;
    return map_stretch(maker->map, first_row(maker) + (row + 0.5) * (maker->side << maker->level));
}

static int place_samples(const StripMaker *maker, int block, const StripScratch *scratch, Complex *offsets) {
    const Map *map = maker->map;
    const int each = maker->setup->settings.samples, side = maker->side * each;
    const int left = block % maker->across * side, top = block / maker->across * side;
    const double step = (double)(1 << maker->level) / each, log_unit = floatexp_log2(maker->pixel);
    double sizes[BLOCK_SIDE] = {0}, shares[BLOCK_SIDE] = {0};
    const Stretch common = block_stretch(maker, block);
    for (int k = 0; k < side; k++) {
        const double row = (top + k + 0.5) * step;
        scratch->directions[k] = complex_scale(complex_turn(360 * (left + k + 0.5) * step / map->columns),
                                               map->columns / (2 * M_PI));
        sizes[k] = exp2(map_log_texel(map, first_row(maker) + row) - log_unit);
        shares[k] = row / map->strip_rows;
        scratch->stretches[k] = stretch_beyond(map_stretch(map, first_row(maker) + row), common);
    }
    const struct BlockSpot *spots = maker->spots;
    const Complex *directions = scratch->directions;
    double *pixel_sizes = scratch->pixel_sizes, *sample_shares = scratch->shares;
    for (int k = 0; k < side * side; k++) {
        const double size = sizes[spots[k].row], share = shares[spots[k].row];
        offsets[k] = complex_scale(directions[spots[k].column], size);
        pixel_sizes[k] = size, sample_shares[k] = share;
    }
    for (int k = 0; map_is_warped(map) && k < side * side; k++)
        offsets[k] = matrix_apply(scratch->stretches[spots[k].row], offsets[k]);
    return side * side;
}

/* Distances and normals come in the block's proportions, and would jump from one block to the next. */
static void restretch_slopes(const StripMaker *maker, const StripScratch *scratch, const Samples *samples,
                             int count) {
    for (int k = 0; k < count; k++) {
        const Complex normal = {samples->normal_re[k], samples->normal_im[k]},
                      turned =
                          matrix_apply(matrix_transpose(scratch->stretches[maker->spots[k].row]), normal);
        if (!(complex_norm(turned) > 0)) continue;
        const double shrink = sqrt(complex_norm(normal) / complex_norm(turned));
        samples->distance[k] *= shrink;
        samples->normal_re[k] = turned.re * shrink, samples->normal_im[k] = turned.im * shrink;
    }
}

static inline Texel texel_of(Color light) {
    typedef uint16_t Channels __attribute__((vector_size(8)));
    const Channels channels =
        __builtin_convertvector(__builtin_convertvector(light * UINT16_MAX + 0.5F, ColorMask), Channels);
    Texel texel;
    memcpy(&texel, &channels, sizeof texel);
    return texel;
}

Texel black_texel(const Look *look) {
    Color black = color_gray(0);
    colors_average_quickly(&black, 1, 1, (float)look_lift(look));
    return texel_of(black);
}

static Texel *row_of(const StripMaker *maker, int level, int row) {
    return maker->texels + maker->map->level_starts[level] + (size_t)row * map_row_texels(maker->map, level);
}

/* Takes one sample at random from each run of `stride`. */
static void choose_samples(const Worker *worker, const StripScratch *scratch, int count, int stride) {
    uint16_t places[BLOCK_SAMPLES];
    for (int k = 0; k < count; k++) {
        places[k] =
            (uint16_t)((uint32_t)(k * stride) + (((uint32_t)k * 2654435769U >> 16) * (uint32_t)stride >> 16));
        scratch->chosen_sizes[k] = scratch->pixel_sizes[places[k]];
        scratch->chosen_shares[k] = scratch->shares[places[k]];
    }
    samples_gather(scratch->chosen, worker->samples, places, count);
}

/* Level 0 also serves the corners, where its texels are larger than usual against the pixels. */
static double pixels_per_texel(int level) { return level ? PIXELS_PER_TEXEL : 0.85; }

/* The pixel for which a level is painted, in texels of level 0. */
static double pixel_of_level(int level) { return exp2(level) / pixels_per_texel(level); }

static void paint_level(const StripMaker *maker, int thread, int block, int sampled, int level) {
    const Look *look = &maker->setup->look;
    const StripScratch *scratch = &maker->scratch[thread];
    const int each = maker->setup->settings.samples, whole_side = maker->side >> (level - maker->level),
              side = whole_side ? whole_side : 1;
    const int held = sampled / (side * side),
              painted = held < SAMPLES_PAINTED * each * each ? held : SAMPLES_PAINTED * each * each;
    const bool uses_all = painted == held;
    if (!uses_all) choose_samples(&maker->workers[thread], scratch, side * side * painted, held / painted);

    const double log_scale = level - log2(pixels_per_texel(level));
    Canvas canvas = look->canvas;
    canvas.log_pixel = floatexp_log2(maker->pixel) + log_scale;
    canvas.distance_scale = exp2(-log_scale);
    canvas.pixel_sizes = uses_all ? scratch->pixel_sizes : scratch->chosen_sizes;
    canvas.shares = uses_all ? scratch->shares : scratch->chosen_shares;
    canvas_set_sampling(&canvas, painted, pixels_per_texel(level));
    canvas.edge_width *= 0.7; /* resampling smooths it further */
    Samples samples = uses_all ? maker->workers[thread].samples : scratch->chosen;
    samples.hits = maker->workers[thread].samples.hits;
    samples_reduce_hits(&samples, side * side * painted, canvas.traps, canvas.pixel_sizes,
                        pixel_of_level(level));
    look_paint(look, &canvas, &samples, side * side * painted, scratch->colors);
    colors_average_quickly(scratch->colors, side * side, painted, (float)look_lift(look));

    if (!whole_side) {
        maker->block_means[level * maker->across * maker->down + block] = scratch->colors[0];
        return;
    }
    Texel *corner = row_of(maker, level, block / maker->across * side) + block % maker->across * side;
    const size_t row_texels = map_row_texels(maker->map, level);
    const struct BlockSpot *spots = maker->spots + BLOCK_SAMPLES;
    const Color *colors = scratch->colors;
    for (int k = 0; k < side * side; k++)
        corner[spots[k].row * row_texels + spots[k].column] = texel_of(colors[k]);
}

static bool make_block(void *context, int thread, int64_t band, int part, Error *error) {
    (void)band;
    const StripMaker *maker = context;
    const int block = (int)((int64_t)part * maker->block_stride % (maker->across * maker->down));
    Worker *worker = &maker->workers[thread];
    const int count = place_samples(maker, block, &maker->scratch[thread], worker->offsets);
    const int finest = map_finest_level(maker->map, maker->strip);
    /* The first sample is the outermost, and the last the innermost. */
    const double *sizes = maker->scratch[thread].pixel_sizes;
    const PixelRange range = {sizes[count - 1] * pixel_of_level(finest),
                              sizes[0] * pixel_of_level(maker->map->levels - 1),
                              sizes[0] * exp2(finest) * ONE_PIXEL.blur};
    const Query query = {count,         setup_wants(maker->setup),
                         maker->pixel,  block_stretch(maker, block),
                         maker->limit,  range,
                         maker->monitor};
    if (!sampler_run(maker->setup->sampler, worker, query, error)) return false;
    if (map_is_warped(maker->map)) restretch_slopes(maker, &maker->scratch[thread], &worker->samples, count);
    for (int level = finest; level < maker->map->levels; level++)
        paint_level(maker, thread, block, count, level);
    return true;
}

static Texel mean_of_blocks(const StripMaker *maker, int level, int x, int y, int blocks_a_side) {
    const Color *means = maker->block_means + level * maker->across * maker->down;
    Color sum = color_gray(0);
    for (int row = y * blocks_a_side; row < (y + 1) * blocks_a_side; row++)
        for (int column = x * blocks_a_side; column < (x + 1) * blocks_a_side; column++)
            sum += means[row * maker->across + column];
    return texel_of(sum / (float)(blocks_a_side * blocks_a_side));
}

static void finish_levels(const StripMaker *maker) {
    const Map *map = maker->map;
    for (int level = map_finest_level(map, maker->strip); level < map->levels; level++) {
        const int blocks_a_side = (1 << (level - maker->level)) / maker->side,
                  columns = map->columns >> level;
        for (int y = 0; y < map->strip_rows >> level; y++) {
            Texel *row = row_of(maker, level, y);
            for (int x = 0; blocks_a_side > 1 && x < columns; x++)
                row[x] = mean_of_blocks(maker, level, x, y, blocks_a_side);
            row[columns] = row[0];
        }
    }
}

static int strip_sampled_level(const Map *map, int64_t strip) {
    const int finest = map_finest_level(map, strip);
    return finest > 2 ? finest - 2 : 0;
}

/* The pixel of a frame that has this row at its corner. */
static FloatExp pixel_for_row(const StripMaker *maker, double row) {
    const Map *map = maker->map;
    const double log_pixel = larger(
        map_log_texel(map, row) - log2(map->corner_radius * 2 * M_PI / map->columns), map->log_inner_pixel);
    return floatexp_real(exp2(log_pixel - floor(log_pixel)), (int64_t)floor(log_pixel));
}

/* Each strip has a limit of its own, because one that suits the deepest would be ruinous at the shallowest.
 * Fits are made at its two edges, so they run on from strip to strip, for frames that show those half way
 * out. */
static bool probe_strip(StripMaker *maker, Error *error) {
    RenderSetup *setup = maker->setup;
    const Map *map = maker->map;
    const ProbeArea ring = {pixel_for_row(maker, first_row(maker)), map_stretch(map, first_row(maker)),
                            first_row(maker) < map_row_at(map, map->log_inner_pixel, map->corner_radius),
                            setup->threads, maker->monitor};
    const double samples = (double)map->columns * map->strip_rows;

    maker->limit = setup->settings.iterations ? setup->settings.iterations
                   : ring.is_ring             ? 0
                                              : maker->innermost_limit;
    if (!maker->limit &&
        !find_limit(setup->sampler, ring, ring.is_ring ? samples / 2 : samples * 4, &maker->limit, error))
        return false;
    if (!ring.is_ring) maker->innermost_limit = maker->limit;
    for (int edge = 0; edge < 2 && look_needs_fit(&setup->look); edge++) {
        const double row = first_row(maker) + edge * map->strip_rows - map->rows_per_octave;
        const ProbeArea frame = {pixel_for_row(maker, row), map_stretch(map, row), false, setup->threads,
                                 maker->monitor};
        int64_t limit = setup->settings.iterations;
        if (!limit && !find_limit(setup->sampler, frame, samples / 2, &limit, error)) return false;
        if (!setup_fit_look_to(setup, frame, limit, edge, error)) return false;
    }
    return true;
}

static void move_to_strip(StripMaker *maker, int64_t strip, Texel *texels, Monitor *monitor) {
    const Map *map = maker->map;
    maker->strip = strip;
    maker->texels = texels;
    maker->monitor = monitor;
    maker->level = strip_sampled_level(map, strip);
    maker->side = block_side(maker->setup, map->strip_rows >> maker->level);
    maker->across = (map->columns >> maker->level) / maker->side;
    maker->down = (map->strip_rows >> maker->level) / maker->side;
    maker->pixel = pixel_for_row(maker, first_row(maker) + map->strip_rows);
}

static bool make_blocks(StripMaker *maker, int count, int stride, Error *error) {
    maker->block_stride = stride;
    const Pipeline pipeline = {.bands = 1,
                               .parts = count,
                               .slots = 1,
                               .threads = maker->threads,
                               .context = maker,
                               .make = make_block};
    Monitor within = monitor_within(maker->monitor);
    return pipeline_run(&pipeline, &within, error);
}

bool make_strip(StripMaker *maker, int64_t strip, Texel *texels, Monitor *monitor, Error *error) {
    move_to_strip(maker, strip, texels, monitor);
    if (!probe_strip(maker, error) || !make_blocks(maker, maker->across * maker->down, 1, error))
        return false;
    finish_levels(maker);
    return true;
}

/* Adds the strip's time to `seconds`; if it is stopped, the least that it can be. */
static bool try_strip(StripMaker *maker, int64_t strip, Texel *texels, Monitor *monitor, double *seconds,
                      Error *error) {
    enum { SCATTERING_PRIME = 7919 };
    move_to_strip(maker, strip, texels, monitor);
    const int blocks = maker->across * maker->down, tried = (int)smaller(2 * maker->threads, blocks);
    const double start = clock_seconds();
    const bool is_probed = probe_strip(maker, error);
    const double probed = clock_seconds();
    const bool ok = is_probed && make_blocks(maker, tried, SCATTERING_PRIME, error);
    *seconds += probed - start + (clock_seconds() - probed) * blocks / tried;
    return ok;
}

bool forecast_strips(StripMaker *maker, Monitor *monitor, Forecast *forecast, Error *error) {
    static const double SECONDS = 0.9, GOLDEN_STEP = 0.6180339887498949;
    enum { FEWEST_TRIALS = 3, MOST_TRIALS = 24, STRIPS_A_TRIAL = 8 };
    const Map *map = maker->map;
    Texel *texels = malloc(map->level_starts[map->levels] * sizeof *texels);
    if (!texels) return fail_memory(error, "the estimate");
    TimedMonitor timed;
    timed_monitor_init(&timed, monitor, SECONDS);

    const double trials = smaller(larger((double)map->strips / STRIPS_A_TRIAL, FEWEST_TRIALS), MOST_TRIALS);
    double seconds = 0;
    int tried = 0;
    bool ok = true;
    for (; ok && tried < trials; tried++)
        ok = try_strip(maker, (int64_t)(fmod(0.5 + GOLDEN_STEP * tried, 1) * (double)map->strips), texels,
                       &timed.monitor, &seconds, error);
    maker->monitor = NULL;
    free(texels);
    *forecast = (Forecast){.seconds = seconds / tried * (double)map->strips,
                           .is_least = !ok && tried <= FEWEST_TRIALS};
    return monitor_check(monitor, error) && (ok || clock_seconds() >= timed.end);
}
