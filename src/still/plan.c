#include "still/plan.h"

#include "base/pipeline.h"
#include "color/mipmap.h"
#include "format/palette_file.h"
#include "format/png_file.h"
#include "render/limit.h"

bool plan_init(Plan *plan, const Scene *scene, Error *error) {
    *plan = (Plan){.scene = scene};
    if (!scene_resolve(scene, &plan->settings, error)) return false;
    plan->view = view_from_settings(&plan->settings);
    plan->threads = thread_count(plan->settings.threads);
    Isa isa;
    if (!isa_resolve(plan->settings.isa, &isa, error) ||
        !look_init(&plan->look, &plan->settings, &plan->view, stops_read, error))
        return false;
    const TrapList traps = plan->look.canvas.traps;
    for (int k = 0; k < traps.count; k++) {
        Trap *trap = &traps.items[k];
        if (!trap->file) continue;
        if (!png_load(trap->file, &trap->image, error) ||
            (trap_in_cells(trap) && !mipmap_build(&trap->image, error)))
            return fail_within(error, "image trap");
    }
    return true;
}

static bool start_sampler(Plan *plan, const Settings *settings, int64_t limit, Monitor *monitor,
                          Error *error) {
    Settings own = *settings;
    own.threads = plan->threads;
    own.wants_cycles = plan_wants(plan).inside.cycles;
    sampler_clear(&plan->sampler);
    const double start = clock_seconds();
    const bool ok = sampler_init(&plan->sampler, &own, &plan->view, plan->look.canvas.traps, limit,
                                 view_radius(&plan->view), plan->farm, monitor, error);
    plan->table_seconds += plan->sampler.reference.tally.table_seconds;
    plan->reference_seconds += clock_seconds() - start - plan->sampler.reference.tally.table_seconds;
    return ok;
}

bool plan_fit_look(Plan *plan, Wide pixel, int64_t limit, bool is_next, Error *error) {
    Canvas canvas = plan->look.canvas;
    canvas.log_pixel = wide_log2(pixel);
    Probe probe;
    bool ok =
        probe_init(&probe, &plan->sampler, (ProbeArea){pixel, false, plan->threads}, plan_wants(plan), error);
    probe_choose(&probe, 1);
    ok = ok && probe_run(&probe, limit, error) &&
         look_fit(&plan->look, &canvas, &probe.samples, PROBE_POINTS, is_next, error);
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
    if (!start_sampler(plan, &usual, limit ? limit : OPEN_LIMIT, monitor, error)) return false;
    const double start = clock_seconds();
    monitor_begin(monitor, "probe", 0);
    if (!limit && !find_limit(&plan->sampler, (ProbeArea){plan->view.pixel, false, plan->threads},
                              view_pixels(&plan->view), &limit, error))
        return false;
    plan->sampler.recipe.job.limit = limit;
    if (fits && !plan_fit_look(plan, plan->view.pixel, limit, false, error)) return false;
    plan->probe_seconds = clock_seconds() - start;
    if (settings->method == usual.method && settings->glitch == usual.glitch) return true;
    return start_sampler(plan, settings, limit, monitor, error);
}

bool plan_borrow(Plan *plan, const Plan *lender, Monitor *monitor, Error *error) {
    return sampler_borrow(&plan->sampler, &lender->sampler, plan->look.canvas.traps, monitor, error) &&
           (!look_needs_fit(&plan->look) || plan_fit_look(plan, plan->view.pixel, 0, false, error));
}

void plan_clear(Plan *plan) {
    sampler_clear(&plan->sampler);
    look_clear(&plan->look);
    settings_clear(&plan->settings);
}
