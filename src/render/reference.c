#include "render/reference.h"

#include <stdlib.h>

static bool has_critical_orbit(const Recipe *recipe) {
    return recipe->job.julia && recipe->job.remedy == GLITCH_AUTO;
}

typedef struct {
    Complex offset;
    double radius;
    bool is_central;
    int threads;
} Site;

static bool build_orbits(Reference *reference, const Recipe *recipe, Site site, Error *error) {
    const KernelJob *job = &recipe->job;
    /* Once 0 is this near, in radii of the view, pixels lose next to nothing by being rebased. */
    enum { LOG_COVER_MARGIN = 1 };
    const OrbitRequest request = {
        .start = {recipe->view, site.offset, false},
        .limit = job->limit,
        .log_pixel = wide_log2(recipe->view->pixel),
        .log_cover = job->remedy == GLITCH_AUTO ? log2(site.radius) + LOG_COVER_MARGIN : LOG_NEVER,
        .log_julia_fall = recipe->log_julia_fall,
        .patience = site.is_central ? recipe->critical.patience : 0,
        .keep_points = true,
        .keep_tiny_parts = traps_use_plane(job->traps),
        .isa = recipe->isa,
        .threads = site.threads,
        .reports_progress = site.is_central,
        .may_linger_out = site.is_central && job->remedy == GLITCH_AUTO};
    if (!orbit_compute(&reference->main, &request, job->monitor, error)) return false;
    if (!has_critical_orbit(recipe)) return true;
    const OrbitRequest critical = critical_request(&request, &reference->main);
    return orbit_compute(&reference->critical, &critical, job->monitor, error);
}

static bool traps_allow_skipping(TrapList traps) {
    for (int k = 0; k < traps.count; k++)
        if (trap_forbids_skipping(&traps.items[k])) return false;
    return true;
}

static bool summarize(Reference *reference, const Recipe *recipe, int threads, Error *error) {
    const TrapList traps = recipe->job.traps;
    const int power = recipe->job.power;
    return !traps_allow_skipping(traps) ||
           (summarize_traps(&reference->main_summaries, traps, &reference->main_table, &reference->main,
                            power, threads, error) &&
            summarize_traps(&reference->critical_summaries, traps, &reference->critical_table,
                            &reference->critical, power, threads, error));
}

static bool share_orbit(const Farm *farm, Orbit *orbit, Error *error) {
    farm->share(farm, orbit, sizeof *orbit);
    const size_t point_bytes = orbit->points ? (size_t)(orbit->length + 1) * sizeof *orbit->points : 0,
                 tiny_bytes = orbit->tiny_count * sizeof *orbit->tiny;
    if (!farm->leads) {
        orbit->points = point_bytes ? malloc(point_bytes) : NULL;
        orbit->tiny = tiny_bytes ? malloc(tiny_bytes) : NULL;
        if ((point_bytes && !orbit->points) || (tiny_bytes && !orbit->tiny))
            return fail_memory(error, "the reference orbit");
    }
    farm->share(farm, orbit->points, point_bytes);
    farm->share(farm, orbit->tiny, tiny_bytes);
    return true;
}

static bool build(Reference *reference, const Recipe *recipe, Site site, const Farm *farm, Error *error) {
    const int threads = site.threads;
    *reference = (Reference){0};
    const double start = clock_seconds();
    if (!farm_agree(farm, !farm_leads(farm) || build_orbits(reference, recipe, site, error), error))
        return false;
    if (farm &&
        !(share_orbit(farm, &reference->main, error) && share_orbit(farm, &reference->critical, error)))
        return false;
    reference->orbit_seconds = clock_seconds() - start;
    if (!recipe->skips) return true;
    const bool ok =
        skip_table_build(&reference->main_table, &reference->main, recipe->view, threads, error) &&
        skip_table_build(&reference->critical_table, &reference->critical, recipe->view, threads, error) &&
        summarize(reference, recipe, threads, error);
    reference->table_seconds = clock_seconds() - start - reference->orbit_seconds;
    return ok;
}

bool reference_build_central(Reference *reference, const Recipe *recipe, double radius, int threads,
                             const Farm *farm, Error *error) {
    return build(reference, recipe, (Site){{0, 0}, radius, true, threads}, farm, error);
}

/* Where rebasing is allowed, it goes on until it is within a pixel or two of 0. */
bool reference_build_local(Reference *reference, const Recipe *recipe, Complex offset, Error *error) {
    return build(reference, recipe, (Site){offset, 1, false, 1}, NULL, error);
}

bool reference_borrow(Reference *reference, const Reference *lender, const Recipe *recipe, Error *error) {
    *reference = *lender;
    reference->is_borrowed = true;
    reference->main_summaries = reference->critical_summaries = NULL;
    return summarize(reference, recipe, 1, error);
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
    if (orbit->end == ORBIT_COVERS_ZERO || orbit->end == ORBIT_LINGERS)
        track.log_interior_gain += orbit->log_least_gain;
    if (orbit->end == ORBIT_COVERS_ZERO) track.cycles_per_step = 1 / (double)orbit->length;
    return track;
}

KernelJob reference_job(const Reference *reference, const Recipe *recipe, Wants wants) {
    KernelJob job = recipe->job;
    job.direct = job.julia ? (Track){.log_interior_gain = recipe->log_julia_fall}
                           : (Track){.log_interior_gain = log_attracted_gain(0), .cycles_per_step = 1};
    job.ends_directly = recipe->skips && job.remedy == GLITCH_AUTO;
    if (job.arithmetic != ARITHMETIC_PERTURBED) {
        job.first = job.restart = job.direct;
    } else if (job.julia) {
        job.first = track_along(&reference->main, &reference->main_table, LOG_NEVER);
        job.restart = track_along(&reference->critical, &reference->critical_table, recipe->log_julia_fall);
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

static size_t track_bytes(const Orbit *orbit, const SkipTable *table) {
    return (size_t)orbit->length * sizeof *orbit->points + orbit->tiny_count * sizeof *orbit->tiny +
           (size_t)table->station_count * sizeof *table->stations +
           (size_t)table->skip_count * sizeof *table->skips;
}

size_t reference_bytes(const Reference *reference) {
    return track_bytes(&reference->main, &reference->main_table) +
           track_bytes(&reference->critical, &reference->critical_table);
}
