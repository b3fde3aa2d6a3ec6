/* The cycle that a point of a general formula is drawn to. Several may attract, so it follows the orbit in
 * MPFR until that repeats. */
#pragma once

#include "truth/direct.h"

/* As find_cycle_directly. */
bool find_cycle_by_jacobian(const DirectRequest *request, DirectCycle *cycle);
