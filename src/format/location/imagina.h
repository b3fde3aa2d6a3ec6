/* Locations of Imagina, as text (.imt) and in binary (.im). */
#pragma once

#include "base/memory/memory.h"
#include "format/text/pairs.h"

/* It cuts `text` up in place, and gathers its lines in `pairs`. */
bool imagina_read(Scene *scene, char *text, Pairs *pairs, Error *error);

bool is_imagina_file(const char *path);

/* Only the start of the file is needed, and not the reference orbit that may follow. */
bool imagina_read_bytes(Scene *scene, Bytes bytes, Error *error);
bool imagina_load(Scene *scene, const char *path, Error *error);
