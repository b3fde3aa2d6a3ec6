/* The distance of one point from a trap, as docs/traps.md defines it, by the C library's own functions. */
#pragma once

#include "formula/formula.h"
#include "math/floatexp_parts.h"
#include "trap/trap.h"

/* In stored form. The point is `rounded` + `rest`, so one that all but lies on the trap keeps its digits. */
double true_trap_distance(const Trap *trap, FloatExpParts rounded, FloatExpParts rest, double iteration);

/* For a trap that measures the step which leaves z_iteration. */
double true_step_term(const Trap *trap, const Formula *formula, int64_t iteration, Complex z, Complex c);
