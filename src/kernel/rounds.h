/* Part of the kernel template: the loop that goes round a minibrot whose bend matters. See
 * orbit/skips/minibrot.h.
 */
#pragma once

#include "kernel/direct.h"
#include "kernel/series.h"

/* The lanes' c is the part that is added to w^P. */
typedef struct {
    const Complex *series;
    int degree;
    Complex origin;
    double least_slope; /* a lane stops where the norm of w^(P-1) times its derivative is less */
    Matrix turn;        /* for a folded formula */
} Bend;

/* As direct_step. */
INLINE Mask bent_step(UnperturbedLanes *lanes, const DirectRule *rule, const Bend *bend, int power,
                      int degree, bool is_first, Lookout *lookout, int lane) {
    const Vec norm = cvec_norm(lanes->z), lower_norm = cvec_norm(cvec_power(lanes->z, power - 1));
    const Vec d_norm =
        FOLDED ? vec_power_of_two(vec_round(2 * dvec_log_weakest(lanes->d))) : dvec_norm(lanes->d);
    const Mask moves = is_first ? every_lane()
                                : vec_within(norm, vec_of(rule->least), vec_of(rule->most)) &
                                      ~vec_less(lower_norm * d_norm, vec_of(bend->least_slope));
    if (lookout) look_at(lookout, lane, moves, lanes->z, lanes->d, norm, norm, lanes->steps);
    UnperturbedLanes next = unperturbed_step(lanes, rule->formula->steps + rule->phase, power, rule->seed);
    CVec series[APPROX_DEGREE];
#pragma GCC unroll 8
    for (int j = 0; j < degree; j++) series[j] = cvec_of(bend->series[j]);
    const SeriesValue value = evaluate_series(series, degree, next.z);
    next.z = FOLDED
                 ? cvec_add(cvec_apply(bend->turn, cvec_mul(next.z, value.quotient)), cvec_of(bend->origin))
                 : cvec_mul_add(next.z, value.quotient, cvec_of(bend->origin));
    next.d = dvec_mul(next.d, value.slope);
    if (FOLDED)
        EACH_COLUMN(k) next.d.columns[k] = cvec_apply(bend->turn, next.d.columns[k]);
    next.gain *= cvec_norm(value.slope);
    adopt_step(lanes, moves, next);
    return moves;
}

/* All vectors take a step before any takes the next, which hides the length of each step's chain. */
INLINE void go_round_with(UnperturbedLanes *lanes, int count, DirectRule rule, Bend bend, int power,
                          int degree, Lookout *lookout) {
    for (int k = 0; k < count; k++)
        (void)bent_step(&lanes[k], &rule, &bend, power, degree, true, lookout, k * LANES);
    for (int step = 1; step < rule.steps; step++) {
        Mask any = no_lanes();
        for (int k = 0; k < count; k++)
            any |= bent_step(&lanes[k], &rule, &bend, power, degree, false, lookout, k * LANES);
        if (!mask_lanes(any)) break;
    }
}

/* `lookout` may be NULL. */
static void go_round(UnperturbedLanes *lanes, int count, DirectRule rule, Bend bend, Lookout *lookout) {
    if (rule.power != 2)
        go_round_with(lanes, count, rule, bend, rule.power, APPROX_DEGREE, lookout);
    else if (bend.degree <= 2)
        go_round_with(lanes, count, rule, bend, 2, 2, lookout);
    else if (bend.degree == 3 && !FOLDED)
        go_round_with(lanes, count, rule, bend, 2, 3, lookout);
    else
        go_round_with(lanes, count, rule, bend, 2, APPROX_DEGREE, lookout);
}
