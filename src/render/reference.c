#include "render/reference.h"

#include <stdlib.h>

static bool has_critical_orbit(const ReferenceSpec *spec) {
    return spec->job.julia && spec->job.remedy == GLITCH_AUTO;
}

typedef struct {
    Complex offset;
    double radius;
    bool is_central;
} Site;

static OrbitRequest request_for(const ReferenceSpec *spec, Site site) {
    const KernelJob *job = &spec->job;
    /* Once 0 is this near, in radii of the view, pixels lose next to nothing by being rebased. */
    enum { LOG_COVER_MARGIN = 1 };
    return (OrbitRequest){
        .start = {spec->view, .offset = site.offset},
        .log_finest = site.is_central ? log_finest_pixel(spec->view) : floor(wide_log2(spec->view->pixel)),
        .log_pixel = wide_log2(spec->view->pixel),
        .limit = job->limit,
        .log_cover = job->remedy == GLITCH_AUTO ? log2(site.radius) + LOG_COVER_MARGIN : LOG_NEVER,
        .log_julia_fall = spec->log_julia_fall,
        .patience = site.is_central ? spec->critical.patience : 0,
        .keep_tiny_parts = traps_use_plane(job->traps),
        .may_linger_out = site.is_central && job->remedy == GLITCH_AUTO,
        .reports_progress = site.is_central,
        .means = spec->means};
}

OrbitRequest central_request(const ReferenceSpec *spec, double radius) {
    return request_for(spec, (Site){{0, 0}, radius, true});
}

static bool trace_orbits(Reference *reference, const ReferenceSpec *spec, Site site, Error *error) {
    const KernelJob *job = &spec->job;
    const OrbitRequest request = request_for(spec, site);
    if (!orbit_trace(&reference->main, spec->skips ? &reference->main_table : NULL, &request, job->monitor,
                     &reference->tally, error))
        return false;
    if (!has_critical_orbit(spec)) return true;
    const OrbitRequest critical = critical_request(&request, &reference->main.fate);
    return orbit_trace(&reference->critical, spec->skips ? &reference->critical_table : NULL, &critical,
                       job->monitor, &reference->tally, error);
}

static bool traps_allow_skipping(TrapList traps) {
    for (int k = 0; k < traps.count; k++)
        if (trap_forbids_skipping(&traps.items[k])) return false;
    return true;
}

static bool summarize(Reference *reference, const ReferenceSpec *spec, int threads, Error *error) {
    const SummaryRequest request = {spec->job.traps, threads, spec->job.monitor};
    return !traps_allow_skipping(request.traps) ||
           (summarize_traps(&reference->main_summaries, &request, &reference->main_table, &reference->main,
                            error) &&
            summarize_traps(&reference->critical_summaries, &request, &reference->critical_table,
                            &reference->critical, error));
}

typedef struct {
    void *address; /* of the pointer */
    size_t *capacity, count, item_size;
} SharedArray;

#define SHARED_ARRAY(array, capacity, count)                                                                 \
    { &(array), &(capacity), (array) ? (size_t)(count) : 0, sizeof *(array) }

static bool share_track(const Cluster *cluster, Orbit *orbit, SkipTable *table, Error *error) {
    cluster->share(cluster, orbit, sizeof *orbit);
    cluster->share(cluster, table, sizeof *table);
    const SharedArray arrays[] = {
        SHARED_ARRAY(orbit->head, orbit->head_capacity, orbit_head_end(orbit) + 1),
        SHARED_ARRAY(orbit->pages, orbit->page_capacity, orbit_page_count(orbit)),
        SHARED_ARRAY(orbit->packed.bytes, orbit->packed.capacity, orbit->packed.count),
        SHARED_ARRAY(orbit->tiny, orbit->tiny_capacity, orbit->tiny_count),
        SHARED_ARRAY(table->stations, table->station_capacity, table->station_count + 1),
        SHARED_ARRAY(table->skips, table->skip_capacity, table->skip_count)};
    /* The others have just been given the leader's pointers. */
    for (const SharedArray *array = arrays; !cluster->leads && array < arrays + COUNT_OF(arrays); array++)
        memcpy(array->address, &(void *){NULL}, sizeof(void *)), *array->capacity = 0;
    for (const SharedArray *array = arrays; array < arrays + COUNT_OF(arrays); array++) {
        if (array->count > *array->capacity &&
            !array_grow(array->address, array->capacity, array->count, array->item_size))
            return fail_memory(error, "the reference orbit");
        void *items;
        memcpy(&items, array->address, sizeof items);
        cluster->share(cluster, items, array->count * array->item_size);
    }
    return true;
}

static bool build(Reference *reference, const ReferenceSpec *spec, Site site, const Cluster *cluster,
                  Error *error) {
    *reference = (Reference){0};
    if (!cluster_agree(cluster, !cluster_leads(cluster) || trace_orbits(reference, spec, site, error), error))
        return false;
    if (cluster && !(share_track(cluster, &reference->main, &reference->main_table, error) &&
                     share_track(cluster, &reference->critical, &reference->critical_table, error)))
        return false;
    const double start = clock_seconds();
    const bool ok = summarize(reference, spec, spec->means.threads, error);
    reference->tally.table_seconds += clock_seconds() - start;
    return ok;
}

bool reference_build_central(Reference *reference, const ReferenceSpec *spec, double radius,
                             const Cluster *cluster, Error *error) {
    return build(reference, spec, (Site){{0, 0}, radius, true}, cluster, error);
}

/* Where rebasing is allowed, it goes on until it is within a pixel or two of 0. */
bool reference_build_local(Reference *reference, const ReferenceSpec *spec, Complex offset, Error *error) {
    ReferenceSpec alone = *spec;
    alone.means.threads = 1;
    return build(reference, &alone, (Site){offset, 1, false}, NULL, error);
}

bool reference_borrow(Reference *reference, const Reference *lender, const ReferenceSpec *spec,
                      Error *error) {
    *reference = *lender;
    reference->is_borrowed = true;
    reference->main_summaries = reference->critical_summaries = NULL;
    return summarize(reference, spec, 1, error);
}

void reference_clear(Reference *reference) {
    if (!reference->is_borrowed) {
        orbit_clear(&reference->main);
        orbit_clear(&reference->critical);
        skip_table_clear(&reference->main_table);
        skip_table_clear(&reference->critical_table);
    }
    free(reference->main_summaries);
    free(reference->critical_summaries);
    *reference = (Reference){0};
}

static Track track_along(const Orbit *orbit, const SkipTable *table, double log_interior_gain) {
    return (Track){orbit, table->station_count ? table : NULL, log_interior_gain, 0, NULL};
}

/* Pixels linger near a parabolic point for as long as the reference does in each of its rounds, or longer in
 * proportion to the rounds that they make. */
static Track mandelbrot_track(const Reference *reference) {
    const Orbit *orbit = &reference->main;
    Track track = track_along(orbit, &reference->main_table, log_attracted_gain(0));
    track.cycles_per_step = 1;
    if (orbit->fate.end == ORBIT_COVERS_ZERO || orbit->fate.end == ORBIT_LINGERS)
        track.log_interior_gain += orbit->fate.log_least_gain;
    if (orbit->fate.end == ORBIT_COVERS_ZERO) track.cycles_per_step = 1 / (double)orbit->length;
    return track;
}

KernelJob reference_job(const Reference *reference, const ReferenceSpec *spec, Wants wants) {
    KernelJob job = spec->job;
    job.direct = job.julia ? (Track){.log_interior_gain = spec->log_julia_fall}
                           : (Track){.log_interior_gain = log_attracted_gain(0), .cycles_per_step = 1};
    job.ends_directly = spec->skips && job.remedy == GLITCH_AUTO;
    if (job.arithmetic != ARITHMETIC_PERTURBED) {
        job.first = job.restart = job.direct;
    } else if (job.julia) {
        job.first = track_along(&reference->main, &reference->main_table, LOG_NEVER);
        job.restart = track_along(&reference->critical, &reference->critical_table, spec->log_julia_fall);
    } else {
        job.first = job.restart = mandelbrot_track(reference);
    }
    job.first.summaries = reference->main_summaries;
    job.restart.summaries = job.julia ? reference->critical_summaries : reference->main_summaries;
    job.faded = wants.traps == TRAPS_FADED;
    job.inside = wants.inside;
    if (wants.traps == TRAPS_UNUSED) job.traps = (TrapList){0};
    if (!traps_allow_skipping(job.traps)) job.first.table = job.restart.table = NULL;
    return job;
}

size_t reference_bytes(const Reference *reference) {
    return orbit_bytes(&reference->main) + skip_table_bytes(&reference->main_table) +
           orbit_bytes(&reference->critical) + skip_table_bytes(&reference->critical_table);
}
