#include "still/plan.h"

#include "base/pipeline.h"
#include "format/png_file.h"
#include "render/probe.h"

bool plan_init(Plan *plan, const Scene *scene, Error *error) {
    *plan = (Plan){0};
    if (!scene_resolve(scene, &plan->settings, error)) return false;
    plan->view = view_from_settings(&plan->settings);
    plan->threads = thread_count(plan->settings.threads);
    Isa isa;
    if (!isa_resolve(plan->settings.isa, &isa, error) ||
        !look_init(&plan->look, &plan->settings, &plan->view, stops_parse, error))
        return false;
    const TrapList traps = plan->look.canvas.traps;
    for (Trap *trap = traps.items; trap < traps.items + traps.count; trap++)
        if (trap->file && !png_load(trap->file, &trap->image, error)) return fail_within(error, "image trap");
    return true;
}

static bool start_sampler(Plan *plan, const Settings *settings, int64_t limit, Monitor *monitor,
                          Error *error) {
    sampler_clear(&plan->sampler);
    const double start = clock_seconds();
    const bool ok = sampler_init(&plan->sampler, settings, &plan->view, plan->look.canvas.traps, limit,
                                 view_radius(&plan->view), monitor, error);
    plan->table_seconds += plan->sampler.reference.table_seconds;
    plan->reference_seconds += clock_seconds() - start - plan->sampler.reference.table_seconds;
    return ok;
}

static bool fit_look(Plan *plan, Error *error) {
    Probe probe;
    const bool ok = probe_view(&probe, &plan->sampler, plan_painted_traps(plan), plan->threads, error) &&
                    look_fit(&plan->look, &probe.samples, probe.count, error);
    probe_clear(&probe);
    return ok;
}

bool plan_prepare(Plan *plan, bool paints, Monitor *monitor, Error *error) {
    const Settings *settings = &plan->settings;
    const bool fits = paints && look_needs_fit(&plan->look);
    int64_t limit = settings->iterations;
    if (limit && !fits) return start_sampler(plan, settings, limit, monitor, error);

    /* Probes always use the default method, so that all methods get the same limit and colours. */
    Settings usual = *settings;
    usual.method = METHOD_AUTO;
    usual.glitch = GLITCH_AUTO;
    if (!start_sampler(plan, &usual, limit ? limit : AUTOMATIC_REFERENCE_LIMIT, monitor, error)) return false;
    const double start = clock_seconds();
    if ((!limit && !probe_limit(&plan->sampler, plan->threads, error)) || (fits && !fit_look(plan, error)))
        return false;
    plan->probe_seconds = clock_seconds() - start;
    if (settings->method == usual.method && settings->glitch == usual.glitch) return true;
    return start_sampler(plan, settings, plan->sampler.recipe.job.limit, monitor, error);
}

void plan_clear(Plan *plan) {
    sampler_clear(&plan->sampler);
    look_clear(&plan->look);
    settings_clear(&plan->settings);
}
