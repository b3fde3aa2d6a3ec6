#include "render/sampler.h"

#include "render/creases.h"
#include "render/glitch.h"
#include "render/in_mpfr.h"

#include <stdlib.h>

static Complex nearest_double(const View *view, const char *re, const char *im) {
    MPFR_DECL_INIT(x, 53);
    MPFR_DECL_INIT(y, 53);
    View moved = *view;
    moved.re = re;
    moved.im = im;
    view_point(&moved, (Complex){0, 0}, x, y);
    return (Complex){mpfr_get_d(x, MPFR_RNDN), mpfr_get_d(y, MPFR_RNDN)};
}

/* Plain doubles are the fastest until the view is deep enough for skipping to pay. */
static bool doubles_serve_best(const Sampler *sampler) {
    enum { LOG_SHALLOW_PIXEL = -22, SPARE_BITS = 4 };
    const ReferenceSpec *spec = &sampler->spec;
    const Orbit *orbit = &sampler->reference.main.orbit;
    const double log_pixel = floatexp_log2(spec->view->pixel);
    const double log_least = smaller(orbit->fate.log_least_pixel, 0) *
                             (spec->job.julia ? formula_most_power(&spec->job.formula) : 1);
    const double log_centre = larger(rough_log2(complex_norm(spec->job.centre)) / 2, 0);
    return log_pixel > LOG_SHALLOW_PIXEL &&
           log_least + log2(spec->job.tolerance) > LOG_DOUBLE_ERROR + SPARE_BITS + log_centre;
}

/* An attractor that takes longer to find is not found, and its basin is iterated to the limit. A shallow view
 * with an automatic limit has a low one, and would not repay a long search. */
static bool find_julia_fate(Sampler *sampler, const Settings *settings, Error *error) {
    enum { LONGEST_SEARCH = 1 << 20 };
    ReferenceSpec *spec = &sampler->spec;
    const bool is_brief = !settings->iterations && floatexp_log2(spec->view->pixel) > LOG_GROWN_PIXEL;
    const int64_t most = is_brief ? LINGERING_STEPS : LONGEST_SEARCH, limit = spec->job.limit;
    if (!formula_has_proofs(&spec->view->formula)) {
        if (is_brief || settings->iterations) return true;
    } else if (!julia_fall(spec->view, limit < most ? limit : most, spec->means, &spec->log_julia_fall,
                           spec->job.monitor, error)) {
        return false;
    }
    if (spec->log_julia_fall != LOG_NEVER || limit < LINGERING_STEPS) return true;
    KernelJob *job = &spec->job;
    const CriticalFate fate = rough_critical_fate(job->constant, &job->formula, job->escape_radius);
    if (!settings->iterations) spec->critical = fate;
    if (fate.is_sure && settings->method == METHOD_AUTO &&
        !siegel_map_new(job->constant, formula_power(&job->formula), &sampler->siegel, error))
        return false;
    job->siegel = sampler->siegel;
    return true;
}

bool sampler_init(Sampler *sampler, const Settings *settings, const View *view, TrapList traps, int64_t limit,
                  double radius, const Cluster *cluster, Monitor *monitor, Error *error) {
    const bool julia = view_is_julia(view);
    const Method method = settings->method;
    const KernelJob job = {.arithmetic = method == METHOD_FLOAT    ? ARITHMETIC_SINGLE
                                         : method == METHOD_DOUBLE ? ARITHMETIC_DOUBLE
                                                                   : ARITHMETIC_PERTURBED,
                           .remedy = settings->glitch,
                           .formula = view->formula,
                           .falls = falls_to_attraction(view),
                           .julia = julia,
                           .escape_radius = view->escape_radius,
                           .tolerance = settings->tolerance,
                           .limit = limit,
                           .centre = nearest_double(view, view->re, view->im),
                           .constant =
                               julia ? nearest_double(view, view->julia_re, view->julia_im) : (Complex){0, 0},
                           .traps = traps,
                           .monitor = monitor};
    *sampler = (Sampler){.spec = {view, job, method == METHOD_AUTO, .log_julia_fall = LOG_NEVER},
                         .in_mpfr = method == METHOD_MPFR};
    ReferenceSpec *spec = &sampler->spec;
    Isa isa;
    if (!isa_resolve(settings->isa, &isa, error) || !orbit_means_from(settings, &spec->means, error))
        return false;
    sampler->spec.kernel = kernel_for(isa, &view->formula);
    if (sampler->in_mpfr) return true;

    monitor_begin(monitor, "reference", FINE_UNITS);
    if (julia && !find_julia_fate(sampler, settings, error)) return false;
    if (job.arithmetic != ARITHMETIC_PERTURBED) return true;
    if (!reference_build_central(&sampler->reference, spec, radius, cluster, error)) return false;
    if (method == METHOD_AUTO && job.remedy == GLITCH_AUTO && doubles_serve_best(sampler))
        spec->job.arithmetic = ARITHMETIC_DOUBLE;
    const ReferenceSpec rebasing = with_rebasing(spec);
    return job.remedy == GLITCH_AUTO || (!traps.count && !settings->wants_cycles) ||
           reference_build_central(&sampler->for_cycles, &rebasing, radius, cluster, error);
}

bool sampler_borrow(Sampler *sampler, const Sampler *lender, TrapList traps, Monitor *monitor, Error *error) {
    *sampler = (Sampler){.spec = lender->spec, .in_mpfr = lender->in_mpfr};
    sampler->spec.job.traps = traps;
    sampler->spec.job.monitor = monitor;
    return reference_borrow(&sampler->reference, &lender->reference, &sampler->spec, error) &&
           reference_borrow(&sampler->for_cycles, &lender->for_cycles, &sampler->spec, error);
}

Suitability sampler_suitability(const Sampler *lender, const View *view) {
    const View *own = lender->spec.view;
    return (Suitability){floatexp_log2(view_offset_of_centre(view, own)) - log2(view_radius(view)),
                         larger(log_finest_pixel(own) - floatexp_log2(view->pixel), 0)};
}

void sampler_turn_to(Sampler *sampler, const View *view) {
    sampler->shift = complex_scale(floatexp_at(view_offset_of_centre(view, sampler->spec.view), 0), -1);
    sampler->spec.view = view;
}

void sampler_clear(Sampler *sampler) {
    reference_clear(&sampler->reference);
    reference_clear(&sampler->for_cycles);
    free(sampler->siegel);
    sampler->siegel = NULL;
}

const char *sampler_method(const Sampler *sampler) {
    const Arithmetic arithmetic = sampler->spec.job.arithmetic;
    if (sampler->in_mpfr) return "mpfr";
    if (arithmetic != ARITHMETIC_PERTURBED) return arithmetic == ARITHMETIC_SINGLE ? "float" : "double";
    return sampler->spec.skips ? "perturb+skip" : "perturb";
}

static bool run_in_kernel(const Sampler *sampler, Worker *worker, Query query, Error *error) {
    const KernelJob job = reference_job(&sampler->reference, &sampler->spec, query.wants);
    const int count = query.count;
    const bool is_shifted = complex_norm(sampler->shift) > 0;
    for (int k = 0; is_shifted && k < count; k++)
        worker->shifted[k] = complex_add(worker->offsets[k], sampler->shift);
    for (int first = 0; first < count; first += BATCH_CAPACITY) {
        const Batch batch = {(is_shifted ? worker->shifted : worker->offsets) + first,
                             count - first < BATCH_CAPACITY ? count - first : BATCH_CAPACITY,
                             query.pixel,
                             sampler->spec.view->stretch,
                             samples_from(&worker->samples, (size_t)first),
                             query.range};
        if (!sampler->spec.kernel->iterate(&job, &batch, worker->space, &worker->tally.work))
            return fail_stopped(error);
    }
    return true;
}

static int count_doubtful(const Samples *samples, int count) {
    int doubtful = 0;
    for (int k = 0; k < count; k++) doubtful += samples->doubt[k] > 0;
    return doubtful;
}

static bool find_values(const void *shared, Worker *worker, Query query, Error *error) {
    Sampler own = *(const Sampler *)shared;
    if (query.limit) own.spec.job.limit = query.limit;
    const Sampler *sampler = &own;
    const ReferenceSpec *spec = &sampler->spec;
    const int count = query.count;
    worker->hits.last = NO_HIT;
    memset(worker->served_by, 0, (size_t)count * sizeof *worker->served_by);
    if (sampler->in_mpfr ? !sample_in_mpfr(spec, worker, query, error)
                         : !run_in_kernel(sampler, worker, query, error))
        return false;

    const int glitched = count_doubtful(&worker->samples, count);
    const bool as_told = spec->job.arithmetic != ARITHMETIC_PERTURBED && !spec->skips;
    if (glitched && spec->job.remedy != GLITCH_OFF && !as_told &&
        !remedy_glitches(spec, worker, query, error))
        return false;
    if (sampler->for_cycles.main.orbit.pages && (query.wants.inside.traps || query.wants.inside.cycles) &&
        !finish_interior(spec, &sampler->for_cycles, worker, query, error))
        return false;
    if (worker->hits.overflowed) return fail_memory(error, "the traps' hits");
    if (query.wants.traps == TRAPS_FADED)
        samples_reduce_hits(&worker->samples, count, spec->job.traps, NULL, 1);
    for (int k = 0; glitched && k < count; k++)
        if (worker->samples.fate[k] == FATE_GLITCHED) worker->samples.count[k] = NO_COUNT;

    int undecided = 0;
    for (int k = 0; k < count; k++) undecided += worker->samples.fate[k] == FATE_UNDECIDED;
    worker->tally.samples += count;
    worker->tally.glitched += glitched;
    worker->tally.unresolved += glitched ? count_doubtful(&worker->samples, count) : 0;
    worker->tally.undecided += undecided;
    return true;
}

bool sampler_run(const Sampler *sampler, Worker *worker, Query query, Error *error) {
    return find_values(sampler, worker, query, error) &&
           (!query.wants.soft_creases ||
            soften_creases(sampler->spec.view, worker, query, find_values, sampler, error));
}
