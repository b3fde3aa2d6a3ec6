#include "sequence/map/painting.h"

#include "base/system/isa.h"
#include "sequence/map/sampling.h"

#include <stdlib.h>

enum {
    /* A coarse texel is painted from this many of its samples, for each sample of a fine one. */
    SAMPLES_PAINTED = 4,
    /* So many are painted at a time, and stay in the cache. The most that a texel can have must fit. */
    RUN_SAMPLES = SAMPLES_PAINTED * MAX_SAMPLES * MAX_SAMPLES,
};

/* One thread's memory. */
typedef struct PaintingDesk {
    Samples chosen;
    Hits hits;
    Color *colors;           /* a run for each look */
    Texel *texels;           /* a tile for each */
    Facets facets[MOST_KIN]; /* for each; or if the block is fresh, for each level */
    double travels[MOST_KIN][MOST_FACETS];
} Desk;

_Static_assert((int)MOST_FACETS <= RUN_SAMPLES && (int)FACET_LEVELS <= MOST_KIN,
               "a desk holds a block's corners");

bool map_painter_init(MapPainter *painter, const Map *map, int halvings, TexelKind kind,
                      const RenderSetup *setup, int kin, Error *error) {
    enum { LEAST_SIDE = 4 * FACET_SIDE };
    const Look *look = &setup->look;
    const int threads = setup->threads;
    /* Beside a crease, a distance estimate does not tell that colours are even. */
    const bool uses_facets = setup->settings.adaptive && map->each == 1 &&
                             piece_layout(map, 0).side >= LEAST_SIDE && look_is_gentle(look) &&
                             !formula_has_creases(&setup->view.formula);
    *painter = (MapPainter){map,
                            halvings,
                            kind,
                            uses_facets,
                            malloc(sizeof(Spot) * 2 * BLOCK_SAMPLES),
                            calloc((size_t)threads, sizeof(Desk)),
                            threads};
    if (!painter->spots || !painter->desks) return fail_memory(error, "painting the map");
    list_block_spots(painter->spots, map->each);
    list_block_spots(painter->spots + BLOCK_SAMPLES, 1);
    for (Desk *desk = painter->desks; desk < painter->desks + threads; desk++) {
        desk->colors = large_alloc((size_t)kin * RUN_SAMPLES * sizeof(Color));
        desk->texels = large_alloc((size_t)kin * BLOCK_SAMPLES * sizeof(Texel));
        if (!desk->colors || !desk->texels) return fail_memory(error, "painting the map");
        if (!samples_init(&desk->chosen, RUN_SAMPLES, look->canvas.traps.count, error)) return false;
    }
    return true;
}

void map_painter_clear(MapPainter *painter) {
    for (int k = 0; painter->desks && k < painter->threads; k++) {
        Desk *desk = &painter->desks[k];
        samples_clear(&desk->chosen), hits_clear(&desk->hits);
        large_free(desk->colors), large_free(desk->texels);
    }
    free(painter->desks), free(painter->spots);
}

Texel black_in_light(double lift) {
    Color black = color_gray(0);
    colors_average_quickly(&black, 1, 1, (float)lift);
    const uint16_t word = (uint16_t)(black[0] * UINT16_MAX + 0.5F);
    return (Texel){{word, word, word, word}};
}

Tile tile_of_block(const MapPainter *painter, PieceName piece, int block, int level) {
    const PieceLayout layout = piece_layout(painter->map, piece.tier);
    const int side = layout.side >> (level + painter->halvings - layout.level);
    return (Tile){level, side, block % layout.across * side,
                  (piece.strip * layout.down + block / layout.across) * side, NULL};
}

/* A block that is being painted at one level. */
typedef struct {
    const MapPainter *painter;
    Desk *desk;
    MapBlock block;
    KinLooks kin;
    PieceLayout layout;
    double pixel;
    Canvas canvas;
    double sizes[BLOCK_SIDE], shares[BLOCK_SIDE]; /* of each row of samples; see Canvas */
} Coating;

/* Samples that are painted together. */
typedef struct {
    int count, each;                 /* the second for each texel */
    uint16_t places[RUN_SAMPLES];    /* in the block */
    uint16_t positions[RUN_SAMPLES]; /* among its fresh samples */
    double sizes[RUN_SAMPLES], shares[RUN_SAMPLES];
} Run;

static int samples_a_texel(const Coating *coating, int level) {
    const int side = coating->layout.side >> (level + coating->painter->halvings - coating->layout.level);
    return coating->layout.block_samples / (side * side);
}

/* A texel is painted from so many of the samples that it holds. */
static int samples_painted(const Coating *coating, int level) {
    const int each = coating->painter->map->each;
    return (int)smaller(samples_a_texel(coating, level), SAMPLES_PAINTED * each * each);
}

static void coating_init(Coating *coating, const MapPainter *painter, int thread, MapBlock block, int level,
                         KinLooks kin) {
    const Map *map = painter->map;
    *coating = (Coating){painter,
                         &painter->desks[thread],
                         block,
                         kin,
                         piece_layout(map, block.piece.tier),
                         pixel_of_level(level + painter->halvings, !level),
                         .canvas = kin.looks[0]->canvas};
    for (int k = 0; k < kin.count; k++)
        coating->kin.colors[k] = coating->desk->colors + (size_t)k * RUN_SAMPLES;
    for (int k = 0; k < coating->layout.side * map->each; k++) {
        const double row = sample_row(map, coating->layout, block.number, k);
        coating->sizes[k] =
            exp2(map_log_texel(map, (double)block.piece.strip * map->strip_rows + row) - block.log_unit);
        coating->shares[k] = row / map->strip_rows;
    }
    Canvas *canvas = &coating->canvas;
    canvas->log_pixel = block.log_unit + log2(coating->pixel), canvas->distance_scale = 1 / coating->pixel;
    canvas_set_sampling(canvas, samples_painted(coating, level),
                        exp2(level + painter->halvings) / coating->pixel);
    canvas->edge_width *= 0.7; /* resampling smooths it further */
}

/* One sample from each `stride` of the block's, or of its rough facets', beginning with the `first` such. */
static void choose_samples(Run *run, const FacetList *rough, uint32_t first, uint32_t stride) {
    const int shift = __builtin_ctz(stride);
    for (uint32_t k = 0; k < (uint32_t)run->count; k++) {
        const uint32_t position = (first + k) * stride,
                       place = rough ? rough->items[position / FACET_SAMPLES] * FACET_SAMPLES +
                                           position % FACET_SAMPLES
                                     : position,
                       jitter = ((place >> shift) * 2654435769U >> 16) * stride >> 16;
        run->places[k] = (uint16_t)(place + jitter), run->positions[k] = (uint16_t)(position + jitter);
    }
}

static bool are_adjacent(const uint16_t *places, int count) {
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): no run is empty. */
    return places[count - 1] - places[0] == count - 1;
}

static bool fetch_samples(const Coating *coating, Run *run, Samples *samples, Error *error) {
    const MapBlock block = coating->block;
    const Look *look = coating->kin.looks[0];
    Desk *desk = coating->desk;
    for (int k = 0; k < run->count; k++) {
        const int row = coating->painter->spots[run->places[k]].row;
        run->sizes[k] = coating->sizes[row], run->shares[k] = coating->shares[row];
    }
    *samples = desk->chosen;
    if (!block.samples) {
        samples->hits = &desk->hits, desk->hits.last = NO_HIT;
        return unpack_samples(
            block.packed,
            (Choice){run->places[0], run->count, are_adjacent(run->places, run->count) ? NULL : run->places},
            (Contents){look_needs(look), look_uses_traps(look)}, samples, error);
    }
    if (are_adjacent(run->positions, run->count))
        *samples = samples_from(block.samples, run->positions[0]);
    else
        samples_gather(*samples, *block.samples, run->positions, run->count);
    samples->hits = block.samples->hits;
    return true;
}

static void paint_run(const Coating *coating, const KinLooks *kin, const Run *run, const Samples *samples) {
    Canvas canvas = coating->canvas;
    canvas.pixel_sizes = run->sizes, canvas.shares = run->shares;
    samples_reduce_hits(samples, run->count, canvas.traps, run->sizes, coating->pixel);
    looks_paint(kin, &canvas, samples, run->count);
}

/* Into a tile with that side, at the places of the run. Samples are averaged in light. A single one that is
 * wanted in sRGB need not go there and back. */
static VECTORIZED(store_texels,
                  (const Coating *coating, const Run *run, Color *colors, int side, Texel *restrict texels),
                  (coating, run, colors, side, texels)) {
    enum { CHANNELS = 4 };
    const int count = run->count / run->each;
    const TexelKind kind = coating->painter->kind;
    float *levels = (float *)colors, lift = (float)look_lift(coating->kin.looks[0]);
    if (kind == TEXELS_OF_LIGHT || run->each > 1) {
        colors_average_quickly(colors, count, run->each, lift);
        if (kind == TEXELS_OF_SRGB) colors_from_light_quickly(colors, count);
        lift = 0;
    }
    uint16_t words[CHANNELS * RUN_SAMPLES];
    for (int k = 0; k < CHANNELS * count; k++)
        words[k] =
            (uint16_t)(int32_t)((lift + (1 - lift) * lesser(greater(levels[k], 0), 1)) * UINT16_MAX + 0.5F);
    const Spot *spots = coating->painter->spots + BLOCK_SAMPLES;
    const unsigned held = (unsigned)(coating->layout.block_samples / (side * side));
    const int shift = __builtin_ctz(held);
    const bool is_dyadic = held == 1U << shift; /* then it needs no division */
    for (int k = 0; k < count; k++) {
        const unsigned place = run->places[k * run->each];
        const Spot spot = spots[is_dyadic ? place >> shift : place / held];
        memcpy(&texels[spot.row * side + spot.column], words + CHANNELS * k, sizeof *texels);
    }
}

/* Paints the corners, and gives each look's facets. */
static bool sketch(const Coating *coating, Facets *facets, Error *error) {
    const int side = coating->layout.side / FACET_SIDE;
    Run run;
    Samples samples;
    run.count = side * side, run.each = 1;
    for (int k = 0; k < run.count; k++)
        run.places[k] = (uint16_t)(k * FACET_SAMPLES), run.positions[k] = (uint16_t)k;
    if (!fetch_samples(coating, &run, &samples, error)) return false;
    KinLooks kin = coating->kin;
    for (int k = 0; k < kin.count; k++) kin.travels[k] = coating->desk->travels[k];
    paint_run(coating, &kin, &run, &samples);
    for (int k = 0; k < kin.count; k++) {
        for (int corner = 0; corner < run.count; corner++)
            if (!is_in_the_open(samples.distance[corner], run.sizes[corner])) kin.travels[k][corner] = NAN;
        facets[k].side = side;
        facets_find_flat(&facets[k], coating->painter->spots, kin.colors[k], kin.travels[k]);
        store_texels(coating, &run, kin.colors[k], side, facets[k].corners);
    }
    return true;
}

bool find_rough_facets(const MapPainter *painter, int thread, MapBlock corners, const Look *look,
                       FacetList *rough, Error *error) {
    Facets *facets = painter->desks[thread].facets;
    for (int level = 0; level < FACET_LEVELS; level++) {
        Coating coating;
        coating_init(&coating, painter, thread, corners, level, (KinLooks){.looks = {look}, .count = 1});
        if (!sketch(&coating, &facets[level], error)) return false;
    }
    list_rough_facets(rough, facets, FACET_LEVELS, painter->spots);
    return true;
}

bool paint_block(const MapPainter *painter, int thread, MapBlock block, int level, KinLooks kin, Tile *tiles,
                 Error *error) {
    Coating coating;
    coating_init(&coating, painter, thread, block, level, kin);
    Desk *desk = coating.desk;
    const Tile tile = tile_of_block(painter, block.piece, block.number, level);
    const Facets *facets = block.rough ? &desk->facets[level] : desk->facets;
    FacetList own_rough;
    const FacetList *rough = block.rough;
    if (!block.samples && painter->uses_facets && block.piece.tier == 0) {
        if (!sketch(&coating, desk->facets, error)) return false;
        list_rough_facets(&own_rough, facets, kin.count, painter->spots);
        rough = &own_rough;
    }
    Run run;
    run.each = samples_painted(&coating, level);
    const int stride = samples_a_texel(&coating, level) / run.each, most = RUN_SAMPLES / run.each * run.each,
              total = (rough ? rough->count * FACET_SAMPLES : coating.layout.block_samples) / stride;
    for (int first = 0; first < total; first += most) {
        Samples samples;
        run.count = (int)smaller(total - first, most);
        choose_samples(&run, rough, (uint32_t)first, (uint32_t)stride);
        if (!fetch_samples(&coating, &run, &samples, error)) return false;
        paint_run(&coating, &coating.kin, &run, &samples);
        for (int k = 0; k < kin.count; k++)
            store_texels(&coating, &run, coating.kin.colors[k], tile.side,
                         desk->texels + (size_t)k * BLOCK_SAMPLES);
    }
    for (int k = 0; k < kin.count; k++) {
        Texel *texels = desk->texels + (size_t)k * BLOCK_SAMPLES;
        if (rough) facets_fill(&facets[k], tile.side, texels);
        tiles[k] = tile, tiles[k].texels = texels;
    }
    return true;
}
