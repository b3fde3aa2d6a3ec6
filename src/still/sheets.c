#include "still/sheets.h"

#include "base/hash.h"
#include "color/source.h"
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
    if (!block_sample_centres(block, sheet->value_count ? TRAPS_EXACT : TRAPS_UNUSED, error)) return false;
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
    sheet->content = HAS_EVERYTHING;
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

/* Gives -1 if the sheet lacks the trap. */
static bool find_stored_trap(const Sheet *sheet, const Trap *trap, int *stored, Error *error) {
    StringBuilder builder = {0};
    trap_add_name(&builder, trap);
    builder_add(&builder, "\n");
    char *name;
    if (!builder_finish(&builder, &name, error)) return false;
    *stored = -1;
    const char *line = sheet->trap_names;
    for (int k = 0; k < sheet->samples.trap_count && *stored < 0; k++, line = strchr(line, '\n') + 1)
        if (strncmp(line, name, strlen(name)) == 0) *stored = k;
    name[strlen(name) - 1] = '\0';
    if (*stored < 0)
        error_set(error, HADAL_BAD_INPUT,
                  "this look needs the channels of the trap %s, which the file lacks; render it again with "
                  "this look",
                  quoted(name).text);
    free(name);
    return *stored >= 0;
}

static bool check_content(const Look *look, const Sheet *sheet, Error *error) {
    static const struct {
        const char *source, *channels;
        SheetContent content;
    } needs[] = {{"smooth", "NF", HAS_FRACTION},
                 {"waves", "NF", HAS_FRACTION},
                 {"distance", "DEX and DEY", HAS_DISTANCE},
                 {"depth", "DEX and DEY", HAS_DISTANCE},
                 {"slope", "DEX and DEY", HAS_NORMAL},
                 {"angle", "T", HAS_ANGLE},
                 {"biomorph", "T and NF", HAS_ANGLE}};
    for (size_t k = 0; k < look->layer_count; k++) {
        const int row = find_name(NAMES_OF(needs), look->layers[k].source->name);
        if (row >= 0 && !(sheet->content & needs[row].content))
            return reject(error,
                          "the source '%s' needs the channel %s, which the file lacks; choose other layers",
                          needs[row].source, needs[row].channels);
    }
    return true;
}

/* Copies a pixel, with its traps in the look's order. */
static void gather(const Sheet *sheet, size_t from, const int *stored, const Samples *to, size_t place) {
    Samples without_traps = *to;
    without_traps.trap_count = 0;
    samples_copy_one(&without_traps, place, &sheet->samples, from);
    for (int k = 0; k < to->trap_count; k++)
        samples_traps(to, place)[k] = samples_traps(&sheet->samples, from)[stored[k]];
}

bool paint_sheet(Plan *plan, const Sheet *sheet, uint8_t *rgb, Error *error) {
    enum { FITTED_POINTS = 20000 };
    Look *look = &plan->look;
    const int trap_count = look_uses_traps(look) ? look->canvas.traps.count : 0, width = sheet->size.width;
    int stored[MAX_TRAPS] = {0};
    if (!check_content(look, sheet, error)) return false;
    for (int k = 0; k < trap_count; k++)
        if (!find_stored_trap(sheet, &look->canvas.traps.items[k], &stored[k], error)) return false;

    Samples some;
    Color *colors = malloc((size_t)width * sizeof *colors);
    bool ok = samples_init(&some, (size_t)width + FITTED_POINTS, trap_count, error) &&
              (colors || fail_memory(error, "a row"));
    for (size_t k = 0; ok && k < FITTED_POINTS; k++)
        gather(sheet, hash_mix(k) % sheet_pixels(sheet), stored, &some, k);
    ok = ok && look_fit(look, &look->canvas, &some, FITTED_POINTS, false, error);
    for (int row = 0; ok && row < sheet->size.height; row++) {
        for (size_t k = 0; k < (size_t)width; k++)
            gather(sheet, (size_t)row * (size_t)width + k, stored, &some, k);
        look_paint(look, &look->canvas, &some, width, colors);
        quantize_row(colors, width, 0, row, plan->settings.bits + 1, plan->settings.dither,
                     rgb + picture_bytes(plan) / (size_t)sheet->size.height * (size_t)row);
    }
    samples_clear(&some);
    free(colors);
    return ok;
}
