#include "still/block.h"

#include "base/hash.h"
#include "still/gaps.h"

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
                             .chosen = malloc(capacity * sizeof(Spot))};
    if (!block->spots || !block->colors || !block->sample_colors || !block->places || !block->chosen)
        return fail_memory(error, "a block of pixels");
    return rough_map_init(&block->rough, capacity, error);
}

void block_clear(BlockRenderer *block) {
    free(block->spots);
    free(block->colors);
    free(block->sample_colors);
    free(block->places);
    free(block->chosen);
    rough_map_clear(&block->rough);
}

bool thread_renderers_init(ThreadRenderers *renderers, const RenderSetup *setup, int threads, Error *error) {
    const Size size = block_size(setup);
    *renderers = (ThreadRenderers){
        workers_new(threads, size.width * size.height, setup->look.canvas.traps.count, error),
        calloc((size_t)threads, sizeof(BlockRenderer)), threads};
    bool ok = (renderers->workers && renderers->blocks) || fail_memory(error, "the threads");
    for (int k = 0; ok && k < threads; k++)
        ok = block_init(&renderers->blocks[k], setup, &renderers->workers[k], error);
    return ok;
}

void thread_renderers_clear(ThreadRenderers *renderers) {
    for (int k = 0; renderers->blocks && k < renderers->threads; k++) block_clear(&renderers->blocks[k]);
    free(renderers->blocks);
    workers_free(renderers->workers, renderers->threads);
}

/* Every other bit of a place in a tile, which orders the tile's pixels in squares within squares. */
static int even_bits(int place) { return (place & 1) | (place >> 1 & 2) | (place >> 2 & 4); }

int list_spots(Rect rect, Spot *spots) {
    enum { TILE = 8 };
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

/* Samples so many of the worker's offsets. */
static bool sample_offsets(const BlockRenderer *block, int count, Wants wants, PixelRange range,
                           Error *error) {
    Query query = setup_query(block->setup, count, wants, block->monitor);
    query.range = range;
    return sampler_run(block->setup->sampler, block->worker, query, error);
}

void block_move(BlockRenderer *block, Rect rect) {
    block->monitor = block->setup->monitor;
    if (rect.width != block->rect.width || rect.height != block->rect.height)
        block->count = list_spots(rect, block->spots);
    block->rect = rect;
    block->has_centres = false;
    block->memory = NULL;
}

VECTORIZED static void place_centres(const BlockRenderer *block, Complex *restrict offsets) {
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
    place_centres(block, block->worker->offsets);
    block->has_centres = true;
    block->centre_wants = wants;
    return sample_offsets(block, block->count, wants, ONE_PIXEL, error);
}

static int place_of(const BlockRenderer *block, Spot spot) { return spot.y * block->rect.width + spot.x; }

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

/* Gives each spot its colour from `each` of the samples, which lie in a square of `side` pixels. */
static void paint_samples(BlockRenderer *block, const Samples *samples, const Spot *spots, int count,
                          int each, int side) {
    const double start = clock_seconds();
    const Look *look = &block->setup->look;
    Color *colors = block->sample_colors;
    Canvas canvas = look->canvas;
    canvas_set_sampling(&canvas, each, side);
    if (look_uses_places(look)) find_places(block, spots, count, each, side), canvas.places = block->places;
    look_paint(look, &canvas, samples, count * each, colors);
    if (each > 1) look_average(look, colors, count, each);
    for (int k = 0; k < count; k++) block->colors[place_of(block, spots[k])] = colors[k];
    block->color_seconds += clock_seconds() - start;
}

static const Samples *centre_samples(const BlockRenderer *block) {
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
    paint_samples(block, centre_samples(block), block->spots, block->count, 1, 1);
    return true;
}

bool block_sketch(BlockRenderer *block, int side, Error *error) {
    const RenderSetup *setup = block->setup;
    for (int k = 0; k < block->count; k++)
        block->worker->offsets[k] =
            view_offset(&setup->view, (block->rect.x + block->spots[k].x + 0.5) * side,
                        (block->rect.y + block->spots[k].y + 0.5) * side);
    block->has_centres = false;
    PixelRange range = ONE_PIXEL;
    range.blur *= side;
    if (!sample_offsets(block, block->count, setup_wants(setup), range, error)) return false;
    paint_samples(block, &block->worker->samples, block->spots, block->count, 1, side);
    return true;
}

/* One sample falls at random in each square of the pixel's grid, which turns moire into fine grain. */
static void spread_samples(const BlockRenderer *block, Spot spot, Complex *offsets) {
    const View *view = &block->setup->view;
    const int side = block->setup->settings.samples, x = block->rect.x + spot.x, y = block->rect.y + spot.y;
    const double cell = 1.0 / side;
    uint64_t key = ((uint64_t)y << 20 | (uint64_t)x) << 8;
    for (int row = 0; row < side; row++) {
        for (int column = 0; column < side; column++) {
            const uint64_t noise = hash_mix(key++);
            const double across = (double)(uint32_t)noise * 0x1p-32,
                         down = (double)(uint32_t)(noise >> 32) * 0x1p-32;
            *offsets++ = view_offset(view, x + (column + across) * cell, y + (row + down) * cell);
        }
    }
}

static int samples_a_pixel(const BlockRenderer *block) {
    return block->setup->settings.samples * block->setup->settings.samples;
}

static bool paint_finely(BlockRenderer *block, const Spot *spots, int count, Error *error) {
    const RenderSetup *setup = block->setup;
    const Samples *samples = &block->worker->samples;
    const int each = samples_a_pixel(block);
    for (int k = 0; k < count; k++)
        spread_samples(block, spots[k], block->worker->offsets + (size_t)k * (size_t)each);
    block->has_centres = false;
    PixelRange range = ONE_PIXEL;
    range.blur /= setup->settings.samples;
    if (!sample_offsets(block, count * each, setup_wants(setup), range, error)) return false;
    paint_samples(block, samples, spots, count, each, 1);
    return !block->memory ||
           sample_memory_keep_refined(block->memory, samples, count * each, spots, count, error);
}

/* Paints the pixels whose many samples are remembered, and returns their number. */
static int paint_remembered(BlockRenderer *block) {
    int count = 0;
    for (const SampleSet *set = block->memory ? block->memory->refined : NULL; set; set = set->next) {
        paint_samples(block, &set->samples, set->spots, set->spot_count, samples_a_pixel(block), 1);
        count += set->spot_count;
    }
    return count;
}

static bool paint_all_finely(BlockRenderer *block, const Spot *spots, int count, Error *error) {
    const int fitting = block->worker->capacity / samples_a_pixel(block);
    for (int first = 0; first < count; first += fitting)
        if (!paint_finely(block, spots + first, clipped(first, fitting, count), error)) return false;
    return true;
}

/* In pixels. A filament that is nearer may pass unseen beside a pixel's centre. */
static const double NEAR_THE_SET = 1.5;

/* Where nearly every pixel will need all of its samples, those at the centres would be wasted. */
static bool test_density(BlockRenderer *block, Density *density, Error *error) {
    enum { TESTED = 64, MOST_OPEN = TESTED / 9 };
    const RenderSetup *setup = block->setup;
    for (int k = 0; k < TESTED; k++) {
        const Spot spot = block->spots[(2 * k + 1) * block->count / (2 * TESTED)];
        block->worker->offsets[k] = view_offset(&setup->view, block->rect.x + spot.x, block->rect.y + spot.y);
    }
    block->has_centres = false;
    if (!sample_offsets(block, TESTED, ONLY_COUNTS, ONE_PIXEL, error)) return false;
    int open = 0;
    for (int k = 0; k < TESTED; k++) open += !(block->worker->samples.distance[k] < NEAR_THE_SET);
    *density = open <= MOST_OPEN ? DENSITY_HIGH : DENSITY_LOW;
    return true;
}

typedef struct {
    int x, y;
} Pixel;

/* The k-th of the pixels that lie round the block: above, below, to the left and to the right. */
static Pixel border_pixel(Rect rect, int k) {
    if (k < 2 * rect.width) return (Pixel){k % rect.width, k < rect.width ? -1 : rect.height};
    k -= 2 * rect.width;
    return (Pixel){k < rect.height ? -1 : rect.width, k % rect.height};
}

static bool sample_border(BlockRenderer *block, int count, Error *error) {
    const RenderSetup *setup = block->setup;
    const Rect rect = block->rect;
    for (int k = 0; k < count; k++) {
        const Pixel pixel = border_pixel(rect, k);
        block->worker->offsets[k] = view_offset(&setup->view, rect.x + pixel.x + 0.5, rect.y + pixel.y + 0.5);
    }
    block->has_centres = false;
    return sample_offsets(block, count, setup_wants(setup), ONE_PIXEL, error) &&
           (!block->memory ||
            sample_memory_keep(block->memory, &block->memory->border, &block->worker->samples, count, error));
}

static bool paint_border(BlockRenderer *block, Error *error) {
    const Look *look = &block->setup->look;
    const Rect rect = block->rect;
    const int count = 2 * (rect.width + rect.height);
    const bool is_remembered = block->memory && block->memory->border.count;
    if (!is_remembered && !sample_border(block, count, error)) return false;
    const Samples *samples = is_remembered ? &block->memory->border.samples : &block->worker->samples;
    Canvas canvas = look->canvas;
    canvas.places = block->places;
    for (int k = 0; k < count; k++)
        block->places[k] = canvas_place(&canvas, rect.x + border_pixel(rect, k).x + 0.5,
                                        rect.y + border_pixel(rect, k).y + 0.5);
    look_paint(look, &canvas, samples, count, block->sample_colors);
    for (int k = 0; k < count; k++) {
        const Pixel pixel = border_pixel(rect, k);
        const int place = rough_place(&block->rough, pixel.x, pixel.y);
        block->rough.centres[place] = block->sample_colors[k],
        block->rough.escapes[place] = sample_escaped(samples, k);
    }
    return true;
}

static bool find_rough_pixels(BlockRenderer *block, Error *error) {
    RoughMap *map = &block->rough;
    if (!block_paint_centres(block, error)) return false;
    const Samples *centres = centre_samples(block);
    int black = 0;
    rough_map_begin(map, (Size){block->rect.width, block->rect.height});
    for (int k = 0; k < block->count; k++) {
        const int place = rough_place(map, block->spots[k].x, block->spots[k].y);
        map->centres[place] = block->colors[place_of(block, block->spots[k])];
        if (centres->distance[k] < NEAR_THE_SET) map->states[place] = PIXEL_ROUGH;
        map->escapes[place] = sample_escaped(centres, k);
        if (!sample_escaped(centres, k)) block->chosen[black++] = block->spots[k];
    }
    if (!paint_border(block, error)) return false;
    mark_bends(map);
    int smooth = 0;
    for (const Spot *spot = block->chosen; spot < block->chosen + black; spot++)
        if (map->states[rough_place(map, spot->x, spot->y)] == PIXEL_SMOOTH) block->chosen[smooth++] = *spot;
    block->has_centres = false;
    return (block->memory && block->memory->has_gaps) ||
           mark_gaps(block->setup, block->worker, block->rect.x, block->rect.y, block->chosen, smooth, map,
                     block->monitor, error);
}

static void note_all_refined(const BlockRenderer *block, const Spot *spots, int count) {
    const RoughMap *map = &block->rough;
    for (const Spot *spot = spots; spot < spots + count; spot++)
        note_refined(map, spot->x, spot->y, block->colors[place_of(block, *spot)]);
}

static bool refine_rough_pixels(BlockRenderer *block, Error *error) {
    const RoughMap *map = &block->rough;
    if (paint_remembered(block))
        for (const SampleSet *set = block->memory->refined; set; set = set->next)
            note_all_refined(block, set->spots, set->spot_count);
    for (;;) {
        int count = 0;
        for (const Spot *spot = block->spots; spot < block->spots + block->count; spot++)
            if (map->states[rough_place(map, spot->x, spot->y)] == PIXEL_ROUGH)
                block->chosen[count++] = *spot;
        if (!count && block->memory) block->memory->has_gaps = !block->memory->is_full;
        if (!count) return true;
        if (!paint_all_finely(block, block->chosen, count, error)) return false;
        note_all_refined(block, block->chosen, count);
    }
}

bool block_paint(BlockRenderer *block, Error *error) {
    const Settings *settings = &block->setup->settings;
    if (settings->samples == 1) return block_paint_centres(block, error);
    Density untested = DENSITY_UNKNOWN, *density = block->memory ? &block->memory->density : &untested;
    if (settings->adaptive && *density == DENSITY_UNKNOWN && !test_density(block, density, error))
        return false;
    if (*density == DENSITY_LOW) return find_rough_pixels(block, error) && refine_rough_pixels(block, error);
    /* Here spots are refined in their order, so those that are remembered are the first. */
    const int done = paint_remembered(block);
    return paint_all_finely(block, block->spots + done, block->count - done, error);
}

int32_t block_place_in_rows(const BlockRenderer *block, Spot spot) {
    const Rect crop = block->setup->settings.crop;
    const int x = block->rect.x + spot.x - crop.x, y = block->rect.y + spot.y - crop.y;
    if (x < 0 || x >= crop.width || y < 0 || y >= crop.height) return -1;
    return (y < spot.y ? y : spot.y) * crop.width + x;
}

void block_quantize(const BlockRenderer *block, int channel_bytes, uint8_t *rows) {
    const RenderSetup *setup = block->setup;
    const Rect rect = block->rect, shown = block_shown(setup, rect);
    const size_t pixel_bytes = (size_t)profile_channels(setup->profile) * (size_t)channel_bytes;
    for (int y = shown.y; y < shown.y + shown.height; y++) {
        const Spot first = {(uint16_t)(shown.x - rect.x), (uint16_t)(y - rect.y)};
        profile_quantize_row(setup->profile, block->colors + place_of(block, first), shown.width, shown.x, y,
                             channel_bytes, setup->settings.dither,
                             rows + (size_t)block_place_in_rows(block, first) * pixel_bytes);
    }
}
