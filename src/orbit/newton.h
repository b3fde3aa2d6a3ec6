/* Newton's method in MPFR, for parameters whose critical orbit falls exactly onto a cycle. */
#pragma once

#include "base/monitor.h"
#include "scene/view.h"

#include <mpc.h>

/* It solves z_(preperiod + period) = z_preperiod. With no preperiod, the solution is a nucleus. */
typedef struct {
    int power;
    int64_t preperiod, period;
    int64_t start_bits; /* how many binary places of the guess are right */
    int64_t goal_bits;
    bool resolves_minibrot; /* go on past the goal until the minibrot's size is resolved */
    int most_steps;
} NewtonProblem;

typedef struct {
    bool converged;
    int64_t preperiod, period; /* the least that the solution has */
    /* For a nucleus: its minibrot is the whole set times `size`, and dz_period/dc is `derivative`. */
    Wide size, derivative;
} NewtonSolution;

/* Improves `c` in place, raising its precision. Tells the monitor what share is done, and fails only if the
 * monitor stops it. */
bool newton_solve(const NewtonProblem *problem, mpc_t c, Monitor *monitor, NewtonSolution *solution,
                  Error *error);

Wide wide_from_mpc(const mpc_t x);
