#include "explore/painting/kept_reference.h"

#include <string.h>

struct KeptReference {
    Scene *scene;
    Settings settings;
    View view;
    Sampler *sampler;
    char *family;
    bool serves_plane_traps;
    double seconds;
};

/* A cheap reference is never stretched to another view, whose own is the fastest to follow. For a dear one,
 * slower pixels are the better bargain. */
static const double CHEAP_SECONDS = 0.01, DEAR_SECONDS = 0.5;

/* In doublings: how far off a reference may lie, in radii, and how much finer pixels may be for a sketch. */
enum {
    LOG_NEAR = 3,
    LOG_FAR = 12,
    LOG_SKETCH_DISTANCE = 20,
    LOG_SKETCH_FINENESS = 16,
    LOG_SHALLOW_ZOOM = 32
};

ReferenceUse kept_reference_use(const KeptReference *kept, const RenderSetup *setup, const char *family) {
    const View *view = &setup->view;
    if (!kept || strcmp(kept->family, family) != 0 ||
        (traps_use_plane(setup->look.canvas.traps) && !kept->serves_plane_traps))
        return USE_NONE;
    if (strcmp(view->re, kept->view.re) == 0 && strcmp(view->im, kept->view.im) == 0 &&
        strcmp(view->zoom, kept->view.zoom) == 0 && view->size.width == kept->settings.size.width &&
        view->size.height == kept->settings.size.height)
        return USE_FULL;
    if (kept->seconds < CHEAP_SECONDS || view_log_zoom(view) < LOG_SHALLOW_ZOOM) return USE_NONE;
    const Suitability suits = sampler_suitability(kept->sampler, view);
    if (suits.log_too_fine == 0 && suits.log_distance < (kept->seconds < DEAR_SECONDS ? LOG_NEAR : LOG_FAR))
        return USE_FULL;
    return suits.log_too_fine < LOG_SKETCH_FINENESS && suits.log_distance < LOG_SKETCH_DISTANCE ? USE_SKETCH
                                                                                                : USE_NONE;
}

/* With `log_margin`, it has the digits for pixels so much finer, but ends where the view's own would. */
static bool compute(KeptReference *kept, const RenderSetup *setup, int log_margin, Monitor *monitor,
                    Error *error) {
    const double start = clock_seconds();
    if (!scene_copy(setup->scene, &kept->scene, error) || !scene_resolve(kept->scene, &kept->settings, error))
        return false;
    kept->view = view_from_settings(&kept->settings);
    kept->view.pixel.exponent -= log_margin;
    kept->serves_plane_traps = traps_use_plane(setup->look.canvas.traps);
    const SamplerRequest request = {&kept->settings, &kept->view, setup->look.canvas.traps,
                                    kept->settings.iterations,
                                    .radius = ldexp(view_radius(&kept->view), log_margin)};
    kept->sampler = sampler_new(&request, monitor, error);
    kept->seconds = clock_seconds() - start;
    return kept->sampler;
}

bool kept_reference_renew(KeptReference **kept, const RenderSetup *setup, const char *family,
                          double spare_bytes, Monitor *monitor, Error *error) {
    /* Whoever has outrun a dear reference is likely to go on. */
    const bool is_outrun =
        kept_reference_use(*kept, setup, family) == USE_SKETCH && (*kept)->seconds >= DEAR_SECONDS;
    if (*kept && (double)sampler_facts((*kept)->sampler).reference_bytes > spare_bytes)
        kept_reference_free(*kept), *kept = NULL;
    KeptReference *fresh = calloc(1, sizeof *fresh);
    const bool ok = ((fresh && (fresh->family = strdup(family))) || fail_memory(error, "a reference")) &&
                    compute(fresh, setup, is_outrun ? LOG_FAR : 0, monitor, error);
    kept_reference_free(ok ? *kept : fresh);
    if (ok) *kept = fresh;
    return ok;
}

bool kept_reference_lend(const KeptReference *kept, RenderSetup *setup, Monitor *monitor, Error *error) {
    return setup_borrow_sampler(setup, kept->sampler, &setup->view, monitor, error);
}

void kept_reference_free(KeptReference *kept) {
    if (!kept) return;
    sampler_free(kept->sampler);
    settings_clear(&kept->settings);
    hadal_scene_free(kept->scene);
    free(kept->family);
    free(kept);
}
