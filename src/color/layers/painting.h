/* Painting one layer over those below it. */
#pragma once

#include "color/paint.h"

/* Paints at most PAINT_CHUNK samples over `colors`. `phases` carries what phase layers hand to the next one.
 */
void layer_paint(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, double *phases,
                 Color *colors);
