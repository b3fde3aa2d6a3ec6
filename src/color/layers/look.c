#include "color/layers/look.h"

#include "base/system/isa.h"
#include "color/grain.h"
#include "color/layers/painting.h"
#include "color/layers/transfer.h"

#include <stdlib.h>

bool look_init(Look *look, const Settings *settings, const View *view, StopsReader *read_stops,
               Error *error) {
    *look = (Look){.canvas = {.escape_radius = view->escape_radius,
                              .turn = view->turn,
                              .reflect = view->reflect,
                              .width = view->size.width,
                              .height = view->size.height,
                              .power = formula_power(&view->formula),
                              .log_pixel = floatexp_log2(view->pixel),
                              .distance_scale = 1}};
    curves_init(&look->curves);
    Canvas *canvas = &look->canvas;
    canvas_set_sampling(canvas, 1, 1);
    for (size_t k = 0; k < settings->traps.count; k++)
        if (!traps_append(&canvas->traps, settings->traps.items[k], canvas_stage(canvas), error))
            return false;
    canvas->given_traps = canvas->traps.count;

    Stops stops;
    if (!read_stops(settings->palette, &stops, error)) return false;
    if (!color_parse(settings->interior, strlen(settings->interior), &look->interior, error))
        return fail_within(error, "interior");
    look->layers = calloc(settings->layers.count + 1, sizeof *look->layers);
    if (!look->layers) return fail_memory(error, "the layers");
    const LayerDefaults defaults = {settings->palette, settings->palette_offset,
                                    settings->edition != FIRST_EDITION, read_stops};
    bool is_bottom = true;
    while (look->layer_count < settings->layers.count) {
        const size_t k = look->layer_count++;
        if (!layer_init(&look->layers[k], settings->layers.items[k], &defaults, canvas, error)) return false;
        look->layers[k].is_bottom = is_bottom;
        is_bottom =
            is_bottom && (look->layers[k].blend == BLEND_PHASE || look->layers[k].region == REGION_INSIDE);
    }
    return true;
}

void look_clear(Look *look) {
    for (size_t k = 0; k < look->layer_count; k++) layer_clear(&look->layers[k]);
    free(look->layers);
    traps_clear(&look->canvas.traps);
}

void look_keep_records(Look *look) {
    const TrapList traps = look->canvas.traps;
    for (int k = 0; k < traps.count; k++) traps.items[k].keeps_records = trap_in_cells(&traps.items[k]);
}

static bool any_layer(const Look *look, bool (*test)(const Layer *)) {
    for (size_t k = 0; k < look->layer_count; k++)
        if (test(&look->layers[k])) return true;
    return false;
}

bool look_uses_traps(const Look *look) { return any_layer(look, layer_uses_traps); }
static bool uses_slopes(const Layer *layer) { return layer->needs & (HAS_DISTANCE | HAS_NORMAL); }
bool look_uses_slopes(const Look *look) { return any_layer(look, uses_slopes); }

bool look_needs_fit(const Look *look) { return any_layer(look, layer_needs_fit); }

static bool follows_reduction(const Layer *layer) { return layer->follows_reduction; }
bool look_follows_reductions(const Look *look) { return any_layer(look, follows_reduction); }

bool look_paints_trap(const Look *look, int trap) {
    for (const Layer *layer = look->layers; layer < look->layers + look->layer_count; layer++) {
        const TrapReading reads = layer->source->reads;
        if (reads == READS_TRAPS || (reads != READS_NO_TRAP && layer->trap == trap) ||
            (reads == READS_HITS && layer->trap == EVERY_TRAP &&
             trap_in_cells(&look->canvas.traps.items[trap])))
            return true;
    }
    return false;
}

static bool paints_traps_inside(const Layer *layer) {
    return layer_uses_traps(layer) && layer->region != REGION_OUTSIDE;
}

InsideUse look_inside_use(const Look *look) {
    return (InsideUse){any_layer(look, paints_traps_inside), any_layer(look, layer_uses_cycles)};
}

static Canvas with_pixel_sizes(const Canvas *canvas, double *ones) {
    Canvas full = *canvas;
    for (int k = 0; k < PAINT_CHUNK && !canvas->pixel_sizes; k++) ones[k] = 1;
    full.pixel_sizes = canvas->pixel_sizes ? canvas->pixel_sizes : ones;
    return full;
}

bool look_fit(Look *look, const Canvas *canvas, const Samples *samples, int count, bool is_next,
              Error *error) {
    static const double NO_SPREADS[PAINT_CHUNK];
    double ones[PAINT_CHUNK];
    Canvas full = with_pixel_sizes(canvas, ones);
    full.spreads = NO_SPREADS;
    for (Layer *layer = look->layers; layer && layer < look->layers + look->layer_count; layer++)
        if (layer_needs_fit(layer) &&
            !layer_fit(layer, &full, samples, count, is_next ? &layer->next_fit : &layer->fit, error))
            return false;
    return true;
}

VECTORIZED static void paint_ground(Color interior, const Fate *fates, int count, Color *colors) {
    const Color grounds[] = {color_gray(0), interior};
    for (int k = 0; k < count; k++) colors[k] = grounds[fates[k] != FATE_ESCAPED];
}

void look_paint(const Look *look, const Canvas *canvas, const Samples *samples, int count, Color *colors) {
    double ones[PAINT_CHUNK], spreads[PAINT_CHUNK];
    Canvas part = with_pixel_sizes(canvas, ones);
    part.spreads = spreads;
    const int most = PAINT_CHUNK - PAINT_CHUNK % canvas->neighbours;
    for (int first = 0; first < count; first += most) {
        const int size = count - first < most ? count - first : most;
        const Samples chunk = samples_from(samples, (size_t)first);
        if (canvas->pixel_sizes) part.pixel_sizes = canvas->pixel_sizes + first;
        if (canvas->shares) part.shares = canvas->shares + first;
        double phases[PAINT_CHUNK] = {0};
        measure_spreads(&part, &chunk, size, spreads);
        paint_ground(look->interior, chunk.fate, size, colors + first);
        for (size_t k = 0; k < look->layer_count; k++)
            layer_paint(&look->layers[k], &part, &chunk, size, phases, colors + first);
    }
}
