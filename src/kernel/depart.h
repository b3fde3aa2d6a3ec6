/* Part of the kernel template: the ways out of a group. The caller removes the lanes afterwards. */
#pragma once

#include "kernel/checkpoints.h"
#include "kernel/cycles.h"
#include "kernel/records.h"

static void retire_returned(Group *group, LaneSet lanes, bool escaped) {
    const Complex here = reference_point(group);
    EACH_LANE(lane, lanes) {
        Replay *replay = &group->space->replays[lane_sample(group, lane)];
        replay->z = group->wide ? lane_sum(group, lane)
                                : (FloatExp){complex_add(here, lane_complex(group, Z_RE, lane)), 0};
        replay->derivative =
            group->wide ? lane_wide(group, D_RE, lane) : (FloatExp){lane_complex(group, D_RE, lane), 0};
        replay->missed = escaped;
        replay->mirrors = FOLDED && matrix_determinant(lane_d(group, lane)) < 0;
    }
}

static void retire_replayed(Group *group, LaneSet lanes, bool escaped) {
    if (group->pass == PASS_RETURN) retire_returned(group, lanes, escaped);
    if (group->pass != PASS_WINDOWS) return;
    retire_traps(group, lanes);
    int64_t shortest = group->longest_window;
    EACH_WATCHER(watcher, group) shortest = least_of(shortest, watcher->trap->window);
    EACH_LANE(lane, lanes) {
        group->space->replays[lane_sample(group, lane)].missed =
            escaped && lane_count(group, lane) <= 1 - shortest;
    }
}

/* Until the batch is finished, the samples' normals hold the derivative. */
static void retire_escaped(Group *group, LaneSet lanes) {
    if (group->replaying) {
        retire_replayed(group, lanes, true);
        return;
    }
    retire_traps(group, lanes);
    if (keeps_checkpoints(group)) {
        EACH_LANE(lane, lanes) choose_checkpoint(group, lane, lane_count(group, lane) - 1);
    }
    const Samples samples = group->batch->samples;
    const Row *rows = group->rows;
    const Complex here = reference_point(group);
    const int64_t elapsed = group->elapsed;
    const bool wide = group->wide;
    EACH_LANE(lane, lanes) {
        const Complex z = wide ? floatexp_at(lane_wide(group, Z_RE, lane), 0)
                               : (Complex){rows[Z_RE][lane].real, rows[Z_IM][lane].real};
        const Complex d =
            FOLDED ? escape_derivative(complex_add(here, z),
                                       matrix_scale(lane_d(group, lane),
                                                    power_of_two((int64_t)rows[D_EXPONENT][lane].real)))
            : wide ? floatexp_at(lane_wide(group, D_RE, lane), 0)
                   : (Complex){rows[D_RE][lane].real, rows[D_IM][lane].real};
        const int64_t sample = rows[SAMPLE][lane].whole;
        samples.count[sample] = rows[COUNT][lane].whole + elapsed;
        samples.fate[sample] = FATE_ESCAPED;
        samples.z_re[sample] = here.re + z.re;
        samples.z_im[sample] = here.im + z.im;
        samples.normal_re[sample] = d.re;
        samples.normal_im[sample] = d.im;
    }
}

static void retire_unescaped(Group *group, LaneSet lanes, Fate fate) {
    if (group->replaying) {
        retire_replayed(group, lanes, false);
        return;
    }
    if (group->work_before + group->work > 2 * (int64_t)PROOF_WORK)
        group->slow_unescaped += __builtin_popcountll(lanes);
    if (lanes) look_where_standing(group, lanes);
    retire_traps(group, lanes);
    const Samples *samples = &group->batch->samples;
    EACH_LANE(lane, lanes) {
        const int64_t sample = lane_sample(group, lane);
        if (keeps_checkpoints(group) && !has_leapt(group, sample))
            choose_checkpoint(group, lane, fate == FATE_UNDECIDED ? group->limit : 0);
        samples->count[sample] = fate == FATE_GLITCHED ? lane_count(group, lane) : NO_COUNT;
        group->space->reached[sample] = lane_count(group, lane);
        if (fate == FATE_UNDECIDED && proof_of(group, sample)) samples->fate[sample] = FATE_INTERIOR;
        if (samples->fate[sample] != FATE_INTERIOR) samples->fate[sample] = (uint8_t)fate;
        samples->z_re[sample] = samples->z_im[sample] = 0;
    }
}

/* Marks pixels that failed Pauldelbrot's test or outlived the reference; the nearer to 0, the more. */
static void doubt_glitched(Group *group, LaneSet lanes) {
    enum { SURE_DOUBT = 1024 };
    group->has_doubts = true;
    const double log_here = floatexp_log2(wide_reference_point(group));
    EACH_LANE(lane, lanes) {
        const double lost_bits = log_here - floatexp_log2(lane_sum(group, lane));
        group->batch->samples.doubt[lane_sample(group, lane)] = (float)(SURE_DOUBT + larger(lost_bits, -64));
    }
}

/* Pixels are sorted by the size of z, in 64 classes for each doubling of its exponent; but those of a replay
 * that are near their end, by the steps that they have left. Odd classes are left for park_apart. */
enum { NEAR_CLASSES = 64, SIZE_CLASSES = CLASS_COUNT - 2 * NEAR_CLASSES };

INLINE Vec half_size_class(Vec log_size) {
    return vec_min(vec_rough_log2_root(vec_max(2 - log_size, vec_of(1))) * 128,
                   vec_of(SIZE_CLASSES / 2.0 - 1));
}

INLINE uint16_t pool_class(const Group *group, double half_class, int64_t count) {
    enum { NEAR_WINDOWS = 4 };
    if (group->replaying && -count < NEAR_WINDOWS * group->longest_window)
        return (uint16_t)(SIZE_CLASSES +
                          (double)-count * NEAR_CLASSES / (double)(NEAR_WINDOWS * group->longest_window));
    return (uint16_t)(2 * (int)half_class);
}

/* Z + z, and half of its class, for the vectors that hold any of those lanes. */
typedef struct {
    _Alignas(64) double re[GROUP_CAPACITY];
    double im[GROUP_CAPACITY], exponent[GROUP_CAPACITY], half_class[GROUP_CAPACITY];
} Rebased;

INLINE void rebase_lanes(const Group *group, LaneSet lanes, Rebased *rebased) {
    const FloatExpVec here = group->wide ? fxvec_of(wide_reference_point(group))
                                         : (FloatExpVec){cvec_of(reference_point(group)), vec_of(0)};
    EACH_VECTOR(lane, group) {
        if (!(lanes >> lane & ((1U << LANES) - 1))) continue;
        const FloatExpVec z = load_wide_z(group->rows, lane);
        const FloatExpVec sum = group->wide ? fxvec_normalize(fxvec_add(here, z))
                                            : (FloatExpVec){cvec_add(here.mantissa, z.mantissa), vec_of(0)};
        vec_store(rebased->re + lane, sum.mantissa.re);
        vec_store(rebased->im + lane, sum.mantissa.im);
        vec_store(rebased->exponent + lane, sum.exponent);
        vec_store(rebased->half_class + lane,
                  half_size_class(vec_rough_log2_root(cvec_norm(sum.mantissa)) + sum.exponent));
    }
}

/* Rebases pixels, z <- Z + z, and leaves them in a pool to start again from 0 with others of their size. */
static void park(Group *group, LaneSet lanes) {
    if (!lanes) return;
    Rebased rebased;
    rebase_lanes(group, lanes, &rebased);
    EACH_LANE(lane, lanes) {
        const bool rests = !group->replaying && (group->space->work[lane_sample(group, lane)] +=
                                                 group->work) >= group->work_budget;
        Pool *pool = rests ? &group->space->resting : group->pool;
        Slot *record = pool->records + (size_t)pool->count * (size_t)group->field_count;
        copy_fields(group, record, 1, lane_slots(group, lane), GROUP_CAPACITY);
        record[Z_RE].real = rebased.re[lane];
        record[Z_IM].real = rebased.im[lane];
        record[Z_EXPONENT].real = rebased.exponent[lane];
        record[COUNT].whole = lane_count(group, lane);
        if (restarts_gain(group)) record[GAIN].real = 1, record[GAIN_EXPONENT].real = 0;
        pool->classes[pool->count++] =
            (uint16_t)(pool_class(group, rebased.half_class[lane], lane_count(group, lane)) +
                       CLASS_COUNT * lane_phase(group, lane));
    }
    group->tally.rebases += __builtin_popcountll(lanes);
}

/* The same, for pixels that are unlike others of about their size. */
static void park_apart(Group *group, LaneSet lanes) {
    const int first = group->pool->count;
    park(group, lanes);
    for (int k = first; k < group->pool->count && group->pass != PASS_WINDOWS; k++) group->pool->classes[k]++;
}

/* Rebases the whole group where it stands. */
static void restart(Group *group) {
    Row *rows = group->rows;
    if (group->wide) {
        const FloatExpVec here = fxvec_of(wide_reference_point(group));
        EACH_VECTOR(lane, group)
            store_wide_z(rows, lane, fxvec_normalize(fxvec_add(here, load_wide_z(rows, lane))));
    } else {
        const CVec here = cvec_of(reference_point(group));
        EACH_VECTOR(lane, group)
            store_complex(rows, Z_RE, lane, cvec_add(here, load_complex(rows, Z_RE, lane)));
    }
    if (restarts_gain(group)) reset_gain(group);
    enter_track(group, &group->job->restarts[phase_of(group)]);
    group->tally.rebases += group->count;
}
