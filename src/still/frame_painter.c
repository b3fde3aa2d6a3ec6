#include "still/frame_painter.h"

#include "base/memory/memory.h"
#include "still/adaptive.h"

#include <stdlib.h>

bool frame_painter_init(FramePainter *painter, const RenderSetup *setup, int channel_bytes, Error *error) {
    const Size size = setup->view.size;
    *painter = (FramePainter){
        .size = size,
        .channel_bytes = channel_bytes,
        .rgb = large_alloc(3 * (size_t)channel_bytes * (size_t)size.width * (size_t)size.height)};
    return painter->rgb ? thread_renderers_init(&painter->renderers, setup, 1, error)
                        : fail_memory(error, "a picture");
}

void frame_painter_clear(FramePainter *painter) {
    thread_renderers_clear(&painter->renderers);
    large_free(painter->rgb);
}

bool frame_painter_paint_block(FramePainter *painter, const RenderSetup *setup, int64_t number,
                               SampleMemory *memory, Error *error) {
    BlockRenderer *block = painter->renderers.blocks;
    const int across = block_grid(setup).width;
    block->setup = setup;
    block_move(block, block_rect(setup, (int)(number % across), (int)(number / across)));
    block->memory = memory;
    if (!block_paint(block, error)) return false;
    block_quantize(block, painter->channel_bytes,
                   painter->rgb + 3 * (size_t)painter->channel_bytes * (size_t)painter->size.width *
                                      (size_t)block->rect.y);
    return monitor_advance(setup->monitor, 0) || fail_stopped(error);
}

/* In a scattered order, so that the first blocks foretell the rest. */
bool frame_painter_paint(FramePainter *painter, const RenderSetup *setup, SampleMemory *memories,
                         Monitor *progress, Error *error) {
    enum { PRIME = 1000003 };
    const int64_t blocks = frame_painter_blocks(setup), stride = blocks % PRIME ? PRIME : 1;
    for (int64_t turn = 0; turn < blocks; turn++) {
        const int64_t number = turn * stride % blocks;
        if (!frame_painter_paint_block(painter, setup, number, memories ? &memories[number] : NULL, error))
            return false;
        if (progress) (void)monitor_advance(progress, 1);
    }
    return true;
}
