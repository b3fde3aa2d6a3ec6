/* Trials: Newton's method on F(z) = z, for many samples at once. Each of its steps is one returns pass, which
 * gives F and its slope at every trial's point. At a cycle, that slope is the multiplier. */
#pragma once

#include "kernel/proofs/prover.h"

typedef enum { TRIAL_GOES_ON, TRIAL_ATTRACTS, TRIAL_FAILS } TrialState;

/* A trial from here first takes F(0) as its guess. */
#define CRITICAL_POINT ((CyclePoint){floatexp_real(0, 0), 0})

static void begin_trial(Trial *trial, int64_t period, CyclePoint point) {
    trial->period = period, trial->point = point;
    trial->steps = 0, trial->step_size = INFINITY;
}

/* The replay that evaluates F at the trial's point z. Skips take their allowance from D, which should be a
 * pixel after the first step. That step multiplies it by about z^(P-1), so it starts at pixel / z^(P-1). */
static Replay replay_for(const Prover *prover, Trial *trial) {
    const KernelJob *job = prover->constants.job;
    const FloatExp pixel = prover->constants.batch->pixel, z = trial->point.z;
    const int phase = trial->point.phase;
    if (z.exponent == ZERO_EXPONENT) /* the plain start of an orbit, unless it is a later phase of a hybrid */
        return (Replay){
            .derivative = {floatexp_at(pixel, 0), 0}, .start = phase, .last = phase + trial->period};
    const int64_t log_d = trial->log_start_d =
        is_perturbed(job) ? pixel.exponent - (z.exponent + 1) * (job->formula.steps[phase].power - 1) : 0;
    const int64_t start =
        phases_of(job) + phase; /* it only sets the phase, but 0 would mean the orbit's start */
    if (pixels_start_in_floatexp(&prover->constants) || log_d > -LOG_LEAST_D_IN_DOUBLES)
        return (Replay){z, floatexp_real(1, log_d), start, start + trial->period};
    return (Replay){{floatexp_at(z, 0), 0}, {{power_of_two(log_d), 0}, 0}, start, start + trial->period};
}

/* Sizes of a step, against the point. */
static const double SETTLED_STEP = 0x1p-40; /* as small as rounding lets it become */
static const double NOISY_STEP = 0x1p-24;   /* below this, the errors of skips may keep it from shrinking */
static const double CLOSE_STEP = 0x1p-16;   /* F is chaotic further off, where a step may shrink by chance */

/* Whether a trial whose steps have stopped shrinking should be given up. */
static bool has_strayed(const Trial *trial, Complex multiplier, double size) {
    /* Newton's method mostly shows within two steps whether it will converge. But among creases the steps
     * zigzag towards a cycle that is known to be near. */
    enum { USUAL_STEPS = 2, STEPS_AMONG_CREASES = 40 };
    /* And where the multiplier is within 1/16 of 1, as in the neck between two components, several roots lie
     * close together. The steps waver before they choose one. */
    static const double NECK_NORM = 0x1p-8;
    const bool zigzags = WITH_FOLDS && (trial->is_nudged || size < CLOSE_STEP);
    const bool is_in_neck = complex_norm(complex_sub(multiplier, (Complex){1, 0})) < NECK_NORM;
    return trial->steps > (zigzags ? STEPS_AMONG_CREASES : USUAL_STEPS) && !is_in_neck;
}

/* How far the multiplier may yet move: as it did in the last step, times `shrink`, and as the power alone
 * would make it. Its angle jumps at a crease, so with folds only its size counts. */
static double multiplier_error(const Prover *prover, const Trial *trial, Complex multiplier, double size,
                               double shrink) {
    static const double SAFETY = 4, ROUNDING = 0x1p-44;
    const double modulus = sqrt(complex_norm(multiplier));
    const double moved = WITH_FOLDS ? fabs(modulus - sqrt(complex_norm(trial->multiplier)))
                                    : sqrt(complex_norm(complex_sub(multiplier, trial->multiplier)));
    const int power = formula_most_power(&prover->constants.job->formula);
    return SAFETY * (moved * shrink + modulus * size * (power - 1)) + ROUNDING;
}

/* `size` is that of this step against the point, and `shrink` against the step before. */
static TrialState judge_step(const Prover *prover, const Trial *trial, Complex multiplier, double size,
                             double shrink) {
    /* A slope far above 1 is not near an attracting cycle. Beside a double root each step only halves the
     * error, and even then 60 of them reach a double's last digit. */
    enum { STEEPEST_SLOPE = 5, MOST_STEPS = 60 };
    /* Steps are judged against the point, which is fair only where the cycle passes 0. Beside a repelling
     * point, F may seem flat and fixed on a scale far too coarse for it. A long jump gives that away. */
    static const double LONGEST_JUMP = 64;
    /* A step that is hardly shorter than the last has stalled. One under a quarter shows quadratic
     * convergence. */
    static const double STALLED = 0.9, CONVERGING = 0.25;
    const double modulus = sqrt(complex_norm(multiplier));
    if (!(modulus < STEEPEST_SLOPE) || trial->steps > MOST_STEPS) return TRIAL_FAILS;
    if (size > LONGEST_JUMP && !trial->is_nudged) return TRIAL_FAILS;
    if (trial->steps == 0) return TRIAL_GOES_ON;
    const bool stalls = !(shrink < STALLED);
    if (stalls && size > NOISY_STEP)
        return has_strayed(trial, multiplier, size) ? TRIAL_FAILS : TRIAL_GOES_ON;

    const double error = multiplier_error(prover, trial, multiplier, size, stalls ? 1 : shrink);
    const bool converges = (shrink < CONVERGING && size < CLOSE_STEP) || size <= NOISY_STEP;
    const bool is_settled = stalls || size < SETTLED_STEP;
    if (converges && modulus + error < 1 && (is_settled || !prover->is_precise)) return TRIAL_ATTRACTS;
    const bool repels = converges && modulus - error > 1;
    return is_settled || (repels && !trial->is_nudged) ? TRIAL_FAILS : TRIAL_GOES_ON;
}

/* `miss` is F(z) - z. */
static Complex newton_step(Complex miss, Complex slope, bool mirrors) {
    return mirrors ? complex_scale(complex_add(miss, complex_mul(slope, complex_conjugate(miss))),
                                   1 / (1 - complex_norm(slope)))
                   : complex_mul(miss, complex_inverse((Complex){1 - slope.re, -slope.im}));
}

/* Where creases lie closer together than a step is long, the slope at one point misleads. F itself still
 * draws the point in. So z <- F(z) takes over for one step after each of Newton's that failed to quarter the
 * miss, and for the first step after a nudge. */
static bool should_use_map(const Trial *trial, Complex miss, Complex slope) {
    enum { EXPECTED_FALL_OF_NORM = 16 };
    const bool is_due =
        trial->steps ? !trial->used_map && EXPECTED_FALL_OF_NORM * complex_norm(miss) > trial->miss_norm
                     : trial->is_nudged;
    return WITH_FOLDS && is_due && complex_norm(slope) < 1;
}

static TrialState take_trial_step(const Prover *prover, Trial *trial, const Return *image) {
    static const double OVERFLOWING_STEP = 0x1p200;
    FloatExp *z = &trial->point.z;
    if (image->escaped) return TRIAL_FAILS;
    if (z->exponent == ZERO_EXPONENT) {
        *z = floatexp_make(image->z.mantissa, image->z.exponent);
        trial->multiplier = (Complex){0, 0};
        const bool is_nucleus = z->exponent == ZERO_EXPONENT;
        return is_nucleus ? TRIAL_ATTRACTS : TRIAL_GOES_ON;
    }
    /* All is in the unit of the point's exponent. */
    const Complex point = z->mantissa, slope = floatexp_at(image->derivative, trial->log_start_d),
                  miss = complex_sub(floatexp_at(image->z, z->exponent), point);
    /* A map that mirrors has an angle that depends on where in the cycle one starts. */
    const Complex multiplier = image->mirrors ? (Complex){sqrt(complex_norm(slope)), 0} : slope;
    trial->used_map = should_use_map(trial, miss, slope);
    trial->miss_norm = complex_norm(miss);
    const Complex step = trial->used_map ? miss : newton_step(miss, slope, image->mirrors);
    const double size = sqrt(complex_norm(step) / complex_norm(point));
    if (!(size < OVERFLOWING_STEP)) return TRIAL_FAILS;
    const TrialState state = judge_step(prover, trial, multiplier, size, size / trial->step_size);
    *z = floatexp_make(complex_add(point, step), z->exponent);
    trial->multiplier = multiplier;
    /* Against the new point, as the next step will be. */
    trial->step_size = sqrt(complex_norm(step) / complex_norm(complex_add(point, step)));
    trial->steps++;
    return state;
}

INLINE void adopt_trial(Proof *proof) {
    proof->period = proof->trial.period;
    proof->point = proof->trial.point;
    proof->multiplier = proof->trial.multiplier;
}

/* Runs the listed samples' trials to their ends. One that finds an attracting cycle completes its proof. */
static bool run_trials(const Prover *prover, const uint16_t *samples, int count) {
    uint16_t running[BATCH_CAPACITY];
    memcpy(running, samples, (size_t)count * sizeof *running);
    Pass pass;
    prover_pass_init(&pass, PASS_RETURNS, prover);
    pass.returns = prover->space->returns;
    while (count) {
        for (int k = 0; k < count; k++)
            prover->space->replays[running[k]] = replay_for(prover, &prover->proofs[running[k]].trial);
        if (!run_replays(&pass, running, count)) return false;
        int left = 0;
        for (int k = 0; k < count; k++) {
            Proof *proof = &prover->proofs[running[k]];
            const TrialState state = take_trial_step(prover, &proof->trial, &pass.returns[running[k]]);
            if (state == TRIAL_GOES_ON) running[left++] = running[k];
            if (state == TRIAL_ATTRACTS && !proof->trial.is_nudged) adopt_trial(proof);
        }
        count = left;
    }
    return true;
}
