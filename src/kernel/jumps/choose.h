/* Deciding whether a group should jump. Jumps do not pay everywhere, so a batch keeps count of what they have
 * saved. */
#pragma once

#include "kernel/jumps/rounds.h"
#include "kernel/skips/minibrots.h"

static double work_of_batch(const Pass *pass) {
    return kernel_work(pass->effort->tally) - pass->jumps->other_work;
}

/* How many times longer the pass would have taken without jumps. */
static double gain_by_jumps(const Pass *pass) {
    return WITH_JUMPS && pass->jumps && pass->jumps->saved_work > 0
               ? 1 + pass->jumps->saved_work / work_of_batch(pass)
               : 1;
}

/* The share of a batch's work that it may lose in trying jumps. `work` is that of its mean sample so far. */
INLINE double share_for_trial(double work, double log_pixel) {
    /* At this work jumps are all but sure to pay, and a trial may cost a quarter. Below it, the share falls
     * as the cube. */
    enum { SURE_WORK = 2048, TRIAL_DIVISOR = 4 };

    /* In larger pixels the range of c keeps jumps short, so they need more work to pay. In smaller ones half
     * of it will do, down to where skips serve instead. */
    enum { LOG_FINE_PIXEL = -21, LOG_DEEP_PIXEL = -40 };
    const int64_t log_ease = log_pixel > LOG_DEEP_PIXEL ? (int64_t)smaller(LOG_FINE_PIXEL - log_pixel, 1) : 0;
    const double promise = smaller(work * power_of_two(log_ease) / SURE_WORK, 1);
    return promise * promise * promise / TRIAL_DIVISOR;
}

/* Whether the batch has shown that jumps pay, or else can afford to find out. They are in the plane of z if
 * `minibrot` is NULL. */
INLINE bool may_jump(const Group *group, const Minibrot *minibrot) {
    enum { LEAST_WORK = 256 };     /* shorter orbits gain nothing */
    enum { TRIAL_WORK = 1 << 16 }; /* a trial that can afford less learns nothing */
    const JumpTable *table = group->pass->jumps;
    if (!WITH_JUMPS || !table || (total_work(group) < LEAST_WORK && table->credit <= 0)) return false;
    const double each = work_of_batch(group->pass) / table->started,
                 log_pixel = minibrot            ? log_pixel_within(group, minibrot)
                             : group->job->julia ? LOG_OF_ZERO
                                                 : group->constants->log_pixel;
    return table->credit + each * group->batch->count * share_for_trial(each, log_pixel) >
               (table->jump_count ? 0 : TRIAL_WORK) &&
           !is_before_first_step(group) &&
           room_to_skip(group) / (minibrot ? minibrot->period : 1) > ROOM_FOR_ROUNDS;
}

/* Doubles keep to the tolerance while D is no less. */
INLINE double log_least_d_to_jump(const BatchConstants *constants) {
    return LOG_DOUBLE_ERROR - constants->log_tolerance;
}

/* Whether that holds even at a dip, where D is one pixel of that size. Pixels then have no more need of the
 * reference. */
INLINE bool doubles_resolve(const BatchConstants *constants, double log_pixel) {
    return !constants->job->julia && log_pixel > log_least_d_to_jump(constants);
}

/* Whether pixels that jump in the plane of z stay there for good. The plane of a minibrot is better if its
 * period is long. */
static bool stays_in_plane_of_z(const BatchConstants *constants) {
    enum { LONG_PERIOD = 32 };
    const SkipTable *table = constants->job->restarts[0].table;
    const bool has_long_period =
        table && table->minibrot_count && table->minibrots[table->minibrot_count - 1].period >= LONG_PERIOD;
    return !is_perturbed(constants->job) ||
           (doubles_resolve(constants, constants->log_pixel) && !has_long_period);
}

/* Whether the group should jump in the plane of z. It gives up the reference, so it must have enough digits
 * without that, and little to gain from skips. */
INLINE bool should_jump(const Group *group, const Measures *measures) {
    enum { LOG_ROOM_TO_FALL = 2, IDLE_WORK = 256, IDLE_RATIO = 4 };
    if (!may_jump(group, NULL) || group->in_floatexp) return false;
    if (!group->track->orbit || stays_in_plane_of_z(group->constants)) return true;
    const bool skips_little =
        group->has_jumped || (group->work >= IDLE_WORK && group->elapsed < IDLE_RATIO * group->work);
    return skips_little &&
           measures->least_derivative > log_least_d_to_jump(group->constants) + LOG_ROOM_TO_FALL &&
           !lanes_below(group, measures->iterate_now, LOG_GROWN);
}

/* Plans periods for a group that would do better to jump in a minibrot's plane than to skip, however small
 * its offsets are. */
static bool plan_to_stay(const Group *group, const Measures *measures, PeriodPlan *plan) {
    const SkipTable *table = group->track->table;
    for (int k = table->minibrot_count; k--;) {
        const Minibrot *minibrot = &table->minibrots[k];
        if (!may_jump(group, minibrot) ||
            !doubles_resolve(group->constants, log_pixel_within(group, minibrot)))
            return false;
        const double log_radius = minibrot->log_unit + log_minibrot_radius(power_of(group));
        if (lanes_above(group, measures->iterate_now, log_radius - RIM_MARGIN) ||
            floatexp_rough_log2(reference_floatexp(group)) > log_radius ||
            !plan_bent_periods(group, measures, minibrot, plan))
            continue;
        plan->run.least = -1;
        return true;
    }
    return false;
}
