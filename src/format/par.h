/* Locations of Fractint and Iterated Dynamics. */
#pragma once

#include "format/pairs.h"

bool par_recognizes(const char *text);

/* From the pairs of one entry. */
bool par_read(Scene *scene, const Pairs *pairs, Error *error);
