/* What comes before a move: measuring the group, letting some pixels leave, and choosing the move. */
#pragma once

#include "kernel/jumps/choose.h"
#include "kernel/moves/after.h"

typedef struct {
    enum {
        MOVE_STEPS,
        MOVE_SKIP,
        MOVE_PERIODS,
        MOVE_JUMPS,
        MOVE_NONE, /* pixels have left, so the group must be looked at afresh */
    } kind;
    const Skip *skip; /* NULL but for a skip */
    bool with_c;      /* whether that needs its terms in c */
    PeriodPlan periods;
    double tightening; /* for jumps, in either plane */
} Move;

/* For the count pass. Returns true if any pixel left.
 *
 * Mostly a pixel leaves as soon as it is known never to escape. If it must go on for the traps, an attracted
 * one is watched for repeats instead, and one that only lasts, which never repeats, is left alone. That
 * needs rebasing; without it, render/glitch.c redoes such pixels. */
static bool handle_interior(Group *group, const Measures *measures) {
    const KernelJob *job = group->job;
    const LaneSet attracted = lanes_attracted(group, measures);
    if (!attracted && !job->lasting.steps) return false;
    if (!interior_must_go_on(job))
        return retire_and_remove(group, attracted, FATE_INTERIOR) ||
               retire_and_remove(group, lanes_lasting(group, measures), FATE_UNDECIDED);
    if (!may_rebase(job)) return retire_and_remove(group, attracted, FATE_INTERIOR);
    /* Only where Z is 0 does z hold the whole iterate to its last digit. */
    if (attracted && (!group->track->orbit || group->index == 0)) watch_for_repeats(group, attracted);
    return false;
}

/* A quick look at one pixel. */
static bool may_have_grown(const Group *group) {
    return group->job->may_end_unperturbed && !group->in_floatexp && !group->at_origin &&
           complex_norm(lane_complex(group, Z_RE, 0)) > grown_norm();
}

/* Whether most pixels have grown, and all are so large, by their D, that plain doubles keep to the tolerance.
 * That
 * must hold even if an orbit goes on to pass 0 within a sixteenth of a pixel's size, D / 16. The step from
 * there multiplies D by about that to the power P - 1. */
static bool can_end_unperturbed(const Group *group, const Measures *measures) {
    enum { LOG_CLOSE = -4 };
    const int power = WITH_PHASES ? formula_most_power(&group->job->formula) : power_of(group);
    const double least_d = power * smaller(measures->least_derivative, 0) + LOG_CLOSE * (power - 1);
    return group->track->orbit && may_have_grown(group) &&
           least_d + group->constants->log_tolerance > LOG_DOUBLE_ERROR &&
           !is_over_a_quarter(group, lanes_below(group, measures->offset, LOG_GROWN));
}

/* Chooses between the longest skip for all, a longer one for most, and whole periods. The survey's arrays are
 * out of date afterwards. */
static void plan_at_station(Group *group, SkipSurvey *survey, Move *move) {
    complete_survey(group, survey);
    const Skip *skip = longest_skip(group, survey);
    const Split split =
        may_rebase(group->job) && !group->at_origin ? find_split(group, survey, skip) : (Split){.skip = NULL};
    LaneSet strays;
    if (split.skip) {
        rebase_to_pool(group, split.too_large);
        remove_lanes(group, split.too_large);
        survey->measures.largest_offset = split.largest_offset;
        skip = split.skip;
        /* What is left of the group may be too thin, or able to take whole periods. */
        if (should_disband(group) || skip->length == group->track->orbit->length) {
            move->kind = MOVE_NONE;
            return;
        }
    } else if (plan_periods(group, &survey->measures, skip, &move->periods, &strays)) {
        rebase_apart(group, strays);
        remove_lanes(group, strays);
        if (group->index) rebase_in_place(group);
        move->kind = MOVE_PERIODS;
        return;
    }
    if (!skip) return;
    move->kind = MOVE_SKIP;
    move->skip = skip;
    move->with_c = needs_c(group, &survey->measures, &skip->approx);
    adopt_summaries(group, survey, skip);
}

/* `move` comes as plain steps, and stays so unless there is something better. */
static void plan_move(Group *group, bool at_station, Move *move) {
    SkipSurvey survey;
    const Measures *measures = &survey.measures;
    measure_group(group, &survey.measures);
    if (group->pass->kind == PASS_COUNT) {
        doubt_far_offsets(group, measures);
        if (!group->at_origin && handle_interior(group, measures)) {
            move->kind = MOVE_NONE;
            return;
        }
    }
    if (keeps_checkpoints(group->pass) && may_rebase(group->job) && !group->in_floatexp)
        take_checkpoints(group, measures->rebase_loss);
    if (should_disband(group) && !lanes_above(group, measures->rebase_loss, MOST_BITS_LOST)) {
        disband(group);
        move->kind = MOVE_NONE;
        return;
    }
    move->tightening = measures->tightening;
    if (should_jump(group, measures)) {
        move->kind = MOVE_JUMPS;
        return;
    }
    if (WITH_JUMPS && at_station && group->pass->jumps && plan_to_stay(group, measures, &move->periods)) {
        if (group->index) rebase_in_place(group);
        move->kind = MOVE_PERIODS;
        return;
    }
    if (at_station) plan_at_station(group, &survey, move);
    if (move->kind == MOVE_STEPS && can_end_unperturbed(group, measures)) {
        rebase_in_place(group);
        enter_track(group, &group->job->unperturbed);
    }
    if (move->kind == MOVE_STEPS || move->kind == MOVE_SKIP)
        use_floatexp(group, needs_floatexp(group, measures, move->skip));
}
