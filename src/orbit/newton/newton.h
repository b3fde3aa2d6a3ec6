/* Newton's method, for parameters whose critical orbit falls exactly onto a cycle. */
#pragma once

#include "orbit/newton/problem.h"

/* Improves `c` in place, raising its precision. Tells the monitor what share is done, and fails only if the
 * monitor stops it. */
bool newton_solve(const NewtonProblem *problem, mpc_t c, Monitor *monitor, NewtonSolution *solution,
                  Error *error);
