#include "color/layers/transfer.h"

#include "base/system/isa.h"
#include "color/grain.h"
#include "math/floatexp.h"
#include "math/sort.h"

#include <stdlib.h>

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
    return layer_is_logarithmic(layer) ? TRANSFER_LOG : (Transfer)layer->transfer;
}

void fit_to_range(const Layer *layer, Fit *fit, double from, double to) {
    const bool magnitude = layer->source->scale == SCALE_MAGNITUDE, has_from = !isnan(from);
    fit->base = !has_from ? 0 : magnitude ? larger(from, 0) : from;
    const bool ranks = layer->transfer == TRANSFER_HISTOGRAM;
    fit->origin = has_from && !ranks ? transferred(fit, curve_of(layer), magnitude, from) : 0;
    double length = layer->period;
    if (isnan(length)) length = ranks ? 1 : transferred(fit, curve_of(layer), magnitude, to) - fit->origin;
    fit->rate = fabs(length) > 1e-300 ? layer->cycles / length : 0;
}

double layer_fitted_end(const Layer *layer) {
    const Fit *fit = &layer->fit;
    const double end = fit->origin + (fit->rate != 0 ? layer->cycles / fit->rate : 0);
    if (!layer_is_logarithmic(layer))
        return fit->base + (layer->transfer == TRANSFER_SQRT ? end * fabs(end) : end);
    return layer->source->scale == SCALE_MAGNITUDE ? exp2(end)
                                                   : fit->base + copysign(exp2(fabs(end)) - 1, end);
}

bool layer_fit(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, Fit *fit,
               Error *error) {
    /* A few stray values must not squeeze the rest into one colour. */
    static const double STRAYS = 0.005;
    double *values = malloc((size_t)count * sizeof *values);
    if (!values) return fail_memory(error, "fitting the colours");
    for (int first = 0; first < count; first += PAINT_CHUNK) {
        const Samples chunk = samples_from(samples, (size_t)first);
        const int size = count - first < PAINT_CHUNK ? count - first : PAINT_CHUNK;
        /* These samples are no neighbours, so nothing is filtered. */
        ChunkGrain grain;
        Canvas part = *canvas;
        if (part.places) part.places += first;
        measure_grain(&part, &chunk, size, &grain);
        memset(grain.spreads, 0, sizeof grain.spreads);
        grain.is_dense = false, part.grain = &grain;
        layer->source->values(layer, &part, &chunk, size, values + first);
    }
    const bool magnitude = layer->source->scale == SCALE_MAGNITUDE;
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (!isnan(values[k]) && values[k] != ZERO_DISTANCE && layer_paints_sample(layer, samples, k))
            values[kept++] = values[k];
    if (!kept) values[kept++] = 1;
    sort_doubles(values, (size_t)kept);
    for (int k = 0; k <= QUANTILES; k++) {
        const double value = values[(int64_t)k * (kept - 1) / QUANTILES];
        fit->quantiles[k] = magnitude ? log_magnitude(value) : value;
    }
    const int strays = layer->transfer == TRANSFER_CYCLIC ? 0 : (int)(STRAYS * kept);
    fit_to_range(layer, fit, fits_from(layer) ? values[strays] : layer->from,
                 isnan(layer->to) ? values[kept - 1 - strays] : layer->to);
    free(values);
    return true;
}

static inline __attribute__((always_inline)) void
transfer_all(const Fit *fit, Transfer transfer, bool magnitude, double *restrict values, int count) {
    for (int k = 0; k < count; k++) {
        const double place = (transferred(fit, transfer, magnitude, values[k]) - fit->origin) * fit->rate;
        values[k] = isnan(values[k]) ? NAN : place;
    }
}

VECTORIZED(values_to_places, (const Layer *layer, const Fit *fit, double *restrict values, int count),
           (layer, fit, values, count)) {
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
