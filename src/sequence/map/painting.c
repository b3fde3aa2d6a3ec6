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
    Color *colors; /* a run for each look */
    Texel *texels; /* a tile for each */
} Desk;

bool map_painter_init(MapPainter *painter, const Map *map, int halvings, TexelKind kind, const Look *look,
                      int kin, int threads, Error *error) {
    *painter = (MapPainter){map,
                            halvings,
                            kind,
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
        free(desk->colors), free(desk->texels);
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

/* Some texels of a tile, and the samples that they are painted from. */
typedef struct {
    int first, texels;
    int each, stride; /* for each texel so many, one from each `stride` of the block's */
    uint16_t places[RUN_SAMPLES];
    double sizes[RUN_SAMPLES], shares[RUN_SAMPLES];
} Run;

/* Of each row of the block's samples. See Canvas. */
typedef struct {
    double sizes[BLOCK_SIDE], shares[BLOCK_SIDE];
} BlockRows;

static void choose_samples(Run *run, const Spot *spots, const BlockRows *rows) {
    const uint32_t first = (uint32_t)(run->first * run->each), stride = (uint32_t)run->stride;
    for (uint32_t k = 0; k < (uint32_t)(run->texels * run->each); k++) {
        const uint32_t place = (first + k) * stride + (((first + k) * 2654435769U >> 16) * stride >> 16);
        run->places[k] = (uint16_t)place;
        run->sizes[k] = rows->sizes[spots[place].row], run->shares[k] = rows->shares[spots[place].row];
    }
}

static bool fetch_samples(Desk *desk, MapBlock block, const Run *run, const Look *look, Samples *samples,
                          Error *error) {
    const int count = run->texels * run->each;
    *samples = desk->chosen;
    if (!block.samples) {
        samples->hits = &desk->hits, desk->hits.last = NO_HIT;
        return unpack_samples(block.packed,
                              (Choice){run->places[0], count, run->stride > 1 ? run->places : NULL},
                              (Contents){look_needs(look), look_uses_traps(look)}, samples, error);
    }
    if (run->stride == 1)
        *samples = samples_from(block.samples, run->places[0]);
    else
        samples_gather(*samples, *block.samples, run->places, count);
    samples->hits = block.samples->hits;
    return true;
}

/* Samples are averaged in light. A single one that is wanted in sRGB need not go there and back. */
VECTORIZED static void store_texels(Color *colors, const Run *run, TexelKind kind, float lift,
                                    const Spot *spots, int side, Texel *restrict texels) {
    enum { CHANNELS = 4 };
    const int count = run->texels;
    float *levels = (float *)colors;
    if (kind == TEXELS_OF_LIGHT || run->each > 1) {
        colors_average_quickly(colors, count, run->each, lift);
        if (kind == TEXELS_OF_SRGB) colors_from_light_quickly(colors, count);
        lift = 0;
    }
    uint16_t words[CHANNELS * RUN_SAMPLES];
    for (int k = 0; k < CHANNELS * count; k++)
        words[k] =
            (uint16_t)(int32_t)((lift + (1 - lift) * lesser(greater(levels[k], 0), 1)) * UINT16_MAX + 0.5F);
    /* They come in pairs that lie side by side. */
    for (int k = 0; k + 1 < count; k += 2)
        memcpy(&texels[spots[k].row * side + spots[k].column], words + CHANNELS * k, 2 * sizeof *texels);
    if (count == 1) memcpy(&texels[spots->row * side + spots->column], words, sizeof *texels);
}

bool paint_block(const MapPainter *painter, int thread, MapBlock block, int level, KinLooks kin, Tile *tiles,
                 Error *error) {
    const Map *map = painter->map;
    const Look *look = kin.looks[0];
    const PieceLayout layout = piece_layout(map, block.piece.tier);
    const Tile tile = tile_of_block(painter, block.piece, block.number, level);
    Desk *desk = &painter->desks[thread];
    for (int k = 0; k < kin.count; k++) {
        kin.colors[k] = desk->colors + (size_t)k * RUN_SAMPLES;
        tiles[k] = tile, tiles[k].texels = desk->texels + (size_t)k * BLOCK_SAMPLES;
    }
    BlockRows rows = {0};
    for (int k = 0; k < layout.side * map->each; k++) {
        const double row = sample_row(map, layout, block.number, k);
        rows.sizes[k] =
            exp2(map_log_texel(map, (double)block.piece.strip * map->strip_rows + row) - block.log_unit);
        rows.shares[k] = row / map->strip_rows;
    }
    const int texels = tile.side * tile.side, held = layout.block_samples / texels;
    Run run;
    run.each = (int)smaller(held, SAMPLES_PAINTED * map->each * map->each), run.stride = held / run.each;
    run.texels = texels;
    while (run.texels * run.each > RUN_SAMPLES) run.texels /= 2;

    const double pixel = pixel_of_level(level + painter->halvings, !level);
    Canvas canvas = look->canvas;
    canvas.log_pixel = block.log_unit + log2(pixel), canvas.distance_scale = 1 / pixel;
    canvas.pixel_sizes = run.sizes, canvas.shares = run.shares;
    canvas_set_sampling(&canvas, run.each, exp2(level + painter->halvings) / pixel);
    canvas.edge_width *= 0.7; /* resampling smooths it further */
    for (run.first = 0; run.first < texels; run.first += run.texels) {
        Samples samples;
        choose_samples(&run, painter->spots, &rows);
        if (!fetch_samples(desk, block, &run, look, &samples, error)) return false;
        samples_reduce_hits(&samples, run.texels * run.each, canvas.traps, run.sizes, pixel);
        looks_paint(&kin, &canvas, &samples, run.texels * run.each);
        for (int k = 0; k < kin.count; k++)
            store_texels(kin.colors[k], &run, painter->kind, (float)look_lift(look),
                         painter->spots + BLOCK_SAMPLES + run.first, tile.side,
                         desk->texels + (size_t)k * BLOCK_SAMPLES);
    }
    return true;
}
