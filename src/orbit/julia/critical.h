/* What becomes of a Julia set's point 0. Doubles are enough to say how patient a search for the limit must
 * be, and which points last as long as 0 does. */
#pragma once

#include "formula/formula.h"
#include "math/complex.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t count; /* at which it escapes, or 0 if it was not seen to */
    /* 0 unless it neither escapes nor stretches, as with a parabolic point or a Siegel disc. A view that has
     * not grown for so many steps then lies inside. */
    int64_t patience;
    /* The steps that a point which follows it is sure to last, or 0 if it stretched so much that rounding
     * matters. */
    int64_t sure_steps;
    /* A point whose gain has fallen so far is following it. This is LOG_OF_ZERO unless its own gain falls for
     * good, as it does towards a parabolic point. */
    double log_fall;
} CriticalFate;

/* It follows 0 for twice the limit, but no less than twice SIEGEL_STEPS, and no more than doubles can. In a
 * formula without proofs, 0 does not decide the fate of other points, so this gives only the patience. */
CriticalFate rough_critical_fate(Complex constant, const Formula *formula, double escape_radius,
                                 int64_t limit);

/* Just outside the Mandelbrot set, what would be a Siegel disc surrounds a cycle that barely repels. This
 * gives the steps in which points move e times further from that, or 0 if no such cycle is found. */
double steps_of_drift(Complex constant, int power);
