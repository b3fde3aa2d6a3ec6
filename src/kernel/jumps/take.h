/* Taking a group into a plane, through its rounds, and back. It must be at index 0, and is left there. Both
 * ways return the lanes that have stopped, of which some may have escaped. */
#pragma once

#include "kernel/jumps/choose.h"
#include "kernel/steps/periods.h"

static Extent extent_of(const Group *group) {
    JumpTable *table = group->pass->jumps;
    if (table->extent.radius == 0) table->extent = batch_extent(group->constants);
    return table->extent;
}

/* What the lanes' c has besides their C fields. */
static Complex rest_of_c(const KernelJob *job) {
    return is_perturbed(job) ? job->rest_of_c : (Complex){0, 0};
}

static Plane plane_of_z(const Group *group) {
    const KernelJob *job = group->job;
    const Complex central_c = job->julia ? job->constant : job->centre,
                  origin = is_perturbed(job) ? central_c : (Complex){0, 0},
                  central_rest = is_perturbed(job) ? job->rest_of_c : central_c;
    const bool stays = stays_in_plane_of_z(group->constants);
    const int power = power_of(group);
    Plane plane = {
        .name = job,
        .frame = PLAIN_STEPS,
        .run = {.power = power,
                .least = stays ? -1 : grown_norm(),
                .most = escape_norm_of(job),
                .dc = group->pass->dc.in_doubles,
                .formula = &job->formula},
        .bend = {NO_BEND, 1, origin,
                 .least_next_d =
                     stays ? 0 : exp2(2 * log_least_d_to_jump(group->constants)) / (power * power)}};
    const Extent extent = extent_of(group);
    const Complex offset = job->julia
                               ? (Complex){0, 0}
                               : floatexp_at((FloatExp){extent.middle, group->batch->pixel.exponent}, 0);
    cover_batch(&plane, cvec_of(complex_add(central_rest, offset)), extent.radius);
    return plane;
}

static LaneSet take_jumps(Group *group, double tightening) {
    Plane plane = plane_of_z(group);
    UnperturbedLanes lanes[GROUP_CAPACITY / LANES];
    EACH_VECTOR(lane, group)
        lanes[lane / LANES] = load_unperturbed(group, lane, cvec_of(rest_of_c(group->job)));
    plane.run.steps = take_rounds(group, &plane, tightening, lanes);
    EACH_VECTOR(lane, group) {
        (void)store_unperturbed(group, lane, &lanes[lane / LANES], &plane.run);
        store_iteration_and_gain(group, lane, &lanes[lane / LANES], &plane.run, 1);
    }
    group->elapsed += plane.run.steps;
    group->has_jumped = true;
    fill_spare_lanes(group);
    return lanes_stopped(group, &plane, lanes);
}

static LaneSet take_periods_by_jumps(Group *group, PeriodPlan plan, double tightening) {
    const ConstantTerms terms = constant_terms(group, &plan);
    const Extent extent = extent_of(group);
    Plane plane = {plan.minibrot, frame_of_minibrot(plan.minibrot), run_in_minibrot(group, &plan, terms),
                   .bend = plan.bend};
    cover_batch(&plane, c_in_minibrot(group, &plan, terms, cvec_of(extent.middle)), extent.radius);
    if (plan.bend.degree == 1) plane.bend.origin = (Complex){0, 0}; /* the lanes' c has it */
    UnperturbedLanes lanes[GROUP_CAPACITY / LANES];
    enter_minibrot(group, &plan, terms, lanes);
    plan.run.steps = take_rounds(group, &plane, tightening, lanes);
    const LaneSet stopped = leave_minibrot(group, &plan, terms.rate, lanes);
    group->elapsed += plan.run.steps * plan.minibrot->period;
    fill_spare_lanes(group);
    return stopped;
}
