/* Frames that are each rendered as a still, one on each thread. What they have in common is computed once. */
#pragma once

#include "sequence/sequence.h"

/* Makes the frames that the sink wants. */
bool render_each_frame(Sequence *sequence, Monitor *monitor, Error *error);

/* From a few small frames. */
bool estimate_each_frame(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error);
