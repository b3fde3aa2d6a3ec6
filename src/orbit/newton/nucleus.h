/* Newton's method for the nucleus of a long period, at the speed of a reference orbit.
 *
 * Only z is iterated at length, by the stepper, and with fewer digits as its derivative grows. That
 * derivative is kept in doubles, which is enough for the first rounds. Later ones take it from the difference
 * between the last two: the secant method. It needs about half as many rounds again, but each is many times
 * cheaper. */
#pragma once

#include "orbit/newton/problem.h"

/* As newton_solve, for a problem of z^P + c that has means and no preperiod. It goes on from what the cache
 * holds. */
bool solve_for_nucleus(const NewtonProblem *problem, mpc_t c, Monitor *monitor, NewtonSolution *solution,
                       Error *error);
