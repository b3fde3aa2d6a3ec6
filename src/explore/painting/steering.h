/* Choosing where a glide is to head, from a small picture of its view. */
#pragma once

#include "explore/painting/kept_samples.h"

/* Moves the aim, in pixels, to a point on the set's edge near it. Returns false if the picture shows no edge.
 */
bool steer(KeptSamples *kept, Complex *aim);
