/* Judging chaotic pixels together.
 *
 * One of them has no right value, but a patch of them has a right spread of values: a method that shows
 * points a little off the centres draws other noise of the same kind. A patch that is black, flat or of other
 * counts than the truth is wrong, though no one pixel of it can be shown to be. */
#pragma once

#include "precision/ladder_baseline.h"

/* Disputes the pixels, among those marked astray, that make a patch unlike the baseline's. If they are more
 * than
 * `*surely_wrong`, the most unlike patch is tried again with MPFR in place of the baseline, which is dear. If
 * it fails again, their number becomes `*surely_wrong`. */
bool settle_patches(Baseline *baseline, const Drawing *drawing, double *surely_wrong, Error *error);
