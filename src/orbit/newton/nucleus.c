#include "orbit/newton/nucleus.h"

#include "base/cache/bookmark.h"
#include "orbit/arithmetic/stepper.h"

#include <stdio.h>

enum {
    GUARD_BITS = 64,
    DOUBLES_BITS = 36, /* that a derivative in doubles is good for, after a long period */
    STEPS_BETWEEN_STATES = 1024,
    STEPS_AT_ONCE = 64,
};

/* A round iterates one period at the present guess, and then moves the guess. Precisions are binary places of
 * c. */
typedef struct {
    int round;
    bool has_ended, has_former, in_mpfr;
    int64_t goal, bits, former_bits; /* of the result, of this round and of the one before */
    int64_t known, former_known;     /* of the last two guesses before this one, as their moves showed */
    int64_t index;                   /* of the stepper's point */
    FloatExp z, derivative, gain;    /* there */
    double work_done;
    NewtonSolution solution;
} Progress;

typedef struct {
    const NewtonProblem *problem;
    Monitor *monitor;
    View formula;
    Progress now;
    mpc_t guess, value, former_guess, former_value;
    Stepper stepper;
    Bookmark bookmark;
} Solver;

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }
static int64_t most(int64_t a, int64_t b) { return a > b ? a : b; }

static int64_t start_of(const Solver *solver) { return most(solver->problem->start_bits, 0); }

/* A round gains as many places as the two before it together, and its value must serve the next secant too.
 */
static int64_t bits_after(const Solver *solver, int64_t known, int64_t former_known, int64_t goal) {
    const int64_t start = start_of(solver),
                  gain = most(known - start, 0) + most(former_known - start, DOUBLES_BITS);
    return least(start + 2 * gain, goal);
}

static double round_work(const Solver *solver, int64_t bits) {
    return pow((double)(bits + GUARD_BITS) - (double)start_of(solver) / 2, 1.3);
}

/* A minibrot is about twice as deep as a view that finds it. */
static double share_done(const Solver *solver) {
    const Progress *now = &solver->now;
    const int64_t start = start_of(solver),
                  goal = most(now->goal, solver->problem->resolves_minibrot ? 2 * start : 0);
    const double own = round_work(solver, now->bits);
    double total = now->work_done + own;
    for (int64_t known = most(now->known - start, 2), former = known * 5 / 8;
         start + known + former < goal;) {
        const int64_t next = known + former;
        former = known, known = next;
        total += round_work(solver, bits_after(solver, start + known, start + former, goal));
    }
    return (now->work_done + own * (double)now->index / (double)now->solution.period) / (total + own / 10);
}

static void start_stepper(Solver *solver) {
    const OrbitMeans *means = solver->problem->means;
    const OrbitStart start = {&solver->formula, .c_re = mpc_realref(solver->guess),
                              .c_im = mpc_imagref(solver->guess)};
    stepper_init(&solver->stepper, start, solver->now.bits + GUARD_BITS,
                 solver->now.in_mpfr ? NULL : step_routines(means), means->threads);
}

static void begin_round(Solver *solver) {
    Progress *now = &solver->now;
    now->index = 0, now->z = now->derivative = floatexp_real(0, 0), now->gain = floatexp_real(1, 0);
    raise_precision(solver->guess, now->bits + 2 * (int64_t)GUARD_BITS);
    stepper_clear(&solver->stepper);
    start_stepper(solver);
}

#define STATE_NUMBERS(solver)                                                                                \
    {                                                                                                        \
        mpc_realref((solver)->guess), mpc_imagref((solver)->guess), mpc_realref((solver)->former_guess),     \
            mpc_imagref((solver)->former_guess), mpc_realref((solver)->former_value),                        \
            mpc_imagref((solver)->former_value)                                                              \
    }

/* The stepper must have settled. */
static void save_state(Solver *solver) {
    Buffer *state = bookmark_begin(&solver->bookmark);
    const mpfr_ptr numbers[] = STATE_NUMBERS(solver);
    bool ok = state && BUFFER_ADD(state, solver->now);
    for (size_t k = 0; ok && k < COUNT_OF(numbers); k++) ok = buffer_add_mpfr(state, numbers[k]);
    if (state) bookmark_commit(&solver->bookmark, ok && exact_point_save(&solver->stepper.exact, state));
}

static bool restore_state(Solver *solver) {
    Cursor state = cursor_over(&solver->bookmark.state);
    const mpfr_ptr numbers[] = STATE_NUMBERS(solver);
    bool ok = CURSOR_TAKE(&state, solver->now);
    for (size_t k = 0; ok && k < COUNT_OF(numbers); k++) ok = cursor_take_mpfr(&state, numbers[k]);
    if (!ok) return false;
    stepper_clear(&solver->stepper);
    start_stepper(solver);
    return exact_point_restore(&solver->stepper.exact, &state) && (stepper_settle(&solver->stepper), true);
}

static bool is_close(const Solver *solver) {
    return solver->now.round > 0 && solver->now.known > solver->problem->start_bits + CLOSE_BITS;
}

/* Takes some steps. It stops at a point that is 0 as far as c is known, for that is the true period. Returns
 * false if it has, and the round must begin again. */
static bool advance(Solver *solver) {
    Progress *now = &solver->now;
    const int power = formula_power(solver->problem->formula);
    const int64_t sure_bits = is_close(solver) ? now->known : now->bits,
                  room = least(now->solution.period - now->index,
                               STEPS_BETWEEN_STATES - now->index % STEPS_BETWEEN_STATES),
                  grown = most(now->derivative.exponent + now->z.exponent * (power - 1), 0);
    Complex points[STEPS_AT_ONCE];
    const int count = stepper_run(&solver->stepper, most(now->bits - grown, 0) + GUARD_BITS, points,
                                  (int)least(room, STEPS_AT_ONCE));
    for (int k = 0; k < count; k++) {
        const FloatExp slope = floatexp_slope(now->z, power);
        if (now->index++) now->gain = floatexp_mul(now->gain, slope);
        now->derivative = floatexp_add(floatexp_mul(now->derivative, slope), floatexp_real(1, 0));
        now->z = k + 1 < count ? floatexp_make(points[k], 0) : stepper_floatexp(&solver->stepper);
        if (now->z.exponent < now->derivative.exponent - sure_bits && now->index < now->solution.period &&
            (is_close(solver) || now->solution.period % now->index == 0))
            return now->solution.period = now->index, now->has_former = false;
    }
    return true;
}

/* The inverse slope from the secant through the last two guesses, if that has more digits than the derivative
 * and agrees with it. */
static bool find_secant(Solver *solver, mpc_t inverse_slope) {
    enum { AGREEING_BITS = 16 };
    const Progress *now = &solver->now;
    if (!now->has_former ||
        least(now->known - start_of(solver), now->former_bits - now->known + DOUBLES_BITS) < DOUBLES_BITS)
        return false;
    mpc_sub(inverse_slope, solver->value, solver->former_value, MPC_RNDNN);
    if (mpc_cmp_si(inverse_slope, 0) == 0) return false;
    mpc_sub(solver->former_guess, solver->guess, solver->former_guess, MPC_RNDNN);
    drop_dust(inverse_slope), drop_dust(solver->former_guess);
    mpc_div(inverse_slope, solver->former_guess, inverse_slope, MPC_RNDNN);
    return floatexp_sub(floatexp_mul(floatexp_from_mpc(inverse_slope), now->derivative), floatexp_real(1, 0))
               .exponent < -AGREEING_BITS;
}

static void copy_exactly(mpc_t to, const mpc_t from) {
    mpc_set_prec(to, mpc_get_prec(from));
    mpc_set(to, from, MPC_RNDNN);
}

/* Gives log2 of the move's length. */
static int64_t move_guess(Solver *solver) {
    const ExactPoint *end = &solver->stepper.exact;
    mpc_t move;
    mpc_init2(move, mpc_get_prec(solver->guess));
    mpc_set_prec(solver->value, mpfr_get_prec(end->re));
    mpc_set_fr_fr(solver->value, end->re, end->im, MPC_RNDNN);
    raise_precision(solver->former_guess, mpc_get_prec(solver->guess));
    if (!find_secant(solver, move)) {
        const FloatExp inverse = floatexp_inverse(solver->now.derivative);
        mpc_set_d_d(move, inverse.mantissa.re, inverse.mantissa.im, MPC_RNDNN);
        mpc_mul_2si(move, move, inverse.exponent, MPC_RNDNN);
    }
    drop_dust(solver->value), drop_dust(move);
    mpc_mul(move, move, solver->value, MPC_RNDNN);
    copy_exactly(solver->former_guess, solver->guess);
    mpc_swap(solver->former_value, solver->value);
    /* If the guess already has more digits than this round used, the move would be only rounding error, and
     * would spoil it. */
    const int64_t log_move = floatexp_from_mpc(move).exponent;
    if (log_move > -solver->now.bits - GUARD_BITS / 2) mpc_sub(solver->guess, solver->guess, move, MPC_RNDNN);
    drop_dust(solver->guess);
    mpc_clear(move);
    return log_move;
}

static void end_round(Solver *solver) {
    Progress *now = &solver->now;
    const bool was_close = is_close(solver);
    if ((now->has_ended = now->derivative.exponent == ZERO_EXPONENT)) return;
    describe_nucleus(&now->solution, now->gain, now->derivative, formula_power(solver->problem->formula));
    const int64_t known = least(most(-move_guess(solver), 0), now->bits);
    now->former_known = now->round ? now->known : start_of(solver), now->known = known,
    now->has_former = true;
    if (was_close) now->goal = raised_goal(solver->problem, &now->solution, now->goal);
    now->solution.converged = known >= now->goal && was_close;
    now->has_ended = now->solution.converged || ++now->round == 2 * solver->problem->most_steps;
    now->work_done += round_work(solver, now->bits);
    now->former_bits = now->bits, now->bits = bits_after(solver, known, now->former_known, now->goal);
}

static void run_rounds(Solver *solver) {
    enum { BITS_BETWEEN_POLLS = 1 << 20 };
    Progress *now = &solver->now;
    for (int64_t work = 0; !now->has_ended;) {
        const int64_t before = now->index;
        const bool keeps_period = advance(solver), has_disagreed = solver->stepper.tally.has_disagreed;
        work += (now->index - before) * (now->bits + GUARD_BITS);
        if (has_disagreed) monitor_warn(solver->monitor, DISAGREEMENT_WARNING), now->in_mpfr = true;
        if (!keeps_period || has_disagreed) {
            begin_round(solver);
        } else if (now->index == now->solution.period) {
            stepper_settle(&solver->stepper);
            end_round(solver);
            begin_round(solver);
            save_state(solver);
        } else if (now->z.exponent > LOG_HOPELESS) {
            now->has_ended = true;
            stepper_settle(&solver->stepper);
            save_state(solver);
        } else if (now->index % STEPS_BETWEEN_STATES == 0) {
            stepper_settle(&solver->stepper);
            save_state(solver);
        }
        if (work < BITS_BETWEEN_POLLS) continue;
        if (!monitor_reach(solver->monitor, share_done(solver))) return;
        work = 0;
    }
}

/* Raise the number with any change to the state or to the rounds. */
static char *key_of(const NewtonProblem *problem, const mpc_t c) {
    const OrbitRoutines *routines = step_routines(problem->means);
    char *text = NULL, *key;
    if (!problem->means->cache.place ||
        mpfr_asprintf(&text, "%Ra %Ra %ld", mpc_realref(c), mpc_imagref(c), (long)mpc_get_prec(c)) < 0)
        return NULL;
    const int length =
        asprintf(&key, "Hadal %s nucleus 2 in %s\npower %d, period %lld, from %lld to %lld, %d %d\n%s\n",
                 HADAL_VERSION, routines ? routines->name : "MPFR", formula_power(problem->formula),
                 (long long)problem->period, (long long)problem->start_bits, (long long)problem->goal_bits,
                 problem->resolves_minibrot, problem->most_steps, text);
    mpfr_free_str(text);
    return length < 0 ? NULL : key;
}

static void start_afresh(Solver *solver, const mpc_t c) {
    const NewtonProblem *problem = solver->problem;
    const int64_t start = start_of(solver);
    solver->now = (Progress){.goal = problem->goal_bits,
                             .bits = bits_after(solver, start, start, problem->goal_bits),
                             .known = start,
                             .solution = {.period = problem->period, .size = floatexp_real(1, 0)}};
    copy_exactly(solver->guess, c), copy_exactly(solver->former_guess, c),
        copy_exactly(solver->former_value, c);
}

bool solve_for_nucleus(const NewtonProblem *problem, mpc_t c, Monitor *monitor, NewtonSolution *solution,
                       Error *error) {
    Solver solver = {problem, monitor, .formula = {.formula = *problem->formula, .stretch = NO_STRETCH}};
    const mpc_ptr numbers[] = {solver.guess, solver.value, solver.former_guess, solver.former_value};
    for (size_t k = 0; k < COUNT_OF(numbers); k++) mpc_init2(numbers[k], MPFR_PREC_MIN);
    start_afresh(&solver, c);
    start_stepper(&solver);
    if (!bookmark_open(&solver.bookmark, &problem->means->cache, key_of(problem, c), monitor) ||
        !restore_state(&solver)) {
        start_afresh(&solver, c);
        begin_round(&solver);
    }
    run_rounds(&solver);
    copy_exactly(c, solver.guess);
    *solution = solver.now.solution;
    bookmark_close(&solver.bookmark, monitor);
    stepper_clear(&solver.stepper);
    for (size_t k = 0; k < COUNT_OF(numbers); k++) mpc_clear(numbers[k]);
    return monitor_check(monitor, error);
}
