/* Part of the kernel template: proving that a point of the Mandelbrot set is inside it.
 *
 * An orbit whose cycle has the multiplier 1 - e takes about 1 / e periods to show that it is attracted.
 * Newton's method on F(z) = z, where F is one period, finds the cycle in a few, and a multiplier under 1 is
 * the proof. The periods to try are those of the point's records, or a neighbour's. The kernel itself
 * evaluates F, by replays in a space of their own, so it serves at any depth and with every skip. */
#pragma once

#include "kernel/replay.h"

typedef struct {
    Group group; /* with no traps */
    KernelJob job;
    Batch batch;
    Proof *proofs;
    bool is_precise; /* go on until the cycle is as good as doubles allow */
} Prover;

static void prover_init(Prover *prover, const Group *first_pass, bool is_precise) {
    prover->job = *first_pass->job;
    prover->job.traps = (TrapList){0};
    prover->batch = *first_pass->batch;
    prover->proofs = first_pass->space->proofs;
    prover->is_precise = is_precise;
    Group *group = &prover->group;
    *group = *first_pass;
    group->job = &prover->job, group->batch = &prover->batch;
    group->space = first_pass->space->for_proofs, group->rows = group->space->rows;
    group->longest_window = 0;
}

static bool run_replays(Group *group, const uint16_t *samples, int count) {
    return replay_some(group, samples, count, false) && replay_some(group, samples, count, true) &&
           drain_pool(group);
}

/* Lists the periods worth trying, of those above each proof's `searched` and up to its `longest`. */
static bool scout(Prover *prover, const uint16_t *samples, int count) {
    /* A smaller component is too rare to look for, and a larger one is known by its gain. */
    static const double SMALLEST_PIXELS = 0x1p-12, LARGEST_PIXELS = 1e100;
    Group *group = &prover->group;
    begin_pass(group, PASS_SCOUT);
    group->cell_watcher_count = 1;
    group->cell_field = group->field_count++;
    group->least_cell_norm = SMALLEST_PIXELS * SMALLEST_PIXELS;
    group->first_cell_norm = LARGEST_PIXELS * LARGEST_PIXELS;
    group->log_largest_cell = log2(LARGEST_PIXELS);
    for (int k = 0; k < count; k++) {
        const Proof *proof = &prover->proofs[samples[k]];
        group->space->replays[samples[k]] = (Replay){.last = proof->longest + 1};
        group->space->leads[samples[k]] = (Leads){.searched = proof->searched};
    }
    return run_replays(group, samples, count);
}

/* Asks for F at the proof's point. The derivative starts so as to be one pixel after the first step, because
 * skips take their allowance from it. */
static void ask_for_return(const Prover *prover, int sample) {
    const Group *group = &prover->group;
    Proof *proof = &prover->proofs[sample];
    Replay *replay = &group->space->replays[sample];
    if (proof->point.exponent == ZERO_EXPONENT) {
        const FloatExp pixel = {floatexp_at(prover->batch.pixel, 0), 0};
        *replay = (Replay){{{0, 0}, 0}, pixel, proof->phase, proof->phase + proof->trial, .missed = false};
        return;
    }
    const bool perturbed = prover->job.arithmetic == ARITHMETIC_PERTURBED;
    proof->scale = perturbed
                       ? prover->batch.pixel.exponent -
                             (proof->point.exponent + 1) * (prover->job.formula.steps[proof->phase].power - 1)
                       : 0;
    const int64_t count = phases_of(group) + proof->phase;
    const bool wide = perturbed && (group->log_pixel - group->log_skew <= LOG_NARROW_FLOOR ||
                                    proof->scale > -LOG_NARROW_FLOOR);
    *replay = wide ? (Replay){proof->point, floatexp_real(1, proof->scale), count, count + proof->trial,
                              .missed = false}
                   : (Replay){{floatexp_at(proof->point, 0), 0},
                              {{power_of_two(proof->scale), 0}, 0},
                              count,
                              count + proof->trial,
                              .missed = false};
}

typedef enum { NEWTON_GOES_ON, NEWTON_ATTRACTS, NEWTON_FAILS } NewtonState;

/* `size` is that of this step against the point, and `shrink` against the step before. */
static NewtonState judge_step(const Prover *prover, const Proof *proof, Complex multiplier, double size,
                              double shrink) {
    static const double ROUNDING = 0x1p-44, SETTLED = 0x1p-40, NOISE = 0x1p-24, CLOSE = 0x1p-16,
                        LONGEST_JUMP = 64;
    const double modulus = sqrt(complex_norm(multiplier));
    if (!(modulus < 5) || proof->steps > 60) return NEWTON_FAILS;
    /* Steps are judged against the point, which is fair only where the cycle passes 0. Beside a repelling
     * point, F may seem flat and fixed on a scale far too coarse for it. */
    if (size > LONGEST_JUMP && !proof->only_follows) return NEWTON_FAILS;
    if (proof->steps == 0) return NEWTON_GOES_ON;
    const bool stalls = !(shrink < 0.9);
    /* In a neck several roots lie close together, and the steps waver before they choose one. */
    const bool is_in_neck = complex_norm(complex_sub(multiplier, (Complex){1, 0})) < 0x1p-8;
    /* Among creases, they zigzag towards a cycle that is known to be near. */
    const int patience = FOLDED && (proof->only_follows || size < CLOSE) ? 40 : 2;
    if (stalls && size > NOISE) return proof->steps > patience && !is_in_neck ? NEWTON_FAILS : NEWTON_GOES_ON;
    /* How far the multiplier may yet move: as it did in the last step, and as the power alone would make it.
     * Its angle jumps at a crease, but not its size. */
    const double moved = FOLDED ? fabs(modulus - sqrt(complex_norm(proof->multiplier)))
                                : sqrt(complex_norm(complex_sub(multiplier, proof->multiplier)));
    const double doubt = 4 * (moved * (stalls ? 1 : shrink) +
                              modulus * size * (formula_most_power(&prover->job.formula) - 1)) +
                         ROUNDING;
    /* A long step that shrinks may be chance, for F is chaotic outside a small region. */
    const bool converges = (shrink < 0.25 && size < CLOSE) || size <= NOISE,
               is_settled = stalls || size < SETTLED;
    if (converges && modulus + doubt < 1 && (is_settled || !prover->is_precise)) return NEWTON_ATTRACTS;
    return is_settled || (converges && modulus - doubt > 1 && !proof->only_follows) ? NEWTON_FAILS
                                                                                    : NEWTON_GOES_ON;
}

static Complex newton_step(Complex miss, Complex slope, bool mirrors) {
    return mirrors ? complex_scale(complex_add(miss, complex_mul(slope, complex_conjugate(miss))),
                                   1 / (1 - complex_norm(slope)))
                   : complex_mul(miss, complex_inverse((Complex){1 - slope.re, -slope.im}));
}

/* Where creases lie closer together than a step is long, the slope at one point misleads. F itself still
 * draws the point in, so it takes over for a step after each of Newton's that did badly, and for the first
 * after a nudge. */
static bool wants_plain_step(Proof *proof, Complex miss, Complex slope) {
    const bool is_due = proof->steps ? !proof->stepped_plainly && 16 * complex_norm(miss) > proof->miss_norm
                                     : proof->only_follows;
    proof->miss_norm = complex_norm(miss);
    return proof->stepped_plainly = FOLDED && is_due && complex_norm(slope) < 1;
}

static NewtonState take_newton_step(const Prover *prover, int sample) {
    Proof *proof = &prover->proofs[sample];
    const Replay *replay = &prover->group.space->replays[sample];
    if (replay->missed) return NEWTON_FAILS;
    if (proof->point.exponent == ZERO_EXPONENT) {
        proof->point = floatexp_make(replay->z.mantissa, replay->z.exponent),
        proof->multiplier = (Complex){0, 0};
        return proof->point.exponent == ZERO_EXPONENT ? NEWTON_ATTRACTS : NEWTON_GOES_ON;
    }
    const int64_t exponent = proof->point.exponent;
    const Complex point = proof->point.mantissa, slope = floatexp_at(replay->derivative, proof->scale),
                  miss = complex_sub(floatexp_at(replay->z, exponent), point);
    /* A map that mirrors has an angle that depends on where in the cycle one starts. */
    const Complex multiplier = replay->mirrors ? (Complex){sqrt(complex_norm(slope)), 0} : slope;
    const Complex step =
        wants_plain_step(proof, miss, slope) ? miss : newton_step(miss, slope, replay->mirrors);
    const double size = sqrt(complex_norm(step) / complex_norm(point));
    if (!(size < 0x1p200)) return NEWTON_FAILS;
    const NewtonState state = judge_step(prover, proof, multiplier, size, size / proof->step_size);
    proof->point = floatexp_make(complex_add(point, step), exponent);
    proof->multiplier = multiplier;
    /* Against the new point, as the next step will be. */
    proof->step_size = sqrt(complex_norm(step) / complex_norm(complex_add(point, step)));
    proof->steps++;
    return state;
}

static void begin_trial(Proof *proof, int64_t period, FloatExp point) {
    proof->trial = period, proof->point = point;
    proof->steps = 0, proof->step_size = INFINITY;
}

/* Runs the listed samples' trials to their ends, and uses up the list. */
static bool run_trials(Prover *prover, uint16_t *samples, int count) {
    begin_pass(&prover->group, PASS_RETURN);
    while (count) {
        for (int k = 0; k < count; k++) ask_for_return(prover, samples[k]);
        if (!run_replays(&prover->group, samples, count)) return false;
        int left = 0;
        for (int k = 0; k < count; k++) {
            const NewtonState state = take_newton_step(prover, samples[k]);
            if (state == NEWTON_GOES_ON) samples[left++] = samples[k];
            if (state == NEWTON_ATTRACTS)
                prover->proofs[samples[k]].period = prover->proofs[samples[k]].trial;
        }
        count = left;
    }
    return true;
}

/* Tries each listed sample's own periods, from the shortest, so a proof has the least. Uses up the list. */
static bool search_cycles(Prover *prover, uint16_t *samples, int count) {
    int kept = 0;
    for (int k = 0; k < count; k++) {
        const Proof *proof = &prover->proofs[samples[k]];
        if (!proof->period && proof->longest > proof->searched) samples[kept++] = samples[k];
    }
    if (kept && !scout(prover, samples, kept)) return false;
    uint16_t trying[BATCH_CAPACITY];
    for (int turn = 0; kept; turn++) {
        count = kept, kept = 0;
        for (int k = 0; k < count; k++) {
            Proof *proof = &prover->proofs[samples[k]];
            const Leads *leads = &prover->group.space->leads[samples[k]];
            if (proof->period || turn == leads->count) continue;
            proof->searched = leads->periods[turn];
            begin_trial(proof, proof->searched, floatexp_real(0, 0));
            trying[kept] = samples[kept] = samples[k];
            kept++;
        }
        if (!run_trials(prover, trying, kept)) return false;
    }
    return true;
}

/* Samples that lie near each other in the batch mostly share a cycle. So a few search, and the others start
 * from the nearer of theirs. Most of the rest will escape. They search only if `insists`, and are few or the
 * others found something, and only for periods that they have run through many times. */
static bool prove_samples(Prover *prover, uint16_t *samples, int count, bool insists) {
    enum { LEADER_SPACING = 16, FOLLOWERS_DELAY = 8 };
    uint16_t chosen[BATCH_CAPACITY];
    int chosen_count = 0;
    for (int k = 0; k < count; k += LEADER_SPACING) chosen[chosen_count++] = samples[k];
    if (!search_cycles(prover, chosen, chosen_count)) return false;
    chosen_count = 0;
    for (int k = 0; k < count; k++) {
        const int before = k - k % LEADER_SPACING, after = before + LEADER_SPACING;
        const Proof *leader = &prover->proofs[samples[before]];
        if (!leader->period && after < count) leader = &prover->proofs[samples[after]];
        if (k == before || !leader->period) continue;
        begin_trial(&prover->proofs[samples[k]], leader->period, leader->point);
        chosen[chosen_count++] = samples[k];
    }
    if (!run_trials(prover, chosen, chosen_count)) return false;
    for (int k = 0; k < count; k++) prover->proofs[samples[k]].longest /= FOLLOWERS_DELAY;
    const bool is_worth_it = insists && (chosen_count || count < GROUP_CAPACITY);
    return !is_worth_it || search_cycles(prover, samples, count);
}
