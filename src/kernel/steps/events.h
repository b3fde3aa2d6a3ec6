/* Noticing, while a move is made, whether any pixel has escaped or is glitched. Such an event ends the move.
 * Each loop stores the norms of Z + z, and keeps their range, so that one test serves the whole group. */
#pragma once

#include "kernel/lanes/rows.h"

typedef struct {
    Vec least, most;
} NormRange;

INLINE NormRange no_norms(void) { return (NormRange){vec_of(INFINITY), vec_of(0)}; }

INLINE void note_norm(Group *group, int lane, Vec norm, NormRange *range) {
    vec_store(group->norms + lane, norm);
    range->least = vec_min(norm, range->least);
    range->most = vec_max(norm, range->most);
}

/* The glitch test is made here, while the exponents are at hand, and a glitch is noted as -1. A pixel that
 * has escaped is not glitched, however much further out the reference is. */
INLINE void note_fx_norm(Group *group, int lane, FloatExpVec reference, FloatExpVec z, NormRange *range) {
    const FloatExpVec sum = fxvec_add(reference, z);
    const Vec scaled = cvec_norm(sum.mantissa), norm = scaled * vec_power_of_two(2 * sum.exponent);
    const Mask glitch =
        vec_less(scaled, cvec_norm(fxvec_at(reference, sum.exponent)) * group->constants->glitch_share) &
        vec_less(norm, vec_of(escape_norm_of(group->job)));
    note_norm(group, lane, vec_select(glitch, vec_of(-1), norm), range);
}

/* An offset is "grown" above 2^this, in the unit of the set that it goes round. Few skips are left to take
 * then, and perturbation saves few digits. */
enum { LOG_GROWN = -9 };

INLINE double grown_norm(void) { return power_of_two(2 * (int64_t)LOG_GROWN); }

/* A pixel whose noted norm is under this must be rebased. That includes a deep pixel that has left the
 * reference and is no longer grown: the reference has digits and skips for it. */
INLINE double norm_to_rebase(const Group *group) {
    if (!group->track->orbit) return is_perturbed(group->job) ? grown_norm() : 0;
    return group->in_floatexp ? 0 : group->constants->glitch_share * complex_norm(reference_point(group));
}

INLINE bool is_outside(NormRange range, double least, double most) {
    return mask_lanes(vec_less(range.least, vec_of(least)) | vec_less(vec_of(most), range.most));
}

INLINE bool is_eventful(const Group *group, NormRange range) {
    return is_outside(range, norm_to_rebase(group), escape_norm_of(group->job));
}
