/* Part of the kernel template: the loop that goes round a minibrot whose bend matters. See orbit/minibrot.h.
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
} Bend;

/* As direct_step. */
INLINE Mask bent_step(DirectLanes *lanes, const DirectRule *rule, const Bend *bend, int power, int degree,
                      bool is_first, Lookout *lookout, int lane) {
    const CVec z = lanes->z, lower = cvec_power(z, power - 1);
    const CVec slope = power == 2 ? cvec_add(z, z) : cvec_scale(lower, vec_of(power));
    const Vec norm = cvec_norm(z), lower_norm = power == 2 ? norm : cvec_norm(lower);
    const Mask moves = is_first ? every_lane()
                                : vec_within(norm, vec_of(rule->least), vec_of(rule->most)) &
                                      ~vec_less(lower_norm * cvec_norm(lanes->d), vec_of(bend->least_slope));
    if (lookout) look_at(lookout, lane, moves, z, lanes->d, norm, norm, lanes->steps);
    const CVec u = power == 2 ? cvec_square_add(z, slope, lanes->c) : cvec_mul_add(lower, z, lanes->c);
    CVec series[RUN_DEGREE];
#pragma GCC unroll 8
    for (int j = 0; j < degree; j++) series[j] = cvec_of(bend->series[j]);
    const SeriesValue value = evaluate_series(series, degree, u);
    lanes->z = cvec_select(moves, cvec_mul_add(u, value.quotient, cvec_of(bend->origin)), z);
    lanes->d = cvec_select(moves, cvec_mul(cvec_mul_add(lanes->d, slope, cvec_of(rule->seed)), value.slope),
                           lanes->d);
    lanes->gain = vec_select(moves, lanes->gain * (lower_norm * cvec_norm(value.slope)), lanes->gain);
    lanes->steps = vec_select(moves, lanes->steps + 1, lanes->steps);
    return moves;
}

/* All vectors take a step before any takes the next, which hides the length of each step's chain. */
INLINE void go_round_with(DirectLanes *lanes, int count, DirectRule rule, Bend bend, int power, int degree,
                          Lookout *lookout) {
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
static void go_round(DirectLanes *lanes, int count, DirectRule rule, Bend bend, Lookout *lookout) {
    if (rule.power != 2)
        go_round_with(lanes, count, rule, bend, rule.power, RUN_DEGREE, lookout);
    else if (bend.degree <= 2)
        go_round_with(lanes, count, rule, bend, 2, 2, lookout);
    else if (bend.degree == 3)
        go_round_with(lanes, count, rule, bend, 2, 3, lookout);
    else
        go_round_with(lanes, count, rule, bend, 2, RUN_DEGREE, lookout);
}
