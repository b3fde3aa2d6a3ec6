/* Finding a minibrot that is a copy of the whole set. Next to the black, the lowest periods are those of
 * bulbs. */
#pragma once

#include "locate/landmark.h"

/* Like find_landmark, for the place and its settings. Only z^2 + c has its bulbs told apart; of other
 * formulas, just the whole set itself is passed over. */
bool find_island(const Settings *settings, const LandmarkSearch *search, Monitor *monitor, Place *place,
                 NewtonSolution *found, Error *error);
