/* Painting one layer over those below it. */
#pragma once

#include "color/paint.h"

/* A layer is painted in three stages: its values, their colours, and the blending. This is the first in which
 * it differs from one look to another of the same stack. */
typedef enum { DIFFERS_IN_VALUES, DIFFERS_IN_COLORS, DIFFERS_IN_OPACITY, DIFFERS_NOT } Difference;

/* What the first two stages give for a chunk. */
typedef struct {
    double places[PAINT_CHUNK], sharpness[PAINT_CHUNK];
    bool softens;
    Color colors[PAINT_CHUNK];
} Coat;

/* Paints at most PAINT_CHUNK samples over `colors`. It begins at the stage `first`, and takes the earlier
 * ones from the coat. `phases` carries what phase layers hand to the next one. */
void layer_paint(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                 Difference first, Coat *coat, double *phases, Color *colors);
