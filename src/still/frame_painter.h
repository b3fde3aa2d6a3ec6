/* Painting a whole picture into memory, on one thread. */
#pragma once

#include "still/block.h"

typedef struct {
    ThreadRenderers renderers; /* of one */
    Size size;
    int channel_bytes;
    uint8_t *rgb;
} FramePainter;

/* For setups with this one's size, traps and blocks. Clear it even on failure. */
bool frame_painter_init(FramePainter *painter, const RenderSetup *setup, int channel_bytes, Error *error);
void frame_painter_clear(FramePainter *painter);

static inline int64_t frame_painter_blocks(const RenderSetup *setup) {
    return (int64_t)block_grid(setup).width * block_grid(setup).height;
}

/* `memories` is NULL, or has one for each block. `progress` is NULL, or gains a unit for each. */
bool frame_painter_paint(FramePainter *painter, const RenderSetup *setup, SampleMemory *memories,
                         Monitor *progress, Error *error);
bool frame_painter_paint_block(FramePainter *painter, const RenderSetup *setup, int64_t number,
                               SampleMemory *memory, Error *error);
