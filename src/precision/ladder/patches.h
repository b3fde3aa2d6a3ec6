/* Searching a drawing for patches that are unlike the baseline's. See judge/patch.h. */
#pragma once

#include "precision/ladder/baseline.h"

/* Disputes the pixels, among those marked astray, that make a patch unlike the baseline's. If they are more
 * than `*surely_wrong`, the most unlike patch is tried again with MPFR in place of the baseline, which is
 * dear. If it fails again, their number becomes `*surely_wrong`. */
bool settle_patches(Baseline *baseline, const Drawing *drawing, double *surely_wrong, Error *error);
