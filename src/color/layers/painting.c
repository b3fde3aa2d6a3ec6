#include "color/layers/painting.h"

#include "base/system/isa.h"
#include "color/grain.h"
#include "color/layers/transfer.h"
#include "math/floatexp.h"

static void find_places(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                        double *places) {
    layer->source->values(layer, canvas, samples, count, places);
    for (int k = 0; layer->region != REGION_ALL && k < count; k++)
        places[k] = layer_paints_sample(layer, samples, k) ? places[k] : NAN;
    double next_places[PAINT_CHUNK];
    const bool blends_fits = canvas->shares && layer_needs_fit(layer) && !layer->has_frame_fit;
    if (blends_fits) {
        memcpy(next_places, places, (size_t)count * sizeof *places);
        values_to_places(layer, &layer->next_fit, next_places, count);
    }
    values_to_places(layer, &layer->fit, places, count);
    for (int k = 0; blends_fits && k < count; k++)
        places[k] += canvas->shares[k] * (next_places[k] - places[k]);
    if (layer->curve_text) transfer_curve_apply(&layer->curve, layer->repeat, places, count);
}

static VECTORIZED(add_phases,
                  (const Layer *layer, const double *restrict places, int count, double *restrict phases),
                  (layer, places, count, phases)) {
    for (int k = 0; k < count; k++)
        phases[k] += isnan(places[k]) ? 0 : (places[k] + layer->offset) * layer->opacity;
}

static VECTORIZED(look_up,
                  (const Layer *layer, const double *restrict places, const double *restrict phases,
                   int count, Color *restrict colors),
                  (layer, places, phases, count, colors)) {
    int32_t steps[PAINT_CHUNK];
    float shares[PAINT_CHUNK];
    const double wraps = layer->repeat, offset = layer_offset(layer);
    const float blends = layer->mix == MIX_BANDED ? 0.0F : 1.0F;
    /* In separate loops, or the compiler makes branches of the clamps. */
    for (int k = 0; k < count; k++) {
        const double place = places[k] + phases[k] + offset;
        shares[k] = (float)((place - wraps * ((place - 0.5 + 0x1.8p52) - 0x1.8p52)) *
                            PALETTE_STEPS); /* the floor, with no call */
    }
    for (int k = 0; k < count; k++)
        shares[k] = shares[k] < 0 ? 0 : shares[k] > PALETTE_STEPS ? PALETTE_STEPS : shares[k];
    for (int k = 0; k < count; k++) shares[k] = isnan(shares[k]) ? CLEAR_STEP : shares[k];
    for (int k = 0; k < count; k++) {
        steps[k] = (int32_t)shares[k];
        shares[k] = (shares[k] - (float)steps[k]) * blends;
    }
    for (int k = 0; k < count; k++) colors[k] = palette_step(&layer->palette, steps[k], shares[k]);
}

static bool reads_a_window(const Layer *layer, const Canvas *canvas) {
    for (int k = 0; k < canvas->traps.count; k++)
        if (layer_reads_trap(layer, k) && canvas->traps.items[k].window) return true;
    return false;
}

/* How much of each sample's colour is coarser than a pixel. Returns false if all of it always is. */
static bool find_sharpness(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                           double *sharpness) {
    const Grain grain = layer->filter ? layer->source->grain : GRAIN_NONE;
    if (grain == GRAIN_COUNT && layer->repeat) {
        double places[PAINT_CHUNK];
        for (int k = 0; k < count; k++)
            places[k] = samples->smooth[k], sharpness[k] = samples->smooth[k] + canvas->grain->spreads[k];
        values_to_places(layer, &layer->fit, places, count);
        values_to_places(layer, &layer->fit, sharpness, count);
        /* Unlike one wave among many, this is all that the layer has to show, so it is kept for longer. */
        for (int k = 0; k < count; k++)
            sharpness[k] = wave_sharpness(larger(fabs(sharpness[k] - places[k]) - 0.3, 0) / 4);
        return true;
    }
    if (grain != GRAIN_ENDING && (grain != GRAIN_TRAP || !reads_a_window(layer, canvas))) return false;
    /* A window's earlier points draw coarser things than the last one does. */
    const double half = grain == GRAIN_ENDING ? 1 : 0.15;
    for (int k = 0; k < count; k++) {
        const double distance = samples->distance[k] * canvas->distance_scale / canvas->pixel_sizes[k];
        sharpness[k] = isnan(distance) ? 1 : near_sharpness(smaller(distance, 1e30), half);
    }
    return true;
}

/* A layer makes way for those below it. The bottom one settles on one colour: the start of a palette
 * that repeats, or else the middle. */
static void soften(const Layer *layer, const double *sharpness, int count, Color *colors) {
    const bool settles = layer->is_bottom && layer->source->values;
    Color rest = color_gray(0);
    if (settles) look_up(layer, &(double){layer->repeat ? 0 : 0.5}, &(double){0}, 1, &rest);
    for (int k = 0; k < count; k++) {
        if (!settles)
            colors[k][OPACITY] *= (float)sharpness[k];
        else if (colors[k][OPACITY] > 0)
            colors[k] = color_mix(rest, colors[k], (float)sharpness[k]);
    }
}

static void find_values(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                        Coat *coat) {
    coat->softens = find_sharpness(layer, canvas, samples, count, coat->sharpness);
    if (!layer->source->values) return;
    double *places = coat->places;
    find_places(layer, canvas, samples, count, places);
    if (layer->blend != BLEND_PHASE) return;
    for (int k = 0; coat->softens && k < count; k++) {
        const double middle = layer->repeat ? round(places[k]) : 0.5;
        places[k] += (1 - coat->sharpness[k]) * (middle - places[k]);
    }
    for (int k = 0; layer->region == REGION_DENSE && k < count; k++)
        places[k] = canvas->grain->denseness[k] > 0 ? places[k] : NAN;
}

static void find_colors(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                        const double *phases, Coat *coat) {
    Color *colors = coat->colors;
    if (layer->source->values) {
        look_up(layer, coat->places, phases, count, colors);
    } else {
        layer->source->colors(layer, canvas, samples, count, colors);
        for (int k = 0; layer->region != REGION_ALL && k < count; k++)
            if (!layer_paints_sample(layer, samples, k)) colors[k] = color_gray(0);
    }
    if (coat->softens) soften(layer, coat->sharpness, count, colors);
    for (int k = 0; layer->region == REGION_DENSE && k < count; k++)
        colors[k][OPACITY] *= (float)canvas->grain->denseness[k];
}

void layer_paint(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                 Difference first, Coat *coat, double *phases, Color *colors) {
    const bool shows = layer->region != REGION_DENSE || canvas->grain->is_dense;
    if (shows && first == DIFFERS_IN_VALUES) find_values(layer, canvas, samples, count, coat);
    if (layer->blend == BLEND_PHASE) {
        if (shows) add_phases(layer, coat->places, count, phases);
        return;
    }
    if (shows && first <= DIFFERS_IN_COLORS) find_colors(layer, canvas, samples, count, phases, coat);
    memset(phases, 0, (size_t)count * sizeof *phases);
    if (!shows) return;
    if (layer->source->reads == READS_HITS && layer->blend == BLEND_NORMAL)
        blend_light((float)layer->opacity, coat->colors, colors, count);
    else
        blend_colors(layer->blend, (float)layer->opacity, coat->colors, colors, count);
}
