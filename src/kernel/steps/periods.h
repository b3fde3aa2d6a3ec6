/* Taking whole periods near a minibrot: into its plane, where z is w and a period is one step, and back.
 * skips/minibrots.h decides when that is safe. */
#pragma once

#include "kernel/lanes/formats.h"
#include "kernel/steps/bent.h"

/* In that plane all is in doubles, so w and its derivative must stay within 2^this of 1. Their squares, and
 * the growth within a move, then fit too. */
enum { LOG_PERIOD_RANGE = 200 };

typedef struct {
    const Minibrot *minibrot;
    const Approximation *approx; /* of one period */
    StepRun run;
    Bend bend; /* at degree 1, the approximation's drift does not matter either */
} PeriodPlan;

/* For a general formula: from the mantissa of c to what it adds in that plane. */
static Matrix c_in_plane(const Group *group, const Minibrot *minibrot) {
    const int64_t exponent = -group->batch->pixel.exponent;
    if (group->job->julia) return (Matrix){{0, 0}, {0, 0}};
    return (Matrix){floatexp_at(minibrot->of_c.across, exponent), floatexp_at(minibrot->of_c.up, exponent)};
}

INLINE FloatExpVec fxvec_times(FloatExpVec a, FloatExp factor) {
    return (FloatExpVec){cvec_mul(a.mantissa, cvec_of(factor.mantissa)),
                         a.exponent + (double)factor.exponent};
}

INLINE FloatExpDVec fxdvec_times(FloatExpDVec d, FloatExp factor) {
    return (FloatExpDVec){dvec_mul(d.mantissa, cvec_of(factor.mantissa)),
                          d.exponent + (double)factor.exponent};
}

/* The approximation multiplies t by 1 + drift e, which differs from pixel to pixel. Measuring w in a unit of
 * the pixel's own, which is 1 + rate c times smaller, takes that out of the loop. These are for the mantissa
 * of c. */
typedef struct {
    Complex per_c, per_c_squared, rate;
} ConstantTerms;

static ConstantTerms constant_terms(const Group *group, const PeriodPlan *plan) {
    const Approximation *approx = plan->approx;
    const int64_t exponent = group->batch->pixel.exponent;
    if (GENERAL_FORMULAS || group->job->julia) return (ConstantTerms){.rate = {0, 0}};
    ConstantTerms terms = {.per_c = floatexp_at(plan->minibrot->per_c, -exponent)};
    if (plan->bend.degree == 1) return terms;
    terms.per_c_squared = floatexp_at(plan->minibrot->per_c_squared, -2 * exponent);
    terms.rate =
        complex_scale(approx->drift, power_of_two(exponent + approx->drift_exponent) / (power_of(group) - 1));
    return terms;
}

/* Into the pixels' own units, or with a `rate` of the other sign, back. */
INLINE void change_unit(const Group *group, UnperturbedLanes *lanes, CVec c, Complex rate) {
    const CVec change = cvec_mul(c, cvec_of(rate)),
               slope = cvec_of(complex_scale(rate, group->pass->dc.size.mantissa.re));
    CVec *d = lanes->d.columns;
    *d = cvec_mul_add(lanes->z, slope, cvec_mul_add(*d, change, *d));
    lanes->z = cvec_mul_add(lanes->z, change, lanes->z);
}

/* A derivative above the range is so large that dc adds nothing to it. Its excess waits outside the loop. */
INLINE Vec excess_of(FloatExpDVec d) { return vec_max(d.exponent - LOG_PERIOD_RANGE, vec_of(0)); }

/* What a step adds to w^P, for that mantissa of c. With no bend, it includes the origin. */
INLINE CVec c_in_minibrot(const Group *group, const PeriodPlan *plan, ConstantTerms terms, CVec c) {
    if (GENERAL_FORMULAS) return cvec_apply(c_in_plane(group, plan->minibrot), c);
    const Complex origin = plan->bend.origin;
    const CVec linear = cvec_of(complex_add(terms.per_c, complex_mul(terms.rate, origin))),
               quadratic =
                   cvec_of(complex_add(terms.per_c_squared,
                                       complex_scale(complex_mul(terms.rate, terms.per_c), power_of(group))));
    return plan->bend.degree == 1 ? cvec_mul_add(c, linear, cvec_of(origin))
                                  : cvec_mul(c, cvec_mul_add(c, quadratic, linear));
}

/* The plan's run, for the pixels' own units. */
INLINE StepRun run_in_minibrot(const Group *group, const PeriodPlan *plan, ConstantTerms terms) {
    const Complex unit_slope = complex_scale(terms.rate, group->pass->dc.size.mantissa.re);
    StepRun run = plan->run;
    run.dc.across = complex_add(run.dc.across, complex_mul(unit_slope, plan->bend.origin));
    return run;
}

static NoteFrame frame_of_minibrot(const Minibrot *minibrot) {
    const Complex unit = minibrot->unit.mantissa;
    return (NoteFrame){minibrot->period, complex_scale(unit, 1 / sqrt(complex_norm(unit)))};
}

static void enter_minibrot(Group *group, const PeriodPlan *plan, ConstantTerms terms,
                           UnperturbedLanes *lanes) {
    Row *rows = group->rows;
    const FloatExp per_unit = plan->minibrot->per_unit;
    const Vec zero = vec_of(0);
    use_floatexp(group, true);
    EACH_VECTOR(lane, group) {
        const FloatExpDVec d = fxdvec_times(load_fx_d(rows, lane), per_unit);
        const CVec c = load_fx_c(group, lane).mantissa;
        UnperturbedLanes *own = &lanes[lane / LANES];
        *own = (UnperturbedLanes){fxvec_at(fxvec_times(load_fx_z(rows, lane), per_unit), zero),
                                  fxdvec_at(d, excess_of(d)), c_in_minibrot(group, plan, terms, c),
                                  load(rows, GAIN_NORM, lane), zero};
        store(rows, D_EXPONENT, lane, excess_of(d));
        if (!GENERAL_FORMULAS && plan->bend.degree > 1) change_unit(group, own, c, terms.rate);
    }
}

/* Returns the lanes that stopped, or would at the next step. */
static LaneSet leave_minibrot(Group *group, const PeriodPlan *plan, Complex rate, UnperturbedLanes *lanes) {
    Row *rows = group->rows;
    const Minibrot *minibrot = plan->minibrot;
    const StepRun *run = &plan->run;
    LaneSet stopped = 0;
    EACH_VECTOR(lane, group) {
        UnperturbedLanes *own = &lanes[lane / LANES];
        if (!GENERAL_FORMULAS && plan->bend.degree > 1)
            change_unit(group, own, load_fx_c(group, lane).mantissa, complex_scale(rate, -1));
        const FloatExpVec z = fxvec_normalize(fxvec_times((FloatExpVec){own->z, vec_of(0)}, minibrot->unit));
        store_fx_z(rows, lane, z);
        vec_store(group->norms + lane, cvec_norm(fxvec_at(z, vec_of(0))));
        store_fx_d(rows, lane,
                   fxdvec_normalize(
                       fxdvec_times((FloatExpDVec){own->d, load(rows, D_EXPONENT, lane)}, minibrot->unit)));
        store_iteration_and_gain(group, lane, own, run, minibrot->period);
        const Vec norm = cvec_norm(own->z);
        stopped |= (LaneSet)mask_lanes(vec_less(vec_of(run->most), norm) | vec_less(norm, vec_of(run->least)))
                   << lane;
    }
    return stopped & all_lanes(group);
}

/* The group must be at index 0. It is left there, and in floatexp. Returns the lanes that are done with this
 * minibrot, of which some may have escaped. */
static LaneSet take_periods(Group *group, const PeriodPlan *plan) {
    const Minibrot *minibrot = plan->minibrot;
    const bool is_bent = GENERAL_FORMULAS || plan->bend.degree > 1, finds_records = seeks_records(group);
    UnperturbedLanes lanes[GROUP_CAPACITY / LANES];
    const ConstantTerms terms = constant_terms(group, plan);
    enter_minibrot(group, plan, terms, lanes);
    RecordFinder finder = record_finder(group);
    const StepRun run = run_in_minibrot(group, plan, terms);
    if (is_bent) {
        iterate_bent(lanes, vector_count(group), run, plan->bend, finds_records ? &finder : NULL);
    } else if (finds_records) {
        finder.next = iterate_finding_records(lanes, vector_count(group), run, finder);
    } else {
        iterate_lanes(lanes, vector_count(group), run);
    }
    if (finds_records) hand_on_records(group, finder.next, frame_of_minibrot(minibrot));
    const LaneSet stopped = leave_minibrot(group, plan, terms.rate, lanes);
    group->elapsed += run.steps * minibrot->period;
    group->work += run.steps + SKIP_WORK;
    tally_of(group)->steps += (int64_t)run.steps * group->count;
    return stopped;
}
