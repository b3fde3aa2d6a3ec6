#include "still/sheets.h"

#include "still/block.h"

#include <stdlib.h>

typedef struct {
    const Plan *plan;
    Sheet *sheet;
    uint8_t *rgb;
    Block *blocks;
} Filling;

static bool fill_block(void *context, int thread, int64_t band, int part, Error *error) {
    const Filling *filling = context;
    const Plan *plan = filling->plan;
    Sheet *sheet = filling->sheet;
    Block *block = &filling->blocks[thread];
    block_move(block, block_rect(plan, part, (int)band));
    if (!block_sample_centres(block, wants_traps(sheet->value_count ? TRAPS_EXACT : TRAPS_UNUSED), error))
        return false;
    const Worker *worker = block->worker;
    for (size_t k = 0; k < (size_t)block->count; k++) {
        const size_t place = (size_t)(block->rect.y + block->spots[k].y) * (size_t)sheet->size.width +
                             (size_t)(block->rect.x + block->spots[k].x);
        samples_copy_one(&sheet->samples, place, &worker->samples, k);
        sheet->samples.doubt[place] += (float)worker->served_by[k];
        for (int trap = 0; trap < sheet->value_count; trap++)
            sheet->trap_values[place * (size_t)sheet->value_count + (size_t)trap] =
                trap_value(&plan->look.canvas.traps.items[trap], samples_traps(&worker->samples, k) + trap);
    }
    if (!filling->rgb) return true;
    if (!block_paint(block, error)) return false;
    block_quantize(block, plan->settings.bits + 1,
                   filling->rgb + picture_bytes(plan) / (size_t)sheet->size.height * (size_t)block->rect.y);
    return true;
}

bool render_sheet(const Plan *plan, Monitor *monitor, Sheet *sheet, uint8_t *rgb, Tally *tally,
                  Error *error) {
    const Size grid = block_grid(plan);
    Crew crew;
    bool ok = sheet_init(sheet, plan->view.size, 0, plan->look.canvas.given_traps, error);
    sheet->content = HAS_ALL_OF_OUTSIDE;
    ok = crew_init(&crew, plan, plan->threads, ok ? error : &(Error){0}) && ok;
    Filling filling = {plan, sheet, rgb, crew.blocks};
    const Pipeline pipeline = {grid.height,   grid.width, grid.height,
                               plan->threads, &filling,   .make = fill_block};
    monitor_begin(monitor, "pixels", (int64_t)grid.width * grid.height);
    ok = ok && pipeline_run(&pipeline, monitor, error);
    if (ok) *tally = workers_take_tally(crew.workers, plan->threads);
    crew_clear(&crew);
    return ok;
}
