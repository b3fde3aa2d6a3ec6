/* Finding the minibrot or the Misiurewicz point that dominates a view of the Mandelbrot set. */
#pragma once

#include "locate/guesses.h"
#include "locate/place.h"

/* Moves the place's centre to a landmark of low period in the frame: the first that the centre's orbit leads
 * to, or else the lowest that parts of the frame lead to. Not finding one is a failure. */
bool find_landmark(const View *view, const LandmarkSearch *search, Monitor *monitor, Place *place,
                   NewtonSolution *found, Error *error);

/* Gives the nuclei that parts of the frame lead to, some of them more than once. It may change the place. */
typedef bool NucleusTaker(void *context, Place *nucleus, const NewtonSolution *found, Error *error);
bool list_nuclei(const View *view, const LandmarkSearch *search, Monitor *monitor, NucleusTaker *take,
                 void *context, Error *error);
