/* A group's number format: doubles, or floatexp, which is several times slower.
 *
 * The derivative decides, and not z. While every D is large enough for doubles, whatever underflows in z is
 * too small against D to move a pixel. */
#pragma once

#include "kernel/lanes/rows.h"

/* The first leaves room for the square of D, which norms take. The gap between the two keeps a group from
 * changing its format at every move. */
enum { LOG_LEAST_D_IN_DOUBLES = -450, LOG_D_TO_RETURN_TO_DOUBLES = -400 };

INLINE bool pixels_start_in_floatexp(const BatchConstants *constants) {
    return is_perturbed(constants->job) && log_thinnest_pixel(constants) <= LOG_LEAST_D_IN_DOUBLES;
}

/* Where doubles leave out c, an orbit that c had pinned to an axis would drift away from it. So a part of z
 * that is not far above c is put on the axis itself. */
INLINE CVec z_in_doubles(const Group *group, FloatExpVec z) {
    enum { LOG_PINNED_HEIGHT = 8 }; /* over the largest c */
    const Vec zero = vec_of(0);
    const CVec doubles = fxvec_at(z, zero);
    if (!WITH_FOLDS || group->constants->c_in_doubles || group->job->julia) return doubles;
    const Vec height = vec_of(power_of_two((int64_t)group->constants->log_largest_c + LOG_PINNED_HEIGHT));
    return (CVec){vec_select(vec_less(vec_abs(doubles.re), height), zero, doubles.re),
                  vec_select(vec_less(vec_abs(doubles.im), height), zero, doubles.im)};
}

static void use_floatexp(Group *group, bool in_floatexp) {
    if (in_floatexp == group->in_floatexp) return;
    group->in_floatexp = in_floatexp;
    EACH_VECTOR(lane, group) {
        const Vec zero = vec_of(0);
        const FloatExpVec z = load_fx_z(group->rows, lane);
        const FloatExpDVec d = load_fx_d(group->rows, lane);
        store_fx_z(group->rows, lane,
                   in_floatexp ? fxvec_normalize(z) : (FloatExpVec){z_in_doubles(group, z), zero});
        store_fx_d(group->rows, lane,
                   in_floatexp ? fxdvec_normalize(d) : (FloatExpDVec){fxdvec_at(d, zero), zero});
    }
}

/* Z, in the form in which the group holds z. */
INLINE FloatExpVec reference_as_stored(const Group *group, bool in_floatexp) {
    return in_floatexp ? fxvec_of(reference_floatexp(group))
                       : (FloatExpVec){cvec_of(reference_point(group)), vec_of(0)};
}
