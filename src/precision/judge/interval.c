#include "precision/judge/interval.h"

#include <math.h>

/* The normal distribution has 95% of its weight within so many deviations. */
static const double DEVIATIONS = 1.959963984540054;

Interval wilson_interval(int successes, int trials) {
    if (!trials) return (Interval){0, 1};
    const double square = DEVIATIONS * DEVIATIONS, centre = successes + square / 2,
                 reach = DEVIATIONS * sqrt((double)successes * (trials - successes) / trials + square / 4);
    return (Interval){successes ? (centre - reach) / (trials + square) : 0,
                      successes < trials ? (centre + reach) / (trials + square) : 1};
}
