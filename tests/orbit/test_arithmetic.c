/* Each fast square against MPFR's. */
#include "base/hash.h"
#include "orbit/tracing/trace.h"
#include "support/shot.h"

extern const OrbitRoutines orbit_routines_eight_lanes;

/* Those that this processor can run, and then NULL. */
static const OrbitRoutines *routines_at(int place) {
    const Isa isa = ISA_SCALAR + place;
    return !place                                                   ? &orbit_routines_eight_lanes
           : isa < ISA_COUNT && isa_resolve(isa, &(Isa){0}, &error) ? orbit_routines_for(isa)
                                                                    : NULL;
}

/* Its orbit goes round Seahorse Valley, and its digits have no pattern. */
static View busy_view(int64_t bits) {
    char *parts[2];
    uint64_t random = (uint64_t)bits;
    for (int k = 0; k < 2; k++) {
        parts[k] = text_of("%s%0*d", k ? "0.1318259042053119" : "-0.7436438870371587", (int)(bits / 3), 0);
        for (char *digit = parts[k] + 19; *digit; digit++)
            *digit = (char)('0' + (int)(10 * random_unit(&random)));
    }
    return (View){.re = parts[0],
                  .im = parts[1],
                  .formula = multibrot_formula(2),
                  .stretch = NO_STRETCH,
                  .pixel = floatexp_real(1, 0)};
}

static double log_gap(const ExactPoint *a, const ExactPoint *b) {
    MPFR_DECL_INIT(re, 53);
    MPFR_DECL_INIT(im, 53);
    mpfr_sub(re, a->re, b->re, MPFR_RNDN);
    mpfr_sub(im, a->im, b->im, MPFR_RNDN);
    return larger(floatexp_log2(floatexp_from_mpfr(re)), floatexp_log2(floatexp_from_mpfr(im)));
}

typedef struct {
    View view;
    ExactPoint plain, fast;
} Pair;

static void pair_init(Pair *pair, int64_t bits) {
    pair->view = busy_view(bits);
    exact_point_init(&pair->plain, (OrbitStart){.view = &pair->view}, bits + 256);
    exact_point_init(&pair->fast, (OrbitStart){.view = &pair->view}, bits + 256);
}

static void pair_clear(Pair *pair) {
    exact_point_clear(&pair->plain);
    exact_point_clear(&pair->fast);
}

/* Every limb as large as it can be, and z at the edge of the range. */
static void set_worst_limbs(LimbPoint *limbs, int step) {
    const int64_t largest = (INT64_C(1) << (LIMB_BITS - 1)) - 1;
    const Complex z = complex_scale(complex_turn(45.0 * step), 1.4);
    for (int k = 1; k < limbs->count; k++)
        limbs->re[k] = largest, limbs->im[k] = step & 8 ? -largest : step & 16 ? 0 : largest;
    limbs->re[0] = (int64_t)(1.5 * z.re * 0x1p60), limbs->im[0] = (int64_t)(1.5 * z.im * 0x1p60);
}

TEST(limbs_step_as_mpfr_does) {
    for (int count = 2; count <= MOST_LIMBS; count++) {
        const int64_t bits = count * LIMB_BITS - LIMB_ERROR_BITS;
        Pair pair;
        pair_init(&pair, bits);
        LimbPoint limbs;
        limb_point_init(&limbs, &pair.fast, bits);
        for (int step = 0; step < 64; step++) {
            const int64_t wanted = step % 5 == 4 ? bits / 2 : bits;
            if (step >= 32) set_worst_limbs(&limbs, step);
            limb_point_store(&limbs, pair.plain.re, pair.plain.im);
            exact_point_advance(&pair.plain, bits + 256);
            Complex point;
            assert_int_equal(square_limbs(&limbs, wanted, &point, 1), 1);
            limb_point_store(&limbs, pair.fast.re, pair.fast.im);
            assert_true(log_gap(&pair.plain, &pair.fast) < -(double)wanted);
            assert_near(point.im, mpfr_get_d(pair.plain.im, MPFR_RNDN), 1e-15);
        }
        pair_clear(&pair);
    }
}

TEST(a_run_of_limbs_stops_before_it_loses_places) {
    const View view = {.re = "-1.7548776662466927",
                       .im = "1e-9",
                       .formula = multibrot_formula(2),
                       .stretch = NO_STRETCH,
                       .pixel = floatexp_real(1, 0)};
    ExactPoint exact;
    exact_point_init(&exact, (OrbitStart){.view = &view}, 300);
    LimbPoint limbs;
    limb_point_init(&limbs, &exact, 300);
    Complex points[64];
    /* Every third point is about 2^-27, and 280 places leave 14 to spare. */
    assert_int_equal(square_limbs(&limbs, 280, points, 64), 3);
    assert_true(complex_norm(points[2]) < 0x1p-50);
    exact_point_clear(&exact);
}

/* Every digit as large as it can be, and of the signs that make a column's products add up. */
static void set_worst_digits(DigitPoint *digits) {
    digits->re[0] = digits->im[0] = 0;
    for (int k = 1; k < digits->count; k++) {
        digits->re[k] = power_of_two(digits->digit_bits - 1);
        digits->im[k] = k < digits->count / 2 ? digits->re[k] - 1 : 1 - digits->re[k];
    }
}

/* Returns the steps that the squarer refused. */
static int compare_digits(DigitSquarer *squarer, int transform_lanes, int64_t bits, bool worst_case) {
    Pair pair;
    pair_init(&pair, bits);
    DigitPoint digits;
    assert_true(digit_point_init(&digits, &pair.fast, bits, transform_lanes));
    assert_true(digit_point_room(&digits) >= bits);
    int refused = 0;
    for (int step = 0; step < 8; step++) {
        const int64_t wanted = step % 3 == 2 ? bits / 2 : bits;
        if (worst_case) set_worst_digits(&digits);
        digit_point_store(&digits, pair.plain.re, pair.plain.im);
        if (digit_point_advance(&digits, squarer, wanted))
            exact_point_advance(&pair.plain, bits + 256);
        else
            refused++;
        digit_point_store(&digits, pair.fast.re, pair.fast.im);
        assert_true(log_gap(&pair.plain, &pair.fast) < -(double)wanted);
        assert_near(floatexp_at(digit_point_value(&digits).re, 0).re, mpfr_get_d(pair.plain.re, MPFR_RNDN),
                    1e-15);
    }
    digit_point_clear(&digits);
    pair_clear(&pair);
    return refused;
}

TEST(columns_step_as_mpfr_does) {
    /* On both sides of each change of the digits' width. */
    static const int64_t sizes[] = {128, 500, 540, 2690, 2720};
    for (int place = 0; routines_at(place); place++)
        for (size_t k = 0; k < 2 * COUNT_OF(sizes); k++)
            assert_int_equal(compare_digits(routines_at(place)->square_by_columns, 0, sizes[k / 2], k % 2),
                             0);
}

TEST(transforms_of_every_shape_step_as_mpfr_does) {
    for (int place = 0; routines_at(place); place++) {
        const OrbitRoutines *routines = routines_at(place);
        for (int64_t bits = 900; bits < 100000; bits += bits / 8)
            assert_int_equal(compare_digits(routines->square_by_transform, routines->lanes, bits, false), 0);
        assert_int_equal(compare_digits(routines->square_by_transform, routines->lanes, 1400000, false), 0);
    }
}

TEST(a_transform_refuses_digits_that_it_would_get_wrong) {
    static const int64_t sizes[] = {3000, 20900, 80100, 304000}; /* the longest for their digits' width */
    for (int place = 0; routines_at(place); place++) {
        const OrbitRoutines *routines = routines_at(place);
        int refused = 0;
        for (size_t k = 0; k < COUNT_OF(sizes); k++)
            refused += compare_digits(routines->square_by_transform, routines->lanes, sizes[k], true);
        assert_true(refused > 0);
    }
}

static bool refuse_now_and_then(DigitPoint *point) {
    static int calls;
    return ++calls % 7 && orbit_routines_eight_lanes.square_by_transform(point);
}

TEST(the_stepper_changes_arithmetic_as_the_precision_moves) {
    const View view = {.re = "-0.1",
                       .im = "0.6",
                       .formula = multibrot_formula(2),
                       .stretch = NO_STRETCH,
                       .pixel = floatexp_real(1, 0)};
    OrbitRoutines routines = orbit_routines_eight_lanes;
    routines.square_by_transform = refuse_now_and_then;
    Stepper fast, plain;
    stepper_init(&fast, (OrbitStart){.view = &view}, 100, &routines, 2);
    stepper_init(&plain, (OrbitStart){.view = &view}, 100, NULL, 1);
    for (int step = 0; step < 600; step++) {
        const int64_t bits = 100 + 75 * (300 - labs(step - 300));
        stepper_advance(&fast, bits);
        stepper_advance(&plain, bits);
        assert_near(fast.point.im, plain.point.im, 1e-15);
    }
    for (SquareKind kind = 0; kind < SQUARE_KINDS; kind++) assert_true(fast.tally.steps[kind] > 0);
    assert_true(fast.tally.checks > 2 && !fast.tally.has_disagreed);
    assert_int_equal(plain.tally.steps[SQUARE_MPFR], 600);
    stepper_clear(&fast);
    stepper_clear(&plain);
}

TEST(a_point_beyond_the_range_of_doubles_keeps_its_exponent) {
    const View view = {.re = "2",
                       .im = "0",
                       .formula = multibrot_formula(2),
                       .stretch = NO_STRETCH,
                       .pixel = floatexp_real(1, 0)};
    Stepper stepper;
    stepper_init(&stepper, (OrbitStart){.view = &view}, 100, &orbit_routines_eight_lanes, 1);
    for (int step = 0; step < 12; step++) stepper_advance(&stepper, 100);
    assert_near(floatexp_log2(stepper_floatexp(&stepper)), 1024 * log2(38) / 2, 2);
    stepper_clear(&stepper);
}

static int steps_until_fault, warnings;

static int square_limbs_wrongly(LimbPoint *point, int64_t bits, Complex *points, int most) {
    const int count = square_limbs(point, bits, points, most);
    if ((steps_until_fault -= count) < 0)
        point->im[point->count - 1] += INT64_C(1) << (LIMB_BITS - 2), point->im[point->count - 2]++;
    return count;
}

static void count_warning(void *user, const char *message) { (void)user, (void)message, warnings++; }

TEST(mpfr_takes_over_from_a_square_that_goes_wrong) {
    const View view = {.re = "0.2500001",
                       .im = "1e-12",
                       .formula = multibrot_formula(2),
                       .stretch = NO_STRETCH,
                       .escape_radius = 1000,
                       .pixel = floatexp_real(1, -300)};
    OrbitRoutines faulty = orbit_routines_eight_lanes;
    faulty.square_limbs = square_limbs_wrongly;
    OrbitRequest request = {.start = {.view = &view},
                            .log_finest = -300,
                            .log_pixel = -300,
                            .limit = 100000,
                            .log_cover = LOG_OF_ZERO,
                            .means = {&faulty, false, 2, {"kept", 1e9, 0}, 0}};
    Monitor monitor = {.warnings = {count_warning, NULL}};
    Orbit orbit, truth;
    TraceTally tally = {0};
    steps_until_fault = 5000;
    succeeds(orbit_trace(&orbit, NULL, &request, &monitor, &tally, &error));
    assert_true(tally.computed.has_disagreed && warnings == 1);
    assert_int_equal(tally.computed.steps[SQUARE_MPFR], orbit.length);
    assert_string_equal(trace_arithmetic(&tally).text, "mpfr");

    request.means = (OrbitMeans){.threads = 1};
    succeeds(orbit_trace(&truth, NULL, &request, &monitor, &(TraceTally){0}, &error));
    assert_true(truth.length > 9000 && orbit.length == truth.length);
    assert_memory_equal(orbit.head, truth.head, (size_t)truth.length * sizeof(Complex));
    orbit_clear(&orbit);

    /* Nothing that the faulty square made is left in the cache. */
    request.means = (OrbitMeans){&orbit_routines_eight_lanes, false, 1, {"kept", 1e9, 0}, 0};
    tally = (TraceTally){0};
    succeeds(orbit_trace(&orbit, NULL, &request, &monitor, &tally, &error));
    assert_true(!tally.cached_steps && tally.computed.checks >= orbit.length / CHECK_INTERVAL);
    orbit_clear(&orbit);
    orbit_clear(&truth);
}

RUN_TESTS(CASE(limbs_step_as_mpfr_does), CASE(a_run_of_limbs_stops_before_it_loses_places),
          CASE(columns_step_as_mpfr_does), CASE(transforms_of_every_shape_step_as_mpfr_does),
          CASE(a_transform_refuses_digits_that_it_would_get_wrong),
          CASE(the_stepper_changes_arithmetic_as_the_precision_moves),
          CASE(a_point_beyond_the_range_of_doubles_keeps_its_exponent),
          CASE(mpfr_takes_over_from_a_square_that_goes_wrong))
