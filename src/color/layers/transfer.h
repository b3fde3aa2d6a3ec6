/* From a layer's values to places in its palette, and fitting that to the range of values in a view. */
#pragma once

#include "color/paint.h"

static inline bool layer_is_logarithmic(const Layer *layer) {
    return layer->transfer == TRANSFER_LOG || layer->transfer == TRANSFER_CYCLIC;
}

/* Whether the source's value for that sample is in the part of the picture that the layer paints. */
static inline bool layer_paints_sample(const Layer *layer, const Samples *samples, int k) {
    return layer->region == REGION_ALL || (layer->region != REGION_INSIDE) == sample_escaped(samples, k);
}

/* `from` and `to` are in the form that the source gives. */
void fit_to_range(const Layer *layer, Fit *fit, double from, double to);

/* Whether its colours depend on the view's range of values, which layer_fit must then be shown. */
bool layer_needs_fit(const Layer *layer);
bool layer_fit(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, Fit *fit,
               Error *error);

/* The value at which its range ends. It must not be a histogram. */
double layer_fitted_end(const Layer *layer);

/* In place. A place of 1 is the palette's end. */
void values_to_places(const Layer *layer, const Fit *fit, double *restrict values, int count);
