#include "still/morph_preview.h"

#include "orbit/newton/newton.h"
#include "orbit/newton/survey.h"

#include <stdlib.h>

/* At an offset d from a nucleus of size s, the plane is as it was at s (d / s)^P. */
FloatExp morphed_unit(FloatExp unit, Morph morph, FloatExp size, int power) {
    const FloatExp reach = floatexp_mul(unit, floatexp_make(morph.factor, 0));
    return floatexp_mul(size, floatexp_inverse_root(floatexp_mul(size, floatexp_inverse(reach)), power));
}

static bool solve_first(const Settings *settings, const View *view, Monitor *monitor, mpc_t nucleus,
                        NewtonSolution *found, Complex *julia_scale, Error *error) {
    enum { GAINED_BITS = 64, MOST_STEPS = 100 };
    /* In half heights. The first suits a point that was chosen, and the second one that was typed. */
    static const double RADII[] = {1e-9, 0.02};
    const Complex offset = complex_mul(view->morphs.morphs->at, view_morph_unit(view));
    const int64_t start_bits = (int64_t)larger(view_log_zoom(view), 0);
    OrbitMeans means;
    int64_t period = 0;
    if (!orbit_means_from(settings, &means, error)) return false;
    for (size_t k = 0; k < COUNT_OF(RADII) && !period; k++)
        if (!find_near_period(view, offset, RADII[k] * view->size.height / 2, &means, monitor, &period,
                              julia_scale, error))
            return false;
    mpc_set_prec(nucleus, start_bits + 2 * (int64_t)GAINED_BITS);
    view_point(view, offset, mpc_realref(nucleus), mpc_imagref(nucleus));
    const NewtonProblem problem = {&view->formula,           0,    period,     start_bits,
                                   start_bits + GAINED_BITS, true, MOST_STEPS, &means};
    if (period && !newton_solve(&problem, nucleus, monitor, found, error)) return false;
    return (period && found->converged) || reject(error, "morph: the first lies on no thread of the set");
}

bool morph_preview_init(MorphPreview *preview, const Settings *settings, View *view, Monitor *monitor,
                        Error *error) {
    enum { SPARE_PLACES = 14 };
    MorphChain *chain = &view->morphs;
    NewtonSolution found;
    Complex scale;
    mpc_t nucleus;
    mpc_init2(nucleus, MPFR_PREC_MIN);
    monitor_begin(monitor, "newton", FINE_UNITS);
    const bool ok = solve_first(settings, view, monitor, nucleus, &found, &scale, error);
    const int places = ok ? SPARE_PLACES - (int)(floatexp_log2(found.size) * (M_LN2 / M_LN10)) : 0;
    if (ok)
        preview->re = format_fixed(mpc_realref(nucleus), places),
        preview->im = format_fixed(mpc_imagref(nucleus), places);
    mpc_clear(nucleus);
    if (!ok) return false;
    const FloatExp per_unit = floatexp_make(complex_inverse(view_morph_unit(view)), 0);
    preview->period = found.period;
    preview->unit = morphed_unit(floatexp_mul(view->pixel, floatexp_inverse(per_unit)), *chain->morphs,
                                 found.size, chain->power);
    /* The view keeps its own turn, which the look has taken. */
    const FloatExp pixel = floatexp_mul(floatexp_mul(preview->unit, per_unit), floatexp_make(scale, 0));
    const double length = sqrt(complex_norm(pixel.mantissa));
    view->re = view->julia_re = preview->re, view->im = view->julia_im = preview->im;
    view->pixel = floatexp_real(length, pixel.exponent);
    preview->zoom = format_power_of_two(view_log_zoom(view), 12), view->zoom = preview->zoom.text;
    chain->turn = complex_scale(pixel.mantissa, 1 / length);
    /* All of the set lies within 4 of its constant. */
    chain->reach = exp2(smaller(view_log_zoom(view) + 1, log2(chain->reach)));
    return (preview->re && preview->im) || fail_memory(error, "a preview");
}

void morph_preview_clear(MorphPreview *preview) {
    free(preview->re);
    free(preview->im);
    *preview = (MorphPreview){0};
}
