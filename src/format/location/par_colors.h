/* The palette and the inside colour of a Fractint entry. */
#pragma once

#include "format/text/pairs.h"

bool par_read_coloring(Scene *scene, const Pairs *pairs, const char *path, Error *error);
