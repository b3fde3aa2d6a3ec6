#include "still/rasters.h"

#include "base/hash.h"
#include "format/save.h"
#include "format/scene_file.h"

#include <stdlib.h>

static bool check_names(const Rasters *rasters, const char *const paths[OUTPUT_COUNT], Error *error) {
    for (int k = 0; k < OUTPUT_COUNT; k++) {
        if (!paths[k]) continue;
        if (k == OUTPUT_PICTURE ? !rasters->is_exr : k == OUTPUT_GLITCH_MAP) {
            const PictureFormat *format = picture_format_for(paths[k]);
            if (!format)
                return reject(
                    error, "cannot tell what to write to '%s': its name should end in %s" PICTURE_EXTENSIONS,
                    paths[k], k == OUTPUT_PICTURE ? ".exr, " : "");
            if (!picture_check_size(format, rasters->plan->view.size, error)) return false;
        }
        for (int other = 0; other < k; other++)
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
    return check_names(rasters, paths, error);
}

DiskNeed rasters_disk_need(const Rasters *rasters, const char *const paths[OUTPUT_COUNT]) {
    /* A picture of one flat colour packs to about the first share. */
    static const double LEAST_SHARE = 0.002, EXR_SHARE = 0.7;
    DiskNeed need = {0, 0};
    for (int k = 0; k < RASTER_COUNT; k++) {
        if (!paths[k] || is_special_file(paths[k])) continue;
        const double bytes = view_pixels(&rasters->plan->view) * (double)rasters->pixel_bytes[k];
        const PictureFormat *format = picture_format_for(paths[k]);
        need.least += bytes * (k == OUTPUT_DATA ? 1 : LEAST_SHARE);
        need.likely += bytes * (k == OUTPUT_DATA ? 1 : format ? format->packed_share : EXR_SHARE);
    }
    return need;
}

bool rasters_open(Rasters *rasters, const char *const paths[OUTPUT_COUNT], Error *error) {
    for (int k = 0; k < OUTPUT_COUNT; k++) {
        OutputFile *file = &rasters->files[k];
        const bool is_picture = k == OUTPUT_PICTURE || k == OUTPUT_GLITCH_MAP;
        if (k == OUTPUT_PICTURE && paths[k] && rasters->is_exr
                ? !output_open_seekable(file, paths[k], "EXR", error)
                : !(is_picture ? picture_output_open : output_open)(file, paths[k], error))
            return false;
    }
    return !paths[OUTPUT_DATA] ||
           npy_write_header(&rasters->files[OUTPUT_DATA], rasters->layout, rasters->plan->view.size, error);
}

static bool begin_exr(Rasters *rasters, PictureHead picture, Error *error) {
    const Plan *plan = rasters->plan;
    Settings settings = plan->settings;
    settings.iterations = plan->sampler.recipe.job.limit;
    char *kfr = NULL;
    const bool ok = (settings.julia_re || kfr_text(&settings, true, &kfr, error)) &&
                    exr_writer_begin(&rasters->exr, &rasters->files[OUTPUT_PICTURE],
                                     &(ExrHead){picture, settings.iterations, plan->look.canvas.traps,
                                                layout_of(plan).has_inside, kfr},
                                     error);
    free(kfr);
    return ok;
}

bool rasters_begin(Rasters *rasters, Error *error) {
    const Plan *plan = rasters->plan;
    char *text;
    if (!scene_describe(plan->scene, SECTION_METHOD, &text, error)) return false;
    bool ok = true;
    for (int k = 0; ok && k < RASTER_COUNT; k++) {
        OutputFile *file = &rasters->files[k];
        const PictureHead head = {plan->view.size, (int)rasters->pixel_bytes[k] / 3, plan->settings.dpi,
                                  text};
        if (k == OUTPUT_DATA || !file->stream) continue;
        ok = k == OUTPUT_PICTURE && rasters->is_exr
                 ? begin_exr(rasters, head, error)
                 : picture_begin(&rasters->pictures[k], file, &head, error);
    }
    free(text);
    return ok;
}

void rasters_clear(Rasters *rasters) {
    exr_writer_free(rasters->exr);
    for (int k = 0; k < RASTER_COUNT; k++) picture_clear(&rasters->pictures[k]);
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

/* Dither moves a flat colour by a level. */
static void look_for_variety(Rasters *rasters, const uint8_t *rgb, size_t pixels) {
    const size_t channel_bytes = rasters->pixel_bytes[OUTPUT_PICTURE] / 3;
    for (size_t k = 0; k < 3 && !rasters->has_first_color; k++)
        rasters->first_color[k] = rgb[k * channel_bytes];
    rasters->has_first_color = true;
    for (size_t k = 0; k < 3 * pixels && !rasters->is_varied; k++)
        rasters->is_varied = abs(rgb[k * channel_bytes] - rasters->first_color[k % 3]) > 1;
}

bool rasters_write(Rasters *rasters, const uint8_t *band, int rows, Error *error) {
    const size_t pixels = (size_t)rows * (size_t)rasters->plan->view.size.width;
    if (rasters->pictures[OUTPUT_PICTURE].format)
        look_for_variety(rasters, band + rasters->starts[OUTPUT_PICTURE], pixels);
    for (int k = 0; k < RASTER_COUNT; k++) {
        const uint8_t *bytes = band + rasters->starts[k];
        if (k == OUTPUT_PICTURE && rasters->exr
                ? !exr_writer_add(rasters->exr, (const ExrValue *)bytes, rows, error)
            : rasters->pictures[k].format
                ? !picture_add(&rasters->pictures[k], bytes, rows, error)
                : !output_write(&rasters->files[k], bytes, pixels * rasters->pixel_bytes[k], error))
            return false;
    }
    return true;
}
