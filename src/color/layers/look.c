#include "color/layers/look.h"

#include "base/system/isa.h"
#include "color/grain.h"
#include "color/layers/transfer.h"

#include <stdlib.h>

bool look_init(Look *look, const Settings *settings, const View *view, StopsReader *read_stops,
               Error *error) {
    *look =
        (Look){.canvas = {.escape_radius = view->escape_radius,
                          .turn = view->turn,
                          .reflect = view->reflect,
                          .width = view->size.width,
                          .height = view->size.height,
                          .look_pixel =
                              settings->lines == LINES_IN_PIXELS ? 1 : (double)view->size.height / LOOK_ROWS,
                          .parameters = settings->parameters,
                          .settles_waves = settings->edition >= PRESENT_EDITION,
                          .converges = formula_converge(&view->formula) > 0,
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
    if (!read_stops(settings->palette, settings->edition, &stops, error)) return false;
    if (settings->second_palette && !read_stops(settings->second_palette, settings->edition, &stops, error))
        return fail_within(error, "second-palette");
    if (!color_parse(settings->interior, strlen(settings->interior), &look->interior, error))
        return fail_within(error, "interior");
    look->layers = calloc(settings->layers.count + 1, sizeof *look->layers);
    if (!look->layers) return fail_memory(error, "the layers");
    bool is_bottom = true;
    while (look->layer_count < settings->layers.count) {
        const size_t k = look->layer_count++;
        if (!layer_init(&look->layers[k], settings->layers.items[k], settings, read_stops, canvas, error))
            return false;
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

unsigned look_needs(const Look *look) {
    unsigned needs = 0;
    for (size_t k = 0; k < look->layer_count; k++) needs |= look->layers[k].needs;
    return needs;
}

bool look_uses_traps(const Look *look) { return any_layer(look, layer_uses_traps); }
bool look_uses_slopes(const Look *look) { return look_needs(look) & (HAS_DISTANCE | HAS_NORMAL); }

bool look_needs_fit(const Look *look) { return any_layer(look, layer_needs_fit); }

static bool follows_reduction(const Layer *layer) { return layer->follows_reduction; }
bool look_follows_reductions(const Look *look) { return any_layer(look, follows_reduction); }

bool look_paints_trap(const Look *look, int trap) {
    for (const Layer *layer = look->layers; layer < look->layers + look->layer_count; layer++)
        if (layer_reads_trap(layer, trap)) return true;
    return false;
}

static bool is_expression(const Layer *layer) { return strcmp(layer->source->name, "expression") == 0; }
bool look_has_expression(const Look *look) { return any_layer(look, is_expression); }

bool look_uses_places(const Look *look) { return look_needs(look) & HAS_PLACE; }

static bool is_harsh(const Layer *layer) {
    return layer->region != REGION_INSIDE && !layer->source->is_gentle;
}
bool look_is_gentle(const Look *look) { return !any_layer(look, is_harsh); }

static bool paints_traps_inside(const Layer *layer) {
    return layer_uses_traps(layer) && layer_reaches_inside(layer);
}

InsideUse look_inside_use(const Look *look) {
    return (InsideUse){.traps = any_layer(look, paints_traps_inside),
                       .cycles = any_layer(look, layer_uses_cycles)};
}

/* Any chunk of samples has pixels of the picture's own size, unless it is told otherwise. */
#define TIMES_4(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
static const double ONES[] = {TIMES_4(TIMES_4(TIMES_4(TIMES_4(1))))};
_Static_assert(COUNT_OF(ONES) == PAINT_CHUNK, "there is one for each sample");

/* A layer whose lines grow with the picture paints as if that had LOOK_ROWS rows. */
static Canvas canvas_for_lines(const Canvas *canvas, Lines lines) {
    Canvas own = *canvas;
    if (!own.pixel_sizes) own.pixel_sizes = ONES;
    own.fineness = 1;
    if (lines == LINES_IN_PIXELS) return own;
    const double scale = LOOK_ROWS / canvas->height;
    own.width *= scale, own.height = LOOK_ROWS, own.log_pixel -= log2(scale), own.distance_scale *= scale;
    own.sample_size *= scale, own.edge_width *= scale, own.fineness = scale;
    return own;
}

static bool is_histogram(const Layer *layer) {
    return layer_needs_fit(layer) && layer->transfer == TRANSFER_HISTOGRAM;
}
bool look_has_histogram(const Look *look) { return any_layer(look, is_histogram); }

bool look_fit(Look *look, const Canvas *canvas, const Samples *samples, int count, Fitting fitting,
              Error *error) {
    for (Layer *layer = look->layers; layer && layer < look->layers + look->layer_count; layer++) {
        const Canvas own = canvas_for_lines(canvas, layer->lines);
        if (fitting == FIT_HISTOGRAMS) layer->has_frame_fit = is_histogram(layer);
        if (!layer_needs_fit(layer) ||
            (fitting != FIT_ALL && layer->has_frame_fit != (fitting == FIT_HISTOGRAMS)))
            continue;
        if (!layer_fit(layer, &own, samples, count, fitting == FIT_INNER ? &layer->next_fit : &layer->fit,
                       error))
            return false;
    }
    return true;
}

static VECTORIZED(paint_ground, (Color interior, const Fate *fates, int count, Color *colors),
                  (interior, fates, count, colors)) {
    const Color grounds[] = {color_gray(0), interior};
    for (int k = 0; k < count; k++) colors[k] = grounds[fates[k] != FATE_ESCAPED];
}

/* The canvas of a chunk for each way of measuring lines, made when a layer first needs it. */
typedef struct {
    Canvas canvases[2];
    ChunkGrain grains[2];
} ChunkCanvases;

static Canvas *canvas_of_layer(const Layer *layer, const Canvas *canvas, const Samples *chunk, int count,
                               ChunkCanvases *made) {
    Canvas *own = &made->canvases[layer->lines];
    if (!own->pixel_sizes) *own = canvas_for_lines(canvas, layer->lines);
    /* Cells see to their own grain. */
    if (!own->grain && (layer->source->reads != READS_HITS || layer->region == REGION_DENSE)) {
        measure_grain(own, chunk, count, &made->grains[layer->lines]);
        own->grain = &made->grains[layer->lines];
    }
    return own;
}

/* A phase moves the palette of the next layer that has colours. */
static void add_travel(const Look *look, size_t number, const double *places, int count, double *travels) {
    const Layer *layer = &look->layers[number];
    if (layer->region == REGION_INSIDE || layer->region == REGION_DENSE) return;
    while (look->layers[number].blend == BLEND_PHASE && number + 1 < look->layer_count) number++;
    const double rate = 1.0 / look->layers[number].palette.narrowest;
    for (int k = 0; k < count; k++) travels[k] += rate * places[k];
}

/* Up to the first layer that differs, the first look stands for all. */
static void paint_chunk(const KinLooks *kin, const Canvas *canvas, const Samples *chunk, int first,
                        int count) {
    const Look *model = kin->looks[0];
    ChunkCanvases made;
    memset(made.canvases, 0, sizeof made.canvases);
    Coat coat;
    double phases[MOST_KIN][PAINT_CHUNK];
    memset(phases[0], 0, sizeof phases[0]);
    paint_ground(model->interior, chunk->fate, count, kin->colors[0] + first);
    bool phases_differ = false;
    int apart = 1;
    for (size_t number = 0; number <= model->layer_count; number++) {
        Difference difference =
            kin->count > 1 && number < model->layer_count ? kin->differences[number] : DIFFERS_IN_VALUES;
        for (; difference != DIFFERS_NOT && apart < kin->count; apart++) {
            memcpy(phases[apart], phases[0], sizeof phases[0]);
            memcpy(kin->colors[apart] + first, kin->colors[0] + first, (size_t)count * sizeof(Color));
        }
        if (number == model->layer_count) break;
        const Layer *layer = &model->layers[number];
        if (phases_differ && difference > DIFFERS_IN_COLORS) difference = DIFFERS_IN_COLORS;
        phases_differ = layer->blend == BLEND_PHASE && difference != DIFFERS_NOT;
        Canvas *own = canvas_of_layer(layer, canvas, chunk, count, &made);
        for (int k = 0; k < apart; k++) {
            if (kin->count > 1) own->turn = kin->looks[k]->canvas.turn;
            layer_paint(&kin->looks[k]->layers[number], own, chunk, count, k ? difference : DIFFERS_IN_VALUES,
                        &coat, phases[k], kin->colors[k] + first);
            for (int twin = k; kin->travels[0] && twin < (apart == 1 ? kin->count : k + 1); twin++)
                add_travel(kin->looks[twin], number, coat.places, count, kin->travels[twin] + first);
        }
    }
}

void looks_paint(const KinLooks *kin, const Canvas *canvas, const Samples *samples, int count) {
    const int most = PAINT_CHUNK - PAINT_CHUNK % canvas->neighbours;
    for (int k = 0; kin->travels[0] && k < kin->count; k++)
        memset(kin->travels[k], 0, (size_t)count * sizeof(double));
    for (int first = 0; first < count; first += most) {
        const Samples chunk = samples_from(samples, (size_t)first);
        const Canvas part = canvas_from(canvas, first);
        paint_chunk(kin, &part, &chunk, first, count - first < most ? count - first : most);
    }
}

void look_paint(const Look *look, const Canvas *canvas, const Samples *samples, int count, Color *colors) {
    looks_paint(&(KinLooks){{look}, {colors}, .count = 1}, canvas, samples, count);
}

/* Samples mix in linear light, as the eye mixes them. But a small picture stands for a large one, which may
 * be seen from afar or scaled down by a program that mixes sRGB, and is then darker. So it lies between the
 * two. */
static double share_of_srgb(const Look *look) {
    static const double MOST_OF_SRGB = 0.54;
    return MOST_OF_SRGB * larger(1 - look->canvas.look_pixel, 0);
}

/* Lifted colours use only the upper, straighter part of the curve from sRGB to light. At a middle gray, this
 * lift takes away that share of its bend. */
double look_lift(const Look *look) { return share_of_srgb(look) / (2 - share_of_srgb(look)); }

void look_average(const Look *look, Color *colors, int count, int each) {
    const float of_srgb = (float)share_of_srgb(look);
    for (int k = 0; k < count; k++) {
        Color *own = colors + k * each, sum = color_gray(0);
        for (int j = 0; of_srgb > 0 && j < each; j++) sum += color_clamp(own[j]);
        colors_average(&look->curves, own, 1, each);
        colors[k] = color_mix(color_from_light(&look->curves, *own), sum / (float)each, of_srgb);
    }
}
