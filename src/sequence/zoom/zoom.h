/* A zoom from its exponential map. */
#pragma once

#include "sequence/sequence.h"

/* Makes the frames that the sink wants. */
bool render_from_map(Sequence *sequence, Monitor *monitor, Error *error);

/* With the frames' encoding. The bytes are those of a kept map alone. */
bool estimate_from_map(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error);
