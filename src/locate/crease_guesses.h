/* Guessing where the minis of a view with creases lie.
 *
 * A fold cuts off about half of the nuclei that an orbit points to, and nearly all of those that it points to
 * from afar. So many orbits are asked, each nearer to the set than the last, for nuclei with no crease in the
 * way. */
#pragma once

#include "locate/guesses.h"

enum { MOST_CREASE_GUESSES = 24 };

/* Gives nuclei in the frame, with the surest and largest first. Each `round` asks other orbits. It fails only
 * if the monitor stops it. */
bool guess_among_creases(const View *view, const LandmarkSearch *search, int round, Monitor *monitor,
                         Guess *guesses, int *count, Error *error);
