/* Seeded walks along the edge of the black. */
#pragma once

#include <stdint.h>

/* The end of a walk of so many clicks: in the whole set, in its Julia set, or at the same place of a
 * minibrot. */
const char *view_of_walk(int clicks, uint64_t seed);
