/* Finding the minibrot or the Misiurewicz point that dominates a view of the Mandelbrot set. */
#pragma once

#include "locate/place.h"

typedef struct {
    bool misiurewicz;
    int64_t preperiod, period; /* 0 to find them */
    int64_t limit;             /* of the iterations searched */
    int64_t goal_bits;
    bool resolves_minibrot;
    Isa isa;
} LandmarkSearch;

/* Moves the place's centre to the landmark of the lowest period in the view. Not finding one is a failure. */
bool find_landmark(const View *view, const LandmarkSearch *search, Monitor *monitor, Place *place,
                   NewtonSolution *found, Error *error);

/* A first guess at that minibrot, which costs one orbit: its period, or 0, and log2 of dz_period/dc. */
bool guess_minibrot(const View *view, int64_t limit, Isa isa, Monitor *monitor, int64_t *period,
                    double *log_derivative, Error *error);
