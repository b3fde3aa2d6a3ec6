#include "still/easel.h"

#include "base/memory.h"

#include <stdlib.h>

bool easel_init(Easel *easel, const Plan *plan, int channel_bytes, Error *error) {
    const Size size = plan->view.size;
    *easel =
        (Easel){.size = size,
                .channel_bytes = channel_bytes,
                .rgb = large_alloc(3 * (size_t)channel_bytes * (size_t)size.width * (size_t)size.height)};
    return easel->rgb ? crew_init(&easel->crew, plan, 1, error) : fail_memory(error, "a picture");
}

void easel_clear(Easel *easel) {
    crew_clear(&easel->crew);
    free(easel->rgb);
}

bool easel_paint_block(Easel *easel, const Plan *plan, int64_t number, SampleMemory *memory, Error *error) {
    Block *block = easel->crew.blocks;
    const int across = block_grid(plan).width;
    block->plan = plan;
    block_move(block, block_rect(plan, (int)(number % across), (int)(number / across)));
    block->memory = memory;
    if (!block_paint(block, error)) return false;
    block_quantize(block, easel->channel_bytes,
                   easel->rgb +
                       3 * (size_t)easel->channel_bytes * (size_t)easel->size.width * (size_t)block->rect.y);
    return monitor_advance(plan->sampler.recipe.job.monitor, 0) || fail_stopped(error);
}

/* In a scattered order, so that the first blocks foretell the rest. */
bool easel_paint(Easel *easel, const Plan *plan, SampleMemory *memories, Monitor *progress, Error *error) {
    enum { PRIME = 1000003 };
    const int64_t blocks = easel_blocks(plan), stride = blocks % PRIME ? PRIME : 1;
    for (int64_t turn = 0; turn < blocks; turn++) {
        const int64_t number = turn * stride % blocks;
        if (!easel_paint_block(easel, plan, number, memories ? &memories[number] : NULL, error)) return false;
        if (progress) (void)monitor_advance(progress, 1);
    }
    return true;
}
