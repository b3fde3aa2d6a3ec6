/* Fractals of Ultra Fractal, from the pairs of one entry. */
#pragma once

#include "format/text/pairs.h"

/* Or else the entry is only a gradient. */
bool ultra_has_place(const Pairs *pairs);

bool ultra_read(Scene *scene, const Pairs *pairs, Error *error);
