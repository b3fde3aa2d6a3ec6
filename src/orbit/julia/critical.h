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
    bool is_sure; /* it lasted twice SIEGEL_STEPS, and stretched too little for rounding to matter */
} CriticalFate;

/* In a formula without proofs, 0 does not decide the fate of other points, so this gives only the patience.
 */
CriticalFate rough_critical_fate(Complex constant, const Formula *formula, double escape_radius);
