/* Whole pictures against each other, chaotic parts too, with MPFR settling disputes as it does for bench. */
#pragma once

#include "support/shot.h"

/* What is wrong with either of two sampled shots of one view, or NULL. */
const char *fault_between(const Shot *shot, const Shot *plain);

/* Requires that the view, drawn with the further settings `how`, is as --method perturb draws it. */
void assert_as_without_skips(const char *view, const char *how);
