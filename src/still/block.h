/* One block of a picture: its pixels' raw values, and their colours from one sample each. adaptive.h takes
 * more. */
#pragma once

#include "still/discs.h"
#include "still/rough.h"
#include "still/sample_memory.h"
#include "still/setup.h"

/* One thread's means of rendering blocks. */
typedef struct BlockRenderer {
    const RenderSetup *setup;
    Worker *worker;
    struct BlockRenderer *crew; /* those of all threads, or NULL if it works alone */
    Rect rect;
    int count;
    Spot *spots;   /* the block's pixels, with neighbours together */
    Color *colors; /* by row; the result of block_paint */
    Color *sample_colors;
    Complex *places; /* of the samples that are being painted, if the look needs them */
    RoughMap rough;
    DiscMap discs;
    Spot *chosen;       /* scratch */
    bool *known_inside; /* likewise */
    int32_t *in_rows;   /* likewise */
    Density density;
    bool has_discs;
    bool has_centres; /* the worker holds the centres' values, as `centre_wants` says */
    Wants centre_wants;
    SampleMemory *memory; /* may be set after a move; painting draws on it, and adds to it */
    Monitor *monitor;     /* the setup's, unless another is set after a move */
    double color_seconds;
} BlockRenderer;

/* The size of a whole block. It depends on the setup alone, never on the number of threads. */
Size block_size(const RenderSetup *setup);

static inline size_t block_pixels(const RenderSetup *setup) {
    return (size_t)block_size(setup).width * (size_t)block_size(setup).height;
}

/* Blocks across and down, and the pixels of one. A crop takes the whole of each block that it touches, so
 * that its pixels are those of the whole picture. */
Size block_grid(const RenderSetup *setup);
Rect block_rect(const RenderSetup *setup, int column, int row);

/* The part of such a block that lies in the crop. */
Rect block_shown(const RenderSetup *setup, Rect block);

/* The worker must have room for a whole block. Clear the block even on failure. */
bool block_init(BlockRenderer *block, const RenderSetup *setup, Worker *worker, Error *error);
void block_clear(BlockRenderer *block);

/* A block and its worker for each thread. If there are several, only the threads of a pipeline may use them,
 * each its own. */
typedef struct {
    Worker *workers;
    BlockRenderer *blocks;
    int threads;
} ThreadRenderers;

/* Clear it even on failure. */
bool thread_renderers_init(ThreadRenderers *renderers, const RenderSetup *setup, int threads, Error *error);
void thread_renderers_clear(ThreadRenderers *renderers);

/* The order of a block's pixels and of their samples. Returns their number. */
int list_spots(Rect rect, Spot *spots);

void block_move(BlockRenderer *block, Rect rect);

/* Of a point in the block, which is counted in pixels from its corner. */
static inline Complex block_offset(const BlockRenderer *block, double x, double y) {
    return view_offset(&block->setup->view, block->rect.x + x, block->rect.y + y);
}

/* Among its colours. */
static inline int block_place(const BlockRenderer *block, Spot spot) {
    return spot.y * block->rect.width + spot.x;
}

/* About so many of the worker's offsets. Their values will take the place of the centres'. */
Query block_query(BlockRenderer *block, int count, Wants wants);

static inline bool block_run(const BlockRenderer *block, Query query, Error *error) {
    return sampler_run(block->setup->sampler, block->worker, query, error);
}

/* Begins the map of discs from a few of the pixels, unless that is done. The second adds those of other
 * pixels. */
bool block_find_discs(BlockRenderer *block, Error *error);
bool block_measure_discs(BlockRenderer *block, const Spot *spots, int count, Error *error);

/* Leaves the values at the centre of spot k as the worker's sample k. */
bool block_sample_centres(BlockRenderer *block, Wants wants, Error *error);

/* Gives each spot its colour from `each` of the samples, which lie in a square of `side` pixels. */
void block_paint_samples(BlockRenderer *block, const Samples *samples, const Spot *spots, int count, int each,
                         int side);

/* From one sample a pixel, whatever the setup asks for. */
bool block_paint_centres(BlockRenderer *block, Error *error);

/* The samples that it has just painted so. */
const Samples *block_centres(const BlockRenderer *block);

/* The same for a block of a sketch, each of whose pixels stands for a square of the picture's. */
bool block_sketch(BlockRenderer *block, int side, Error *error);

/* The place of each spot in rows as wide as the crop, of which the first is the block's first there. It is -1
 * for a spot outside the crop. */
const int32_t *block_places_in_rows(const BlockRenderer *block);

/* Stores the painted colours in such rows. */
void block_quantize(const BlockRenderer *block, int channel_bytes, uint8_t *rows);
