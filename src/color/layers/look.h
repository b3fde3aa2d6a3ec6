/* A look: the stack of layers that turns raw values into colours. */
#pragma once

#include "color/layers/layer.h"
#include "color/layers/painting.h"
#include "scene/view.h"

typedef struct {
    Canvas canvas; /* owns the traps: the scene's, and after them the layers' own */
    Layer *layers;
    size_t layer_count;
    Color interior;
    Curves curves;
} Look;

/* Checks the scene's traps, layers and palette. Clear the look even on failure. */
bool look_init(Look *look, const Settings *settings, const View *view, StopsReader *read_stops, Error *error);
void look_clear(Look *look);

unsigned look_needs(const Look *look); /* RawContent, or'ed */
bool look_uses_traps(const Look *look);
bool look_has_expression(const Look *look);
bool look_uses_slopes(const Look *look); /* distances or normals */
bool look_uses_places(const Look *look); /* in the picture */
bool look_is_gentle(const Look *look);   /* all that it paints outside the set; see Source */
bool look_follows_reductions(const Look *look);
bool look_paints_trap(const Look *look, int trap);
InsideUse look_inside_use(const Look *look);

/* Has every cell trap give its value too, for raw files, which other looks may be given. */
void look_keep_records(Look *look);

/* A look that needs fitting must be shown samples from all over the view before it paints. */
bool look_needs_fit(const Look *look);

/* A zoom fits most layers to the depth of each sample, from a fit at one depth to the next. But a histogram
 * must be that of the frame. */
typedef enum { FIT_ALL, FIT_OUTER, FIT_INNER, FIT_HISTOGRAMS } Fitting;

bool look_has_histogram(const Look *look);
bool look_fit(Look *look, const Canvas *canvas, const Samples *samples, int count, Fitting fitting,
              Error *error);

void look_paint(const Look *look, const Canvas *canvas, const Samples *samples, int count, Color *colors);

/* Looks that have one stack of layers, and differ in some of their numbers, the palette or the turn. */
enum { MOST_KIN = 8 };

typedef struct {
    const Look *looks[MOST_KIN];
    Color *colors[MOST_KIN]; /* where each is painted */
    int count;
    const Difference *differences; /* by layer; it may be NULL for a single look */

    /* For gentle looks, and otherwise NULL: how far each sample has gone through the palettes of all layers.
     * Between two that differ by less than 1, no palette has room for a whole stripe. */
    double *travels[MOST_KIN];
} KinLooks;

/* The same as look_paint for each, but it does only once what they have in common. */
void looks_paint(const KinLooks *kin, const Canvas *canvas, const Samples *samples, int count);

/* Replaces the first `count` colours by the mean of each run of `each`. */
void look_average(const Look *look, Color *colors, int count, int each);

/* A zoom mixes colours in several steps, so it cannot call look_average. It gets nearly the same by lifting
 * black to this level, mixing in linear light, and lowering black again. It is 0 for a large picture. */
double look_lift(const Look *look);
