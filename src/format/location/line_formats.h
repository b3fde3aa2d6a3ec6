/* Locations that are a key and a value on each line: those of Gnofract 4D, MDZ, SuperFractalThing and
 * Fractadyne. Each reader cuts its text up in place, and gathers the lines in `pairs`. */
#pragma once

#include "format/text/pairs.h"

bool gnofract_read(Scene *scene, char *text, Pairs *pairs, Error *error);
bool mdz_read(Scene *scene, char *text, Pairs *pairs, Error *error);
bool super_thing_read(Scene *scene, char *text, Pairs *pairs, Error *error);
bool fractadyne_read(Scene *scene, char *text, Pairs *pairs, Error *error);

/* The colours alone, if there are any. */
bool gnofract_read_palette(Scene *scene, char *text, Error *error);
bool mdz_read_palette(Scene *scene, char *text, Error *error);
