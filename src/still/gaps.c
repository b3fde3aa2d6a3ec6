#include "still/gaps.h"

#include "still/fine.h"

/* Chooses the smooth pixels of that fate which no disc holds, from the middle of each square of that side. */
static int choose_black(BlockRenderer *block, bool is_interior, int side) {
    const RoughMap *map = &block->rough;
    int count = 0;
    for (const Spot *spot = block->spots; spot < block->spots + block->count; spot++) {
        const int place = rough_place(map, spot->x, spot->y);
        if (map->states[place] == PIXEL_SMOOTH && map->fates[place] != FATE_ESCAPED &&
            (map->fates[place] == FATE_INTERIOR) == is_interior &&
            !disc_map_holds(&block->discs, spot->x, spot->y) && spot->x % side == side / 2 &&
            spot->y % side == side / 2)
            block->chosen[count++] = *spot;
    }
    return count;
}

/* Most pixels lie so far inside that the disc of another holds them. */
static bool mark_near_edge(BlockRenderer *block, Error *error) {
    enum { SHRINK = 3, WIDEST_SQUARE = SHRINK * SHRINK };
    for (int side = WIDEST_SQUARE; side; side /= SHRINK)
        if (!block_measure_discs(block, block->chosen, choose_black(block, true, side), error)) return false;
    for (int k = choose_black(block, true, 1); k--;)
        block->rough.states[rough_place(&block->rough, block->chosen[k].x, block->chosen[k].y)] = PIXEL_ROUGH;
    return true;
}

/* The worker has `each` offsets for so many of the spots. Refining follows a gap from where one escapes. */
static bool mark_escapes(BlockRenderer *block, const Spot *spots, int count, int each, Error *error) {
    if (count && !block_run(block, block_query(block, each * count, ONLY_COUNTS), error)) return false;
    for (int k = 0; k < each * count; k++)
        if (sample_escaped(&block->worker->samples, (size_t)k))
            roughen_around(&block->rough, spots[k / each].x, spots[k / each].y);
    return true;
}

/* Where the limit has made the black, nothing tells how near a gap is. So each pixel tries the samples along
 * its diagonal. */
static bool try_diagonals(BlockRenderer *block, Error *error) {
    const int side = block->setup->settings.samples, fitting = block->worker->capacity / side;
    const Spot *spots = block->chosen;
    for (int left = choose_black(block, false, 1), count; left; left -= count, spots += count) {
        count = left < fitting ? left : fitting;
        for (int k = 0; k < count * side; k++)
            block->worker->offsets[k] = fine_offset(block, spots[k / side], k % side, k % side);
        if (!mark_escapes(block, spots, count, side, error)) return false;
    }
    return true;
}

/* Samples the block's rim closely, where a gap must come in. */
static bool mark_crossings(BlockRenderer *block, Error *error) {
    enum { SAMPLES_A_PIXEL = 5 };
    const RoughMap *map = &block->rough;
    int count = 0;
    for (const Spot *spot = block->spots; spot < block->spots + block->count; spot++) {
        const int place = rough_place(map, spot->x, spot->y);
        const bool is_in_row = !spot->y || spot->y == map->size.height - 1;
        if ((!is_in_row && spot->x && spot->x != map->size.width - 1) || map->states[place] != PIXEL_SMOOTH ||
            map->fates[place] == FATE_ESCAPED)
            continue;
        for (int sample = 0; sample < SAMPLES_A_PIXEL; sample++) {
            const double along = (double)sample / SAMPLES_A_PIXEL;
            block->worker->offsets[SAMPLES_A_PIXEL * count + sample] =
                block_offset(block, spot->x + (is_in_row ? along : 0.5), spot->y + (is_in_row ? 0.5 : along));
        }
        block->chosen[count++] = *spot;
    }
    return mark_escapes(block, block->chosen, count, SAMPLES_A_PIXEL, error);
}

bool mark_gaps(BlockRenderer *block, Error *error) {
    if (!setup_has_inner_distances(block->setup)) return mark_crossings(block, error);
    return block_find_discs(block, error) && mark_near_edge(block, error) && try_diagonals(block, error);
}
