/* Positions of XaoS: commands in brackets, such as (view 0 0 2 2). */
#pragma once

#include "format/text/pairs.h"

/* It cuts `text` up in place, and gathers its commands in `pairs`. */
bool xaos_read(Scene *scene, char *text, Pairs *pairs, Error *error);
