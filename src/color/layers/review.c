#include "color/layers/review.h"

bool shape_heeds(Shape kind, const char *key) {
    static const struct {
        const char *key, *shapes;
    } own[] = {{"aspect", "ellipse hyperbola rectangle"},
               {"inner", "ring star flower"},
               {"points", "star flower stripes"},
               {"arms", "spiral"}};
    const char *shape = name_at(trap_shapes(), kind);
    const int row = find_name(NAMES_OF(own), key);
    if (row >= 0) return is_among_words(shape, own[row].shapes);
    if (is_among_words(key, "angle angle-rate")) return !is_among_words(shape, "point circle ring");
    return !is_among_words(key, "size radius size-rate") || kind != SHAPE_STRIPES;
}

/* NULL if the key has an effect. */
static const char *why_trap_ignores(const Trap *trap, const char *key) {
    if (!shape_heeds(trap->shape, key)) return "on that shape";
    if (is_among_words(key, "wave-frequency wave-phase wave-phase-rate") && trap->wave == 0 &&
        trap->wave_rate == 0)
        return "without wave=";
    return strcmp(key, "size-rate") == 0 && isinf(trap->size) ? "without size=" : NULL;
}

void review_traps(const Look *look, const Settings *settings, Warner *warn) {
    for (int k = 0; k < look->canvas.given_traps; k++) {
        const Trap *trap = &look->canvas.traps.items[k];
        for (size_t row = 0; row < trap_options().count; row++) {
            const char *key = name_at(trap_options(), row), *why = why_trap_ignores(trap, key);
            if (why && item_gives(settings->traps.items[k], key))
                warn("trap %d (%s): %s has no effect %s", k, name_at(trap_shapes(), trap->shape), key, why);
        }
        if (trap_in_cells(trap) && trap->cells.smallest > trap->cells.largest)
            warn("trap %d sees no cell: smallest is above the %g pixels of largest", k, trap->cells.largest);
        if (settings->method == METHOD_AUTO && trap_forbids_skipping(trap))
            warn("trap %d will be slow at depth: %s, so no iteration can be skipped; window=K would allow it",
                 k, trap_forbids_skipping(trap));
    }
    for (size_t k = 0; k < look->layer_count && settings->method == METHOD_AUTO; k++) {
        const Layer *layer = &look->layers[k];
        if (layer->source->reads == READS_OWN_TRAP &&
            trap_forbids_skipping(&look->canvas.traps.items[layer->trap]))
            warn("layer %zu will be slow at depth, because no iteration can be skipped; window=K would allow "
                 "it",
                 k);
    }
}

bool source_heeds(const Source *source, const char *key) {
    return is_among_words(key, "opacity blend on") || find_name(source->keys, key) >= 0 ||
           (source->heeds && is_among_words(key, source->heeds)) ||
           (source->values &&
            is_among_words(key, "transfer curve palette mix from to cycles period offset repeat")) ||
           (strcmp(key, "trap") == 0 && (source->reads == READS_TRAP || source->reads == READS_HITS)) ||
           (strcmp(key, "lines") == 0 &&
            (source->needs & (HAS_DISTANCE | HAS_NORMAL) || source_heeds(source, "filter"))) ||
           (strcmp(key, "filter") == 0 && source->grain != GRAIN_NONE);
}

static const char *why_layer_ignores(const Layer *layer, const char *key) {
    if (!source_heeds(layer->source, key)) return "on that source";
    if (layer->blend == BLEND_PHASE && is_among_words(key, "palette mix")) return "with blend=phase";
    if (layer->transfer == TRANSFER_HISTOGRAM && is_among_words(key, "from to"))
        return "with transfer=histogram";
    if (!isnan(layer->period) && strcmp(key, "to") == 0) return "with period=";
    return layer->source->why_ignores ? layer->source->why_ignores(layer, key) : NULL;
}

static bool can_paint_inside(const Layer *layer) {
    return layer_uses_traps(layer) || layer_uses_cycles(layer) || layer->source->paints_inside;
}

/* NULL if it paints something. */
static const char *why_layer_is_blank(const Look *look, const Settings *settings, const Layer *layer) {
    const Source *source = layer->source;
    const bool is_plain = layer->blend == BLEND_NORMAL;
    if (layer->region == REGION_INSIDE && !can_paint_inside(layer))
        return "its source has no value inside the set";
    if (layer_uses_cycles(layer) && is_plain && layer->region == REGION_OUTSIDE)
        return "on=outside, which --interior adds, keeps it from the inside";
    if (layer_uses_cycles(layer) && is_plain && settings->julia_re)
        return "its source has values only inside the Mandelbrot set";
    const char *own_reason = source->why_blank ? source->why_blank(layer, &look->canvas) : NULL;
    if (own_reason) return own_reason;
    if (layer == &look->layers[look->layer_count - 1] && layer->blend == BLEND_PHASE)
        return "blend=phase only moves the colours of the next";
    return NULL;
}

static bool shows_reduction(const Look *look, int trap) {
    const bool gives_distance = look->canvas.traps.items[trap].reduce < REDUCE_ARGUMENT;
    for (const Layer *layer = look->layers; layer < look->layers + look->layer_count; layer++)
        if (layer_reads_trap(layer, trap) && layer->source->reads != READS_HITS &&
            (gives_distance || layer->source->reads == READS_NAMED_TRAPS ||
             (layer->source->reads == READS_TRAP && layer->source->values)))
            return true;
    return false;
}

void review_painting_of_traps(const Look *look, Warner *warn) {
    for (int k = 0; k < look->canvas.given_traps; k++) {
        const Trap *trap = &look->canvas.traps.items[k];
        if (!look_paints_trap(look, k))
            warn("no layer paints trap %d; --add-layer %s,trap=%d would", k,
                 trap_in_cells(trap) ? "cells" : "trap,opacity=0.5", k);
        else if ((trap->reduce != REDUCE_MIN || trap->stop > 0) && !shows_reduction(look, k))
            warn("no layer shows the %s= of trap %d; --add-layer trap,trap=%d would",
                 trap->stop > 0 ? "stop" : "reduce", k, k);
    }
}

static bool leaves_black_as_it_is(Blend blend) {
    return blend == BLEND_MULTIPLY || blend == BLEND_OVERLAY || blend == BLEND_SOFT_LIGHT ||
           blend == BLEND_DARKEN || blend == BLEND_DEEPEN;
}

void review_layers(const Look *look, const Settings *settings, Warner *warn) {
    for (size_t k = 0; k < look->layer_count; k++) {
        const Layer *layer = &look->layers[k];
        const char *name = layer->source->name, *blank = why_layer_is_blank(look, settings, layer);
        for (size_t row = 0; row < layer_options().count; row++) {
            const char *key = name_at(layer_options(), row), *why = why_layer_ignores(layer, key);
            if (why && item_gives(settings->layers.items[k], key))
                warn("layer %zu (%s): %s has no effect %s", k, name, key, why);
        }
        if (layer->overrides_mix) warn("layer %zu (%s): its mix= wins over that of the palette", k, name);
        if (blank) warn("layer %zu (%s) paints nothing: %s", k, name, blank);
        if (layer->source->values && isnan(layer->period) && layer->from == layer->to)
            warn("layer %zu (%s) has one colour, because from and to are equal", k, name);
        if (layer->is_bottom && layer->region != REGION_INSIDE && !layer_uses_cycles(layer) &&
            leaves_black_as_it_is(layer->blend))
            warn("layer %zu (%s) blends with nothing, so it stays black: --layer replaces all of a preset's "
                 "layers, and --add-layer goes on top of them",
                 k, name);
    }
}

static bool any_layer_heeds(const Look *look, const Settings *settings, const char *key) {
    for (const Layer *layer = look->layers; layer < look->layers + look->layer_count; layer++)
        if (layer->palette_text == settings->palette && !why_layer_ignores(layer, key)) return true;
    return false;
}

bool look_shows_palette(const Look *look, const Settings *settings) {
    return any_layer_heeds(look, settings, "palette");
}
bool look_heeds_palette_offset(const Look *look, const Settings *settings) {
    return any_layer_heeds(look, settings, "offset");
}

int look_layer_over_interior(const Look *look) {
    for (size_t k = 0; k < look->layer_count; k++) {
        const Layer *layer = &look->layers[k];
        if (can_paint_inside(layer) && layer->region != REGION_OUTSIDE && layer->blend == BLEND_NORMAL &&
            layer->opacity == 1)
            return (int)k;
    }
    return -1;
}
