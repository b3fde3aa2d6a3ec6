/* Judging chaotic pixels together.
 *
 * One of them has no right value, but a patch of them has a right spread of values: a method that shows
 * points a little off the centres draws other noise of the same kind. A patch that is black, flat or of other
 * counts than the truth is wrong, though no one pixel of it can be shown to be. */
#pragma once

#include "precision/ladder_baseline.h"

typedef struct {
    int pixels;  /* that make patches unlike the baseline's */
    Pixel worst; /* the corner of the most unlike, in the drawing's columns and rows */
} OddPatches;

/* Looks at the pixels that are marked astray, and marks those as disputed that make a patch odd. */
OddPatches dispute_patches(const Baseline *baseline, const Drawing *drawing);

/* Tries one patch again with MPFR in place of the baseline, and marks its disputed pixels with the outcome.
 */
bool check_patch(Baseline *baseline, const Drawing *drawing, Pixel corner, bool *is_wrong, Error *error);
