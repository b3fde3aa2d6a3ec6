/* What the two solvers by Newton's method share. */
#pragma once

#include "math/long_complex.h"
#include "orbit/tracing/request.h"

/* It solves z_(preperiod + period) = z_preperiod. With no preperiod, the solution is a nucleus. The period is
 * a multiple of the formula's phases. */
typedef struct {
    const Formula *formula;
    int64_t preperiod, period;
    int64_t start_bits; /* how many binary places of the guess are right */
    int64_t goal_bits;
    bool resolves_minibrot; /* go on past the goal until the minibrot's size is resolved */
    int most_steps;
    const OrbitMeans *means; /* if not NULL, a long period is left to nucleus.h */
} NewtonProblem;

typedef struct {
    bool converged;
    int64_t preperiod, period; /* the least that the solution has */
    /* For a nucleus: its minibrot is the whole set times `size`, and dz_period/dc is `derivative`. */
    FloatExp size, derivative;
    /* With a Jacobian they are real, as roots of areas. It is the whole set after `turn`, which may mirror
     * it, then `stretch`, then `size`. */
    Matrix turn;
    Stretch stretch;
} NewtonSolution;

enum {
    CLOSE_BITS = 24,        /* gained, after which the guess is taken to belong to its solution */
    LOG_HOPELESS = 1 << 16, /* from an iterate this large, the method would crawl */
};

/* From the gain of one period, and dz_period/dc. */
void describe_nucleus(NewtonSolution *solution, FloatExp gain, FloatExp derivative, int power);
void describe_skewed_nucleus(NewtonSolution *solution, FloatExpMatrix gain, FloatExpMatrix derivative,
                             int power);

/* The goal, or the places that resolve the minibrot, if those are wanted and more. */
int64_t raised_goal(const NewtonProblem *problem, const NewtonSolution *solution, int64_t goal);
