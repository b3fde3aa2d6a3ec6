/* Taking a skip: one plain step from a station, and then many as one approximation.
 * formula/approximation.h gives the formula, and the letters t, v and e. skips/ decides which skip is safe.
 */
#pragma once

#include "kernel/steps/plain.h"
#include "kernel/steps/series.h"

typedef struct {
    CVec series[APPROX_DEGREE];
    CVec shift, drift, shift_change;
} ApproxVectors;

INLINE ApproxVectors broadcast_approx(const Approximation *approx) {
    ApproxVectors vectors = {.shift = cvec_of(approx->shift),
                             .drift = cvec_of(approx->drift),
                             .shift_change = cvec_of(approx->shift_change)};
    for (int j = 0; j < APPROX_DEGREE; j++) vectors.series[j] = cvec_of(approx->series[j]);
    return vectors;
}

/* The terms in c, given e: t = z + c shift, dt = dz + dc shift_slope, and the factor 1 + drift e. */
typedef struct {
    CVec shift, shift_slope, factor;
} CTerms;

INLINE CTerms c_terms(const ApproxVectors *approx, CVec e) {
    const CVec changed = cvec_mul(approx->shift_change, e), shift = cvec_add(approx->shift, changed);
    return (CTerms){shift, cvec_add(shift, changed),
                    cvec_mul_add(approx->drift, e, cvec_of((Complex){1, 0}))};
}

INLINE void grow_gain_exponent(Row *rows, int lane, Vec growth) {
    store(rows, GAIN_EXPONENT, lane, load(rows, GAIN_EXPONENT, lane) + growth);
}

INLINE CVec mirror_of(const Approximation *approx) { return cvec_of((Complex){1, approx->mirrors ? -1 : 1}); }

/* If `from` is not NULL, it first takes the step of power 2 from there. */
INLINE NormRange approximate_in_doubles(Group *group, const Approximation *approx, bool with_c,
                                        const Station *from) {
    const Complex *station = from ? from->points : NULL;
    Row *rows = group->rows;
    const ApproxVectors vectors = broadcast_approx(approx);
    const CVec next = cvec_of(reference_point(group));
    const CVec here = cvec_of(station ? *station : (Complex){0, 0});
    const bool has_c = group->constants->c_in_doubles;
    const Vec c_share = vec_of(has_c);
    const Matrix *whole_dc = &group->pass->dc.in_doubles;
    const double pixel = whole_dc->across.re;
    const Vec in = vec_of(power_of_two(approx->in_exponent)),
              out = vec_of(power_of_two(approx->out_exponent));
    const Vec scale = vec_of(power_of_two(approx->in_exponent + approx->out_exponent));
    const Vec gain_growth = vec_of(2.0 * (approx->in_exponent + approx->out_exponent));
    const Vec shift_scale = vec_of(power_of_two(approx->shift_exponent));
    const Vec drift_scale = vec_of(power_of_two(approx->drift_exponent));
    const CVec drift_slope = cvec_scale(vectors.drift, drift_scale * pixel);
    const DVec dc =
        dvec_of(WITH_JACOBIAN ? matrix_scale(*whole_dc, has_c) : (Matrix){.across = {has_c ? pixel : 0, 0}});
    const Matrix shift = matrix_scale(approx_shift(approx), power_of_two(approx->shift_exponent));
    const DVec shifted_dc = dvec_of(matrix_mul(shift, *whole_dc));
    const Folding folding =
        WITH_FOLDS && station
            ? folding_at(group, orbit_step(group->track->orbit, from->index), from->index, *station, 2)
            : (Folding){.power = 0};
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        PerturbedLanes lanes = load_perturbed(rows, lane);
        const CVec c = load_complex(rows, C_RE, lane);
        if (station)
            lanes = WITH_FOLDS ? general_perturbed_step(lanes, &folding, cvec_scale(c, c_share), dc)
                               : multibrot_perturbed_step(lanes, here, cvec_scale(c, c_share), dc, 2, true);
        CVec z = lanes.z;
        DVec d = lanes.d;
        if (with_c && GENERAL_FORMULAS) {
            z = cvec_add(z, cvec_apply(shift, c));
            d = dvec_add(d, shifted_dc);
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
        d = dvec_mul(dvec_scale(d, scale), value.slope);
        if (WITH_FOLDS)
            z = cvec_part_by_part(z, mirror_of(approx)), d = dvec_part_by_part(d, mirror_of(approx));
        store_perturbed(rows, lane, (PerturbedLanes){z, d, lanes.gain_norm * cvec_norm(value.slope)});
        grow_gain_exponent(rows, lane, gain_growth);
        note_norm(group, lane, cvec_norm(cvec_add(next, z)), &range);
    }
    return range;
}

INLINE NormRange approximate_in_floatexp(Group *group, const Approximation *approx, bool with_c) {
    Row *rows = group->rows;
    const ApproxVectors vectors = broadcast_approx(approx);
    const FloatExpVec next = fxvec_of(reference_floatexp(group));
    const FloatExp pixel = group->batch->pixel;
    const double dc = group->pass->dc.size.mantissa.re;
    const Matrix shift = approx_shift(approx);
    const double gain_exponent = approx->in_exponent + approx->out_exponent;
    const Vec shift_exponent = vec_of((double)(pixel.exponent + approx->shift_exponent));
    const double drift_scale = power_of_two(pixel.exponent + approx->drift_exponent);
    const CVec drift_slope = cvec_scale(vectors.drift, vec_of(drift_scale * dc));
    NormRange range = no_norms();
    EACH_VECTOR(lane, group) {
        FloatExpVec z = load_fx_z(rows, lane);
        FloatExpDVec d = load_fx_d(rows, lane);
        if (with_c && GENERAL_FORMULAS) {
            z = fxvec_add(z,
                          (FloatExpVec){cvec_apply(shift, load_fx_c(group, lane).mantissa), shift_exponent});
            d = fxdvec_add(
                d, (FloatExpDVec){dvec_of(matrix_mul(shift, group->pass->dc.mantissas)), shift_exponent});
        } else if (with_c) {
            const CVec c = load_fx_c(group, lane).mantissa;
            const CTerms terms = c_terms(&vectors, cvec_scale(c, vec_of(drift_scale)));
            z = fxvec_add(z, (FloatExpVec){cvec_mul(c, terms.shift), shift_exponent});
            d = fxdvec_add(d, (FloatExpDVec){{{cvec_scale(terms.shift_slope, vec_of(dc))}}, shift_exponent});
            d = fxdvec_add((FloatExpDVec){dvec_mul(d.mantissa, terms.factor), d.exponent},
                           (FloatExpDVec){{{cvec_mul(z.mantissa, drift_slope)}}, z.exponent});
            z.mantissa = cvec_mul(z.mantissa, terms.factor);
        }
        const SeriesValue value =
            evaluate_series(vectors.series, APPROX_DEGREE, fxvec_at(z, vec_of(-approx->in_exponent)));
        z = fxvec_normalize((FloatExpVec){cvec_mul(z.mantissa, value.quotient), z.exponent + gain_exponent});
        d = fxdvec_normalize((FloatExpDVec){dvec_mul(d.mantissa, value.slope), d.exponent + gain_exponent});
        if (WITH_FOLDS)
            z.mantissa = cvec_part_by_part(z.mantissa, mirror_of(approx)),
            d.mantissa = dvec_part_by_part(d.mantissa, mirror_of(approx));
        store_fx_z(rows, lane, z);
        store_fx_d(rows, lane, d);
        store(rows, GAIN_NORM, lane, load(rows, GAIN_NORM, lane) * cvec_norm(value.slope));
        grow_gain_exponent(rows, lane, vec_of(2 * gain_exponent));
        note_fx_norm(group, lane, next, z, &range);
    }
    return range;
}

/* The group must be at the skip's station. Returns true if the arrival is eventful. */
static bool take_skip(Group *group, const Skip *skip, bool with_c) {
    const Station *stations = group->track->table->stations;
    const Station *station = &stations[group->station];
    /* Mostly the step at the station needs no loop of its own. */
    const bool is_fused =
        !group->in_floatexp && power_of(group) == 2 && !is_before_first_step(group) && !seeks_records(group);
    if (is_fused) {
        group->index++, group->elapsed++, group->work++;
        tally_of(group)->steps += group->count;
    } else {
        group->cursor = (OrbitCursor){station->points, group->index + 1};
        (void)take_steps(group, 1); /* where the approximation holds, there can be no event */
    }
    group->index += skip->length - 1;
    group->cursor = (OrbitCursor){stations[skip->end].points, group->index};
    group->elapsed += skip->length - 1;
    group->station = skip->end;
    group->work += SKIP_WORK;
    tally_of(group)->skips += group->count;
    const Approximation *approx = &skip->approx;
    if (group->in_floatexp)
        return is_eventful(group, with_c ? approximate_in_floatexp(group, approx, true)
                                         : approximate_in_floatexp(group, approx, false));
    if (is_fused)
        return is_eventful(group, with_c ? approximate_in_doubles(group, approx, true, station)
                                         : approximate_in_doubles(group, approx, false, station));
    return is_eventful(group, approximate_in_doubles(group, approx, with_c, NULL));
}
