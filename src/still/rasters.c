#include "still/rasters.h"

#include "base/hash.h"
#include "format/scene_file.h"

#include <stdlib.h>

static bool check_names(const char *const paths[OUTPUT_COUNT], Error *error) {
    for (int k = 0; k < OUTPUT_COUNT; k++) {
        if (paths[k] && (k == OUTPUT_PICTURE || k == OUTPUT_GLITCH_MAP) && !has_extension(paths[k], ".png"))
            return reject(error, "cannot tell what to write to '%s': a picture's name ends in .png",
                          paths[k]);
        for (int other = 0; paths[k] && other < k; other++)
            if (paths[other] && same_file(paths[k], paths[other]))
                return reject(error, "'%s' is named for two outputs", paths[k]);
    }
    return true;
}

bool rasters_init(Rasters *rasters, const Plan *plan, const char *const paths[OUTPUT_COUNT], Error *error) {
    const Canvas *canvas = &plan->look.canvas;
    *rasters = (Rasters){.plan = plan,
                         .layout = {plan->settings.distance,
                                    {canvas->traps.items, paths[OUTPUT_DATA] ? canvas->given_traps : 0}}};
    const size_t pixel_bytes[RASTER_COUNT] = {3 * (size_t)(plan->settings.bits + 1),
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
    const Size size = rasters->plan->view.size;
    char *text;
    if (!scene_describe(rasters->plan->scene, SECTION_METHOD, &text, error)) return false;
    bool ok = true;
    for (int k = 0; ok && k < RASTER_COUNT; k++) {
        if (!paths[k]) continue;
        ok = k == OUTPUT_DATA ? npy_write_header(&rasters->files[k], rasters->layout, size, error)
                              : png_writer_begin(&rasters->pngs[k], &rasters->files[k], size,
                                                 (int)rasters->pixel_bytes[k] / 3, text, error);
    }
    free(text);
    return ok;
}

void rasters_clear(Rasters *rasters) {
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

static bool fill_from_centres(const Rasters *rasters, Block *block, int32_t *places, uint8_t *band,
                              Error *error) {
    if (!block_sample_centres(block, rasters->layout.traps.count ? TRAPS_EXACT : TRAPS_UNUSED, error))
        return false;
    const int width = rasters->plan->view.size.width, left = block->rect.x, count = block->count;
    for (int k = 0; k < count; k++) places[k] = block->spots[k].y * width + left + block->spots[k].x;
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

bool rasters_fill(const Rasters *rasters, Block *block, int32_t *places, uint8_t *band, Error *error) {
    const size_t *wanted = rasters->pixel_bytes;
    if ((wanted[OUTPUT_DATA] || wanted[OUTPUT_GLITCH_MAP]) &&
        !fill_from_centres(rasters, block, places, band, error))
        return false;
    if (!wanted[OUTPUT_PICTURE]) return true;
    if (!block_paint(block, error)) return false;
    block_quantize(block, (int)wanted[OUTPUT_PICTURE] / 3, band + rasters->starts[OUTPUT_PICTURE]);
    return true;
}

bool rasters_write(Rasters *rasters, const uint8_t *band, int rows, Error *error) {
    const size_t pixels = (size_t)rows * (size_t)rasters->plan->view.size.width;
    for (int k = 0; k < RASTER_COUNT; k++) {
        const uint8_t *bytes = band + rasters->starts[k];
        if (rasters->pngs[k]
                ? !png_writer_add(rasters->pngs[k], bytes, rows, error)
                : !output_write(&rasters->files[k], bytes, pixels * rasters->pixel_bytes[k], error))
            return false;
    }
    return true;
}
