#include "still/adaptive.h"

#include "still/fine.h"
#include "still/gaps.h"

/* In pixels. A filament that is nearer may pass unseen beside a pixel's centre. */
static const double NEAR_THE_SET = 1.5;

/* Where nearly every pixel will need all of its samples, those at the centres would be wasted. */
bool block_test_density(BlockRenderer *block, Error *error) {
    enum { TESTED = 64, MOST_OPEN = TESTED / 9 };
    const Settings *settings = &block->setup->settings;
    if (block->memory) block->density = block->memory->density;
    if (!settings->adaptive || settings->samples == 1 || block->density != DENSITY_UNKNOWN) return true;
    if (!block_find_discs(block, error)) return false;
    int count = 0;
    for (int k = 0; k < TESTED; k++) {
        const Spot spot = block->spots[(2 * k + 1) * block->count / (2 * TESTED)];
        if (!disc_map_holds(&block->discs, spot.x, spot.y))
            block->worker->offsets[count++] = block_offset(block, spot.x, spot.y);
    }
    int open = TESTED - count;
    if (open <= MOST_OPEN && !block_run(block, block_query(block, count, ONLY_COUNTS), error)) return false;
    for (int k = 0; open <= MOST_OPEN && k < count; k++)
        open += !(block->worker->samples.distance[k] < NEAR_THE_SET);
    block->density = open <= MOST_OPEN ? DENSITY_HIGH : DENSITY_LOW;
    if (block->memory) block->memory->density = block->density;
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
    if (!block_find_discs(block, error)) return false;
    Query query = block_query(block, count, setup_wants(block->setup));
    if (wants_only_fate_of_inside(query.wants)) query.known_inside = block->known_inside;
    for (int k = 0; k < count; k++) {
        const Pixel pixel = border_pixel(block->rect, k);
        block->worker->offsets[k] = block_offset(block, pixel.x + 0.5, pixel.y + 0.5);
        block->known_inside[k] = disc_map_holds(&block->discs, pixel.x, pixel.y);
    }
    return block_run(block, query, error) &&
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
        block->rough.centres[place] = block->sample_colors[k], block->rough.fates[place] = samples->fate[k];
    }
    return true;
}

static bool find_rough_pixels(BlockRenderer *block, Error *error) {
    RoughMap *map = &block->rough;
    if (!block_paint_centres(block, error)) return false;
    const Samples *centres = block_centres(block);
    bool has_black = false;
    rough_map_begin(map, (Size){block->rect.width, block->rect.height});
    for (int k = 0; k < block->count; k++) {
        const int place = rough_place(map, block->spots[k].x, block->spots[k].y);
        map->centres[place] = block->colors[block_place(block, block->spots[k])];
        if (centres->distance[k] < NEAR_THE_SET) map->states[place] = PIXEL_ROUGH;
        map->fates[place] = centres->fate[k];
        has_black |= !sample_escaped(centres, k);
    }
    if (!paint_border(block, error)) return false;
    mark_bends(map);
    return !has_black || (block->memory && block->memory->has_gaps) || mark_gaps(block, error);
}

static void note_all_refined(const BlockRenderer *block, const Spot *spots, int count) {
    const RoughMap *map = &block->rough;
    for (const Spot *spot = spots; spot < spots + count; spot++)
        note_refined(map, spot->x, spot->y, block->colors[block_place(block, *spot)]);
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
        if (!paint_finely(block, block->chosen, count, error)) return false;
        note_all_refined(block, block->chosen, count);
    }
}

bool block_paint(BlockRenderer *block, Error *error) {
    if (block->setup->settings.samples == 1) return block_paint_centres(block, error);
    if (!block_test_density(block, error)) return false;
    if (block->density == DENSITY_LOW)
        return find_rough_pixels(block, error) && refine_rough_pixels(block, error);
    /* Here spots are refined in their order, so those that are remembered are the first. */
    const int done = paint_remembered(block);
    return paint_finely(block, block->spots + done, block->count - done, error);
}
