#include "still/setup.h"

#include "base/threads/pipeline.h"
#include "color/mipmap.h"
#include "format/palette_file.h"
#include "format/picture/png_file.h"
#include "render/limit.h"

bool setup_init(RenderSetup *setup, const Scene *scene, Error *error) {
    *setup = (RenderSetup){.scene = scene};
    if (!scene_resolve(scene, &setup->settings, error)) return false;
    setup->view = view_from_settings(&setup->settings);
    setup->threads = thread_count(setup->settings.threads);
    Isa isa;
    if (!isa_resolve(setup->settings.isa, &isa, error) ||
        !look_init(&setup->look, &setup->settings, &setup->view, stops_read, error))
        return false;
    const TrapList traps = setup->look.canvas.traps;
    for (int k = 0; k < traps.count; k++) {
        Trap *trap = &traps.items[k];
        if (!trap->file) continue;
        if (!png_load(trap->file, &trap->image, error) ||
            (trap_in_cells(trap) && !mipmap_build(&trap->image, error)))
            return fail_within(error, "image trap");
    }
    return true;
}

static bool start_sampler(RenderSetup *setup, const Settings *settings, int64_t limit, Monitor *monitor,
                          Error *error) {
    Settings own = *settings;
    own.threads = setup->threads;
    own.wants_cycles = setup_wants(setup).inside.cycles;
    sampler_clear(&setup->sampler);
    const double start = clock_seconds();
    const bool ok = sampler_init(&setup->sampler, &own, &setup->view, setup->look.canvas.traps, limit,
                                 view_radius(&setup->view), setup->cluster, monitor, error);
    setup->table_seconds += setup->sampler.reference.tally.table_seconds;
    setup->reference_seconds += clock_seconds() - start - setup->sampler.reference.tally.table_seconds;
    return ok;
}

bool setup_probe(const RenderSetup *setup, FloatExp pixel, int64_t limit, Samples *samples, Error *error) {
    Probe probe;
    bool ok = probe_init(&probe, &setup->sampler, (ProbeArea){pixel, false, setup->threads},
                         setup_wants(setup), error);
    probe_choose(&probe, 1);
    ok = ok && probe_run(&probe, limit, error);
    if (ok) *samples = probe.samples, probe.samples = (Samples){0};
    probe_clear(&probe);
    return ok;
}

bool setup_fit_look(RenderSetup *setup, FloatExp pixel, int64_t limit, bool is_next, Error *error) {
    Canvas canvas = setup->look.canvas;
    canvas.log_pixel = floatexp_log2(pixel);
    Samples samples = {0};
    const bool ok = setup_probe(setup, pixel, limit, &samples, error) &&
                    look_fit(&setup->look, &canvas, &samples, PROBE_POINTS, is_next, error);
    samples_clear(&samples);
    return ok;
}

bool setup_prepare(RenderSetup *setup, bool paints, Monitor *monitor, Error *error) {
    const Settings *settings = &setup->settings;
    const bool fits = paints && look_needs_fit(&setup->look);
    int64_t limit = settings->iterations;
    if (limit && !fits) return start_sampler(setup, settings, limit, monitor, error);

    /* Probes always use the default method, so that all methods get the same limit and colours. */
    Settings usual = *settings;
    usual.method = METHOD_AUTO;
    usual.glitch = GLITCH_AUTO;
    if (!start_sampler(setup, &usual, limit ? limit : OPEN_LIMIT, monitor, error)) return false;
    const double start = clock_seconds();
    monitor_begin(monitor, "probe", 0);
    if (!limit && !find_limit(&setup->sampler, (ProbeArea){setup->view.pixel, false, setup->threads},
                              view_pixels(&setup->view), &limit, error))
        return false;
    setup->sampler.spec.job.limit = limit;
    if (fits && !setup_fit_look(setup, setup->view.pixel, limit, false, error)) return false;
    setup->probe_seconds = clock_seconds() - start;
    if (settings->method == usual.method && settings->glitch == usual.glitch) return true;
    return start_sampler(setup, settings, limit, monitor, error);
}

bool setup_borrow(RenderSetup *setup, const RenderSetup *lender, Monitor *monitor, Error *error) {
    return sampler_borrow(&setup->sampler, &lender->sampler, setup->look.canvas.traps, monitor, error) &&
           (!look_needs_fit(&setup->look) || setup_fit_look(setup, setup->view.pixel, 0, false, error));
}

void setup_clear(RenderSetup *setup) {
    sampler_clear(&setup->sampler);
    look_clear(&setup->look);
    settings_clear(&setup->settings);
}
