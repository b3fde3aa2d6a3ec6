/* A layer: a source of values, a transfer from those to places in a palette, and a way to blend the result.
 */
#pragma once

#include "color/sources/registry.h"

/* Finds a palette's stops from what the user typed. It lets files be read by code that knows their formats.
 */
typedef bool StopsReader(const char *text, int edition, Stops *stops, Error *error);

/* Parses SOURCE[,key=value...], and adds any trap that the source needs. What it does not say comes from the
 * scene's settings. Clear the layer even on failure. */
bool layer_init(Layer *layer, const char *spec, const Settings *settings, StopsReader *read_stops,
                Canvas *canvas, Error *error);
void layer_clear(Layer *layer);

/* Whether a layer of that text may colour points that do not escape. */
bool layer_text_paints_inside(const char *spec);
