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

/* The view with pixels of another size, or only the ring of it that lies outside half of its radius. */
typedef struct {
    Wide pixel;
    bool is_ring;
    int threads;
} ProbeArea;

/* Samples the area for its colours. Clear the probe even on failure. */
bool probe_colors(Probe *probe, const Sampler *sampler, ProbeArea area, TrapUse traps, int64_t limit,
                  Error *error);
void probe_clear(Probe *probe);

/* Finds a limit past which next to nothing more would escape. */
bool probe_limit(const Sampler *sampler, ProbeArea area, int64_t *limit, Error *error);
