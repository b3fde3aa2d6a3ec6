/* Files that hold only a gradient. */
#pragma once

#include "color/stops.h"
#include "format/text/pairs.h"

/* Fractint's .map. It cuts its text up in place. */
bool read_map(char *text, Stops *stops, Error *error);

/* GIMP's .ggr, which it cuts up likewise, and the pairs of one entry of Ultra Fractal's .ugr. Both place
 * their stops. Scenes of formats 1 and 2 have them `flattened` into 400 even ones. */
bool read_gimp_gradient(char *text, bool flattens, Stops *stops, Error *error);
bool read_ultra_gradient(const Pairs *pairs, bool flattens, Stops *stops, Error *error);
