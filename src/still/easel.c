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

bool easel_paint(Easel *easel, const Plan *plan, SampleMemory *memories, Error *error) {
    const Size grid = block_grid(plan);
    for (int64_t number = 0; number < (int64_t)grid.width * grid.height; number++)
        if (!easel_paint_block(easel, plan, number, memories ? &memories[number] : NULL, error)) return false;
    return true;
}
