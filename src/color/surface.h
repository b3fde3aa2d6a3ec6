/* The ground between the set's filaments, as a glossy surface under the layer's lights. */
#pragma once

#include "color/paint.h"

/* Level ground is middle grey, so that hard-light leaves the colours below it as they are. */
void paint_surface(const Layer *layer, const Canvas *canvas, const Samples *samples, int count,
                   Color *colors);
