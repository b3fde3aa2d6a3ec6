/* Finding a new place at a given depth. */
#pragma once

#include "locate/character.h"

/* The first two are in the order of the flag's choices. */
typedef enum { END_FIGURE, END_MINIBROT, END_ANYWHERE } DiveEnd;

typedef struct {
    double log_zoom;
    uint64_t seed;
    DiveEnd end;
    DiveCharacter character;
} DiveWish;

/* Moves the place inwards to that zoom, and says what it has `reached`: END_ANYWHERE in a Julia set, or
 * where there is no room for the wanted end. The result depends on the arguments alone. */
bool dive(const Settings *settings, DiveWish wish, Monitor *monitor, Place *place, DiveEnd *reached,
          Error *error);
