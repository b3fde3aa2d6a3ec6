#include "render/sampler.h"

#include "render/creases.h"
#include "render/glitch.h"
#include "render/in_mpfr.h"
#include "render/number_formats.h"
#include "render/sampler_state.h"
#include "scene/method.h"

#include <stdlib.h>

/* The methods that iterate each point alone, with no kernel and no reference. */
static const struct LoneEngine {
    const char *name;
    bool (*sample)(const ReferenceSpec *spec, Worker *worker, Query query, Error *error);
} LONE_ENGINES[] = {[METHOD_LONG_DOUBLE] = {"long-double", sample_in_long_double},
                    [METHOD_DOUBLE_DOUBLE] = {"double-double", sample_in_double_double},
                    [METHOD_MPFR] = {"mpfr", sample_in_mpfr}};

bool sampler_check(const Settings *settings, TrapList traps, bool wants_cycles, Error *error) {
    const char *lacking = settings->formula.typed ? "draw a typed formula"
                          : traps.count           ? "follow traps, and the scene or its look has some"
                          : wants_cycles          ? "find the cycles of the inside, and the look shows them"
                                                  : NULL;
    return !lacking || !settings_use_long_format(settings) ||
           reject(error, "method: %s cannot %s", settings_method_name(settings), lacking);
}

/* `rest` gets what the result leaves out. */
static Complex nearest_double(const View *view, const char *re, const char *im, Complex *rest) {
    MPFR_DECL_INIT(x, 53);
    MPFR_DECL_INIT(y, 53);
    MPFR_DECL_INIT(long_x, 128);
    MPFR_DECL_INIT(long_y, 128);
    View moved = *view;
    moved.re = re;
    moved.im = im;
    view_point(&moved, (Complex){0, 0}, long_x, long_y);
    mpfr_set(x, long_x, MPFR_RNDN), mpfr_set(y, long_y, MPFR_RNDN);
    mpfr_sub(long_x, long_x, x, MPFR_RNDN), mpfr_sub(long_y, long_y, y, MPFR_RNDN);
    *rest = (Complex){mpfr_get_d(long_x, MPFR_RNDN), mpfr_get_d(long_y, MPFR_RNDN)};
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

static bool study_julia_set(Sampler *sampler, const Settings *settings, Error *error) {
    ReferenceSpec *spec = &sampler->spec;
    KernelJob *job = &spec->job;
    const JuliaQuestion question = {spec->view, job->constant, job->limit, settings->iterations > 0,
                                    spec->means};
    if (!find_julia_fate(&question, &spec->julia, job->monitor, error)) return false;
    const CriticalFate *critical = &spec->julia.critical;
    if (!critical->sure_steps || spec->julia.kind == JULIA_ATTRACTED || settings->method != METHOD_AUTO)
        return true;
    const bool falls = critical->log_fall != LOG_OF_ZERO;
    if (!falls && !siegel_map_new(job->constant, formula_power(&job->formula), &sampler->siegel, error))
        return false;
    job->lasting = (Lasting){falls             ? critical->sure_steps
                             : sampler->siegel ? SIEGEL_STEPS
                                               : 0,
                             sampler->siegel, critical->log_fall};
    return true;
}

static KernelJob job_for(const SamplerRequest *request, Monitor *monitor) {
    const Settings *settings = request->settings;
    const View *view = request->view;
    const bool julia = view_is_julia(view);
    Complex rest;
    const Complex centre = nearest_double(view, view->re, view->im, &rest),
                  constant =
                      julia ? nearest_double(view, view->julia_re, view->julia_im, &rest) : (Complex){0, 0};
    return (KernelJob){.arithmetic = settings->method == METHOD_FLOAT    ? ARITHMETIC_SINGLE
                                     : settings->method == METHOD_DOUBLE ? ARITHMETIC_DOUBLE
                                                                         : ARITHMETIC_PERTURBED,
                       .remedy = settings->glitch,
                       .formula = view->formula,
                       .falls = falls_to_attraction(view),
                       .julia = julia,
                       .escape_radius = view->escape_radius,
                       .tolerance =
                           settings->method_tolerance > 0 ? settings->method_tolerance : settings->tolerance,
                       .limit = request->limit ? request->limit : OPEN_LIMIT,
                       .centre = centre,
                       .constant = constant,
                       .rest_of_c = rest,
                       .may_jump = complex_norm(constant) <= 4, /* see jumps/plane.h */

                       .may_start_ahead = true,
                       .traps = request->traps,
                       .monitor = monitor};
}

static bool prepare(Sampler *sampler, const SamplerRequest *request, Monitor *monitor, Error *error) {
    const Settings *settings = request->settings;
    ReferenceSpec *spec = &sampler->spec;
    KernelJob *job = &spec->job;
    *spec = (ReferenceSpec){
        request->view, job_for(request, monitor), .skips = settings->method == METHOD_AUTO,
        .julia = unknown_julia_fate(view_is_julia(request->view) ? JULIA_UNSETTLED : NOT_JULIA)};
    sampler->lone = LONE_ENGINES[settings->method].sample ? &LONE_ENGINES[settings->method] : NULL;
    Isa isa;
    if (!sampler_check(settings, request->traps, request->wants_cycles, error) ||
        !isa_resolve(settings->isa, &isa, error) || !orbit_means_from(settings, &spec->means, error))
        return false;
    spec->kernel = kernel_for(isa, &job->formula);
    if (sampler->lone) return true;

    monitor_begin(monitor, "reference", FINE_UNITS);
    if (job->formula.typed)
        return reference_build_central(&sampler->reference, spec, request->radius, NULL, error);
    if (job->julia && !study_julia_set(sampler, settings, error)) return false;
    if (job->arithmetic != ARITHMETIC_PERTURBED) return true;
    if (!reference_build_central(&sampler->reference, spec, request->radius, request->cluster, error))
        return false;
    if (job->remedy == GLITCH_AUTO) {
        if (settings->method == METHOD_AUTO && doubles_serve_best(sampler))
            job->arithmetic = ARITHMETIC_DOUBLE;
        return true;
    }
    const ReferenceSpec rebasing = with_rebasing(spec);
    return (!request->traps.count && !request->wants_cycles) ||
           reference_build_central(&sampler->for_cycles, &rebasing, request->radius, request->cluster, error);
}

/* Returns the sampler if it is whole, and frees it otherwise. */
static Sampler *finish(Sampler *sampler, bool is_whole) {
    if (is_whole) {
        sampler->spec.job.monitor = NULL; /* each query brings its own */
        return sampler;
    }
    sampler_free(sampler);
    return NULL;
}

Sampler *sampler_new(const SamplerRequest *request, Monitor *monitor, Error *error) {
    Sampler *sampler = calloc(1, sizeof *sampler);
    return finish(sampler,
                  sampler ? prepare(sampler, request, monitor, error) : fail_memory(error, "a reference"));
}

static bool borrow(Sampler *sampler, const Sampler *lender, const View *view, TrapList traps,
                   Monitor *monitor, Error *error) {
    *sampler = (Sampler){.spec = lender->spec, .lone = lender->lone, .shift = lender->shift};
    sampler->spec.view = view;
    sampler->spec.job.traps = traps;
    sampler->spec.job.monitor = monitor;
    if (view != lender->spec.view)
        sampler->shift =
            complex_sub(lender->shift, floatexp_at(view_offset_of_centre(view, lender->spec.view), 0));
    return reference_borrow(&sampler->reference, &lender->reference, &sampler->spec, error) &&
           reference_borrow(&sampler->for_cycles, &lender->for_cycles, &sampler->spec, error);
}

Sampler *sampler_borrow(const Sampler *lender, const View *view, TrapList traps, Monitor *monitor,
                        Error *error) {
    Sampler *sampler = calloc(1, sizeof *sampler);
    return finish(sampler, sampler ? borrow(sampler, lender, view, traps, monitor, error)
                                   : fail_memory(error, "a reference"));
}

void sampler_free(Sampler *sampler) {
    if (!sampler) return;
    reference_clear(&sampler->reference);
    reference_clear(&sampler->for_cycles);
    free(sampler->siegel);
    free(sampler);
}

SamplerFacts sampler_facts(const Sampler *sampler) {
    const ReferenceSpec *spec = &sampler->spec;
    const Arithmetic arithmetic = spec->job.arithmetic;
    return (SamplerFacts){.method = sampler->lone                     ? sampler->lone->name
                                    : arithmetic == ARITHMETIC_SINGLE ? "float"
                                    : arithmetic == ARITHMETIC_DOUBLE ? "double"
                                    : spec->skips                     ? "perturb+skip"
                                                                      : "perturb",
                          .isa = spec->kernel->name,
                          .in_mpfr = sampler->lone == &LONE_ENGINES[METHOD_MPFR],
                          .is_perturbed = !sampler->lone && arithmetic == ARITHMETIC_PERTURBED,
                          .skips = spec->skips,
                          .inside_is_unproved = inside_is_unproved(spec),
                          .reference_steps = reference_steps(&sampler->reference),
                          .reference_bytes = reference_bytes(&sampler->reference),
                          .traced = sampler->reference.tally};
}

Suitability sampler_suitability(const Sampler *lender, const View *view) {
    const View *own = lender->spec.view;
    return (Suitability){floatexp_log2(view_offset_of_centre(view, own)) - log2(view_radius(view)),
                         larger(log_finest_pixel(own) - floatexp_log2(view->pixel), 0)};
}

OrbitRequest sampler_orbit_request(const Sampler *sampler, double radius, int64_t limit) {
    OrbitRequest request = central_request(&sampler->spec, radius);
    request.limit = limit;
    return request;
}

_Static_assert((int)BEST_QUERY_SIZE == BATCH_CAPACITY, "such a query is one batch");

static bool run_in_kernel(const Sampler *sampler, const ReferenceSpec *spec, Worker *worker, Query query,
                          Error *error) {
    const KernelJob job = reference_job(&sampler->reference, spec, query.wants);
    const int count = query.count;
    const bool is_shifted = complex_norm(sampler->shift) > 0;
    for (int k = 0; is_shifted && k < count; k++)
        worker->shifted[k] = complex_add(worker->offsets[k], sampler->shift);
    for (int first = 0; first < count; first += BATCH_CAPACITY) {
        const Batch batch = {(is_shifted ? worker->shifted : worker->offsets) + first,
                             count - first < BATCH_CAPACITY ? count - first : BATCH_CAPACITY,
                             query.pixel,
                             query.stretch,
                             samples_from(&worker->samples, (size_t)first),
                             query.range,
                             query.known_inside ? query.known_inside + first : NULL};
        if (!spec->kernel->iterate(&job, &batch, worker->space, &worker->tally.work))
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
    const Sampler *sampler = shared;
    View view = *sampler->spec.view;
    view.pixel = query.pixel, view.stretch = query.stretch;
    ReferenceSpec asked = sampler->spec;
    asked.view = &view, asked.job.limit = query.limit, asked.job.monitor = query.monitor;
    const ReferenceSpec *spec = &asked;
    const int count = query.count;
    worker->hits.last = NO_HIT;
    memset(worker->served_by, 0, (size_t)count * sizeof *worker->served_by);
    if (sampler->lone ? !sampler->lone->sample(spec, worker, query, error)
                      : !run_in_kernel(sampler, spec, worker, query, error))
        return false;

    const int glitched = count_doubtful(&worker->samples, count);
    const bool as_told = spec->job.arithmetic != ARITHMETIC_PERTURBED && !spec->skips;
    if (glitched && spec->job.remedy != GLITCH_OFF && !as_told && !sampler->lone &&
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

/* Samples the points of the view that its morphs would show at those offsets. */
static bool preview_morphs(const Sampler *sampler, Worker *worker, Query query, Error *error) {
    const View *view = sampler->spec.view;
    const Samples *samples = &worker->samples;
    const Complex unit = view_morph_unit(view), per_unit = complex_inverse(unit);
    struct {
        Complex offset, slope;
    } *asked = malloc(((size_t)query.count + 1) * sizeof *asked);
    if (!asked) return fail_memory(error, "a preview");
    for (int k = 0; k < query.count; k++) {
        const MorphSource source = morph_source(&view->morphs, complex_mul(worker->offsets[k], per_unit));
        asked[k].offset = worker->offsets[k], asked[k].slope = source.slope;
        worker->offsets[k] = complex_mul(source.point, unit);
    }
    const bool ok = find_values(sampler, worker, query, error);
    for (int k = 0; k < query.count; k++) {
        const double scale = 1 / larger(sqrt(complex_norm(asked[k].slope)), 1e-30);
        const Complex normal = complex_mul((Complex){samples->normal_re[k], samples->normal_im[k]},
                                           complex_scale(complex_conjugate(asked[k].slope), scale));
        worker->offsets[k] = asked[k].offset;
        samples->distance[k] *= scale, samples->normal_re[k] = normal.re, samples->normal_im[k] = normal.im;
    }
    free(asked);
    return ok;
}

bool sampler_run(const Sampler *sampler, Worker *worker, Query query, Error *error) {
    if (sampler->spec.view->morphs.count) return preview_morphs(sampler, worker, query, error);
    return find_values(sampler, worker, query, error) &&
           (!query.wants.soft_creases || !view_rounds_creases(sampler->spec.view) ||
            soften_creases(sampler->spec.view, worker, query, find_values, sampler, error));
}
