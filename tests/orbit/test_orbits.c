#include "base/hash.h"
#include "orbit/skip_table.h"
#include "orbit/stepper.h"
#include "support/shot.h"

DigitSquarer square_digits_eight_lanes;

static double log_gap(const ExactPoint *a, const ExactPoint *b) {
    MPFR_DECL_INIT(re, 53);
    MPFR_DECL_INIT(im, 53);
    mpfr_sub(re, a->re, b->re, MPFR_RNDN);
    mpfr_sub(im, a->im, b->im, MPFR_RNDN);
    return larger(wide_log2(wide_from_mpfr(re)), wide_log2(wide_from_mpfr(im)));
}

/* Every digit as large as it can be, and of the signs that make a column's products add up. */
static void set_worst_digits(DigitPoint *digits) {
    for (int k = 1; k < digits->count; k++) {
        digits->re[k] = power_of_two(digits->digit_bits - 1);
        digits->im[k] = k < digits->count / 2 ? digits->re[k] - 1 : 1 - digits->re[k];
    }
}

static void compare_steps(DigitSquarer *squarer, int64_t bits, bool worst_case) {
    const View view = {
        .re = "-0.7436438870371587", .im = "0.1318259042053119", .power = 2, .pixel = wide_real(1, 0)};
    ExactPoint plain, fast;
    exact_point_init(&plain, (OrbitStart){&view, {0, 0}, false}, bits + 64);
    exact_point_init(&fast, (OrbitStart){&view, {0, 0}, false}, bits);
    DigitPoint digits;
    assert_true(digit_point_init(&digits, &fast, bits));
    for (int step = 0; step < 20; step++) {
        const int64_t wanted = step % 3 == 2 ? bits / 2 : bits;
        if (worst_case) set_worst_digits(&digits), digits.re[0] = digits.im[0] = 0;
        digit_point_store(&digits, &plain);
        exact_point_advance(&plain, bits + 64);
        assert_true(digit_point_can_advance(&digits, wanted));
        digit_point_advance(&digits, squarer, wanted);
        digit_point_store(&digits, &fast);
        assert_true(log_gap(&plain, &fast) < -(double)wanted);
        assert_near(wide_at(digit_point_value(&digits).re, 0).re, mpfr_get_d(plain.re, MPFR_RNDN), 1e-15);
    }
    digit_point_clear(&digits);
    exact_point_clear(&plain);
    exact_point_clear(&fast);
}

TEST(digits_step_as_mpfr_does) {
    /* On both sides of each change of the digits' width. */
    static const int64_t sizes[] = {128, 500, 540, 2690, 2720, 10800, 10900, 14000};
    for (size_t k = 0; k < COUNT_OF(sizes); k++) {
        for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
            if (!isa_resolve(isa, &(Isa){0}, &error)) continue;
            DigitSquarer *squarer =
                isa == ISA_BASELINE ? square_digits_eight_lanes : digit_squarer(isa, sizes[k]);
            compare_steps(squarer, sizes[k], false);
            compare_steps(squarer, sizes[k], true);
        }
    }
}

TEST(the_stepper_changes_arithmetic_as_the_precision_moves) {
    const View view = {.re = "-0.1", .im = "0.6", .power = 2, .pixel = wide_real(1, 0)};
    const OrbitStart start = {&view, {0, 0}, false};
    Isa best;
    succeeds(isa_resolve(ISA_AUTO, &best, &error));
    Stepper fast, plain;
    stepper_init(&fast, start, 100, best, 2);
    stepper_init(&plain, start, 100, ISA_SCALAR, 1);
    for (int step = 0; step < 400; step++) {
        const int64_t bits = 100 + 200 * (200 - labs(step - 200));
        stepper_advance(&fast, bits);
        stepper_advance(&plain, bits);
        assert_near(wide_at(stepper_value(&fast).im, 0).re, wide_at(stepper_value(&plain).im, 0).re, 1e-15);
    }
    stepper_clear(&fast);
    stepper_clear(&plain);
}

/* The reference's precision falls as its derivative grows, and it ends at the nucleus. */
TEST(a_tapered_reference_is_the_true_orbit_for_one_period) {
    Shot *shot = shot_new(random_view(VIEW_MINIBROT, 2, 2500, 1));
    const Orbit *orbit = &shot->plan.sampler.reference.main;
    assert_int_equal(orbit->end, ORBIT_COVERS_ZERO);
    assert_true(orbit->length <= shot->plan.settings.iterations / 40);
    assert_true(orbit->tiny_count > 0);
    ExactPoint point;
    exact_point_init(&point, (OrbitStart){&shot->plan.view, {0, 0}, false}, 6000);
    for (int64_t index = 1; index <= orbit->length; index++) {
        exact_point_advance(&point, 6000);
        const Wide truth = wide_from_parts(exact_point_value(&point));
        assert_true(wide_log2(wide_sub(orbit_point(orbit, index), truth)) <
                    larger(wide_log2(truth) - 50, orbit->log_final_pixel - 50));
    }
    exact_point_clear(&point);
    shot_free(shot);
}

static Complex evaluate_run(const Run *run, Complex z, Complex c) {
    const Complex e = complex_scale(c, power_of_two(run->drift_exponent));
    const Complex shift = complex_mul(complex_scale(c, power_of_two(run->shift_exponent)),
                                      complex_add(run->shift, complex_mul(run->bend, e)));
    const Complex stretch = complex_add((Complex){1, 0}, complex_mul(run->drift, e));
    const Complex v =
        complex_scale(complex_mul(complex_add(z, shift), stretch), power_of_two(run->in_exponent));
    Complex sum = {0, 0};
    for (int j = RUN_DEGREE - 1; j >= 0; j--) sum = complex_mul(complex_add(sum, run->series[j]), v);
    return complex_scale(sum, power_of_two(run->out_exponent));
}

static Complex plain_step(Complex reference, Complex z, Complex c, int power) {
    Complex chord = {0, 0};
    for (int j = 0; j < power; j++) {
        const Complex sums = j ? complex_power(complex_add(reference, z), j) : (Complex){1, 0};
        chord = complex_add(
            chord, j == power - 1 ? sums : complex_mul(sums, complex_power(reference, power - 1 - j)));
    }
    return complex_add(complex_mul(chord, z), c);
}

TEST(runs_keep_within_their_bounds) {
    uint64_t random = 1;
    for (int trial = 0; trial < 2000; trial++) {
        const int power = 2 + trial % 7, length = 2 + trial % 11;
        Complex points[12];
        Run halves[2];
        for (int k = 0; k < length; k++) {
            points[k] = complex_scale(complex_turn(360 * random_unit(&random)), 0.3 + random_unit(&random));
            const Run step = run_of_step(wide_make(points[k], 0), power, 1000);
            Run *half = &halves[k >= length / 2];
            *half = k == 0 || k == length / 2 ? step : run_compose(half, &step);
        }
        const Run run = run_compose(&halves[0], &halves[1]);
        const double a = run.nonlinearity * power_of_two(run.in_exponent),
                     b = run.drift_bound * power_of_two(run.drift_exponent);
        const double shift = run.shift_bound * power_of_two(run.shift_exponent), t = 0.03 / a;
        const double c_size = smaller(t / 2 / shift, 1e-4 / b) * (trial % 2);
        const Complex c = complex_scale(complex_turn(360 * random_unit(&random)), c_size);
        const Complex start = complex_scale(complex_turn(360 * random_unit(&random)), t / 2);
        Complex z = start;
        for (int k = 0; k < length; k++) z = plain_step(points[k], z, c, power);
        const double bound =
            (pow(a * t, RUN_DEGREE) + b * c_size * (a * t + b * c_size)) * t * exp2(run_log_gain(&run));
        assert_true(sqrt(complex_norm(complex_sub(evaluate_run(&run, start, c), z))) <= bound);
    }
}

TEST(skips_tile_the_orbit_in_at_most_64_bytes_a_step) {
    Shot *shot = shot_new(random_view(VIEW_MORPH, 2, 4000, 2));
    const Reference *reference = &shot->plan.sampler.reference;
    const SkipTable *table = &reference->main_table;
    assert_int_equal(table->skips[table->skip_count - 1].length, reference->main.length);
    for (int32_t station = 0; station < table->station_count; station++)
        for (int32_t k = station; k != NO_SKIP; k = table->skips[k].longer)
            assert_int_equal(table->stations[station] + table->skips[k].length,
                             table->stations[table->skips[k].end]);
    assert_true(reference_bytes(reference) <= 64 * (size_t)reference->main.length + 4096);
    shot_free(shot);
}

RUN_TESTS(CASE(digits_step_as_mpfr_does), CASE(the_stepper_changes_arithmetic_as_the_precision_moves),
          CASE(a_tapered_reference_is_the_true_orbit_for_one_period), CASE(runs_keep_within_their_bounds),
          CASE(skips_tile_the_orbit_in_at_most_64_bytes_a_step))
