#include "still/in_memory.h"

#include "still/adaptive.h"

#include <stdlib.h>

typedef struct {
    const RenderSetup *setup;
    RawImage *raw_image;
    uint8_t *rgb;
    BlockRenderer *blocks;
} Filling;

static bool fill_block(void *context, int thread, int64_t band, int part, Error *error) {
    const Filling *filling = context;
    const RenderSetup *setup = filling->setup;
    RawImage *raw_image = filling->raw_image;
    BlockRenderer *block = &filling->blocks[thread];
    block_move(block, block_rect(setup, part, (int)band));
    if (filling->rgb && !block_test_density(block, error)) return false;
    if (!block_sample_centres(block, wants_traps(raw_image->value_count ? TRAPS_EXACT : TRAPS_UNUSED), error))
        return false;
    const Worker *worker = block->worker;
    const size_t top = (size_t)(block_shown(setup, block->rect).y - setup->settings.crop.y);
    const int32_t *in_rows = block_places_in_rows(block);
    for (size_t k = 0; k < (size_t)block->count; k++) {
        if (in_rows[k] < 0) continue;
        const size_t place = top * (size_t)raw_image->size.width + (size_t)in_rows[k];
        samples_copy_one(&raw_image->samples, place, &worker->samples, k);
        raw_image->samples.doubt[place] += (float)worker->served_by[k];
        for (int trap = 0; trap < raw_image->value_count; trap++)
            raw_image->trap_values[place * (size_t)raw_image->value_count + (size_t)trap] =
                trap_value(&setup->look.canvas.traps.items[trap], samples_traps(&worker->samples, k) + trap);
    }
    if (!filling->rgb) return true;
    if (!block_paint(block, error)) return false;
    block_quantize(block, settings_channel_bytes(&setup->settings),
                   filling->rgb + picture_bytes(setup) / (size_t)raw_image->size.height * top);
    return true;
}

bool render_raw_image(const RenderSetup *setup, Monitor *monitor, RawImage *raw_image, uint8_t *rgb,
                      Tally *tally, Error *error) {
    const Size grid = block_grid(setup);
    ThreadRenderers renderers;
    bool ok = raw_image_init(raw_image, settings_crop_size(&setup->settings), 0,
                             setup->look.canvas.given_traps, error);
    raw_image->content = HAS_ALL_OF_OUTSIDE;
    ok = thread_renderers_init(&renderers, setup, setup->threads, ok ? error : &(Error){0}) && ok;
    Filling filling = {setup, raw_image, rgb, renderers.blocks};
    const Pipeline pipeline = {grid.height,    grid.width, grid.height,
                               setup->threads, &filling,   .make = fill_block};
    monitor_begin(monitor, "pixels", (int64_t)grid.width * grid.height);
    ok = ok && pipeline_run(&pipeline, monitor, error);
    if (ok) *tally = workers_take_tally(renderers.workers, setup->threads);
    thread_renderers_clear(&renderers);
    return ok;
}
