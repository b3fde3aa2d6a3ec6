/* A coarse look at a view before it is rendered, to fit the colours or to find an iteration limit. */
#pragma once

#include "render/sampler.h"

enum { PROBE_POINTS = 9216 };

/* The view with pixels of another size, or only the ring of it that lies outside half of its radius. */
typedef struct {
    FloatExp pixel;
    Stretch stretch;
    bool is_ring;
    int threads;
    Monitor *monitor;
} ProbeArea;

/* The points depend on the view's shape but not on its size in pixels, so every size gets the same colours.
 */
typedef struct {
    const Sampler *sampler;
    ProbeArea area;
    Wants wants;
    int64_t limit;
    Worker *workers;
    Samples samples;
    int pending[PROBE_POINTS], pending_count;
} Probe;

/* Where a point lies, in shares of the view's width and height from its top left. */
Complex probe_place(int point);

/* No point is pending yet. Clear the probe even on failure. */
bool probe_init(Probe *probe, const Sampler *sampler, ProbeArea area, Wants wants, Error *error);
void probe_clear(Probe *probe);

/* Makes every so many-th point pending, and no others. */
void probe_choose(Probe *probe, int stride);

/* Samples the pending points, and leaves those pending that met the limit.  */
bool probe_run(Probe *probe, int64_t limit, Error *error);
