#include "orbit/tracing/request.h"

#include "base/threads/pipeline.h"

bool orbit_means_from(const Settings *settings, OrbitMeans *means, Error *error) {
    Isa isa;
    if (!isa_resolve(settings->isa, &isa, error)) return false;
    *means = (OrbitMeans){orbit_routines_for(isa), settings->reference == REFERENCE_MPFR,
                          thread_count(settings->threads), settings_cache(settings), settings->head_steps};
    return true;
}

double log_finest_pixel(const View *view) {
    enum { LOG_MOST_ROWS = 14, GRAIN = 4 };
    MPFR_DECL_INIT(zoom, 64);
    mpfr_set_str(zoom, view->zoom, 10, MPFR_RNDN);
    const double usual = 2 - LOG_MOST_ROWS - (double)mpfr_get_exp(zoom);
    return floatexp_log2(view->pixel) >= usual ? usual : floor(floatexp_log2(view->pixel) / GRAIN) * GRAIN;
}

OrbitRequest restart_request(const OrbitRequest *main_request, const OrbitFate *main, int phase) {
    enum { COVER_BITS = 10 };
    OrbitRequest request = *main_request;
    const View *view = request.start.view;
    request.start.phase = phase;
    if (!view_is_julia(view)) return request;
    request.start.critical = true;
    const double log_enlargement = floor(main_request->log_pixel) - main_request->log_finest;
    request.log_finest = floor(smaller(main->log_rebased_pixel - log_enlargement, 0));
    request.log_pixel = smaller(main->log_rebased_pixel, 0);
    /* The first step shrinks the pixel as if it lay NEAREST_BITS from 0, which the cover must make up for. */
    request.log_cover = COVER_BITS + NEAREST_BITS * (view->formula.steps[phase].power - 1);
    return request;
}
