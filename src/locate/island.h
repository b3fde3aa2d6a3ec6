/* Finding minibrots that are copies of the whole set. Next to the black, the lowest periods are those of
 * bulbs. Only z^P + c has its bulbs told apart; of other formulas, just the whole set itself is passed over.
 */
#pragma once

#include "locate/landmark.h"

/* Like find_landmark, for the place and its settings. */
bool find_island(const Settings *settings, const LandmarkSearch *search, Monitor *monitor, Place *place,
                 NewtonSolution *found, Error *error);

typedef struct {
    Place place;
    NewtonSolution found;
    Complex offset; /* in the view */
} Island;

enum { MOST_ISLANDS = 24 };

/* The largest come first. */
typedef struct {
    Island items[MOST_ISLANDS + 1];
    int count;
} Islands;

/* The largest that are found all over the view. Clear them even on failure. */
bool list_islands(const Settings *settings, const LandmarkSearch *search, Monitor *monitor, Islands *islands,
                  Error *error);
void islands_clear(Islands *islands);
