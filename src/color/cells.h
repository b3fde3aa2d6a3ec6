/* Painting the hits of cell traps, each as a lit body with its shadow. */
#pragma once

#include "color/paint.h"

void paint_cells(const Layer *layer, const Canvas *canvas, const Samples *samples, int count, Color *colors);
