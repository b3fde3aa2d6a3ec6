/* The reference orbit of each rung by both kinds of arithmetic: what each costs, and how far they differ. */
#include "precision/ladder/ladder.h"
#include "precision/ladder/runner.h"

/* A short orbit is traced again and again, until it can be timed. */
static bool trace_timed(Orbit *orbit, const OrbitRequest *request, Monitor *monitor, double *step_seconds,
                        TraceTally *tally, Error *error) {
    static const double ENOUGH_SECONDS = 0.004;
    const double start = thread_seconds();
    int64_t steps = 0;
    do {
        orbit_clear(orbit);
        if (!orbit_trace(orbit, NULL, request, monitor, tally, error)) return false;
        steps += orbit->length + 1;
    } while (thread_seconds() < start + ENOUGH_SECONDS);
    *step_seconds = (thread_seconds() - start) / (double)steps;
    return true;
}

/* Against the point's own size, or that of a pixel where the point is nearer to 0 than that. */
static double largest_difference(const Orbit *fast, const Orbit *plain, const View *view) {
    OpenPage fast_page = {.orbit = NULL}, plain_page = {.orbit = NULL};
    const FloatExp seed = view_is_julia(view) ? floatexp_real(0, 0) : view->pixel;
    FloatExp pixel = view->pixel;
    double largest = 0;
    for (int64_t index = 0; index <= fast->length && index <= plain->length; index++) {
        const FloatExp z = orbit_floatexp(plain, index, *orbit_cursor(plain, index, &plain_page).point),
                       gap = floatexp_sub(
                           orbit_floatexp(fast, index, *orbit_cursor(fast, index, &fast_page).point), z);
        largest = larger(exp2(floatexp_log2(gap) - larger(floatexp_log2(z), floatexp_log2(pixel))), largest);
        pixel = floatexp_add(floatexp_mul(pixel, floatexp_slope(z, orbit_step(plain, index)->power)), seed);
    }
    return largest;
}

bool ladder_compare_references(const RenderSetup *setup, int64_t limit, Monitor *monitor,
                               ReferenceContest *contest, Error *error) {
    OrbitRequest request = sampler_orbit_request(setup->sampler, view_radius(&setup->view), limit);
    request.reports_progress = false, request.means.in_mpfr = false;
    Orbit fast = {0}, plain = {0};
    TraceTally tally = {0};
    bool ok = trace_timed(&fast, &request, monitor, &contest->auto_seconds, &tally, error);
    request.means.in_mpfr = true;
    ok = ok && trace_timed(&plain, &request, monitor, &contest->mpfr_seconds, &(TraceTally){0}, error);
    contest->steps = plain.length;
    contest->arithmetic = trace_arithmetic(&tally);
    contest->difference = ok ? largest_difference(&fast, &plain, &setup->view) : NAN;
    orbit_clear(&fast);
    orbit_clear(&plain);
    return ok;
}
