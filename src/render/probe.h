/* A coarse look at a view before it is rendered, to find an iteration limit and to fit the colours. */
#pragma once

#include "render/sampler.h"

/* The longest reference that is computed when no limit is given. */
enum { AUTOMATIC_REFERENCE_LIMIT = 1 << 26 };

/* The points depend on the view's shape but not on its size in pixels, so every size gets the same colours.
 */
typedef struct {
    Samples samples;
    int count;
} Probe;

/* Samples the view for its colours. Clear the probe even on failure. */
bool probe_view(Probe *probe, const Sampler *sampler, TrapUse traps, int threads, Error *error);
void probe_clear(Probe *probe);

/* Sets the sampler's limit to one past which next to nothing more would escape. */
bool probe_limit(Sampler *sampler, int threads, Error *error);
