/* Choosing the iteration limit by what one could see. */
#pragma once

#include "render/probe.h"

/* Finds a limit that leaves too few points falsely black to be seen, for an area that will get about so many
 * `samples`. */
bool find_limit(const Sampler *sampler, ProbeArea area, double samples, int64_t *limit, Error *error);
