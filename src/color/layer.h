/* A layer: a source of values, a transfer from those to places in a palette, and a way to blend the result.
 */
#pragma once

#include "color/paint.h"

/* Finds a palette's stops from what the user typed. It lets files be read by code that knows their formats.
 */
typedef bool StopsReader(const char *text, Stops *stops, Error *error);

/* What a layer takes from its scene. */
typedef struct {
    const char *palette;
    double palette_offset;
    bool filter;
    StopsReader *read_stops;
} LayerDefaults;

/* Parses SOURCE[,key=value...], and adds any trap that the source needs. Clear the layer even on failure. */
bool layer_init(Layer *layer, const char *spec, const LayerDefaults *defaults, Canvas *canvas, Error *error);
void layer_clear(Layer *layer);

/* Whether a layer of that text may colour points that do not escape. */
bool layer_text_paints_inside(const char *spec);

bool layer_uses_cycles(const Layer *layer);

/* The raw values that it reads besides counts, traps and cycles: RawContent, or'ed. */
unsigned layer_needs(const Layer *layer);

/* Whether its colours depend on the view's range of values, which layer_fit must then be shown. */
bool layer_needs_fit(const Layer *layer);
bool layer_fit(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, Fit *fit,
               Error *error);

/* Paints at most PAINT_CHUNK samples over `colors`. `phases` carries what phase layers hand to the next one.
 */
void layer_paint(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, double *phases,
                 Color *colors);

/* A table of Option. */
Names layer_options(void);
