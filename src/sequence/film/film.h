/* Making a sequence: from its map, or with each frame as a still. */
#pragma once

#include "sequence/sequence.h"

/* Settles the stretch and the zoom of each frame. The other two do that first. */
bool film_chart(Sequence *sequence, Monitor *monitor, Error *error);

bool film_render(Sequence *sequence, Monitor *monitor, Error *error);

/* From a few blocks of the map, or a few small frames. */
bool film_estimate(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error);
