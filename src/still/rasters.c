#include "still/rasters.h"

#include "base/hash.h"
#include "format/scene_file.h"

#include <stdlib.h>

static bool check_names(const char *const paths[OUTPUT_COUNT], Error *error) {
    for (int k = 0; k < OUTPUT_COUNT; k++) {
        const bool is_picture = k == OUTPUT_PICTURE;
        if (paths[k] && (is_picture || k == OUTPUT_GLITCH_MAP) && !has_extension(paths[k], ".png") &&
            !(is_picture && has_extension(paths[k], ".exr")))
            return reject(error, "cannot tell what to write to '%s': its name should end in .png%s", paths[k],
                          is_picture ? " or .exr" : "");
        for (int other = 0; paths[k] && other < k; other++)
            if (paths[other] && same_file(paths[k], paths[other]))
                return reject(error, "'%s' is named for two outputs", paths[k]);
    }
    return true;
}

static ExrLayout layout_of(const Plan *plan) {
    return exr_layout_for(plan->look.canvas.traps, plan_wants(plan).inside.cycles);
}

bool rasters_init(Rasters *rasters, const Plan *plan, const char *const paths[OUTPUT_COUNT], Error *error) {
    const Canvas *canvas = &plan->look.canvas;
    *rasters = (Rasters){.plan = plan,
                         .layout = {plan->settings.distance,
                                    {canvas->traps.items, paths[OUTPUT_DATA] ? canvas->given_traps : 0}}};
    rasters->is_exr = paths[OUTPUT_PICTURE] && has_extension(paths[OUTPUT_PICTURE], ".exr");
    const size_t pixel_bytes[RASTER_COUNT] = {rasters->is_exr
                                                  ? exr_record_values(layout_of(plan)) * sizeof(ExrValue)
                                                  : 3 * (size_t)(plan->settings.bits + 1),
                                              npy_record_bytes(rasters->layout), 3};
    const size_t pixels = (size_t)plan->view.size.width * (size_t)block_rect(plan, 0, 0).height;
    for (int k = 0; k < RASTER_COUNT; k++) {
        rasters->pixel_bytes[k] = paths[k] ? pixel_bytes[k] : 0;
        rasters->starts[k + 1] = rasters->starts[k] + (pixels * rasters->pixel_bytes[k] + 63) / 64 * 64;
    }
    return check_names(paths, error);
}

bool rasters_open(Rasters *rasters, const char *const paths[OUTPUT_COUNT], Error *error) {
    for (int k = 0; k < OUTPUT_COUNT; k++)
        if (!output_open(&rasters->files[k], paths[k], error)) return false;
    return !paths[OUTPUT_DATA] ||
           npy_write_header(&rasters->files[OUTPUT_DATA], rasters->layout, rasters->plan->view.size, error);
}

bool rasters_begin(Rasters *rasters, Error *error) {
    const Plan *plan = rasters->plan;
    char *text;
    if (!scene_describe(plan->scene, SECTION_METHOD, &text, error)) return false;
    bool ok = true;
    for (int k = 0; ok && k < RASTER_COUNT; k++) {
        OutputFile *file = &rasters->files[k];
        if (k == OUTPUT_DATA || !file->stream) continue;
        ok = k == OUTPUT_PICTURE && rasters->is_exr
                 ? exr_writer_begin(&rasters->exr, file, plan->view.size, plan->sampler.recipe.job.limit,
                                    plan->look.canvas.traps, layout_of(plan).has_inside, text, error)
                 : png_writer_begin(&rasters->pngs[k], file, plan->view.size,
                                    (int)rasters->pixel_bytes[k] / 3, text, error);
    }
    free(text);
    return ok;
}

void rasters_clear(Rasters *rasters) {
    exr_writer_free(rasters->exr);
    for (int k = 0; k < RASTER_COUNT; k++) png_writer_free(rasters->pngs[k]);
    for (int k = 0; k < OUTPUT_COUNT; k++) output_clear(&rasters->files[k]);
}

/* Gray for the centre's reference, a colour of its own for each other one, and pure red for what is
 * unresolved. */
static Color reference_color(const Block *block, int k) {
    const Worker *worker = block->worker;
    if (worker->samples.doubt[k] > 0) return (Color){1, 0, 0, 1};
    if (!worker->served_by[k]) return color_gray(worker->samples.count[k] < 0 ? 0 : 0.25F);
    uint64_t state =
        ((uint64_t)block->rect.y << 20 | (uint64_t)block->rect.x) << 20 | (uint64_t)worker->served_by[k];
    return color_from_hsv(0.12 + 0.7 * random_unit(&state), 0.7, 1);
}

static bool fill_from_centres(const Rasters *rasters, Block *block, const int32_t *places, uint8_t *band,
                              Error *error) {
    if (!block_sample_centres(block, wants_traps(rasters->layout.traps.count ? TRAPS_EXACT : TRAPS_UNUSED),
                              error))
        return false;
    const int count = block->count;
    if (rasters->pixel_bytes[OUTPUT_DATA])
        npy_pack(rasters->layout, &block->worker->samples, places, count,
                 band + rasters->starts[OUTPUT_DATA]);
    for (int k = 0; rasters->pixel_bytes[OUTPUT_GLITCH_MAP] && k < count; k++) {
        const Color color = reference_color(block, k);
        quantize_row(&color, 1, 0, 0, 1, false,
                     band + rasters->starts[OUTPUT_GLITCH_MAP] + 3 * (size_t)places[k]);
    }
    return true;
}

static bool fill_exr(const Plan *plan, Block *block, const int32_t *places, ExrValue *records, Error *error) {
    const TrapList traps = plan->look.canvas.traps;
    const Samples *samples = &block->worker->samples;
    const ExrLayout layout = layout_of(plan);
    const size_t values = exr_record_values(layout), count = (size_t)block->count;
    if (!block_sample_centres(block, wants_traps(traps.count ? TRAPS_EXACT : TRAPS_UNUSED), error))
        return false;
    for (size_t k = 0; k < count; k++)
        exr_pack_trap_values(traps, samples, k, records + (size_t)places[k] * values);
    const Wants painted = {traps.count ? TRAPS_FADED : TRAPS_UNUSED, {traps.count > 0, layout.has_inside}};
    if (!block_sample_centres(block, painted, error)) return false;
    for (size_t k = 0; k < count; k++) {
        exr_pack_raw(&plan->view, samples, k, records + (size_t)places[k] * values);
        exr_pack_trap_looks(traps, samples, k, records + (size_t)places[k] * values);
        if (layout.has_inside)
            exr_pack_inside(samples->inside[k],
                            records + (size_t)places[k] * values + exr_inside_place(layout));
    }
    if (!block_paint(block, error)) return false;
    for (size_t k = 0; k < count; k++) {
        const Color light = color_to_light(
            &plan->look.curves, block->colors[block->spots[k].y * block->rect.width + block->spots[k].x]);
        for (int channel = CHANNEL_R; channel <= CHANNEL_B; channel++)
            records[(size_t)places[k] * values + (size_t)channel].real = light[channel];
    }
    return true;
}

bool rasters_fill(const Rasters *rasters, Block *block, int32_t *places, uint8_t *band, Error *error) {
    const size_t *wanted = rasters->pixel_bytes;
    const int width = rasters->plan->view.size.width, left = block->rect.x, count = block->count;
    for (int k = 0; k < count; k++) places[k] = block->spots[k].y * width + left + block->spots[k].x;
    if ((wanted[OUTPUT_DATA] || wanted[OUTPUT_GLITCH_MAP]) &&
        !fill_from_centres(rasters, block, places, band, error))
        return false;
    if (!wanted[OUTPUT_PICTURE]) return true;
    if (rasters->is_exr)
        return fill_exr(rasters->plan, block, places, (ExrValue *)(band + rasters->starts[OUTPUT_PICTURE]),
                        error);
    if (!block_paint(block, error)) return false;
    block_quantize(block, (int)wanted[OUTPUT_PICTURE] / 3, band + rasters->starts[OUTPUT_PICTURE]);
    return true;
}

bool rasters_write(Rasters *rasters, const uint8_t *band, int rows, Error *error) {
    const size_t pixels = (size_t)rows * (size_t)rasters->plan->view.size.width;
    for (int k = 0; k < RASTER_COUNT; k++) {
        const uint8_t *bytes = band + rasters->starts[k];
        if (k == OUTPUT_PICTURE && rasters->exr
                ? !exr_writer_add(rasters->exr, (const ExrValue *)bytes, rows, error)
            : rasters->pngs[k]
                ? !png_writer_add(rasters->pngs[k], bytes, rows, error)
                : !output_write(&rasters->files[k], bytes, pixels * rasters->pixel_bytes[k], error))
            return false;
    }
    return true;
}
