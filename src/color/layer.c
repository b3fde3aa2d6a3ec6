#include "color/layer.h"

#include "base/system/isa.h"
#include "color/grain.h"
#include "color/kalles.h"
#include "color/source.h"
#include "math/floatexp.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define MEMBER(name) offsetof(Layer, name)

static const Option OPTIONS[] = {
    {"transfer", "linear|sqrt|log|histogram|cyclic", "linear", "from values to places in the palette",
     KIND_CHOICE, MEMBER(transfer), 0, 0},
    {"palette", "NAME|STOPS|FILE", NULL, "default: the scene's, but gray for distance and slope", KIND_TEXT,
     MEMBER(palette_text), 0, 0},
    {"mix", MIX_NAMES, "oklab", "how its colours run into each other", KIND_CHOICE, MEMBER(mix), 0, 0},
    {"opacity", "SHARE", "1", "from 0 to 1", KIND_REAL, MEMBER(opacity), 0, 1},
    {"blend", BLEND_NAMES, "normal", "how it meets the layers below", KIND_CHOICE, MEMBER(blend), 0, 0},
    {"on", "all|outside|inside", "all", "where it paints", KIND_CHOICE, MEMBER(region), 0, 0},
    {"from", "VALUE", NULL, "the value at the palette's start (default: fitted to the view)", KIND_REAL,
     MEMBER(from), -1e300, 1e300},
    {"to", "VALUE", NULL, "the value at its end (default: fitted to the view)", KIND_REAL, MEMBER(to), -1e300,
     1e300},
    {"cycles", "N", "1", "times through the palette between those", KIND_REAL, MEMBER(cycles), -1e6, 1e6},
    {"period", "LENGTH", NULL, "instead, repeat the palette this often in the transferred value", KIND_REAL,
     MEMBER(period), 1e-300, 1e300},
    {"offset", "SHARE", "0", "move along the palette", KIND_REAL, MEMBER(offset), -1e9, 1e9},
    {"repeat", NULL, "false", "join the palette's ends, as a period or several cycles do", KIND_SWITCH,
     MEMBER(repeat), 0, 0},
    {"filter", NULL, "true", "drop detail that is finer than a pixel", KIND_SWITCH, MEMBER(filter), 0, 0},
    {"trap", "N", NULL, "which trap it reads, counted from 0 (default: 0, but all for cells)", KIND_INTEGER,
     MEMBER(trap), 0, MAX_TRAPS - 1},
    {"light", "DEG", "120", "where the light comes from", KIND_REAL, MEMBER(light), -1e9, 1e9},
    {"lights", "DEG:UP:HEX[+...]", "0:45:fff6e8+165:20:28405c",
     "surface, cells: each one's turn from light, elevation and colour", KIND_TEXT, MEMBER(lights_text), 0,
     0},
    {"shine", "SHARE", "0.7", "surface, cells: the strength of highlights", KIND_REAL, MEMBER(shine), 0, 4},
    {"height", "H", "1", "surface, kf-slope: how steep it is; below 0, the set lies in valleys", KIND_REAL,
     MEMBER(height), -1e9, 1e9},
    {"ripples", "N", "0", "surface: how many run round the set, each time the distance from it halves",
     KIND_REAL, MEMBER(ripples), 0, 100},
    {"profile", "round|facet|dish|glass|glow|flat", "round", "cells: the form of a tube or bead", KIND_CHOICE,
     MEMBER(profile), 0, 0},
    {"by", "size|period|angle|none", "size", "cells: what picks the colour", KIND_CHOICE, MEMBER(by), 0, 0},
    {"rim", "SHARE", "0", "cells: move along the palette from a shape's middle to its edge", KIND_REAL,
     MEMBER(rim), -1e3, 1e3},
    {"front", "large|small", "large", "cells: which lie on top", KIND_CHOICE, MEMBER(front), 0, 0},
    {"shadow", "SHARE", "0.6", "cells: the strength of the shadow, or of the glow", KIND_REAL, MEMBER(shadow),
     0, 1},
    {"stripes", "N", "5", "stripe: how many go round", KIND_INTEGER, MEMBER(stripes), 2, 64},
    {"window", "K|all", "24", "averages: over the last K points", KIND_COUNT, MEMBER(window), 1, 1e9},
    {"size", "R", NULL, "biomorph: what counts as small; trap-wheel: the distance of black", KIND_REAL,
     MEMBER(size), 1e-100, 1e100},
    {"method", "N", "0", "kf: that program's ColorMethod", KIND_INTEGER, MEMBER(method), 0, KF_FOURTH_ROOT},
    {"radius", "R", "10000", "kf: its escape radius", KIND_REAL, MEMBER(radius), 1.1, 1e100},
    {"flat", NULL, "false", "kf: drop the count's fraction", KIND_SWITCH, MEMBER(flat), 0, 0},
    {"analytic", NULL, "false", "kf: its analytic distance, and not differences of the count", KIND_SWITCH,
     MEMBER(analytic), 0, 0},
};

Names layer_options(void) { return NAMES_OF(OPTIONS); }

static const Source *source_named(const char *name) {
    const int row = find_name(source_names(), name);
    return row < 0 ? NULL : (const Source *)source_names().rows + row;
}

bool layer_text_paints_inside(const char *spec) {
    char name[32];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(spec, ","), spec);
    const Source *source = source_named(trim(name));
    return source && (source->reads != READS_NO_TRAP || source->reads_cycles || source->paints_inside) &&
           !item_has(spec, "on", "outside");
}

unsigned layer_needs(const Layer *layer) {
    const bool is_by_distance = layer->method >= KF_DISTANCE && layer->method <= KF_DISTANCE_ROOT;
    return layer->source->needs |
           (layer->source->values == kalles_values && is_by_distance ? HAS_DISTANCE : 0);
}

bool layer_uses_cycles(const Layer *layer) { return layer->source->reads_cycles; }

static bool is_logarithmic(const Layer *layer) {
    return layer->transfer == TRANSFER_LOG || layer->transfer == TRANSFER_CYCLIC;
}

/* Counts have no natural zero, so a cyclic transfer starts from the view's lowest. */
static bool fits_from(const Layer *layer) {
    const Scale scale = layer->source->scale;
    return isnan(layer->from) &&
           (isnan(layer->period) || (scale == SCALE_COUNT && layer->transfer == TRANSFER_CYCLIC));
}

bool layer_needs_fit(const Layer *layer) {
    if (layer->source->scale == SCALE_COLOR) return false;
    return layer->transfer == TRANSFER_HISTOGRAM || fits_from(layer) ||
           (isnan(layer->to) && isnan(layer->period));
}

static double rank_of(const Fit *fit, double value) {
    const double *quantiles = fit->quantiles;
    int low = 0;
    for (int half = QUANTILES / 2; half; half /= 2) low += quantiles[low + half] < value ? half : 0;
    const double width = quantiles[low + 1] - quantiles[low];
    return (low + larger(smaller(width > 0 ? (value - quantiles[low]) / width : 0.5, 1), 0)) / QUANTILES;
}

static inline double log_magnitude(double stored) {
    const double of_plain = quick_log2(stored);
    return stored < 0 ? stored : of_plain;
}

static inline __attribute__((always_inline)) double transferred(const Fit *fit, Transfer transfer,
                                                                bool magnitude, double value) {
    if (transfer == TRANSFER_HISTOGRAM) return rank_of(fit, magnitude ? log_magnitude(value) : value);
    if (transfer == TRANSFER_LOG && magnitude) return log_magnitude(value);
    const double above = (magnitude ? larger(value, 0) : value) - fit->base;
    if (transfer == TRANSFER_LINEAR) return above;
    return copysign(transfer == TRANSFER_SQRT ? sqrt(fabs(above)) : quick_log2(1 + fabs(above)), above);
}

static Transfer curve_of(const Layer *layer) {
    return is_logarithmic(layer) ? TRANSFER_LOG : (Transfer)layer->transfer;
}

/* `from` and `to` are in the form that the source gives. */
static void set_range(const Layer *layer, Fit *fit, double from, double to) {
    const bool magnitude = layer->source->scale == SCALE_MAGNITUDE, has_from = !isnan(from);
    fit->base = !has_from ? 0 : magnitude ? larger(from, 0) : from;
    const bool ranks = layer->transfer == TRANSFER_HISTOGRAM;
    fit->origin = has_from && !ranks ? transferred(fit, curve_of(layer), magnitude, from) : 0;
    double length = layer->period;
    if (isnan(length)) length = ranks ? 1 : transferred(fit, curve_of(layer), magnitude, to) - fit->origin;
    fit->rate = fabs(length) > 1e-300 ? layer->cycles / length : 0;
}

static int compare_values(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bool is_painted(const Layer *layer, const Samples *samples, int k) {
    return layer->region == REGION_ALL || (layer->region == REGION_OUTSIDE) == sample_escaped(samples, k);
}

bool layer_fit(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, Fit *fit,
               Error *error) {
    /* A few stray values must not squeeze the rest into one colour. */
    static const double STRAYS = 0.005;
    double *values = malloc((size_t)count * sizeof *values);
    if (!values) return fail_memory(error, "fitting the colours");
    for (int first = 0; first < count; first += PAINT_CHUNK) {
        const Samples chunk = samples_from(samples, (size_t)first);
        layer->source->values(layer, canvas, &chunk,
                              count - first < PAINT_CHUNK ? count - first : PAINT_CHUNK, values + first);
    }
    const bool magnitude = layer->source->scale == SCALE_MAGNITUDE;
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (!isnan(values[k]) && values[k] != ZERO_DISTANCE && is_painted(layer, samples, k))
            values[kept++] = values[k];
    if (!kept) values[kept++] = 1;
    qsort(values, (size_t)kept, sizeof *values, compare_values);
    for (int k = 0; k <= QUANTILES; k++) {
        const double value = values[(int64_t)k * (kept - 1) / QUANTILES];
        fit->quantiles[k] = magnitude ? log_magnitude(value) : value;
    }
    const int strays = layer->transfer == TRANSFER_CYCLIC ? 0 : (int)(STRAYS * kept);
    set_range(layer, fit, fits_from(layer) ? values[strays] : layer->from,
              isnan(layer->to) ? values[kept - 1 - strays] : layer->to);
    free(values);
    return true;
}

static bool add_average(Layer *layer, Canvas *canvas, Error *error) {
    char spec[96], shape[32], window[24] = "all";
    if (layer->window) (void)snprintf(window, sizeof window, "%" PRId64, layer->window);
    if (strcmp(layer->source->name, "stripe") == 0)
        (void)snprintf(shape, sizeof shape, "stripes,points=%d", layer->stripes);
    else
        (void)snprintf(shape, sizeof shape, "%s", layer->source->name);
    (void)snprintf(spec, sizeof spec, "%s,reduce=mean,window=%s", shape, window);
    layer->trap = canvas->traps.count;
    return traps_append(&canvas->traps, layer->source->values == kalles_values ? KF_LAST_POINT_TRAP : spec,
                        canvas_stage(canvas), error);
}

static bool connect_trap(Layer *layer, Canvas *canvas, Error *error) {
    const TrapReading reads = layer->source->reads;
    if (reads == READS_NO_TRAP) return true;
    if (reads == READS_OWN_TRAP) return add_average(layer, canvas, error);
    if (layer->trap == EVERY_TRAP && reads == READS_HITS)
        return traps_use_cells(canvas->traps) ||
               reject(error, "it needs a trap with unit=cell; add one such as --trap cross,unit=cell");
    if (layer->trap == EVERY_TRAP) layer->trap = 0;
    if (layer->trap >= canvas->given_traps)
        return reject(error, "it reads trap %d, but the scene has %d; add one with --trap", layer->trap,
                      canvas->given_traps);
    Trap *traps = canvas->traps.items;
    if (reads == READS_HITS)
        return trap_in_cells(&traps[layer->trap]) || reject(error, "trap %d lacks unit=cell", layer->trap);
    for (int k = 0; k < canvas->given_traps; k++)
        traps[k].keeps_records |= trap_in_cells(&traps[k]) && (k == layer->trap || reads == READS_TRAPS);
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
    if (!has_range && layer->transfer == TRANSFER_LINEAR && scale == SCALE_OCTAVES)
        layer->period = OCTAVES_A_CYCLE;
    if ((scale == SCALE_UNIT && !layer->source->is_narrow) || scale == SCALE_TURN) {
        if (isnan(layer->from)) layer->from = 0;
        if (isnan(layer->to)) layer->to = 1;
    }
    layer->repeat = layer->repeat || scale == SCALE_TURN || !isnan(layer->period) ||
                    fabs(layer->cycles) > 1 || layer->transfer == TRANSFER_CYCLIC ||
                    (layer->source->reads == READS_HITS && layer->by != BY_NONE);
}

static bool parse_layer(Layer *layer, const LayerDefaults *defaults, Canvas *canvas, Error *error) {
    char *rest = layer->text;
    int row;
    if (!choose_name(source_names(), "source", next_item(&rest), &row, error)) return false;
    layer->source = (const Source *)source_names().rows + row;
    layer->palette_text = layer->source->palette ? layer->source->palette : defaults->palette;
    layer->trap = EVERY_TRAP;
    layer->from = layer->to = layer->period = layer->size = NAN;
    if (!options_set_initial(layer_options(), layer, error)) return false;
    layer->filter = defaults->filter;
    if (!options_parse_list(layer_options(), "key", rest, layer, error)) return false;
    follow_reduction(layer, canvas);
    if (!lights_parse(layer->lights_text, &layer->lights, error)) return fail_within(error, "lights");
    if (layer->palette_text == defaults->palette) layer->palette_offset = defaults->palette_offset;
    if (layer->source->scale == SCALE_MAGNITUDE && is_logarithmic(layer) &&
        (layer->from <= 0 || layer->to <= 0))
        return reject(error, "on a log scale, from and to must be above 0");
    if (layer->source->scale == SCALE_COLOR && layer->blend == BLEND_PHASE)
        return reject(error, "a colour has no phase");
    apply_scale_defaults(layer);
    set_range(layer, &layer->fit, layer->from, layer->to);
    Stops stops;
    if (!defaults->read_stops(layer->palette_text, &stops, error)) return false;
    if (layer->blend != BLEND_PHASE) palette_init(&layer->palette, &stops, layer->mix, layer->repeat);
    return connect_trap(layer, canvas, error);
}

bool layer_init(Layer *layer, const char *spec, const LayerDefaults *defaults, Canvas *canvas, Error *error) {
    *layer = (Layer){.text = strdup(spec)};
    if (!layer->text) return fail_memory(error, "a layer");
    return parse_layer(layer, defaults, canvas, error) || fail_within(error, "layer %s", quoted(spec).text);
}

void layer_clear(Layer *layer) { free(layer->text); }

static inline __attribute__((always_inline)) void
transfer_all(const Fit *fit, Transfer transfer, bool magnitude, double *restrict values, int count) {
    for (int k = 0; k < count; k++) {
        const double place = (transferred(fit, transfer, magnitude, values[k]) - fit->origin) * fit->rate;
        values[k] = isnan(values[k]) ? NAN : place;
    }
}

VECTORIZED static void to_places(const Layer *layer, const Fit *fit, double *restrict values, int count) {
    const bool magnitude = layer->source->scale == SCALE_MAGNITUDE;
    const Transfer curve = curve_of(layer);
    if (curve == TRANSFER_HISTOGRAM)
        transfer_all(fit, TRANSFER_HISTOGRAM, magnitude, values, count);
    else if (curve == TRANSFER_SQRT)
        transfer_all(fit, TRANSFER_SQRT, magnitude, values, count);
    else if (curve == TRANSFER_LINEAR)
        transfer_all(fit, TRANSFER_LINEAR, magnitude, values, count);
    else if (magnitude)
        transfer_all(fit, TRANSFER_LOG, true, values, count);
    else
        transfer_all(fit, TRANSFER_LOG, false, values, count);
}

static void find_places(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                        double *places) {
    layer->source->values(layer, canvas, samples, count, places);
    for (int k = 0; layer->region != REGION_ALL && k < count; k++)
        places[k] = is_painted(layer, samples, k) ? places[k] : NAN;
    double next_places[PAINT_CHUNK];
    const bool blends_fits = canvas->shares && layer_needs_fit(layer);
    if (blends_fits) {
        memcpy(next_places, places, (size_t)count * sizeof *places);
        to_places(layer, &layer->next_fit, next_places, count);
    }
    to_places(layer, &layer->fit, places, count);
    for (int k = 0; blends_fits && k < count; k++)
        places[k] += canvas->shares[k] * (next_places[k] - places[k]);
}

VECTORIZED static void add_phases(const Layer *layer, const double *restrict places, int count,
                                  double *restrict phases) {
    for (int k = 0; k < count; k++)
        phases[k] += isnan(places[k]) ? 0 : (places[k] + layer->offset) * layer->opacity;
}

VECTORIZED static void look_up(const Layer *layer, const double *restrict places,
                               const double *restrict phases, int count, Color *restrict colors) {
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
    if (layer->source->reads != READS_TRAPS) return canvas->traps.items[layer->trap].window;
    for (int k = 0; k < canvas->given_traps; k++)
        if (canvas->traps.items[k].window) return true;
    return false;
}

/* How much of each sample's colour is coarser than a pixel. Returns false if all of it always is. */
static bool find_sharpness(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                           double *sharpness) {
    const Grain grain = layer->filter ? layer->source->grain : GRAIN_NONE;
    if (grain == GRAIN_COUNT && layer->repeat) {
        double places[PAINT_CHUNK];
        for (int k = 0; k < count; k++)
            places[k] = samples->smooth[k], sharpness[k] = samples->smooth[k] + canvas->spreads[k];
        to_places(layer, &layer->fit, places, count);
        to_places(layer, &layer->fit, sharpness, count);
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

void layer_paint(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, double *phases,
                 Color *colors) {
    double places[PAINT_CHUNK], sharpness[PAINT_CHUNK];
    Color above[PAINT_CHUNK];
    const bool softens = find_sharpness(layer, canvas, samples, count, sharpness);
    if (layer->source->values) {
        find_places(layer, canvas, samples, count, places);
        if (layer->blend == BLEND_PHASE) {
            for (int k = 0; softens && k < count; k++) {
                const double middle = layer->repeat ? round(places[k]) : 0.5;
                places[k] += (1 - sharpness[k]) * (middle - places[k]);
            }
            add_phases(layer, places, count, phases);
            return;
        }
        look_up(layer, places, phases, count, above);
    } else {
        layer->source->colors(layer, canvas, samples, count, above);
        for (int k = 0; layer->region != REGION_ALL && k < count; k++)
            if (!is_painted(layer, samples, k)) above[k] = color_gray(0);
    }
    if (softens) soften(layer, sharpness, count, above);
    memset(phases, 0, (size_t)count * sizeof *phases);
    if (layer->source->reads == READS_HITS && layer->blend == BLEND_NORMAL)
        blend_light((float)layer->opacity, above, colors, count);
    else
        blend_colors(layer->blend, (float)layer->opacity, above, colors, count);
}
