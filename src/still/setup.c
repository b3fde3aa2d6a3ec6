#include "still/setup.h"

#include "base/threads/pipeline.h"
#include "color/mipmap.h"
#include "format/palette_file.h"
#include "format/picture/image_file.h"
#include "render/limit.h"

bool setup_init(RenderSetup *setup, const Scene *scene, Error *error) {
    *setup = (RenderSetup){.scene = scene};
    if (!scene_resolve(scene, &setup->settings, error)) return false;
    setup->view = view_from_settings(&setup->settings);
    setup->threads = thread_count(setup->settings.threads);
    Isa isa;
    if (!isa_resolve(setup->settings.isa, &isa, error) ||
        !look_init(&setup->look, &setup->settings, &setup->view, stops_read, error) ||
        !sampler_check(&setup->settings, setup->look.canvas.traps, look_inside_use(&setup->look).cycles,
                       error))
        return false;
    const TrapList traps = setup->look.canvas.traps;
    for (int k = 0; k < traps.count; k++) {
        Trap *trap = &traps.items[k];
        if (!trap->file) continue;
        if (!image_load(trap->file, &trap->image, error) ||
            (trap_in_cells(trap) && !mipmap_build(&trap->image, error)))
            return fail_within(error, "image trap");
    }
    for (Layer *layer = setup->look.layers; layer < setup->look.layers + setup->look.layer_count; layer++)
        if (layer->image_file &&
            !(image_load(layer->image_file, &layer->image, error) && mipmap_build(&layer->image, error)))
            return fail_within(error, "%s", layer->source->name);
    return true;
}

/* A limit of 0 is yet to be found. */
static bool start_sampler(RenderSetup *setup, Settings settings, int64_t limit, Error *error) {
    settings.threads = setup->threads;
    const SamplerRequest request = {&settings,
                                    &setup->view,
                                    setup->look.canvas.traps,
                                    limit,
                                    view_radius(&setup->view),
                                    setup_wants(setup).inside.cycles,
                                    setup->cluster};
    const double start = clock_seconds();
    sampler_free(setup->sampler);
    if (!(setup->sampler = sampler_new(&request, setup->monitor, error))) return false;
    const double table_seconds = sampler_facts(setup->sampler).traced.table_seconds;
    setup->table_seconds += table_seconds;
    setup->reference_seconds += clock_seconds() - start - table_seconds;
    return true;
}

static ProbeArea whole_view(const RenderSetup *setup) {
    return (ProbeArea){setup->view.pixel, setup->view.stretch, false, setup->threads, setup->monitor};
}

bool setup_settle_limit(RenderSetup *setup, int64_t known, Error *error) {
    setup->limit = known;
    return known ||
           find_limit(setup->sampler, whole_view(setup), view_pixels(&setup->view), &setup->limit, error);
}

static bool fit_to_probe(RenderSetup *setup, const Samples *samples, Error *error) {
    Canvas canvas = setup->look.canvas;
    Complex *places = malloc(PROBE_POINTS * sizeof *places);
    if (!places) return fail_memory(error, "fitting the colours");
    for (int k = 0; k < PROBE_POINTS; k++)
        places[k] =
            canvas_place(&canvas, probe_place(k).re * canvas.width, probe_place(k).im * canvas.height);
    canvas.places = places;
    const bool ok = look_fit(&setup->look, &canvas, samples, PROBE_POINTS, FIT_ALL, error);
    free(places);
    return ok;
}

bool setup_fit_look(RenderSetup *setup, Samples *kept, Error *error) {
    if (!look_needs_fit(&setup->look)) return true;
    if (kept && kept->count) return fit_to_probe(setup, kept, error);
    Probe probe;
    bool ok = probe_init(&probe, setup->sampler, whole_view(setup), setup_wants(setup), error);
    probe_choose(&probe, 1);
    ok = ok && probe_run(&probe, setup->limit, error) && fit_to_probe(setup, &probe.samples, error);
    if (ok && kept) *kept = probe.samples, probe.samples = (Samples){0};
    probe_clear(&probe);
    return ok;
}

bool setup_prepare(RenderSetup *setup, bool paints, Monitor *monitor, Error *error) {
    const Settings *settings = &setup->settings;
    /* A limit that suits a view does not suit its morphs. */
    const int64_t given = setup->limit = setup->view.morphs.count ? 0 : settings->iterations;
    setup->monitor = monitor;
    if (setup->view.morphs.count && !setup->preview.re &&
        !morph_preview_init(&setup->preview, settings, &setup->view, monitor, error))
        return false;
    if (given && !(paints && look_needs_fit(&setup->look)))
        return start_sampler(setup, *settings, given, error);

    /* Probes always use the default method, so that all methods get the same limit and colours. */
    Settings usual = *settings;
    usual.method = METHOD_AUTO;
    usual.glitch = GLITCH_AUTO;
    usual.method_tolerance = 0;
    if (!start_sampler(setup, usual, given, error)) return false;
    const double start = clock_seconds();
    monitor_begin(monitor, "probe", 0);
    if (!setup_settle_limit(setup, given, error) || (paints && !setup_fit_look(setup, NULL, error)))
        return false;
    setup->probe_seconds = clock_seconds() - start;
    return settings_use_default_method(settings) || start_sampler(setup, *settings, setup->limit, error);
}

bool setup_borrow_sampler(RenderSetup *setup, const Sampler *lender, const View *view, Monitor *monitor,
                          Error *error) {
    sampler_free(setup->sampler);
    setup->monitor = monitor;
    return (setup->sampler = sampler_borrow(lender, view, setup->look.canvas.traps, monitor, error));
}

bool setup_borrow(RenderSetup *setup, const RenderSetup *lender, Monitor *monitor, Error *error) {
    const int64_t known = setup_shares_limit(setup, lender->look.canvas.traps.count > 0) ? lender->limit : 0;
    return setup_borrow_sampler(setup, lender->sampler, &lender->view, monitor, error) &&
           setup_settle_limit(setup, known, error) && setup_fit_look(setup, NULL, error);
}

void setup_clear(RenderSetup *setup) {
    sampler_free(setup->sampler);
    setup->sampler = NULL;
    morph_preview_clear(&setup->preview);
    look_clear(&setup->look);
    settings_clear(&setup->settings);
}
