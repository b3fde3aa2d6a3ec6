/* Finding the minibrot or the Misiurewicz point that dominates a view of the Mandelbrot set. */
#pragma once

#include "locate/guesses.h"
#include "locate/place.h"

/* Moves the place's centre to a landmark of low period in the frame: the first that the centre's orbit leads
 * to, or else the lowest that parts of the frame lead to. Not finding one is a failure. */
bool find_landmark(const View *view, const LandmarkSearch *search, Monitor *monitor, Place *place,
                   NewtonSolution *found, Error *error);

/* To first order, there is a nucleus of this period so far from the centre. Sizes are log2: of that distance,
 * of dz_period/dc, and of the gain of one period. */
typedef struct {
    int64_t period;
    double log_derivative, log_gain, log_distance;
} NucleusLead;

/* Gives each step of the centre's orbit whose nucleus is about as near as any before. */
bool list_nucleus_leads(const View *view, int64_t limit, const OrbitMeans *means, Monitor *monitor,
                        void (*take)(void *context, const NucleusLead *lead), void *context, Error *error);
