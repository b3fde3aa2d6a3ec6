/* Finding where a drawing disagrees with the baseline, and asking MPFR which is right. */
#pragma once

#include "precision/ladder/baseline.h"
#include "precision/ladder/ladder.h"

/* Marks the drawing's pixels, and sums the marks up. It checks disputes for the nominal seconds of `budget`,
 * and for longer while none has proved wrong. */
bool settle_disputes(Baseline *baseline, const Drawing *drawing, double budget, Disputes *disputes,
                     Error *error);
