/* Files that hold only a gradient. */
#pragma once

#include "color/stops.h"
#include "format/text/pairs.h"

/* Fractint's .map, and GIMP's .ggr. Each cuts its text up in place. */
bool read_map(char *text, Stops *stops, Error *error);
bool read_gimp_gradient(char *text, Stops *stops, Error *error);

/* From the pairs of one entry of Ultra Fractal's .ugr. */
bool read_ultra_gradient(const Pairs *pairs, Stops *stops, Error *error);
