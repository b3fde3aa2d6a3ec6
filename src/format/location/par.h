/* Locations of Fractint and Iterated Dynamics. Each reader takes the pairs of one entry, and reorders them. A
 * map that the entry names is looked for beside `path`. */
#pragma once

#include "format/text/pairs.h"

bool par_read(Scene *scene, Pairs *pairs, const char *path, Error *error);
bool par_read_colors(Scene *scene, Pairs *pairs, const char *path, Error *error);
