/* A layer: a source of values, a transfer from those to places in a palette, and a way to blend the result.
 */
#pragma once

#include "color/blend.h"
#include "color/palette.h"
#include "kernel/samples.h"

typedef enum { TRANSFER_LINEAR, TRANSFER_SQRT, TRANSFER_LOG, TRANSFER_HISTOGRAM, TRANSFER_CYCLIC } Transfer;
typedef enum { REGION_ALL, REGION_OUTSIDE, REGION_INSIDE } Region;

enum { QUANTILES = 64, PAINT_CHUNK = 256 };

typedef struct Source Source;

/* How values become places in the palette: (transferred - origin) * rate. */
typedef struct {
    double base, origin, rate;
    double quantiles[QUANTILES + 1];
} Fit;

typedef struct {
    const Source *source;
    int transfer, blend, region; /* a Transfer, a Blend and a Region */
    const char *palette_text;
    double opacity, cycles, offset;
    double from, to, period; /* NaN if not given */
    bool repeat;
    int trap, stripes;
    int64_t window;
    double light, size;

    Fit fit, next_fit;
    Palette palette;
    char *text; /* owns `palette_text` */
} Layer;

/* What the sources need to know of the picture that they are painting. */
typedef struct {
    TrapList traps;
    int given_traps; /* those after these are the layers' own */
    double escape_radius;
    Complex turn;
    bool reflect;
    int height;
    double log_pixel;      /* log2 of the picture's pixel size */
    double distance_scale; /* from the samples' unit of distance to the picture's pixels */
    /* NULL but in a zoom, where for each sample they give its pixel's size against the picture's, and how far
     * it is from the layers' fits towards their next ones. */
    const double *pixel_sizes, *shares;
} Canvas;

/* Finds a palette's stops from what the user typed. It lets files be read by code that knows their formats.
 */
typedef bool StopsReader(const char *text, Stops *stops, Error *error);

/* Parses SOURCE[,key=value...], and adds any trap that the source needs. Clear the layer even on failure. */
bool layer_init(Layer *layer, const char *spec, const char *palette, StopsReader *read_stops, Canvas *canvas,
                Error *error);
void layer_clear(Layer *layer);

bool layer_uses_traps(const Layer *layer);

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
