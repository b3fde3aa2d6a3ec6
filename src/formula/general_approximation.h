/* The approximations of general formulas. approximation.h gives their form. */
#pragma once

#include "formula/approximation.h"

/* As approx_of_step. A reference on the real axis counts as lying on `side` of it, -1 or 1. */
Approximation general_approx_of_step(const Step *step, const CreasePoint *point, int side,
                                     double escape_radius);

/* The side of the real axis to which the step, but for c, takes a point that is just on `side` of it. */
int side_after_step(const Step *step, double re, int side);

Approximation general_approx_compose(const Approximation *first, const Approximation *second);
