#include "explore/painting/passes.h"

#include "base/threads/pipeline.h"
#include "still/adaptive.h"

typedef struct {
    Rect rect; /* in the pass's own pixels */
    int number;
    double distance;
} Tile;

typedef struct {
    const PassMeans *means;
    PassKind kind;
    int side;
    Tile *tiles;
} Pass;

static int compare_tiles(const void *a, const void *b) {
    const double difference = ((const Tile *)a)->distance - ((const Tile *)b)->distance;
    return (difference > 0) - (difference < 0);
}

static int divided_up(int length, int part) { return (length + part - 1) / part; }

static int list_tiles(Pass *pass) {
    enum { SKETCH_TILE = 32 };
    const RenderSetup *setup = pass->means->setup;
    const Size size = {divided_up(setup->view.size.width, pass->side),
                       divided_up(setup->view.size.height, pass->side)},
               tile = pass->kind == PASS_SKETCH ? (Size){SKETCH_TILE, SKETCH_TILE} : block_size(setup);
    const int across = divided_up(size.width, tile.width),
              count = across * divided_up(size.height, tile.height);
    if (!(pass->tiles = malloc((size_t)count * sizeof *pass->tiles))) return 0;
    for (int number = 0; number < count; number++) {
        const int x = number % across * tile.width, y = number / across * tile.height;
        const Rect rect = {x, y, (int)smaller(tile.width, size.width - x),
                           (int)smaller(tile.height, size.height - y)};
        pass->tiles[number] = (Tile){rect, number,
                                     hypot((x + rect.width / 2.0) * pass->side - pass->means->focus_x,
                                           (y + rect.height / 2.0) * pass->side - pass->means->focus_y)};
    }
    qsort(pass->tiles, (size_t)count, sizeof *pass->tiles, compare_tiles);
    return count;
}

static bool send_tile(const Pass *pass, const BlockRenderer *block, Error *error) {
    const Rect rect = block->rect;
    const int head[TILE_HEAD_BYTES / 2] = {rect.x, rect.y, rect.width, rect.height, pass->side};
    const size_t row_bytes = 3 * (size_t)rect.width,
                 count = TILE_HEAD_BYTES + row_bytes * (size_t)rect.height;
    uint8_t *bytes = malloc(count);
    if (!bytes) return fail_memory(error, "a tile");
    for (size_t k = 0; k < TILE_HEAD_BYTES; k++) bytes[k] = (uint8_t)(head[k / 2] >> k % 2 * 8);
    for (int row = 0; row < rect.height; row++)
        quantize_row(block->colors + (size_t)row * (size_t)rect.width, rect.width, rect.x, rect.y + row, 1,
                     block->setup->settings.dither, bytes + TILE_HEAD_BYTES + (size_t)row * row_bytes);
    const bool ok = answer_add(pass->means->answer, MESSAGE_TILE, bytes, count) || fail_stopped(error);
    free(bytes);
    return ok;
}

static bool make_tile(void *context, int thread, int64_t turn, int part, Error *error) {
    (void)part;
    const Pass *pass = context;
    const Tile *tile = &pass->tiles[turn];
    KeptSamples *kept = pass->means->kept;
    BlockRenderer *block = &pass->means->renderers->blocks[thread];
    block_move(block, tile->rect);
    if (pass->kind == PASS_SKETCH)
        return block_sketch(block, pass->side, error) && send_tile(pass, block, error);
    block->memory = &kept->memories[tile->number];
    if (!(pass->kind == PASS_CENTRES ? block_paint_centres : block_paint)(block, error)) return false;
    if (block->memory->centres.count) kept->has_centres[tile->number] = true;
    return send_tile(pass, block, error);
}

bool pass_run(const PassMeans *means, PassKind kind, int side, Error *error) {
    static const char *const names[] = {"sketch", "pixels", "refining"};
    Pass pass = {means, kind, side, NULL};
    const int count = list_tiles(&pass);
    if (!count) return fail_memory(error, "the tiles");
    monitor_begin(means->monitor, names[kind], count);
    const Pipeline pipeline = {count, 1, count, means->renderers->threads, &pass, .make = make_tile};
    const bool ok = pipeline_run(&pipeline, means->monitor, error);
    free(pass.tiles);
    const Tally tally = workers_take_tally(means->renderers->workers, means->renderers->threads);
    return ok && (answer_add_note(means->answer, json_pack("{s:s, s:I, s:I, s:I}", "finished", names[kind],
                                                           "samples", (json_int_t)tally.samples, "unresolved",
                                                           (json_int_t)tally.unresolved, "limit",
                                                           (json_int_t)means->setup->limit)) ||
                  fail_stopped(error));
}
