/* Views drawn from all that Hadal offers, for comparing whole pictures. */
#pragma once

#include "support/views.h"

/* A small one for each seed. Its limit may be automatic. */
const char *any_view(uint64_t seed);
