/* One method, set up for one rung, on one thread.
 *
 * How much it is asked to do follows from its nominal cost: the steps that it takes, at a fixed price. The
 * clock would make the findings differ from run to run. */
#pragma once

#include "precision/ladder/picture.h"

/* The least capacity of a runner's worker. */
enum { RUNNER_CAPACITY = 8192 };

typedef struct {
    const LadderMethod *method;
    const RenderSetup *setup;
    const Court *court; /* for its limit and monitor */
    Worker *worker;
    bool is_truth; /* its method is direct MPFR iteration; known once it has started */
    Sampler *sampler;
    double seconds; /* spent on pixels so far, by the thread's clock */
} Runner;

/* Other rungs run on other threads, which must not count. */
double thread_seconds(void);

/* The nominal cost of iterating a point in MPFR, given its count. */
double direct_cost(const Court *court, int64_t count);

/* The k-th pixel of the random sample. */
Pixel random_pixel(Size size, int k);

/* Fill in the first four members beforehand. Clear the runner even on failure. */
bool runner_start(Runner *runner, Error *error);
void runner_clear(Runner *runner);

/* Leaves the first `count` random pixels in the worker's samples. */
bool runner_sample_at_random(Runner *runner, int count, Error *error);

/* The nominal cost of a pixel. Not for MPFR. */
bool runner_pixel_cost(Runner *runner, double *cost, Error *error);

/* The painter may be NULL. */
bool runner_draw(Runner *runner, const Drawing *drawing, const Painter *painter, Error *error);

/* The seconds that a pixel takes among its neighbours, and whether every pixel was timed. */
bool runner_time_tiles(Runner *runner, double *seconds, bool *is_whole, Error *error);
