/* A zoom's exponential map as EXR files for zoomasm, one for each doubling. docs/files.md gives their layout.
 */
#pragma once

#include "sequence/sequence.h"

/* Of a cluster, only the leader works. */
bool write_keyframes(Sequence *sequence, Monitor *monitor, Error *error);
bool estimate_keyframes(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error);
