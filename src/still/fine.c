#include "still/fine.h"

#include "base/hash.h"
#include "base/threads/pipeline.h"

#include <pthread.h>

/* One sample falls at random in each square of the pixel's grid, which turns moire into fine grain. */
static inline Complex offset_in_grid(const View *view, int x, int y, int side, int row, int column) {
    const uint64_t noise =
        hash_mix((((uint64_t)y << 20 | (uint64_t)x) << 8) + (uint64_t)(row * side + column));
    const double cell = 1.0 / side, across = (double)(uint32_t)noise * 0x1p-32,
                 down = (double)(uint32_t)(noise >> 32) * 0x1p-32;
    return view_offset(view, x + (column + across) * cell, y + (row + down) * cell);
}

Complex fine_offset(const BlockRenderer *block, Spot spot, int row, int column) {
    return offset_in_grid(&block->setup->view, block->rect.x + spot.x, block->rect.y + spot.y,
                          block->setup->settings.samples, row, column);
}

static int samples_a_pixel(const BlockRenderer *block) {
    return block->setup->settings.samples * block->setup->settings.samples;
}

static bool paint_at_once(BlockRenderer *block, const Spot *spots, int count, Error *error) {
    const View view = block->setup->view;
    const Rect rect = block->rect;
    const int side = block->setup->settings.samples, each = side * side;
    Complex *offset = block->worker->offsets;
    for (const Spot *spot = spots; spot < spots + count; spot++)
        for (int row = 0; row < side; row++)
            for (int column = 0; column < side; column++)
                *offset++ = offset_in_grid(&view, rect.x + spot->x, rect.y + spot->y, side, row, column);
    Query query = block_query(block, count * each, setup_wants(block->setup));
    query.range.blur /= side;
    if (!block_run(block, query, error)) return false;
    const Samples *samples = &block->worker->samples;
    block_paint_samples(block, samples, spots, count, each, 1);
    return !block->memory ||
           sample_memory_keep_refined(block->memory, samples, count * each, spots, count, error);
}

/* Pixels that are cut into pieces of about one size. */
typedef struct {
    BlockRenderer block;
    const Spot *spots;
    int count, pieces;
    pthread_mutex_t lock; /* for the sums that follow */
    Tally tally;
    double color_seconds;
} Painting;

/* A piece is painted with the means of the thread that takes it. */
static bool paint_piece(void *context, int thread, int piece, Error *error) {
    Painting *painting = context;
    BlockRenderer block = painting->block;
    if (block.crew) {
        const BlockRenderer *own = &block.crew[thread];
        block.worker = own->worker, block.sample_colors = own->sample_colors, block.places = own->places;
    }
    block.color_seconds = 0;
    const int64_t count = painting->count, first = count * piece / painting->pieces,
                  end = count * (piece + 1) / painting->pieces;
    const bool ok = paint_at_once(&block, painting->spots + first, (int)(end - first), error);
    const Tally tally = workers_take_tally(block.worker, 1);
    pthread_mutex_lock(&painting->lock);
    tally_add(&painting->tally, &tally);
    painting->color_seconds += block.color_seconds;
    pthread_mutex_unlock(&painting->lock);
    return ok;
}

bool paint_finely(BlockRenderer *block, const Spot *spots, int count, Error *error) {
    const int fitting = block->worker->capacity / samples_a_pixel(block);
    block->has_centres = false;
    Painting painting = {*block, spots, count, (count + fitting - 1) / fitting,
                         .lock = PTHREAD_MUTEX_INITIALIZER};
    bool ok = true;
    /* A memory takes its samples in order. */
    if (block->crew && !block->memory) {
        ok = pipeline_share(&(Pieces){painting.pieces, &painting, paint_piece}, error);
    } else {
        painting.block.crew = NULL;
        for (int piece = 0; ok && piece < painting.pieces; piece++)
            ok = paint_piece(&painting, 0, piece, error);
    }
    (void)pthread_mutex_destroy(&painting.lock);
    tally_add(&block->worker->tally, &painting.tally);
    block->color_seconds += painting.color_seconds;
    return ok;
}

int paint_remembered(BlockRenderer *block) {
    int count = 0;
    for (const SampleSet *set = block->memory ? block->memory->refined : NULL; set; set = set->next) {
        block_paint_samples(block, &set->samples, set->spots, set->spot_count, samples_a_pixel(block), 1);
        count += set->spot_count;
    }
    return count;
}
