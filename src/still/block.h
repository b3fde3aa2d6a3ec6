/* One block of a picture: its pixels' raw values, and their colours from as many samples as they need. */
#pragma once

#include "still/rough.h"
#include "still/sample_memory.h"
#include "still/setup.h"

/* One thread's means of rendering blocks. */
typedef struct {
    const RenderSetup *setup;
    Worker *worker;
    Rect rect;
    int count;
    Spot *spots;   /* the block's pixels, with neighbours together */
    Color *colors; /* by row; the result of block_paint */
    Color *sample_colors;
    Complex *places; /* of the samples that are being painted, if the look needs them */
    RoughMap rough;
    Spot *chosen;
    bool has_centres; /* the worker holds the centres' values, as `centre_wants` says */
    Wants centre_wants;
    SampleMemory *memory; /* may be set after a move; painting draws on it, and adds to it */
    Monitor *monitor;     /* the setup's, unless another is set after a move */
    double color_seconds;
} BlockRenderer;

/* The size of a whole block. It depends on the setup alone, never on the number of threads. */
Size block_size(const RenderSetup *setup);

/* Blocks across and down, and the pixels of one. A crop takes the whole of each block that it touches, so
 * that its pixels are those of the whole picture. */
Size block_grid(const RenderSetup *setup);
Rect block_rect(const RenderSetup *setup, int column, int row);

/* The part of such a block that lies in the crop. */
Rect block_shown(const RenderSetup *setup, Rect block);

/* The worker must have room for a whole block. Clear the block even on failure. */
bool block_init(BlockRenderer *block, const RenderSetup *setup, Worker *worker, Error *error);
void block_clear(BlockRenderer *block);

/* A block and its worker for each thread. */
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

/* Leaves the values at the centre of spot k as the worker's sample k. */
bool block_sample_centres(BlockRenderer *block, Wants wants, Error *error);

bool block_paint(BlockRenderer *block, Error *error);

/* From one sample a pixel, whatever the setup asks for. */
bool block_paint_centres(BlockRenderer *block, Error *error);

/* The same for a block of a sketch, each of whose pixels stands for a square of the picture's. */
bool block_sketch(BlockRenderer *block, int side, Error *error);

/* The place of a spot in rows as wide as the crop, of which the first is the block's first there. It is -1
 * for a spot outside the crop. */
int32_t block_place_in_rows(const BlockRenderer *block, Spot spot);

/* Stores the painted colours in such rows. */
void block_quantize(const BlockRenderer *block, int channel_bytes, uint8_t *rows);
