#include "orbit/arithmetic/stepper.h"

#include <omp.h>

enum { REST_STEPS = 64 };

static void read_value(Stepper *stepper) {
    if (stepper->kind == SQUARE_LIMBS) return;
    stepper->value = stepper->kind == SQUARE_MPFR ? exact_point_value(&stepper->exact)
                                                  : digit_point_value(&stepper->digits);
    stepper->point = doubles_from_parts(stepper->value);
}

void stepper_init(Stepper *stepper, OrbitStart start, int64_t bits, const OrbitRoutines *routines,
                  int threads) {
    *stepper = (Stepper){.routines = formula_most_power(&start.view->formula) == 2 ? routines : NULL,
                         .kind = SQUARE_MPFR,
                         .has_signs = !formula_is_multibrot(&start.view->formula),
                         .sides = {{1, 1}, {1, 1}}};
    exact_point_init(&stepper->exact, start, bits);
    /* Threads that share a core would wait for each other at every step. */
    stepper->exact.work.two_threads = threads > 1 && omp_get_num_procs() > 1;
    read_value(stepper);
}

void stepper_clear(Stepper *stepper) {
    digit_point_clear(&stepper->digits);
    exact_point_clear(&stepper->exact);
}

static bool is_in_range(SquareKind kind, Complex z) {
    return kind == SQUARE_LIMBS ? is_in_limb_range(z) : is_in_digit_range(z);
}

static void try_fast_arithmetic(Stepper *stepper, int64_t bits) {
    const OrbitRoutines *routines = stepper->routines;
    ExactPoint *exact = &stepper->exact;
    const SquareKind kind = bits <= routines->most_limb_bits         ? SQUARE_LIMBS
                            : bits <= routines->most_column_bits     ? SQUARE_COLUMNS
                            : bits >= routines->least_transform_bits ? SQUARE_TRANSFORM
                                                                     : SQUARE_MPFR;
    const Complex c = {mpfr_get_d(exact->c_re, MPFR_RNDN), mpfr_get_d(exact->c_im, MPFR_RNDN)};
    const int64_t room = bits + bits / 16 + 64;
    stepper->rest = REST_STEPS;
    if (kind == SQUARE_MPFR || !is_in_range(kind, stepper->point) || !is_in_range(kind, c)) return;
    if (kind == SQUARE_LIMBS)
        limb_point_init(&stepper->limbs, exact, room);
    else if (!digit_point_init(&stepper->digits, exact, room, kind == SQUARE_TRANSFORM ? routines->lanes : 0))
        return;
    stepper->kind = kind;
    stepper->room =
        kind == SQUARE_LIMBS ? limb_point_room(&stepper->limbs) : digit_point_room(&stepper->digits);
    stepper->until_check = 0;
}

static void store_fast(const Stepper *stepper, mpfr_t re, mpfr_t im) {
    if (stepper->kind == SQUARE_LIMBS)
        limb_point_store(&stepper->limbs, re, im);
    else
        digit_point_store(&stepper->digits, re, im);
}

static void copy_to_exact(Stepper *stepper) {
    exact_point_set_precision(&stepper->exact, stepper->room + 64);
    store_fast(stepper, stepper->exact.re, stepper->exact.im);
}

static void drop_fast(Stepper *stepper) {
    digit_point_clear(&stepper->digits);
    stepper->kind = SQUARE_MPFR;
}

void stepper_settle(Stepper *stepper) {
    if (stepper->kind != SQUARE_MPFR) copy_to_exact(stepper);
    drop_fast(stepper);
    stepper->rest = 0;
    read_value(stepper);
}

/* Changes the signs that the parts of z^2 will have, by swapping the parts of z and by negating one. */
static void flip_square(Stepper *stepper, Parts flips) {
    if (stepper->kind == SQUARE_LIMBS)
        limb_point_flip_square(&stepper->limbs, flips);
    else
        digit_point_flip_square(&stepper->digits, flips);
}

static bool square_fast(Stepper *stepper, int64_t bits) {
    const OrbitRoutines *routines = stepper->routines;
    if (stepper->kind == SQUARE_LIMBS)
        return routines->square_limbs(&stepper->limbs, bits, &stepper->point, 1);
    return digit_point_advance(
        &stepper->digits,
        stepper->kind == SQUARE_COLUMNS ? routines->square_by_columns : routines->square_by_transform, bits);
}

/* A square with folds is a square with other signs. Returns false if doubles cannot tell those. */
static bool advance_fast(Stepper *stepper, int64_t bits) {
    if (!stepper->has_signs) return square_fast(stepper, bits);
    const Step *step = exact_point_step(&stepper->exact);
    const FloatExpParts z = stepper_value(stepper);
    const Complex signs = {z.re.mantissa.re, z.im.mantissa.re};
    const Complex raised = step_raise(step, floatexp_from_parts(z)).mantissa;
    if (step->after.re && fabs(raised.re) < 0x1p-40) return false;
    const Complex before = sides_of(signs, step->before), inner = folded(signs, step->before);
    stepper->sides = (Sides){before, sides_of((Complex){raised.re, inner.re * inner.im}, step->after)};
    const Parts flips = {(stepper->sides.after.re < 0) != step->negated.re,
                         (before.re * before.im * stepper->sides.after.im < 0) != step->negated.im};
    flip_square(stepper, flips);
    if (square_fast(stepper, bits)) return true;
    flip_square(stepper, (Parts){.im = flips.im});
    flip_square(stepper, (Parts){.re = flips.re});
    return false;
}

static bool is_within(mpfr_t fast, const mpfr_t exact, int64_t bits) {
    mpfr_sub(fast, fast, exact, MPFR_RNDN);
    return mpfr_zero_p(fast) || mpfr_get_exp(fast) <= -bits;
}

/* `exact` must hold z from before the fast step. If they differ, z is MPFR's. */
static void check_against_mpfr(Stepper *stepper, int64_t bits) {
    enum { SPARE_BITS = 32 };
    ExactPoint *exact = &stepper->exact;
    const bool two_threads = exact->work.two_threads;
    exact->work.two_threads = false; /* the other would spin for longer than it works */
    exact_point_advance(exact, bits + SPARE_BITS);
    exact->work.two_threads = two_threads;
    store_fast(stepper, exact->work.left, exact->work.right);
    stepper->tally.checks++;
    stepper->until_check = CHECK_INTERVAL - 1;
    if (is_within(exact->work.left, exact->re, bits) && is_within(exact->work.right, exact->im, bits)) return;
    stepper->tally.has_disagreed = true;
    stepper->routines = NULL;
    drop_fast(stepper);
}

void stepper_advance(Stepper *stepper, int64_t bits) {
    if (stepper->kind != SQUARE_MPFR && (bits > stepper->room || !is_in_range(stepper->kind, stepper->point)))
        stepper_settle(stepper);
    if (stepper->kind == SQUARE_MPFR && stepper->routines && stepper->rest-- <= 0)
        try_fast_arithmetic(stepper, bits);
    if (stepper->kind != SQUARE_MPFR) {
        const bool checks = !stepper->until_check--;
        if (checks) copy_to_exact(stepper);
        if (!advance_fast(stepper, bits)) {
            stepper_settle(stepper);
            stepper->rest = REST_STEPS;
            exact_point_advance(&stepper->exact, bits);
        } else if (checks) {
            check_against_mpfr(stepper, bits);
        } else {
            exact_point_next_phase(&stepper->exact);
        }
    } else {
        exact_point_advance(&stepper->exact, bits);
    }
    if (stepper->kind == SQUARE_MPFR) stepper->sides = stepper->exact.work.sides;
    stepper->tally.steps[stepper->kind]++;
    read_value(stepper);
}

int stepper_run(Stepper *stepper, int64_t bits, Complex *points, int most) {
    if (stepper->kind != SQUARE_LIMBS || stepper->has_signs || bits > stepper->room ||
        !stepper->until_check || !is_in_limb_range(stepper->point)) {
        stepper_advance(stepper, bits);
        *points = stepper->point;
        return 1;
    }
    const int count = stepper->routines->square_limbs(
        &stepper->limbs, bits, points, most < stepper->until_check ? most : stepper->until_check);
    stepper->point = points[count - 1];
    stepper->until_check -= count;
    stepper->tally.steps[SQUARE_LIMBS] += count;
    return count;
}

FloatExpParts stepper_raised(Stepper *stepper, const Step *step) {
    ExactPoint *exact = &stepper->exact;
    if (stepper->kind == SQUARE_MPFR) return exact_step_raised(&exact->work);
    copy_to_exact(stepper);
    mpfr_sub(exact->work.raised_re, exact->re, exact->c_re, MPFR_RNDN);
    mpfr_sub(exact->work.raised_im, exact->im, exact->c_im, MPFR_RNDN);
    FloatExpParts raised = exact_step_raised(&exact->work);
    const Complex signs = part_by_part(stepper->sides.after, negation(step));
    raised.re = floatexp_mul(raised.re, floatexp_real(signs.re, 0));
    raised.im = floatexp_mul(raised.im, floatexp_real(signs.im, 0));
    return raised;
}
