#include "still/block.h"

#include <stdlib.h>

Size block_size(const RenderSetup *setup) {
    /* New references serve one block only, so where many are needed the blocks are large. */
    return setup->settings.glitch == GLITCH_REFERENCES ? (Size){512, 256} : (Size){128, 64};
}

Size block_grid(const RenderSetup *setup) {
    const Rect crop = setup->settings.crop;
    const Size block = block_size(setup);
    return (Size){(crop.x % block.width + crop.width + block.width - 1) / block.width,
                  (crop.y % block.height + crop.height + block.height - 1) / block.height};
}

static int clipped(int start, int length, int end) { return start + length < end ? length : end - start; }

Rect block_rect(const RenderSetup *setup, int column, int row) {
    const Size size = setup->view.size, block = block_size(setup);
    const Rect crop = setup->settings.crop;
    const int x = (crop.x / block.width + column) * block.width,
              y = (crop.y / block.height + row) * block.height;
    return (Rect){x, y, clipped(x, block.width, size.width), clipped(y, block.height, size.height)};
}

Rect block_shown(const RenderSetup *setup, Rect block) {
    const Rect crop = setup->settings.crop;
    const int x = block.x > crop.x ? block.x : crop.x, y = block.y > crop.y ? block.y : crop.y;
    return (Rect){x, y, clipped(x, block.x + block.width - x, crop.x + crop.width),
                  clipped(y, block.y + block.height - y, crop.y + crop.height)};
}

bool block_init(BlockRenderer *block, const RenderSetup *setup, Worker *worker, Error *error) {
    const size_t capacity = (size_t)worker->capacity;
    *block = (BlockRenderer){.setup = setup,
                             .worker = worker,
                             .spots = malloc(capacity * sizeof(Spot)),
                             .colors = malloc(capacity * sizeof(Color)),
                             .sample_colors = malloc(capacity * sizeof(Color)),
                             .places = malloc(capacity * sizeof(Complex)),
                             .in_rows = malloc(capacity * sizeof(int32_t)),
                             .chosen = malloc(capacity * sizeof(Spot)),
                             .known_inside = malloc(capacity * sizeof(bool))};
    if (!block->spots || !block->colors || !block->sample_colors || !block->places || !block->in_rows ||
        !block->chosen || !block->known_inside)
        return fail_memory(error, "a block of pixels");
    return rough_map_init(&block->rough, capacity, error) && disc_map_init(&block->discs, capacity, error);
}

void block_clear(BlockRenderer *block) {
    free(block->spots);
    free(block->colors);
    free(block->sample_colors);
    free(block->places);
    free(block->in_rows);
    free(block->chosen);
    free(block->known_inside);
    rough_map_clear(&block->rough);
    disc_map_clear(&block->discs);
}

bool thread_renderers_init(ThreadRenderers *renderers, const RenderSetup *setup, int threads, Error *error) {
    const int capacity =
        (int)larger((double)block_pixels(setup), setup->settings.samples > 1 ? BEST_QUERY_SIZE : 0);
    *renderers = (ThreadRenderers){workers_new(threads, capacity, setup->look.canvas.traps.count, error),
                                   calloc((size_t)threads, sizeof(BlockRenderer)), threads};
    bool ok = (renderers->workers && renderers->blocks) || fail_memory(error, "the threads");
    for (int k = 0; ok && k < threads; k++) {
        ok = block_init(&renderers->blocks[k], setup, &renderers->workers[k], error);
        renderers->blocks[k].crew = threads > 1 ? renderers->blocks : NULL;
    }
    return ok;
}

void thread_renderers_clear(ThreadRenderers *renderers) {
    for (int k = 0; renderers->blocks && k < renderers->threads; k++) block_clear(&renderers->blocks[k]);
    free(renderers->blocks);
    workers_free(renderers->workers, renderers->threads);
}

/* Every other bit of a place in a tile, which orders the tile's pixels in squares within squares. */
static int even_bits(int place) {
    return (place & 1) | (place >> 1 & 2) | (place >> 2 & 4) | (place >> 3 & 8) | (place >> 4 & 16);
}

int list_spots(Rect rect, Spot *spots) {
    enum { TILE = 32 };
    int count = 0;
    /* In columns, any run of them lies closer together in a wide block. */
    for (int left = 0; left < rect.width; left += TILE) {
        for (int top = 0; top < rect.height; top += TILE) {
            for (int place = 0; place < TILE * TILE; place++) {
                const int x = left + even_bits(place), y = top + even_bits(place >> 1);
                if (x < rect.width && y < rect.height) spots[count++] = (Spot){(uint16_t)x, (uint16_t)y};
            }
        }
    }
    return count;
}

void block_move(BlockRenderer *block, Rect rect) {
    block->monitor = block->setup->monitor;
    if (rect.width != block->rect.width || rect.height != block->rect.height)
        block->count = list_spots(rect, block->spots);
    block->rect = rect;
    block->has_centres = block->has_discs = false;
    block->density = DENSITY_UNKNOWN;
    block->memory = NULL;
}

Query block_query(BlockRenderer *block, int count, Wants wants) {
    block->has_centres = false;
    return setup_query(block->setup, count, wants, block->monitor);
}

bool block_measure_discs(BlockRenderer *block, const Spot *spots, int count, Error *error) {
    Worker *worker = block->worker;
    for (int k = 0; k < count; k++)
        worker->offsets[k] = block_offset(block, spots[k].x + 0.5, spots[k].y + 0.5);
    /* They are no pixel's samples, so only their work counts. */
    Tally tally = worker->tally;
    const Wants wants = {.inside = {.cycles = true, .may_miss_some = true}};
    if (count && !block_run(block, block_query(block, count, wants), error)) return false;
    tally.work = worker->tally.work, worker->tally = tally;
    for (int k = 0; k < count; k++)
        if (worker->samples.inside[k].period > 0 && worker->samples.doubt[k] <= 0)
            disc_map_add(&block->discs, spots[k].x, spots[k].y, worker->samples.inside[k].distance);
    return true;
}

/* Measures the middle of each square of that side, unless a disc holds it already. */
static bool measure_squares(BlockRenderer *block, int side, Error *error) {
    int count = 0;
    for (int x = side / 2; x < block->rect.width; x += side)
        for (int y = side / 2; y < block->rect.height; y += side)
            if (!disc_map_holds(&block->discs, x, y))
                block->chosen[count++] = (Spot){(uint16_t)x, (uint16_t)y};
    return block_measure_discs(block, block->chosen, count, error);
}

bool block_find_discs(BlockRenderer *block, Error *error) {
    enum { WIDE_SQUARE = 64, SQUARE = 8 };
    if (block->has_discs) return true;
    block->has_discs = true;
    disc_map_begin(&block->discs, (Size){block->rect.width, block->rect.height});
    if (!setup_spares_discs(block->setup)) return true;
    return measure_squares(block, WIDE_SQUARE, error) &&
           (block->discs.is_empty || measure_squares(block, SQUARE, error));
}

static VECTORIZED(place_centres, (const BlockRenderer *block, Complex *restrict offsets), (block, offsets)) {
    const View view = block->setup->view;
    const double left = block->rect.x + 0.5, top = block->rect.y + 0.5;
    const Spot *spots = block->spots;
    for (int k = 0, count = block->count; k < count; k++)
        offsets[k] = view_offset(&view, left + spots[k].x, top + spots[k].y);
}

bool block_sample_centres(BlockRenderer *block, Wants wants, Error *error) {
    if (block->has_centres && memcmp(&block->centre_wants.inside, &wants.inside, sizeof wants.inside) == 0 &&
        block->centre_wants.traps == wants.traps && block->centre_wants.soft_creases == wants.soft_creases)
        return true;
    Query query = block_query(block, block->count, wants);
    if (wants_only_fate_of_inside(wants)) {
        if (!block_find_discs(block, error)) return false;
        for (int k = 0; !block->discs.is_empty && k < block->count; k++)
            block->known_inside[k] = disc_map_holds(&block->discs, block->spots[k].x, block->spots[k].y);
        query.known_inside = block->discs.is_empty ? NULL : block->known_inside;
    }
    place_centres(block, block->worker->offsets);
    block->centre_wants = wants;
    return block->has_centres = block_run(block, query, error);
}

/* In the middle of the squares in which the samples fall. */
static void find_places(const BlockRenderer *block, const Spot *spots, int count, int each, int side) {
    const int across = (int)sqrt(each);
    Complex *place = block->places;
    for (const Spot *spot = spots; spot < spots + count; spot++)
        for (int row = 0; row < across; row++)
            for (int column = 0; column < across; column++)
                *place++ = canvas_place(&block->setup->look.canvas,
                                        (block->rect.x + spot->x + (column + 0.5) / across) * side,
                                        (block->rect.y + spot->y + (row + 0.5) / across) * side);
}

void block_paint_samples(BlockRenderer *block, const Samples *samples, const Spot *spots, int count, int each,
                         int side) {
    const double start = clock_seconds();
    const Look *look = &block->setup->look;
    Color *colors = block->sample_colors;
    Canvas canvas = look->canvas;
    canvas_set_sampling(&canvas, each, side);
    if (look_uses_places(look)) find_places(block, spots, count, each, side), canvas.places = block->places;
    look_paint(look, &canvas, samples, count * each, colors);
    if (each > 1) look_average(look, colors, count, each);
    for (int k = 0; k < count; k++) block->colors[block_place(block, spots[k])] = colors[k];
    block->color_seconds += clock_seconds() - start;
}

const Samples *block_centres(const BlockRenderer *block) {
    return block->memory && block->memory->centres.count ? &block->memory->centres.samples
                                                         : &block->worker->samples;
}

bool block_paint_centres(BlockRenderer *block, Error *error) {
    SampleMemory *memory = block->memory;
    const bool is_remembered = memory && memory->centres.count;
    if (!is_remembered && !block_sample_centres(block, setup_wants(block->setup), error)) return false;
    if (!is_remembered && memory &&
        !sample_memory_keep(memory, &memory->centres, &block->worker->samples, block->count, error))
        return false;
    block_paint_samples(block, block_centres(block), block->spots, block->count, 1, 1);
    return true;
}

bool block_sketch(BlockRenderer *block, int side, Error *error) {
    const RenderSetup *setup = block->setup;
    for (int k = 0; k < block->count; k++)
        block->worker->offsets[k] =
            view_offset(&setup->view, (block->rect.x + block->spots[k].x + 0.5) * side,
                        (block->rect.y + block->spots[k].y + 0.5) * side);
    Query query = block_query(block, block->count, setup_wants(setup));
    query.range.blur *= side;
    if (!block_run(block, query, error)) return false;
    block_paint_samples(block, &block->worker->samples, block->spots, block->count, 1, side);
    return true;
}

static inline int32_t place_in_rows(Rect rect, Rect crop, Spot spot) {
    const int x = rect.x + spot.x - crop.x, y = rect.y + spot.y - crop.y;
    const bool is_shown = (x >= 0) & (x < crop.width) & (y >= 0) & (y < crop.height);
    return is_shown ? (y < spot.y ? y : spot.y) * crop.width + x : -1;
}

static VECTORIZED(find_places_in_rows, (const BlockRenderer *block), (block)) {
    int32_t *restrict places = block->in_rows;
    const Rect rect = block->rect, crop = block->setup->settings.crop;
    const Spot *spots = block->spots;
    for (int k = 0, count = block->count; k < count; k++) places[k] = place_in_rows(rect, crop, spots[k]);
}

const int32_t *block_places_in_rows(const BlockRenderer *block) {
    return find_places_in_rows(block), block->in_rows;
}

void block_quantize(const BlockRenderer *block, int channel_bytes, uint8_t *rows) {
    const RenderSetup *setup = block->setup;
    const Rect rect = block->rect, shown = block_shown(setup, rect);
    const size_t pixel_bytes = (size_t)profile_channels(setup->profile) * (size_t)channel_bytes;
    for (int y = shown.y; y < shown.y + shown.height; y++) {
        const Spot first = {(uint16_t)(shown.x - rect.x), (uint16_t)(y - rect.y)};
        profile_quantize_row(setup->profile, block->colors + block_place(block, first), shown.width, shown.x,
                             y, channel_bytes, setup->settings.dither,
                             rows + (size_t)place_in_rows(rect, setup->settings.crop, first) * pixel_bytes);
    }
}
