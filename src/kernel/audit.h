/* Part of the kernel template: measuring a group, and choosing its next move from that.
 *
 * An error e in z moves the point that a pixel shows by e / abs(D) pixels. A pixel's "reach", abs(z) /
 * abs(D), therefore turns relative errors into pixels. It decides how long a skip may be, and it detects
 * glitches. */
#pragma once

#include "formula/general_approximation.h"
#include "kernel/records.h"
#include "kernel/trap_skips.h"

/* Everything is log2 of an absolute value, and all but the last two arrays are what the next step will give.
 */
typedef struct {
    _Alignas(64) double size[GROUP_CAPACITY];
    double derivative[GROUP_CAPACITY];
    double gain[GROUP_CAPACITY];
    double whole_size[GROUP_CAPACITY]; /* Z + z */
    double slack[GROUP_CAPACITY];      /* (Z + z) / z: the bits that rebasing would lose */
    Vec least_gains;
    double least_size, largest_size, largest_reach, least_derivative, least_present_derivative;
    /* Of the work so far, in lots of a hundred skips, and at least 0. Round a nearly neutral cycle, thousands
     * of skips all err the same way, so each gets less of the tolerance the more have gone before. */
    double wear;
    double largest_cell, largest_cell_image; /* that a record may have: in pixels, and in the plane of z */
    /* But for c, the next step takes all pixels to this side of the real axis and so far from it; or else it
     * is 0. */
    int side;
    double least_height;
} Audit;

INLINE Vec log_size(FloatExpVec value, bool wide) {
    const Vec of_mantissa = vec_rough_log2_root(cvec_norm(value.mantissa));
    return wide ? of_mantissa + value.exponent : of_mantissa;
}

/* Also moves the gain's growth into its exponent. */
INLINE void audit_of_width(Group *group, Audit *audit, bool wide) {
    Row *rows = group->rows;
    const FloatExpVec here = wide ? fxvec_of(wide_reference_point(group))
                                  : (FloatExpVec){cvec_of(reference_point(group)), vec_of(0)};
    const int power = power_of(group);
    const Vec log_here = log_size(here, wide), degree = vec_of(power - 1);
    const Vec log_power = vec_of(rough_log2(power) + 0.05 * power);
    const Vec least_possible = vec_of(group->job->julia ? LOG_NEVER : group->log_pixel - group->log_skew);
    Vec largest_size = vec_of(LOG_NEVER), largest_reach = largest_size;
    Vec least_next = vec_of(-LOG_NEVER), least_present = least_next, least_gains = least_next,
        least_size = least_next;
    Vec largest_cell = largest_size, largest_cell_image = largest_size;
    EACH_VECTOR(lane, group) {
        const FloatExpVec z = load_wide_z(rows, lane);
        const FloatExpVec sum =
            wide ? fxvec_add(here, z) : (FloatExpVec){cvec_add(here.mantissa, z.mantissa), z.exponent};
        const Vec log_z = log_size(z, wide), log_sum = log_size(sum, wide);
        const FloatExpDVec d = load_wide_d(rows, lane);
        const Vec log_d = wide ? dvec_log_weakest(d.mantissa) + d.exponent : dvec_log_weakest(d.mantissa);
        const Vec log_slope = vec_mul_add(log_sum, degree, log_power);
        const Vec size = vec_mul_add(vec_max(log_sum, log_here), degree, log_z + log_power);
        const Vec derivative = vec_max(log_d + log_slope, least_possible);

        const Vec gain = load(rows, GAIN, lane),
                  gain_exponent = load(rows, GAIN_EXPONENT, lane) + vec_exponent(gain);
        store(rows, GAIN, lane, vec_mantissa(gain));
        store(rows, GAIN_EXPONENT, lane, gain_exponent);

        vec_store(audit->size + lane, size);
        vec_store(audit->derivative + lane, derivative);
        vec_store(audit->whole_size + lane, log_sum);
        const Vec log_gain = vec_mul_add(gain_exponent, vec_of(0.5), log_slope);
        vec_store(audit->gain + lane, log_gain);
        least_gains = vec_min(log_gain, least_gains);
        vec_store(audit->slack + lane, log_sum - log_z);
        least_size = vec_min(size, least_size);
        largest_size = vec_max(size, largest_size);
        largest_reach = vec_max(size - derivative, largest_reach);
        least_next = vec_min(derivative, least_next);
        least_present = vec_min(log_d, least_present);
        if (!group->cell_watcher_count) continue;
        const Vec cell_norm = load(rows, group->cell_field, lane);
        const Vec cell = vec_select(vec_less(vec_of(0), cell_norm),
                                    vec_min(vec_rough_log2_root(cell_norm), vec_of(group->log_largest_cell)),
                                    vec_of(LOG_NEVER));
        largest_cell = vec_max(cell, largest_cell);
        const Vec strongest =
            FOLDED ? vec_rough_log2_root(dvec_norm(d.mantissa)) + d.exponent + log_slope + 0.5 : derivative;
        largest_cell_image = vec_max(cell + strongest, largest_cell_image);
    }
    audit->largest_cell = group->cell_watcher_count ? vec_largest(largest_cell) : LOG_NEVER;
    audit->largest_cell_image = group->cell_watcher_count ? vec_largest(largest_cell_image) : LOG_NEVER;
    audit->least_gains = least_gains;
    audit->least_size = vec_smallest(least_size);
    audit->largest_size = vec_largest(largest_size);
    audit->largest_reach = vec_largest(largest_reach);
    audit->least_derivative = vec_smallest(least_next);
    audit->least_present_derivative = wide ? vec_smallest(least_present) : 0;
}

/* For a group at a station by the real axis. The imaginary part of z^P is that of z times the slope, and has
 * the sign that side_after_step gives, as long as the angle is small. */
static void audit_sides(const Group *group, Audit *audit) {
    enum { LOG_MOST_ANGLE = -3 };
    const Step *step = step_of(group);
    const FloatExpParts here = orbit_parts(group->track->orbit, group->index, reference_point(group));
    const Vec zero = vec_of(0), one = vec_of(1), degree = vec_of(step->power - 1);
    Vec least_height = vec_of(-LOG_NEVER), least_side = one, most_side = -one;
    EACH_VECTOR(lane, group) {
        const FloatExpVec z = load_wide_z(group->rows, lane),
                          x = fxvec_add(fxvec_of(here.re),
                                        fxvec_normalize((FloatExpVec){{z.mantissa.re, zero}, z.exponent})),
                          y = fxvec_add(fxvec_of(here.im),
                                        fxvec_normalize((FloatExpVec){{z.mantissa.im, zero}, z.exponent}));
        const Vec log_x = log_size(x, true), log_y = log_size(y, true);
        const Mask is_left = vec_less(x.mantissa.re, zero);
        const Vec side = vec_select(
            vec_less(y.mantissa.re, zero),
            vec_select(is_left, vec_of(side_after_step(step, -1, -1)), vec_of(side_after_step(step, 1, -1))),
            vec_select(is_left, vec_of(side_after_step(step, -1, 1)), vec_of(side_after_step(step, 1, 1))));
        const Mask is_steep = step->power == 2 ? no_lanes() : vec_less(log_x + (double)LOG_MOST_ANGLE, log_y);
        least_height =
            vec_min(vec_select(is_steep, vec_of(LOG_NEVER), vec_mul_add(log_x, degree, log_y)), least_height);
        least_side = vec_min(side, least_side), most_side = vec_max(side, most_side);
    }
    audit->side = (int)(vec_smallest(least_side) + vec_largest(most_side)) / 2;
    audit->least_height = vec_smallest(least_height) + 1;
}

static void audit_group(Group *group, Audit *audit) {
    audit->side = 0;
    if (group->wide)
        audit_of_width(group, audit, true);
    else
        audit_of_width(group, audit, false);
    group->audited_at = group->elapsed;
    audit->wear = larger(rough_log2((double)(group->work_before + group->work) / (100 * SKIP_WORK)), 0);
}

/* The share of the tolerance, as log2, that one skip may use, and that leaving out c in one skip may use. */
enum { LOG_SKIP_SHARE = -3, LOG_C_SHARE = -7 };

/* However short the reach, a skip's relative error stays below the first, for the sake of the derivative.
 * That of a folded formula may be nearly flat, and needs more digits. However long the reach, the error may
 * be the second, which is less than a plain step's rounding. */
enum { LOG_LOOSEST_SKIP = FOLDED ? -20 : -16, LOG_TIGHTEST_SKIP = -54 };

enum { SHORTEST_USEFUL_SKIP = 4 };

INLINE double log_nonlinearity(const Approximation *approx) {
    return approx->in_exponent + (double)approx->log_mantissa;
}

INLINE double log_shift(const Group *group, const Approximation *approx) {
    return approx->shift_exponent + 1 + group->log_largest_c;
}

INLINE double log_drift(const Group *group, const Approximation *approx) {
    return approx->drift_exponent + 1 + group->log_largest_c;
}

/* In the chaotic black of a folded formula D is huge, and yet no point nearby escapes. An error that D makes
 * light of can still throw the orbit off its attractor, and the more likely so the longer it goes on. */
INLINE double loosest_error(const Audit *audit) { return LOG_LOOSEST_SKIP - (FOLDED ? 2 * audit->wear : 0); }

/* Leaving out c is an error like any other, so it must be small against z as well as against D. */
INLINE bool needs_c(const Group *group, const Audit *audit, const Approximation *approx) {
    const double allowed = smaller(audit->least_derivative + group->log_tolerance,
                                   audit->least_size + LOG_LOOSEST_SKIP - LOG_SKIP_SHARE);
    return log_shift(group, approx) > allowed + LOG_C_SHARE - 2 * audit->wear;
}

INLINE double allowed_error(const Group *group, const Audit *audit, double reach) {
    return larger(smaller(group->log_tolerance + LOG_SKIP_SHARE - reach, loosest_error(audit)),
                  LOG_TIGHTEST_SKIP);
}

/* Whether the terms that the run leaves out are within the tolerance, for pixels up to that size. */
INLINE bool run_holds(const Group *group, const Audit *audit, const Approximation *approx, double size) {
    const double shift = log_shift(group, approx);
    /* A pixel that sits on the reference has no size, but its derivative must not overflow in the run. */
    size = larger(size, smaller(audit->least_derivative, 0) - 30);
    const double v = log_nonlinearity(approx) + larger(size, shift);
    if (!needs_c(group, audit, approx))
        return v * APPROX_DEGREE <= allowed_error(group, audit, audit->largest_reach + audit->wear);

    const double shift_reach =
        smaller(group->log_largest_c - group->log_pixel + group->log_skew, shift - audit->least_derivative);
    const double allowed =
        allowed_error(group, audit, larger(audit->largest_reach, shift_reach) + audit->wear);
    const double e = log_drift(group, approx);
    return (v + 0.5) * APPROX_DEGREE <= allowed && (FOLDED ? e : e + larger(v, e)) <= allowed;
}

INLINE SkipBearing bearing_on(const Group *group, const Watcher *watcher, const Audit *audit,
                              const Skip *skip, double size) {
    const double shift = log_shift(group, &skip->approx);
    return skip_bearing(group, watcher, skip, larger(size, shift) + (shift > size - 4 ? 1 : 0.1),
                        audit->least_derivative);
}

/* After a gain g within the run, a point lies at least g (P - 1) / 2a from 0, and its derivative is at most g
 * times what it entered with, c's part included. So its Newton step cannot be less than the cell while a
 * times the cell's image is small. A record beyond the traps' range may pass unseen. */
INLINE bool hides_no_record(const Group *group, const Audit *audit, const Approximation *approx) {
    enum { LOG_MARGIN = 3 }; /* for the 2, for the sum of the two parts, and for the run's bend */
    const double of_c = group->job->julia ? LOG_NEVER
                                          : audit->largest_cell + group->log_pixel + group->log_skew +
                                                larger(approx->shift_exponent + 1, 0) + 1;
    return log_nonlinearity(approx) + larger(audit->largest_cell_image, of_c) + LOG_MARGIN <= 0;
}

/* log2 of the most that t can be, with the c of the step at the station, and with room for the run's bend. */
INLINE double log_most_t(const Group *group, const Approximation *approx, double size) {
    const double of_c = larger(log_shift(group, approx), group->log_largest_c) + 1;
    return larger(size, of_c) + (fabs(size - of_c) < 3 ? 1.4 : 0.6);
}

/* See Creases. */
INLINE bool crosses_no_crease(const Group *group, const Audit *audit, const Approximation *approx,
                              double size) {
    enum { LOG_CLEAR_OF_C = 3 };
    const double log_t = log_most_t(group, approx, size);
    if (approx->creases.log_bound + log_t < 0) return true;
    return approx->creases.side == audit->side && approx->creases.side &&
           approx->creases.log_bound_off_axis + log_t < 0 &&
           audit->least_height >
               group->log_largest_c_im + larger(approx->shift_exponent + 1, 0) + LOG_CLEAR_OF_C;
}

INLINE bool skip_holds(const Group *group, const Audit *audit, const Skip *skip, double size) {
    if (skip->length > room_to_skip(group) || !run_holds(group, audit, &skip->approx, size)) return false;
    if (FOLDED && !crosses_no_crease(group, audit, &skip->approx, size)) return false;
    if (group->cell_watcher_count && !hides_no_record(group, audit, &skip->approx)) return false;
    if (group->replaying) return true;
    EACH_WATCHER(watcher, group) {
        if (bearing_on(group, watcher, audit, skip, size) == SKIP_MATTERS) return false;
    }
    return true;
}

INLINE int32_t shortest_skip(const Group *group) {
    return group->track->table->stations[group->station].shortest;
}

static bool begins_by_axis(const Group *group) {
    const Skip *skips = group->track->table->skips, *skip = &skips[shortest_skip(group)];
    if (skip->length == 1 && skip->longer != NO_SKIP) skip = &skips[skip->longer];
    return skip->length > 1 && skip->approx.creases.side;
}

/* The longest skip from the group's station that holds for all of its pixels, or NULL. The offsets' size
 * alone nearly always decides, so the search goes up by that. Traps may object much sooner. */
static const Skip *longest_skip(const Group *group, const Audit *audit) {
    const Skip *skips = group->track->table->skips;
    const double most = allowed_error(group, audit, audit->largest_reach + audit->wear) / APPROX_DEGREE;
    const bool is_watched = group->cell_watcher_count || (group->watcher_count && !group->replaying);
    int32_t best = NO_SKIP;
    for (int32_t next = shortest_skip(group); next != NO_SKIP; next = skips[next].longer) {
        if (skips[next].length < SHORTEST_USEFUL_SKIP) continue;
        const Approximation *approx = &skips[next].approx;
        if (log_nonlinearity(approx) + larger(audit->largest_size, log_shift(group, approx)) > most ||
            (FOLDED && !crosses_no_crease(group, audit, approx, audit->largest_size)) ||
            (is_watched && !skip_holds(group, audit, &skips[next], audit->largest_size)))
            break;
        best = next;
    }
    for (; best != NO_SKIP && skips[best].length >= SHORTEST_USEFUL_SKIP; best = skips[best].first_half)
        if (is_watched || skip_holds(group, audit, &skips[best], audit->largest_size)) return &skips[best];
    return NULL;
}

/* A quick look at one pixel, which spares the audit where the group is far too large for any skip. */
static bool may_skip(const Group *group) {
    if (room_to_skip(group) < SHORTEST_USEFUL_SKIP) return false;
    if (group->wide) return true;
    const Skip *skip = &group->track->table->skips[shortest_skip(group)];
    if (skip->length < SHORTEST_USEFUL_SKIP) return true;
    const double log_z = rough_log2(complex_norm(lane_complex(group, Z_RE, 0))) / 2;
    const double log_here = rough_log2(complex_norm(reference_point(group))) / 2;
    const double size = log_z + (power_of(group) - 1) * larger(log_z, log_here) + 1;
    if (FOLDED && skip->approx.creases.log_bound_off_axis + size > 0) return false;
    return (log_nonlinearity(&skip->approx) + size) * APPROX_DEGREE <= LOG_LOOSEST_SKIP;
}

static bool needs_wide(const Group *group, const Audit *audit, const Skip *skip) {
    if (!group->track->orbit) return false;
    if (!group->job->julia && group->log_pixel - group->log_skew > LOG_NARROW_FLOOR) return false;
    double least = smaller(audit->least_derivative, audit->least_present_derivative);
    if (skip) {
        if (group->log_pixel <= LOG_NEGLIGIBLE_PIXEL && needs_c(group, audit, &skip->approx)) return true;
        least =
            smaller(least, audit->least_derivative + skip->approx.in_exponent + skip->approx.out_exponent);
    }
    return least < (group->wide ? LOG_NARROW_RETURN : LOG_NARROW_FLOOR);
}
