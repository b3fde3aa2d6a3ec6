/* Finding a new deep place by looking, as a person would. */
#pragma once

#include "locate/place.h"

/* Moves from the place to a detailed one at zoom 2^log_zoom. The same seed gives the same place on every
 * machine. */
bool dive(const Settings *settings, double log_zoom, uint64_t seed, Monitor *monitor, Place *place,
          Error *error);
