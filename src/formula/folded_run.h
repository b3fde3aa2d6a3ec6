/* The runs of folded formulas. run.h gives their form. */
#pragma once

#include "formula/run.h"

/* As run_of_step. A reference on the real axis counts as lying on `side` of it, -1 or 1. */
Run run_of_folded_step(const Step *step, const CreasePoint *point, int side, double escape_radius);

/* The side of the real axis to which the step, but for c, takes a point that is just on `side` of it. */
int side_after_step(const Step *step, double re, int side);

Run run_compose_folded(const Run *first, const Run *second);
