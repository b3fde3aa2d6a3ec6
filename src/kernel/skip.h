/* Part of the kernel template: taking a run of steps at once. formula/run.h gives the formula. */
#pragma once

#include "kernel/series.h"
#include "kernel/step.h"

typedef struct {
    CVec series[RUN_DEGREE];
    CVec shift, drift, bend;
} RunVectors;

INLINE RunVectors broadcast_run(const Run *run) {
    RunVectors vectors = {
        .shift = cvec_of(run->shift), .drift = cvec_of(run->drift), .bend = cvec_of(run->bend)};
    for (int j = 0; j < RUN_DEGREE; j++) vectors.series[j] = cvec_of(run->series[j]);
    return vectors;
}

/* The run's terms in c, given e: t = z + c shift, dt = dz + dc shift_slope, and the factor 1 + drift e. */
typedef struct {
    CVec shift, shift_slope, factor;
} CTerms;

INLINE CTerms c_terms(const RunVectors *run, CVec e) {
    const CVec bent = cvec_mul(run->bend, e), shift = cvec_add(run->shift, bent);
    return (CTerms){shift, cvec_add(shift, bent), cvec_mul_add(run->drift, e, cvec_of((Complex){1, 0}))};
}

INLINE void grow_gain_exponent(Row *rows, int lane, Vec growth) {
    store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + growth);
}

/* If `station` is not NULL, it first takes the step of z^2 + c from that point. */
INLINE NormRange narrow_run(Group *group, const Run *run, bool with_c, const Complex *station) {
    Row *rows = group->rows;
    const RunVectors vectors = broadcast_run(run);
    const CVec next = cvec_of(reference_point(group));
    const CVec here = cvec_of(station ? *station : (Complex){0, 0});
    const Vec c_share = vec_of(group->has_narrow_c);
    const double pixel = group->narrow_seed.re;
    const Vec in = vec_of(power_of_two(run->in_exponent)), out = vec_of(power_of_two(run->out_exponent));
    const Vec gain = vec_of(power_of_two(run->in_exponent + run->out_exponent));
    const Vec gain_growth = vec_of(2.0 * (run->in_exponent + run->out_exponent));
    const Vec shift_scale = vec_of(power_of_two(run->shift_exponent));
    const Vec drift_scale = vec_of(power_of_two(run->drift_exponent));
    const CVec drift_slope = cvec_scale(vectors.drift, drift_scale * pixel);
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        NarrowLanes lanes = load_narrow(rows, lane);
        if (station)
            lanes = stepped(lanes, here, cvec_scale(load_complex(rows, C_RE, lane), c_share),
                            cvec_of((Complex){group->has_narrow_c ? pixel : 0, 0}), 2, true);
        CVec z = lanes.z, d = lanes.d;
        if (with_c) {
            const CVec c = load_complex(rows, C_RE, lane);
            const CTerms terms = c_terms(&vectors, cvec_scale(c, drift_scale));
            z = cvec_mul_add(cvec_scale(c, shift_scale), terms.shift, z);
            d = cvec_add(d, cvec_scale(terms.shift_slope, shift_scale * pixel));
            d = cvec_mul_add(d, terms.factor, cvec_mul(z, drift_slope));
            z = cvec_mul(z, terms.factor);
        }
        const CVec v = cvec_scale(z, in);
        const SeriesValue value = evaluate_series(vectors.series, RUN_DEGREE, v);
        z = cvec_mul(cvec_scale(v, out), value.quotient);
        store_narrow(rows, lane,
                     (NarrowLanes){z, cvec_mul(cvec_scale(d, gain), value.slope),
                                   lanes.gain * cvec_norm(value.slope)});
        grow_gain_exponent(rows, lane, gain_growth);
        note_norm(group, lane, cvec_norm(cvec_add(next, z)), &range);
    }
    return range;
}

INLINE NormRange wide_run(Group *group, const Run *run, bool with_c) {
    Row *rows = group->rows;
    const RunVectors vectors = broadcast_run(run);
    const WideVec next = wvec_of(wide_reference_point(group));
    const Wide pixel = group->batch->pixel;
    const double seed = group->seed.mantissa.re;
    const double gain_exponent = run->in_exponent + run->out_exponent;
    const Vec shift_exponent = vec_of((double)(pixel.exponent + run->shift_exponent));
    const double drift_scale = power_of_two(pixel.exponent + run->drift_exponent);
    const CVec drift_slope = cvec_scale(vectors.drift, vec_of(drift_scale * seed));
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        WideVec z = load_wide(rows, Z_RE, lane), d = load_wide(rows, D_RE, lane);
        if (with_c) {
            const CVec c = load_wide_c(group, lane).mantissa;
            const CTerms terms = c_terms(&vectors, cvec_scale(c, vec_of(drift_scale)));
            z = wvec_add(z, (WideVec){cvec_mul(c, terms.shift), shift_exponent});
            d = wvec_add(d, (WideVec){cvec_scale(terms.shift_slope, vec_of(seed)), shift_exponent});
            d = wvec_add((WideVec){cvec_mul(d.mantissa, terms.factor), d.exponent},
                         (WideVec){cvec_mul(z.mantissa, drift_slope), z.exponent});
            z.mantissa = cvec_mul(z.mantissa, terms.factor);
        }
        const SeriesValue value =
            evaluate_series(vectors.series, RUN_DEGREE, wvec_at(z, vec_of(-run->in_exponent)));
        z = wvec_normalize((WideVec){cvec_mul(z.mantissa, value.quotient), z.exponent + gain_exponent});
        d = wvec_normalize((WideVec){cvec_mul(d.mantissa, value.slope), d.exponent + gain_exponent});
        store_wide(rows, Z_RE, lane, z);
        store_wide(rows, D_RE, lane, d);
        store(rows, GAIN, lane, load(rows, GAIN, lane) * cvec_norm(value.slope));
        grow_gain_exponent(rows, lane, vec_of(2 * gain_exponent));
        note_wide_norm(group, lane, next, z, &range);
    }
    return range;
}

/* The group must be at the skip's station. Returns true if the arrival is eventful. */
static bool take_skip(Group *group, const Skip *skip, bool with_c) {
    const Station *stations = group->track->table->stations;
    const Complex *station = stations[group->station].points;
    /* Mostly the step at the station needs no loop of its own. */
    const bool is_fused = !group->wide && group->job->power == 2 && !group->at_origin &&
                          !group->has_unstarted && !seeks_records(group);
    if (is_fused) {
        group->index++, group->elapsed++, group->work++;
        group->tally.steps += group->count;
    } else {
        group->window = (OrbitWindow){station, group->index + 1};
        (void)take_steps(group, 1); /* where the run holds, nothing can have happened */
    }
    group->index += skip->length - 1;
    group->window = (OrbitWindow){stations[skip->end].points, group->index};
    group->elapsed += skip->length - 1;
    group->station = skip->end;
    group->work += SKIP_WORK;
    group->tally.skips += group->count;
    const Run *run = &skip->run;
    if (group->wide)
        return is_eventful(group, with_c ? wide_run(group, run, true) : wide_run(group, run, false));
    if (is_fused)
        return is_eventful(group, with_c ? narrow_run(group, run, true, station)
                                         : narrow_run(group, run, false, station));
    return is_eventful(group, narrow_run(group, run, with_c, NULL));
}
