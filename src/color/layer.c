#include "color/layer.h"

#include "base/isa.h"
#include "base/wide.h"
#include "color/source.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define MEMBER(name) offsetof(Layer, name)

static const Option OPTIONS[] = {
    {"transfer", "linear|sqrt|log|histogram|cyclic", "linear", "from values to places in the palette",
     KIND_CHOICE, MEMBER(transfer), 0, 0},
    {"palette", "NAME|STOPS|FILE", NULL, "default: the scene's, but gray for distance and slope", KIND_TEXT,
     MEMBER(palette_text), 0, 0},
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
    {"trap", "N", "0", "which trap it reads, counted from 0", KIND_INTEGER, MEMBER(trap), 0, MAX_TRAPS - 1},
    {"light", "DEG", "120", "slope: where the light comes from", KIND_REAL, MEMBER(light), -1e9, 1e9},
    {"stripes", "N", "5", "stripe: how many go round", KIND_INTEGER, MEMBER(stripes), 2, 64},
    {"window", "K|all", "24", "stripe: average over the last K points", KIND_COUNT, MEMBER(window), 1, 1e9},
    {"size", "R", NULL, "biomorph: what counts as small; trap-wheel: the distance of black", KIND_REAL,
     MEMBER(size), 1e-100, 1e100},
};

Names layer_options(void) { return NAMES_OF(OPTIONS); }

bool layer_uses_traps(const Layer *layer) { return layer->source->uses_traps; }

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
    return layer->region == REGION_ALL || (layer->region == REGION_OUTSIDE) == (samples->count[k] >= 0);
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

static bool connect_trap(Layer *layer, Canvas *canvas, Error *error) {
    if (!layer->source->uses_traps) return true;
    if (strcmp(layer->source->name, "stripe") != 0) {
        if (layer->trap < canvas->given_traps) return true;
        return reject(error, "it reads trap %d, but the scene has %d; add one with --trap", layer->trap,
                      canvas->given_traps);
    }
    char spec[96], window[24] = "all";
    if (layer->window) (void)snprintf(window, sizeof window, "%" PRId64, layer->window);
    (void)snprintf(spec, sizeof spec, "stripes,points=%d,reduce=mean,window=%s", layer->stripes, window);
    layer->trap = canvas->traps.count;
    return traps_append(&canvas->traps, spec, error);
}

static void apply_scale_defaults(Layer *layer) {
    enum { OCTAVES_A_CYCLE = 16, CYCLIC_OCTAVES = 4 };
    const Scale scale = layer->source->scale;
    const bool has_range =
        !isnan(layer->period) || !isnan(layer->to) || layer->transfer == TRANSFER_HISTOGRAM;
    if (!has_range && layer->transfer == TRANSFER_CYCLIC) layer->period = CYCLIC_OCTAVES;
    if (!has_range && layer->transfer == TRANSFER_LINEAR && scale == SCALE_OCTAVES)
        layer->period = OCTAVES_A_CYCLE;
    if (scale == SCALE_UNIT || scale == SCALE_TURN) {
        if (isnan(layer->from)) layer->from = 0;
        if (isnan(layer->to)) layer->to = 1;
    }
    layer->repeat = layer->repeat || scale == SCALE_TURN || !isnan(layer->period) ||
                    fabs(layer->cycles) > 1 || layer->transfer == TRANSFER_CYCLIC;
}

static bool parse_layer(Layer *layer, const char *palette, StopsReader *read_stops, Canvas *canvas,
                        Error *error) {
    char *rest = layer->text;
    int row;
    if (!choose_name(source_names(), "source", next_item(&rest), &row, error)) return false;
    layer->source = (const Source *)source_names().rows + row;
    layer->palette_text = layer->source->palette ? layer->source->palette : palette;
    layer->from = layer->to = layer->period = layer->size = NAN;
    if (!options_set_initial(layer_options(), layer, error) ||
        !options_parse_list(layer_options(), "key", rest, layer, error))
        return false;
    if (layer->source->scale == SCALE_MAGNITUDE && is_logarithmic(layer) &&
        (layer->from <= 0 || layer->to <= 0))
        return reject(error, "on a log scale, from and to must be above 0");
    if (layer->source->scale == SCALE_COLOR && layer->blend == BLEND_PHASE)
        return reject(error, "a colour has no phase");
    apply_scale_defaults(layer);
    set_range(layer, &layer->fit, layer->from, layer->to);
    Stops stops;
    if (!read_stops(layer->palette_text, &stops, error)) return false;
    if (layer->blend != BLEND_PHASE) palette_init(&layer->palette, &stops, layer->repeat);
    return connect_trap(layer, canvas, error);
}

bool layer_init(Layer *layer, const char *spec, const char *palette, StopsReader *read_stops, Canvas *canvas,
                Error *error) {
    *layer = (Layer){.text = strdup(spec)};
    if (!layer->text) return fail_memory(error, "a layer");
    return parse_layer(layer, palette, read_stops, canvas, error) ||
           fail_within(error, "layer %s", quoted(spec).text);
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
    const double wraps = layer->repeat, offset = layer->offset;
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
        shares[k] -= (float)steps[k];
    }
    for (int k = 0; k < count; k++) colors[k] = palette_step(&layer->palette, steps[k], shares[k]);
}

void layer_paint(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, double *phases,
                 Color *colors) {
    double places[PAINT_CHUNK];
    Color above[PAINT_CHUNK];
    if (layer->source->values) {
        find_places(layer, canvas, samples, count, places);
        if (layer->blend == BLEND_PHASE) {
            add_phases(layer, places, count, phases);
            return;
        }
        look_up(layer, places, phases, count, above);
    } else {
        for (int k = 0; k < count; k++)
            above[k] = is_painted(layer, samples, k) ? layer->source->color(layer, canvas, samples, k)
                                                     : color_gray(0);
    }
    memset(phases, 0, (size_t)count * sizeof *phases);
    blend_colors(layer->blend, (float)layer->opacity, above, colors, count);
}
