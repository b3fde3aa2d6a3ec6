/* Part of the kernel template: iterating whole periods near a minibrot, each as one step in its own plane.
 *
 * That serves where the reference is one period long, and where pixels have left a longer one but keep going
 * round a minibrot on its way. Records fall only at the ends of periods, for the reason that hides_no_record
 * gives. */
#pragma once

#include "kernel/audit.h"
#include "kernel/depart.h"
#include "kernel/rounds.h"

enum { PERIODS_AT_ONCE = LONGEST_MOVE * 3 / 4, LEAST_PERIODS = 2, LOG_PERIOD_RANGE = 200 };

/* The offset at which few skips are left to take, in the unit of the set that pixels are going round. */
enum { LOG_GROWN = -9 };

/* The errors of many periods add up. The bound on a bend, which is for the minibrot's rim, has room of its
 * own. */
enum { LOG_PERIOD_MARGIN = 6, LOG_BEND_MARGIN = 2 };

typedef struct {
    const Minibrot *minibrot;
    const Approximation *approx;
    DirectRule rule;
    Bend bend; /* of degree 1 if there is none, and then the run's drift does not matter either */
} Rescaling;

static bool may_take_periods(const Group *group) {
    const bool is_watched = group->watcher_count && !group->replaying;
    return !group->at_origin && !group->has_unstarted && !restarts_gain(group) && !is_watched &&
           group->job->remedy == GLITCH_AUTO;
}

/* For a folded formula: from the mantissa of c to what it adds in that plane. */
static Matrix own_c(const Group *group, const Minibrot *minibrot) {
    const int64_t exponent = -group->batch->pixel.exponent;
    if (group->job->julia) return (Matrix){{0, 0}, {0, 0}};
    return (Matrix){floatexp_at(minibrot->of_c.across, exponent), floatexp_at(minibrot->of_c.up, exponent)};
}

static Rescaling rescaling_for(const Group *group, const Minibrot *minibrot, double least, double most) {
    const int64_t periods = least_of(room_to_skip(group) / minibrot->period, PERIODS_AT_ONCE);
    most = smaller(most, exp2(2 * (log2(group->job->escape_radius) - minibrot->log_unit)));
    return (Rescaling){minibrot,
                       &group->track->table->skips[minibrot->skip].approx,
                       {(int)periods, power_of(group), false, least, most,
                        FOLDED ? matrix_mul(own_c(group, minibrot), group->seed_columns)
                               : matrix_of(floatexp_at(floatexp_mul(minibrot->per_c, group->seed), 0)),
                        &group->job->formula, phase_of(group)},
                       {minibrot->series, 1, floatexp_at(minibrot->origin, 0), 0, minibrot->turn}};
}

/* Returns false unless the group, about to skip the whole reference, can iterate that as a straight period.
 */
static bool rescale_whole(const Group *group, const Audit *audit, Rescaling *rescaling) {
    const Minibrot *whole = &group->track->table->whole;
    if (!whole->period) return false;
    const Approximation *approx = &group->track->table->skips[whole->skip].approx;
    const int power = power_of(group);
    const double reach =
        larger(audit->largest_reach, group->log_largest_c - group->log_pixel + group->log_skew);
    const double allowed = allowed_error(group, audit, reach) - LOG_PERIOD_MARGIN,
                 log_t = power * whole->log_unit;
    const double largest_size =
        smaller(smaller(allowed - log_nonlinearity(approx), log_t + 2 * LOG_PERIOD_RANGE),
                FOLDED ? -approx->creases.log_bound - 2 : INFINITY);
    if (FOLDED && group->log_largest_c > largest_size) return false;
    if (audit->largest_size > largest_size - power || log_shift(group, approx) > largest_size ||
        log_drift(group, approx) > allowed || fabs(audit->least_derivative - log_t) > LOG_PERIOD_RANGE ||
        whole->origin.exponent >= LOG_PERIOD_RANGE)
        return false;
    *rescaling =
        rescaling_for(group, whole, -1, power_of_two((int64_t)(2 * (largest_size - log_t) / power) - 1));
    return rescaling->rule.steps >= LEAST_PERIODS;
}

INLINE double allowed_bend_error(const Group *group, const Audit *audit, double log_derivative) {
    return allowed_error(group, audit, -log_derivative) - LOG_BEND_MARGIN;
}

/* log2 of a pixel's size in that plane, below which its derivative does not stay. */
static double log_pixel_within(const Group *group, const Minibrot *minibrot) {
    if (group->job->julia) return LOG_NEVER;
    return group->log_pixel +
           (FOLDED ? floatexp_matrix_log_weakest(floatexp_matrix_after(minibrot->of_c, group->stretch))
                   : floatexp_rough_log2(minibrot->per_c));
}

/* log2 of the least derivative at which doubles in that plane are as good as the tolerance. The unit has the
 * rounding of a whole period in it. That error comes in every round, so it acts as a change of c does: it is
 * harmless if it is less than the tolerance's share of a pixel, or else far less than that of the derivative.
 */
static double log_needed_derivative(const Group *group, const Minibrot *minibrot) {
    enum { LOG_ROUNDING = -51, REPEATED_BITS = 8 };
    const double needed = LOG_ROUNDING + rough_log2((double)minibrot->period) / 2 - group->log_tolerance;
    return log_pixel_within(group, minibrot) >= needed ? LOG_NEVER : needed + REPEATED_BITS;
}

/* Returns false unless the series can serve every point within the minibrot's radius. */
static bool rescale_bent(const Group *group, const Audit *audit, const Minibrot *minibrot,
                         Rescaling *rescaling) {
    enum { LOG_FALL = 6 }; /* of the derivative within a move */
    const int power = power_of(group);
    const Approximation *approx = &group->track->table->skips[minibrot->skip].approx;
    const double log_t = power * minibrot->log_unit, log_pixel = log_pixel_within(group, minibrot),
                 least = larger(smaller(audit->least_derivative - log_t, LOG_PERIOD_RANGE) - LOG_FALL,
                                larger(log_needed_derivative(group, minibrot), log_pixel));
    const double allowed = allowed_bend_error(group, audit, least), e = log_drift(group, approx);
    int degree = 2;
    while (degree <= APPROX_DEGREE && minibrot->log_errors[degree - 1] > allowed) degree++;
    if (degree > APPROX_DEGREE || log_shift(group, approx) > log_t ||
        (FOLDED ? e : e + larger(minibrot->log_errors[0], e)) > allowed || least < -LOG_PERIOD_RANGE ||
        (group->cell_watcher_count && !hides_no_record(group, audit, approx)))
        return false;
    *rescaling = rescaling_for(group, minibrot, power_of_two(2 * (int64_t)LOG_GROWN),
                               exp2(2 * log_minibrot_radius(power)));
    rescaling->bend.degree = degree;
    /* At a derivative this large, the skips' loosest bound is the one that counts. */
    const double ample = LOG_LOOSEST_SKIP - LOG_SKIP_SHARE - group->log_tolerance;
    if (least > log_pixel) rescaling->bend.least_slope = exp2(2 * smaller(least, ample)) / (power * power);
    return rescaling->rule.steps >= LEAST_PERIODS;
}

INLINE FloatExpVec fxvec_times(FloatExpVec a, FloatExp factor) {
    return (FloatExpVec){cvec_mul(a.mantissa, cvec_of(factor.mantissa)),
                         a.exponent + (double)factor.exponent};
}

INLINE FloatExpDVec fxdvec_times(FloatExpDVec d, FloatExp factor) {
    return (FloatExpDVec){dvec_mul(d.mantissa, cvec_of(factor.mantissa)),
                          d.exponent + (double)factor.exponent};
}

/* The run multiplies t by 1 + drift e, which differs from pixel to pixel. Measuring w in a unit of the
 * pixel's own, which is 1 + rate c times smaller, takes that out of the loop. These are for the mantissa of
 * c. */
typedef struct {
    Complex per_c, per_c_squared, rate;
} ConstantTerms;

static ConstantTerms constant_terms(const Group *group, const Rescaling *rescaling) {
    const Approximation *approx = rescaling->approx;
    const int64_t exponent = group->batch->pixel.exponent;
    if (FOLDED || group->job->julia) return (ConstantTerms){.rate = {0, 0}};
    ConstantTerms terms = {.per_c = floatexp_at(rescaling->minibrot->per_c, -exponent)};
    if (rescaling->bend.degree == 1) return terms;
    terms.per_c_squared = floatexp_at(rescaling->minibrot->per_c_squared, -2 * exponent);
    terms.rate =
        complex_scale(approx->drift, power_of_two(exponent + approx->drift_exponent) / (power_of(group) - 1));
    return terms;
}

/* Into the pixels' own units, or with a `rate` of the other sign, back. */
INLINE void change_unit(const Group *group, UnperturbedLanes *lanes, CVec c, Complex rate) {
    const CVec change = cvec_mul(c, cvec_of(rate)),
               slope = cvec_of(complex_scale(rate, group->seed.mantissa.re));
    CVec *d = lanes->d.columns;
    *d = cvec_mul_add(lanes->z, slope, cvec_mul_add(*d, change, *d));
    lanes->z = cvec_mul_add(lanes->z, change, lanes->z);
}

/* A derivative beyond the range is far beyond mattering, and its excess waits outside the loop. */
INLINE Vec excess_of(FloatExpDVec d) { return vec_max(d.exponent - LOG_PERIOD_RANGE, vec_of(0)); }

static void enter_minibrot(Group *group, const Rescaling *rescaling, ConstantTerms terms,
                           UnperturbedLanes *lanes) {
    Row *rows = group->rows;
    const FloatExp per_unit = rescaling->minibrot->per_unit;
    const Vec zero = vec_of(0);
    const Complex origin = rescaling->bend.origin;
    const CVec linear = cvec_of(complex_add(terms.per_c, complex_mul(terms.rate, origin))),
               quadratic =
                   cvec_of(complex_add(terms.per_c_squared,
                                       complex_scale(complex_mul(terms.rate, terms.per_c), power_of(group))));
    set_width(group, true);
    EACH_VECTOR(lane, group) {
        const FloatExpDVec d = fxdvec_times(load_wide_d(rows, lane), per_unit);
        const CVec c = load_wide_c(group, lane).mantissa;
        UnperturbedLanes *own = &lanes[lane / LANES];
        *own = (UnperturbedLanes){
            fxvec_at(fxvec_times(load_wide_z(rows, lane), per_unit), zero), fxdvec_at(d, excess_of(d)),
            FOLDED                        ? cvec_apply(own_c(group, rescaling->minibrot), c)
            : rescaling->bend.degree == 1 ? cvec_mul_add(c, linear, cvec_of(origin))
                                          : cvec_mul(c, cvec_mul_add(c, quadratic, linear)),
            load(rows, GAIN, lane), zero};
        store(rows, D_EXPONENT, lane, excess_of(d));
        if (!FOLDED && rescaling->bend.degree > 1) change_unit(group, own, c, terms.rate);
    }
}

/* Returns the lanes that stopped, or would at the next step. */
static LaneSet leave_minibrot(Group *group, const Rescaling *rescaling, Complex rate,
                              UnperturbedLanes *lanes) {
    Row *rows = group->rows;
    const Minibrot *minibrot = rescaling->minibrot;
    const DirectRule *rule = &rescaling->rule;
    LaneSet stopped = 0;
    EACH_VECTOR(lane, group) {
        UnperturbedLanes *own = &lanes[lane / LANES];
        if (!FOLDED && rescaling->bend.degree > 1)
            change_unit(group, own, load_wide_c(group, lane).mantissa, complex_scale(rate, -1));
        const FloatExpVec z = fxvec_normalize(fxvec_times((FloatExpVec){own->z, vec_of(0)}, minibrot->unit));
        store_wide_z(rows, lane, z);
        vec_store(group->norms + lane, cvec_norm(fxvec_at(z, vec_of(0))));
        store_wide_d(rows, lane,
                     fxdvec_normalize(
                         fxdvec_times((FloatExpDVec){own->d, load(rows, D_EXPONENT, lane)}, minibrot->unit)));
        book_steps(group, lane, own, rule, minibrot->period);
        const Vec norm = cvec_norm(own->z);
        stopped |=
            (LaneSet)mask_lanes(vec_less(vec_of(rule->most), norm) | vec_less(norm, vec_of(rule->least)))
            << lane;
    }
    return stopped & all_lanes(group);
}

/* The group must be at index 0, where it is left, and wide. Returns the lanes that are done with this
 * minibrot, of which some may have escaped. */
static LaneSet take_periods(Group *group, Rescaling *rescaling) {
    const Minibrot *minibrot = rescaling->minibrot;
    const bool is_bent = FOLDED || rescaling->bend.degree > 1, looks = seeks_records(group);
    UnperturbedLanes lanes[GROUP_CAPACITY / LANES];
    const ConstantTerms terms = constant_terms(group, rescaling);
    enter_minibrot(group, rescaling, terms, lanes);
    Lookout lookout = lookout_of(group);
    if (is_bent) {
        const Complex unit_slope = complex_scale(terms.rate, group->seed.mantissa.re);
        rescaling->rule.seed.across =
            complex_add(rescaling->rule.seed.across, complex_mul(unit_slope, rescaling->bend.origin));
        go_round(lanes, vector_count(group), rescaling->rule, rescaling->bend, looks ? &lookout : NULL);
    } else if (looks) {
        lookout.next = iterate_looking(lanes, vector_count(group), rescaling->rule, lookout);
    } else {
        iterate_lanes(lanes, vector_count(group), rescaling->rule);
    }
    const Complex unit = minibrot->unit.mantissa;
    if (looks)
        show_records(group, lookout.next,
                     (NoteFrame){minibrot->period, complex_scale(unit, 1 / sqrt(complex_norm(unit)))});
    const LaneSet stopped = leave_minibrot(group, rescaling, terms.rate, lanes);
    const int steps = rescaling->rule.steps;
    group->elapsed += steps * minibrot->period;
    group->work += steps + SKIP_WORK;
    group->tally.steps += (int64_t)steps * group->count;
    return stopped;
}

/* A quick look, for a group that can take no skip from its station. */
INLINE bool may_be_in_minibrot(const Group *group) {
    const SkipTable *table = group->track->table;
    return table->minibrot_count && table->minibrots[0].period <= table->skips[shortest_skip(group)].length &&
           rough_log2(complex_norm(reference_point(group))) / 2 < table->minibrots[0].log_unit + 1;
}

/* The smallest minibrot in whose plane most of the group has grown to ordinary size, or NULL. `strays` are
 * the lanes that cannot go round it as they are. */
static const Minibrot *minibrot_of_group(const Group *group, const Audit *audit, const Skip *skip,
                                         LaneSet *strays) {
    enum { PERIODS_FOR_A_SKIP = 4 };
    const SkipTable *table = group->track->table;
    const int power = power_of(group);
    const double log_rim = log_minibrot_radius(power),
                 log_least = smaller(audit->whole_size[0], audit->whole_size[group->count - 1]);
    for (int k = table->minibrot_count; k--;) {
        const Minibrot *minibrot = &table->minibrots[k];
        const double log_t = power * minibrot->log_unit, log_radius = minibrot->log_unit + log_rim;
        if (log_least > log_radius) continue; /* a quick look at two pixels */
        if ((skip && skip->length > PERIODS_FOR_A_SKIP * minibrot->period) ||
            audit->largest_size < log_t + LOG_GROWN)
            return NULL;
        if (minibrot->log_errors[APPROX_DEGREE - 1] >
                allowed_bend_error(group, audit, audit->least_derivative - log_t) ||
            floatexp_rough_log2(wide_reference_point(group)) > log_radius)
            continue;
        if (4 * __builtin_popcountll(lanes_below(group, audit->size, log_t + LOG_GROWN)) > group->count)
            return NULL;
        const LaneSet delicate =
            lanes_below(group, audit->derivative, log_t + log_needed_derivative(group, minibrot));
        *strays = lanes_above(group, audit->whole_size, log_radius - 0.05) | delicate;
        if (2 * __builtin_popcountll(*strays) <= group->count && !(delicate && group->index)) return minibrot;
    }
    return NULL;
}
