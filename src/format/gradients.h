/* Files that hold only a gradient. Each reader cuts its text up in place. */
#pragma once

#include "color/palette.h"

/* Fractint's .map, and GIMP's .ggr. */
bool read_map(char *text, Stops *stops, Error *error);
bool read_gimp_gradient(char *text, Stops *stops, Error *error);

/* Ultra Fractal's .ugr. `entry` may be NULL, for the first. */
bool read_ultra_gradient(char *text, const char *entry, Stops *stops, Error *error);
