/* Steps in the plane of a minibrot, where each is a whole period: w^P + c, and then a series for the slight
 * bend that tells the minibrot from the whole set. orbit/skips/minibrot.h gives the formula. */
#pragma once

#include "kernel/steps/series.h"
#include "kernel/steps/unperturbed.h"

typedef struct {
    const Complex *series;
    int degree; /* 1 if the bend is too slight to matter */
    Complex origin;
    double least_next_d; /* a lane stops where the norm of w^(P-1) times its derivative is less */
    Matrix turn;         /* for a general formula */
} Bend;

INLINE Mask may_take_bent_step(const UnperturbedLanes *lanes, const StepRun *run, const Bend *bend,
                               int power) {
    const Vec d_norm =
        WITH_JACOBIAN ? vec_power_of_two(vec_round(2 * dvec_log_weakest(lanes->d))) : dvec_norm(lanes->d);
    return vec_within(cvec_norm(lanes->z), vec_of(run->least), vec_of(run->most)) &
           ~vec_less(cvec_norm(cvec_power(lanes->z, power - 1)) * d_norm, vec_of(bend->least_next_d));
}

INLINE SeriesValue evaluate_bend(const Bend *bend, int degree, CVec sum) {
    CVec series[APPROX_DEGREE];
#pragma GCC unroll 8
    for (int j = 0; j < degree; j++) series[j] = cvec_of(bend->series[j]);
    return evaluate_series(series, degree, sum);
}

/* As step_vector. The lanes' c is the part that is added to w^P. */
INLINE Mask bent_step(UnperturbedLanes *lanes, const StepRun *run, const Bend *bend, int power, int degree,
                      bool is_first, RecordFinder *finder, int lane) {
    const Vec norm = cvec_norm(lanes->z);
    const Mask moves = is_first ? every_lane() : may_take_bent_step(lanes, run, bend, power);
    if (finder) look_for_record(finder, lane, moves, lanes->z, lanes->d, norm, norm, lanes->steps);
    UnperturbedLanes next = unperturbed_step(lanes, run->formula->steps + run->phase, power, run->dc);
    if (degree == 1) {
        next.z = cvec_add(next.z, cvec_of(bend->origin));
        adopt_step(lanes, moves, next);
        return moves;
    }
    const SeriesValue value = evaluate_bend(bend, degree, next.z);
    next.z = GENERAL_FORMULAS
                 ? cvec_add(cvec_apply(bend->turn, cvec_mul(next.z, value.quotient)), cvec_of(bend->origin))
                 : cvec_mul_add(next.z, value.quotient, cvec_of(bend->origin));
    next.d = dvec_mul(next.d, value.slope);
    if (GENERAL_FORMULAS)
        EACH_COLUMN(k) next.d.columns[k] = cvec_apply(bend->turn, next.d.columns[k]);
    next.gain_norm *= cvec_norm(value.slope);
    adopt_step(lanes, moves, next);
    return moves;
}

/* All vectors take a step before any takes the next, which hides the latency of each step. */
INLINE void iterate_bent_with(UnperturbedLanes *lanes, int count, StepRun run, Bend bend, int power,
                              int degree, RecordFinder *finder) {
    for (int k = 0; k < count; k++)
        (void)bent_step(&lanes[k], &run, &bend, power, degree, true, finder, k * LANES);
    for (int step = 1; step < run.steps; step++) {
        Mask any = no_lanes();
        for (int k = 0; k < count; k++)
            any |= bent_step(&lanes[k], &run, &bend, power, degree, false, finder, k * LANES);
        if (!mask_lanes(any)) break;
    }
}

/* `finder` may be NULL. The commonest degrees get loops of their own. */
static void iterate_bent(UnperturbedLanes *lanes, int count, StepRun run, Bend bend, RecordFinder *finder) {
    if (run.power != 2)
        iterate_bent_with(lanes, count, run, bend, run.power, APPROX_DEGREE, finder);
    else if (bend.degree <= 2)
        iterate_bent_with(lanes, count, run, bend, 2, 2, finder);
    else if (bend.degree == 3 && !GENERAL_FORMULAS)
        iterate_bent_with(lanes, count, run, bend, 2, 3, finder);
    else
        iterate_bent_with(lanes, count, run, bend, 2, APPROX_DEGREE, finder);
}
