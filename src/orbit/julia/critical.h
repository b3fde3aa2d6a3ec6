/* What becomes of a Julia set's point 0. Doubles are enough to say how patient a search for the limit must
 * be. */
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
    bool is_sure; /* it lasted twice HAVEN_STEPS, and stretched too little for rounding to matter */
} CriticalFate;

/* With folds, the fate of 0 is not that of all the black, so it gives only the patience. */
CriticalFate rough_critical_fate(Complex constant, const Formula *formula, double escape_radius);
