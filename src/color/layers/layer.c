#include "color/layers/layer.h"

#include "color/layers/transfer.h"
#include "color/sources/registry.h"

#include <stdio.h>
#include <stdlib.h>

enum { MIX_OF_PALETTE = -1 };

bool layer_text_paints_inside(const char *spec) {
    char name[32];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(spec, ","), spec);
    const Source *source = source_named(trim(name));
    return source &&
           (source->reads != READS_NO_TRAP || source->needs & HAS_CYCLES || source->paints_inside) &&
           !item_has(spec, "on", "outside") && !item_has(spec, "on", "dense");
}

static bool choose_traps(Layer *layer, const Canvas *canvas, Error *error) {
    const TrapReading reads = layer->source->reads;
    if (reads == READS_NO_TRAP || reads == READS_OWN_TRAP || reads == READS_NAMED_TRAPS) return true;
    const bool reads_all = reads == READS_TRAPS || (reads == READS_HITS && layer->trap == EVERY_TRAP);
    for (int k = 0; reads_all && k < canvas->given_traps; k++)
        layer->traps_read |= (uint64_t)(reads == READS_TRAPS || trap_in_cells(&canvas->traps.items[k])) << k;
    if (reads_all && reads == READS_HITS)
        return layer->traps_read ||
               reject(error, "it needs a trap with unit=cell; add one such as --trap cross,unit=cell");
    if (layer->trap == EVERY_TRAP) layer->trap = 0;
    layer->traps_read |= UINT64_C(1) << layer->trap;
    return true;
}

static bool connect_traps(Layer *layer, Canvas *canvas, Error *error) {
    const TrapReading reads = layer->source->reads;
    if (!choose_traps(layer, canvas, error)) return false;
    for (int k = 0; reads != READS_OWN_TRAP && k < MAX_TRAPS; k++) {
        if (!layer_reads_trap(layer, k)) continue;
        if (k >= canvas->given_traps)
            return reject(error, "it reads trap %d, but the scene has %d; add one with --trap", k,
                          canvas->given_traps);
        Trap *trap = &canvas->traps.items[k];
        if (reads == READS_HITS && !trap_in_cells(trap)) return reject(error, "trap %d lacks unit=cell", k);
        trap->keeps_records |= reads != READS_HITS && trap_in_cells(trap);
    }
    return true;
}

/* A trap's value is what its reduction gives, in pictures as in raw data. So an argument is in radians. */
static void follow_reduction(Layer *layer, const Canvas *canvas) {
    const bool reads_only_trap = layer->source->reads == READS_TRAPS && canvas->given_traps == 1;
    const int trap = layer->trap == EVERY_TRAP || reads_only_trap ? 0 : layer->trap;
    if ((!reads_only_trap && layer->source != source_named("trap")) || trap >= canvas->given_traps) return;
    const Reduction reduce = canvas->traps.items[trap].reduce;
    if (reduce != REDUCE_ARGUMENT && reduce != REDUCE_ITERATION) return;
    layer->source = source_named(reduce == REDUCE_ARGUMENT ? "trap-angle" : "trap-iteration");
    layer->trap = trap, layer->follows_reduction = true;
    if (reduce == REDUCE_ITERATION) return;
    layer->from = layer->from / (2 * M_PI) + 0.5, layer->to = layer->to / (2 * M_PI) + 0.5;
    layer->period /= 2 * M_PI;
}

static void apply_scale_defaults(Layer *layer) {
    enum { OCTAVES_A_CYCLE = 16, CYCLIC_OCTAVES = 4 };
    const Scale scale = layer->source->scale;
    const bool has_range =
        !isnan(layer->period) || !isnan(layer->to) || layer->transfer == TRANSFER_HISTOGRAM;
    if (!has_range && layer->transfer == TRANSFER_CYCLIC) layer->period = CYCLIC_OCTAVES;
    const bool is_wide = !layer->source->is_narrow;
    if (!has_range && layer->transfer == TRANSFER_LINEAR && scale == SCALE_OCTAVES && is_wide)
        layer->period = OCTAVES_A_CYCLE;
    if ((scale == SCALE_UNIT && is_wide) || scale == SCALE_TURN) {
        if (isnan(layer->from)) layer->from = 0;
        if (isnan(layer->to)) layer->to = 1;
    }
    layer->repeat = layer->repeat || scale == SCALE_TURN || !isnan(layer->period) ||
                    fabs(layer->cycles) > 1 || layer->transfer == TRANSFER_CYCLIC;
}

/* A key of some other source is only checked. Reviewing the look will say that it has no effect. */
static bool parse_key(Layer *layer, char *item, Error *error) {
    char name[32];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(item, "="), item);
    if (find_name(common_layer_keys(), trim(name)) >= 0)
        return options_parse_item(common_layer_keys(), "key", item, layer, error);
    if (find_name(layer->source->keys, trim(name)) >= 0)
        return options_parse_item(layer->source->keys, "key", item, layer->keys, error);
    return options_parse_item(layer_options(), "key", item, NULL, error);
}

static bool parse_keys(Layer *layer, char *list, const Settings *settings, Error *error) {
    const Source *source = layer->source;
    if (source->keys_size && !(layer->keys = calloc(1, source->keys_size)))
        return fail_memory(error, "a layer");
    if (!options_set_initial(common_layer_keys(), layer, error) ||
        !options_set_initial(source->keys, layer->keys, error))
        return false;
    layer->palette_text = source->palette ? source->palette : settings->palette;
    layer->trap = EVERY_TRAP;
    layer->mix = MIX_OF_PALETTE;
    layer->from = layer->to = layer->period = NAN;
    layer->filter = settings->edition != FIRST_EDITION;
    layer->lines = settings->lines;
    for (char *item; (item = next_item(&list));)
        if (!parse_key(layer, item, error)) return false;
    return true;
}

static bool make_palette(Layer *layer, const Settings *settings, StopsReader *read_stops, Error *error) {
    Stops stops;
    if (!read_stops(layer->palette_text, settings->edition, &stops, error)) return false;
    const int given_mix = layer->mix;
    if (given_mix == MIX_OF_PALETTE) layer->mix = stops.mix;
    layer->overrides_mix = stops.mix != MIX_OKLAB && stops.mix != layer->mix;
    stops.mix = layer->mix;
    if (layer->blend == BLEND_PHASE) return true;
    palette_init(&layer->palette, &stops, layer->repeat);
    if (!settings->second_palette || layer->palette_text != settings->palette) return true;
    if (!read_stops(settings->second_palette, settings->edition, &stops, error)) return false;
    if (given_mix != MIX_OF_PALETTE) stops.mix = given_mix;
    Palette second;
    palette_init(&second, &stops, layer->repeat);
    palette_blend(&layer->palette, &second, (float)settings->palette_blend);
    return true;
}

static bool parse_layer(Layer *layer, const Settings *settings, StopsReader *read_stops, Canvas *canvas,
                        Error *error) {
    char *rest = layer->text;
    int row;
    if (!choose_name(source_names(), "source", next_item(&rest), &row, error)) return false;
    layer->source = (const Source *)source_names().rows + row;
    if (!parse_keys(layer, rest, settings, error)) return false;
    follow_reduction(layer, canvas);
    layer->needs = layer->source->needs;
    if (layer->region == REGION_DENSE) layer->needs |= HAS_DISTANCE;
    if (layer->source->prepare && !layer->source->prepare(layer, canvas, error)) return false;
    if (layer->palette_text == settings->palette) layer->palette_offset = settings->palette_offset;
    if (layer->source->scale == SCALE_MAGNITUDE && layer_is_logarithmic(layer) &&
        (layer->from <= 0 || layer->to <= 0))
        return reject(error, "on a log scale, from and to must be above 0");
    if (layer->source->scale == SCALE_COLOR && layer->blend == BLEND_PHASE)
        return reject(error, "a colour has no phase");
    apply_scale_defaults(layer);
    fit_to_range(layer, &layer->fit, layer->from, layer->to);
    if (layer->curve_text && !transfer_curve_parse(layer->curve_text, &layer->curve, error)) return false;
    return make_palette(layer, settings, read_stops, error) && connect_traps(layer, canvas, error);
}

bool layer_init(Layer *layer, const char *spec, const Settings *settings, StopsReader *read_stops,
                Canvas *canvas, Error *error) {
    *layer = (Layer){.text = strdup(spec)};
    if (!layer->text) return fail_memory(error, "a layer");
    return parse_layer(layer, settings, read_stops, canvas, error) ||
           fail_within(error, "layer %s", quoted(spec).text);
}

void layer_clear(Layer *layer) {
    free(layer->text);
    free(layer->keys);
    free(layer->image.pixels);
}
