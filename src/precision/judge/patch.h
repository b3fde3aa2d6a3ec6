/* Judging chaotic pixels together.
 *
 * One of them has no right value, but a patch of them has a right spread of values: a method that shows
 * points a little off the centres draws other noise of the same kind. A patch that is black, flat or of other
 * counts than the truth is wrong, though no one pixel of it can be shown to be.
 *
 * Counts here are smooth ones, and infinite for a point that does not escape. */
#pragma once

#include <math.h>
#include <stdbool.h>

enum { PATCH_PIXELS = 256 };

/* A chi-square that chance reaches in under one patch of 1e9. Half as many pixels are the fewest that can. */
enum { ODD_SCORE = 48, FEWEST_PIXELS = ODD_SCORE / 2 };

/* Whether the two differ by enough to be seen. Only such pixels make up a patch. */
static inline bool is_astray(double claimed, double expected) {
    return claimed != expected && !(fabs(claimed - expected) < 0.1);
}

/* The level that best tells the claimed counts from the expected, and the chi-square of that. */
typedef struct {
    double score, level;
    bool claims_are_lower;
} Split;

/* Sorts both lists. */
Split split_counts(double *claimed, double *expected, int count);

/* Whether the level parts this pixel's two counts in the way that it parts the patch's. */
static inline bool bears_out(Split split, double claimed, double expected) {
    return (claimed <= split.level) == split.claims_are_lower &&
           (expected <= split.level) != split.claims_are_lower;
}
