#include "render/probe.h"

#include "base/hash.h"
#include "base/threads/pipeline.h"
#include "render/sampler_state.h"

enum { TILE = 8, TILES_ACROSS = 16, TILES_DOWN = 9, LARGEST_PART = 1024 };

_Static_assert(PROBE_POINTS == TILES_ACROSS * TILES_DOWN * TILE * TILE, "the tiles hold every point");

/* Jittered, so that no row lies along an axis of symmetry. */
Complex probe_place(int point) {
    const int tile = point / (TILE * TILE), within = point % (TILE * TILE);
    const int column = tile % TILES_ACROSS * TILE + within % TILE,
              row = tile / TILES_ACROSS * TILE + within / TILE;
    uint64_t state = 2 * (uint64_t)point;
    const double x = (column + random_unit(&state)) / (TILES_ACROSS * TILE);
    const double y = (row + random_unit(&state)) / (TILES_DOWN * TILE);
    return (Complex){x, y};
}

static Complex probe_offset(const View *view, bool is_ring, int point) {
    const Complex place = probe_place(point);
    if (is_ring) return complex_scale(complex_turn(360 * place.re), view_radius(view) * exp2(-place.im));
    return view_offset(view, place.re * view->size.width, place.im * view->size.height);
}

/* When few points are left they are mostly slow ones, so they are cut into smaller parts for the threads. */
static int part_size(const Probe *probe) {
    return probe->pending_count > 2 * LARGEST_PART ? LARGEST_PART : 128;
}

static bool probe_part(void *context, int thread, int64_t band, int part, Error *error) {
    (void)band;
    const Probe *probe = context;
    const View *view = probe->sampler->spec.view;
    Worker *worker = &probe->workers[thread];
    const int size = part_size(probe), first = part * size, *points = probe->pending + first;
    const int count = probe->pending_count - first < size ? probe->pending_count - first : size;
    for (int k = 0; k < count; k++) worker->offsets[k] = probe_offset(view, probe->area.is_ring, points[k]);
    const ProbeArea *area = &probe->area;
    const Query query = {
        count, probe->wants, area->pixel, area->stretch, probe->limit, ONE_PIXEL, .monitor = area->monitor};
    if (!sampler_run(probe->sampler, worker, query, error)) return false;
    for (int k = 0; k < count; k++)
        samples_copy_one(&probe->samples, (size_t)points[k], &worker->samples, (size_t)k);
    return true;
}

bool probe_run(Probe *probe, int64_t limit, Error *error) {
    probe->limit = limit;
    const Pipeline pipeline = {.bands = 1,
                               .parts = (probe->pending_count + part_size(probe) - 1) / part_size(probe),
                               .slots = 1,
                               .threads = probe->area.threads,
                               .context = probe,
                               .make = probe_part};
    Monitor monitor = monitor_within(probe->area.monitor);
    if (!pipeline_run(&pipeline, &monitor, error)) return false;
    int kept = 0;
    for (int k = 0; k < probe->pending_count; k++)
        if (probe->samples.fate[probe->pending[k]] == FATE_UNDECIDED)
            probe->pending[kept++] = probe->pending[k];
    probe->pending_count = kept;
    return true;
}

void probe_choose(Probe *probe, int stride) {
    probe->pending_count = 0;
    for (int point = 0; point < PROBE_POINTS; point += stride) probe->pending[probe->pending_count++] = point;
}

bool probe_init(Probe *probe, const Sampler *sampler, ProbeArea area, Wants wants, Error *error) {
    const int trap_count = wants.traps == TRAPS_UNUSED ? 0 : sampler->spec.job.traps.count;
    *probe =
        (Probe){sampler, area, wants, .workers = workers_new(area.threads, LARGEST_PART, trap_count, error)};
    return probe->workers && samples_init(&probe->samples, PROBE_POINTS, trap_count, error);
}

void probe_clear(Probe *probe) {
    workers_free(probe->workers, probe->area.threads);
    samples_clear(&probe->samples);
}
