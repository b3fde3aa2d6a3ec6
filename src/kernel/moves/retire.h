/* Retiring pixels: each pass takes what it came for from those whose iteration has ended. The caller removes
 * the lanes. */
#pragma once

#include "kernel/interior/proved.h"
#include "kernel/traps/checkpoints.h"
#include "kernel/traps/record_users.h"

/* About what a proof from a neighbour's cycle costs, in steps. */
enum { PROOF_WORK = 512 };

/* passes/values.h makes the smooth count, the distance and the normal from these. */
static void store_escaped(Group *group, LaneSet lanes) {
    store_trap_results(group, lanes);
    if (keeps_checkpoints(group->pass)) {
        EACH_LANE(lane, lanes) plan_window(group, lane, lane_iteration(group, lane) - 1);
    }
    const Samples samples = group->batch->samples;
    double *d_re = group->pass->counting->escape_d_re, *d_im = group->pass->counting->escape_d_im;
    const Row *rows = group->rows;
    const Complex here = reference_point(group);
    const int64_t elapsed = group->elapsed;
    const bool in_floatexp = group->in_floatexp;
    EACH_LANE(lane, lanes) {
        const Complex z = in_floatexp ? floatexp_at(lane_floatexp(group, Z_RE, lane), 0)
                                      : (Complex){rows[Z_RE][lane].real, rows[Z_IM][lane].real};
        const Complex d =
            WITH_JACOBIAN
                ? escape_derivative(complex_add(here, z),
                                    matrix_scale(lane_jacobian(group, lane),
                                                 power_of_two((int64_t)rows[D_EXPONENT][lane].real)))
            : in_floatexp ? floatexp_at(lane_floatexp(group, D_RE, lane), 0)
                          : (Complex){rows[D_RE][lane].real, rows[D_IM][lane].real};
        const int64_t sample = rows[SAMPLE][lane].whole;
        samples.count[sample] = rows[ITERATION][lane].whole + elapsed;
        samples.fate[sample] = FATE_ESCAPED;
        samples.z_re[sample] = here.re + z.re;
        samples.z_im[sample] = here.im + z.im;
        d_re[sample] = d.re;
        d_im[sample] = d.im;
    }
}

INLINE void store_no_escape(const Samples *samples, const CountState *counting, int64_t sample) {
    samples->count[sample] = NO_COUNT;
    samples->z_re[sample] = samples->z_im[sample] = 0;
    counting->escape_d_re[sample] = counting->escape_d_im[sample] = 0;
}

/* A pixel that is known to be interior stays so, even if it went on to the limit for the sake of the traps.
 */
static void store_unescaped(Group *group, LaneSet lanes, Fate fate) {
    const Pass *pass = group->pass;
    CountState *counting = pass->counting;
    enum { SLOW_WORK = 2 * PROOF_WORK }; /* a first stage of that length, and then the proof */
    if (total_work(group) > SLOW_WORK) counting->slow_unescaped += size_of_set(lanes);
    look_where_standing(group, lanes);
    store_trap_results(group, lanes);
    const Samples *samples = &group->batch->samples;
    EACH_LANE(lane, lanes) {
        const int64_t sample = lane_sample(group, lane);
        if (keeps_checkpoints(pass) && !has_leapt(group, sample))
            plan_window(group, lane, fate == FATE_UNDECIDED ? pass->limit : 0);
        store_no_escape(samples, counting, sample);
        if (fate == FATE_GLITCHED) samples->count[sample] = lane_iteration(group, lane);
        counting->reached[sample] = lane_iteration(group, lane);
        if (fate == FATE_UNDECIDED && proof_of(counting, sample)) samples->fate[sample] = FATE_INTERIOR;
        if (samples->fate[sample] != FATE_INTERIOR) samples->fate[sample] = fate;
    }
}

/* A pixel has missed its window if it escaped before the shortest one began. */
static void end_windows(Group *group, LaneSet lanes, Fate fate) {
    const Pass *pass = group->pass;
    store_trap_results(group, lanes);
    int64_t shortest = pass->traps.window;
    EACH_PLANE_TRAP(served, pass) shortest = least_of(shortest, served->trap->window);
    EACH_LANE(lane, lanes)
        pass->missed_window[lane_sample(group, lane)] =
            fate == FATE_ESCAPED && lane_iteration(group, lane) <= 1 - shortest;
}

static void end_returns(Group *group, LaneSet lanes, Fate fate) {
    const Complex here = reference_point(group);
    EACH_LANE(lane, lanes)
        group->pass->returns[lane_sample(group, lane)] = (Return){
            .z = group->in_floatexp ? lane_iterate(group, lane)
                                    : (FloatExp){complex_add(here, lane_complex(group, Z_RE, lane)), 0},
            .derivative = lane_as_stored(group, D_RE, lane),
            .escaped = fate == FATE_ESCAPED,
            .mirrors = WITH_JACOBIAN && matrix_determinant(lane_jacobian(group, lane)) < 0};
}

/* Returns the lanes. */
static LaneSet retire(Group *group, LaneSet lanes, Fate fate) {
    if (!lanes) return 0;
    switch (group->pass->kind) {
    case PASS_COUNT:
        if (fate == FATE_ESCAPED)
            store_escaped(group, lanes);
        else
            store_unescaped(group, lanes, fate);
        break;
    case PASS_WINDOWS: end_windows(group, lanes, fate); break;
    case PASS_RETURNS: end_returns(group, lanes, fate); break;
    case PASS_RIM:
    case PASS_CANDIDATES: break; /* they took what they wanted on the way */
    }
    return lanes;
}

/* Returns true if there were any. */
static bool retire_and_remove(Group *group, LaneSet lanes, Fate fate) {
    remove_lanes(group, retire(group, lanes, fate));
    return lanes;
}
