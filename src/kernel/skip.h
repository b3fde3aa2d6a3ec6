/* Part of the kernel template: taking a run of steps at once. formula/approximation.h gives the formula. */
#pragma once

#include "kernel/series.h"
#include "kernel/step.h"

typedef struct {
    CVec series[APPROX_DEGREE];
    CVec shift, drift, bend;
} RunVectors;

INLINE RunVectors broadcast_run(const Approximation *approx) {
    RunVectors vectors = {
        .shift = cvec_of(approx->shift), .drift = cvec_of(approx->drift), .bend = cvec_of(approx->bend)};
    for (int j = 0; j < APPROX_DEGREE; j++) vectors.series[j] = cvec_of(approx->series[j]);
    return vectors;
}

/* The run's terms in c, given e: t = z + c shift, dt = dz + dc shift_slope, and the factor 1 + drift e. */
typedef struct {
    CVec shift, shift_slope, factor;
} CTerms;

INLINE CTerms c_terms(const RunVectors *approx, CVec e) {
    const CVec bent = cvec_mul(approx->bend, e), shift = cvec_add(approx->shift, bent);
    return (CTerms){shift, cvec_add(shift, bent), cvec_mul_add(approx->drift, e, cvec_of((Complex){1, 0}))};
}

INLINE void grow_gain_exponent(Row *rows, int lane, Vec growth) {
    store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + growth);
}

INLINE CVec mirror_of(const Approximation *approx) { return cvec_of((Complex){1, approx->mirrors ? -1 : 1}); }

/* If `from` is not NULL, it first takes the step of power 2 from there. */
INLINE NormRange narrow_run(Group *group, const Approximation *approx, bool with_c, const Station *from) {
    const Complex *station = from ? from->points : NULL;
    Row *rows = group->rows;
    const RunVectors vectors = broadcast_run(approx);
    const CVec next = cvec_of(reference_point(group));
    const CVec here = cvec_of(station ? *station : (Complex){0, 0});
    const Vec c_share = vec_of(group->has_narrow_c);
    const double pixel = group->narrow_seed.across.re;
    const Vec in = vec_of(power_of_two(approx->in_exponent)),
              out = vec_of(power_of_two(approx->out_exponent));
    const Vec gain = vec_of(power_of_two(approx->in_exponent + approx->out_exponent));
    const Vec gain_growth = vec_of(2.0 * (approx->in_exponent + approx->out_exponent));
    const Vec shift_scale = vec_of(power_of_two(approx->shift_exponent));
    const Vec drift_scale = vec_of(power_of_two(approx->drift_exponent));
    const CVec drift_slope = cvec_scale(vectors.drift, drift_scale * pixel);
    const DVec seed = dvec_of(FOLDED ? matrix_scale(group->narrow_seed, group->has_narrow_c)
                                     : (Matrix){.across = {group->has_narrow_c ? pixel : 0, 0}});
    const Matrix shift = matrix_scale(approx_shift(approx), power_of_two(approx->shift_exponent));
    const DVec shifted_seed = dvec_of(matrix_mul(shift, group->narrow_seed));
    const Folding folding =
        FOLDED && station
            ? folding_at(group, orbit_step(group->track->orbit, from->index), from->index, *station, 2)
            : (Folding){.power = 0};
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        PerturbedLanes lanes = load_narrow(rows, lane);
        const CVec c = load_complex(rows, C_RE, lane);
        if (station)
            lanes = FOLDED ? general_perturbed_step(lanes, &folding, cvec_scale(c, c_share), seed)
                           : multibrot_perturbed_step(lanes, here, cvec_scale(c, c_share), seed, 2, true);
        CVec z = lanes.z;
        DVec d = lanes.d;
        if (with_c && FOLDED) {
            z = cvec_add(z, cvec_apply(shift, c));
            d = dvec_add(d, shifted_seed);
        } else if (with_c) {
            const CTerms terms = c_terms(&vectors, cvec_scale(c, drift_scale));
            z = cvec_mul_add(cvec_scale(c, shift_scale), terms.shift, z);
            d.columns[0] =
                cvec_mul_add(cvec_add(d.columns[0], cvec_scale(terms.shift_slope, shift_scale * pixel)),
                             terms.factor, cvec_mul(z, drift_slope));
            z = cvec_mul(z, terms.factor);
        }
        const CVec v = cvec_scale(z, in);
        const SeriesValue value = evaluate_series(vectors.series, APPROX_DEGREE, v);
        z = cvec_mul(cvec_scale(v, out), value.quotient);
        d = dvec_mul(dvec_scale(d, gain), value.slope);
        if (FOLDED) z = cvec_part_by_part(z, mirror_of(approx)), d = dvec_part_by_part(d, mirror_of(approx));
        store_narrow(rows, lane, (PerturbedLanes){z, d, lanes.gain * cvec_norm(value.slope)});
        grow_gain_exponent(rows, lane, gain_growth);
        note_norm(group, lane, cvec_norm(cvec_add(next, z)), &range);
    }
    return range;
}

INLINE NormRange wide_run(Group *group, const Approximation *approx, bool with_c) {
    Row *rows = group->rows;
    const RunVectors vectors = broadcast_run(approx);
    const FloatExpVec next = fxvec_of(wide_reference_point(group));
    const FloatExp pixel = group->batch->pixel;
    const double seed = group->seed.mantissa.re;
    const Matrix shift = approx_shift(approx);
    const double gain_exponent = approx->in_exponent + approx->out_exponent;
    const Vec shift_exponent = vec_of((double)(pixel.exponent + approx->shift_exponent));
    const double drift_scale = power_of_two(pixel.exponent + approx->drift_exponent);
    const CVec drift_slope = cvec_scale(vectors.drift, vec_of(drift_scale * seed));
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        FloatExpVec z = load_wide_z(rows, lane);
        FloatExpDVec d = load_wide_d(rows, lane);
        if (with_c && FOLDED) {
            z = fxvec_add(
                z, (FloatExpVec){cvec_apply(shift, load_wide_c(group, lane).mantissa), shift_exponent});
            d = fxdvec_add(d,
                           (FloatExpDVec){dvec_of(matrix_mul(shift, group->seed_columns)), shift_exponent});
        } else if (with_c) {
            const CVec c = load_wide_c(group, lane).mantissa;
            const CTerms terms = c_terms(&vectors, cvec_scale(c, vec_of(drift_scale)));
            z = fxvec_add(z, (FloatExpVec){cvec_mul(c, terms.shift), shift_exponent});
            d = fxdvec_add(d,
                           (FloatExpDVec){{{cvec_scale(terms.shift_slope, vec_of(seed))}}, shift_exponent});
            d = fxdvec_add((FloatExpDVec){dvec_mul(d.mantissa, terms.factor), d.exponent},
                           (FloatExpDVec){{{cvec_mul(z.mantissa, drift_slope)}}, z.exponent});
            z.mantissa = cvec_mul(z.mantissa, terms.factor);
        }
        const SeriesValue value =
            evaluate_series(vectors.series, APPROX_DEGREE, fxvec_at(z, vec_of(-approx->in_exponent)));
        z = fxvec_normalize((FloatExpVec){cvec_mul(z.mantissa, value.quotient), z.exponent + gain_exponent});
        d = fxdvec_normalize((FloatExpDVec){dvec_mul(d.mantissa, value.slope), d.exponent + gain_exponent});
        if (FOLDED)
            z.mantissa = cvec_part_by_part(z.mantissa, mirror_of(approx)),
            d.mantissa = dvec_part_by_part(d.mantissa, mirror_of(approx));
        store_wide_z(rows, lane, z);
        store_wide_d(rows, lane, d);
        store(rows, GAIN, lane, load(rows, GAIN, lane) * cvec_norm(value.slope));
        grow_gain_exponent(rows, lane, vec_of(2 * gain_exponent));
        note_wide_norm(group, lane, next, z, &range);
    }
    return range;
}

/* The group must be at the skip's station. Returns true if the arrival is eventful. */
static bool take_skip(Group *group, const Skip *skip, bool with_c) {
    const Station *stations = group->track->table->stations;
    const Station *station = &stations[group->station];
    /* Mostly the step at the station needs no loop of its own. */
    const bool is_fused = !group->wide && power_of(group) == 2 && !group->at_origin &&
                          !group->has_unstarted && !seeks_records(group);
    if (is_fused) {
        group->index++, group->elapsed++, group->work++;
        group->tally.steps += group->count;
    } else {
        group->window = (OrbitCursor){station->points, group->index + 1};
        (void)take_steps(group, 1); /* where the run holds, nothing can have happened */
    }
    group->index += skip->length - 1;
    group->window = (OrbitCursor){stations[skip->end].points, group->index};
    group->elapsed += skip->length - 1;
    group->station = skip->end;
    group->work += SKIP_WORK;
    group->tally.skips += group->count;
    const Approximation *approx = &skip->approx;
    if (group->wide)
        return is_eventful(group, with_c ? wide_run(group, approx, true) : wide_run(group, approx, false));
    if (is_fused)
        return is_eventful(group, with_c ? narrow_run(group, approx, true, station)
                                         : narrow_run(group, approx, false, station));
    return is_eventful(group, narrow_run(group, approx, with_c, NULL));
}
