#include "base/hash.h"
#include "orbit/tracing/trace.h"
#include "support/program.h"
#include "support/shot.h"

static FloatExp point_of(const Orbit *orbit, int64_t index) {
    OpenPage page = {.orbit = NULL};
    return orbit_floatexp(orbit, index, *orbit_cursor(orbit, index, &page).point);
}

/* The reference's precision falls as its derivative grows, and it ends at the nucleus. */
TEST(a_tapered_reference_is_the_true_orbit_for_one_period) {
    Shot *shot = shot_new(random_view(VIEW_MINIBROT, 2, 2500, 1));
    const Orbit *orbit = &shot->setup.sampler->reference.main.orbit;
    assert_int_equal(orbit->fate.end, ORBIT_COVERS_ZERO);
    assert_true(orbit->length <= shot->setup.settings.iterations / 40);
    assert_true(orbit->tiny_count > 0);
    ExactPoint point;
    exact_point_init(&point, (OrbitStart){.view = &shot->setup.view}, 6000);
    for (int64_t index = 1; index <= orbit->length; index++) {
        exact_point_advance(&point, 6000);
        const FloatExp truth = floatexp_from_parts(exact_point_value(&point));
        assert_true(floatexp_log2(floatexp_sub(point_of(orbit, index), truth)) <
                    larger(floatexp_log2(truth) - 50, orbit->fate.log_final_pixel - 50));
    }
    exact_point_clear(&point);
    shot_free(shot);
}

static Complex evaluate_approx(const Approximation *approx, Complex z, Complex c) {
    const Complex e = complex_scale(c, power_of_two(approx->drift_exponent));
    const Complex shift = complex_mul(complex_scale(c, power_of_two(approx->shift_exponent)),
                                      complex_add(approx->shift, complex_mul(approx->shift_change, e)));
    const Complex chunk = complex_add((Complex){1, 0}, complex_mul(approx->drift, e));
    const Complex v =
        complex_scale(complex_mul(complex_add(z, shift), chunk), power_of_two(approx->in_exponent));
    Complex sum = {0, 0};
    for (int j = APPROX_DEGREE - 1; j >= 0; j--) sum = complex_mul(complex_add(sum, approx->series[j]), v);
    return complex_scale(sum, power_of_two(approx->out_exponent));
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
        Approximation halves[2];
        for (int k = 0; k < length; k++) {
            points[k] = complex_scale(complex_turn(360 * random_unit(&random)), 0.3 + random_unit(&random));
            const Approximation step = approx_of_step(floatexp_make(points[k], 0), power, 1000);
            Approximation *half = &halves[k >= length / 2];
            *half = k == 0 || k == length / 2 ? step : approx_compose(half, &step);
        }
        const Approximation approx = approx_compose(&halves[0], &halves[1]);
        const double a = approx.nonlinearity * power_of_two(approx.in_exponent),
                     b = approx.drift_bound * power_of_two(approx.drift_exponent);
        const double shift = approx.shift_bound * power_of_two(approx.shift_exponent), t = 0.03 / a;
        const double c_size = smaller(t / 2 / shift, 1e-4 / b) * (trial % 2);
        const Complex c = complex_scale(complex_turn(360 * random_unit(&random)), c_size);
        const Complex start = complex_scale(complex_turn(360 * random_unit(&random)), t / 2);
        Complex z = start;
        for (int k = 0; k < length; k++) z = plain_step(points[k], z, c, power);
        const double bound = (pow(a * t, APPROX_DEGREE) + b * c_size * (a * t + b * c_size)) * t *
                             exp2(approx_log_gain(&approx));
        assert_true(sqrt(complex_norm(complex_sub(evaluate_approx(&approx, start, c), z))) <= bound);
    }
}

static void assert_tiles(const SkipTable *table, const Orbit *orbit) {
    assert_int_equal(table->skips[table->skip_count - 1].length, orbit->length);
    for (const Station *station = table->stations; station < table->stations + table->station_count;
         station++) {
        for (int32_t k = station->shortest; k != NO_SKIP; k = table->skips[k].longer)
            assert_int_equal(station->index + table->skips[k].length,
                             table->stations[table->skips[k].end].index);
        OpenPage page = {.orbit = NULL};
        assert_memory_equal(station->points, orbit_cursor(orbit, station->index, &page).point,
                            sizeof station->points);
    }
}

TEST(skips_tile_the_orbit_in_at_most_64_bytes_a_step) {
    Shot *shot = shot_new(random_view(VIEW_MORPH, 2, 4000, 2));
    const Reference *reference = &shot->setup.sampler->reference;
    assert_tiles(&reference->main.table, &reference->main.orbit);
    assert_true(reference_bytes(reference) <= 64 * (size_t)reference->main.orbit.length + 4096);
    shot_free(shot);
}

TEST(beyond_its_head_an_orbit_takes_at_most_8_bytes_a_step) {
    const char *views[] = {"re=-0.75 im=1e-5 zoom=1e40 iterations=1e6",
                           "re=0.25000000003 im=0 zoom=1e40 iterations=1e6",
                           "re=-1.7499999999 im=1e-290 zoom=1e40 iterations=1e6",
                           random_view(VIEW_MORPH, 2, 4000, 2), random_view(VIEW_MINIBROT, 3, 4000, 2)};
    shot_head_steps = PAGE_STEPS;
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *shot = shot_new(views[k]);
        const Reference *reference = &shot->setup.sampler->reference;
        const double steps = (double)reference->main.orbit.length, bytes = (double)reference_bytes(reference);
        assert_tiles(&reference->main.table, &reference->main.orbit);
        require(steps > 1000 && bytes <= 8 * steps + 128 * PAGE_STEPS, "view %zu has %g bytes for %g steps",
                k, bytes, steps);
        shot_free(shot);
    }
    shot_head_steps = 0;
}

TEST(packing_loses_nothing) {
    uint64_t random = 5;
    for (int trial = 0; trial < 200; trial++) {
        const RoughStep step = {multibrot_formula(2 + trial % 7),
                                0,
                                {random_unit(&random) - 1, trial % 3 ? random_unit(&random) : 1e-305}};
        Complex points[100], unpacked[COUNT_OF(points)], z = {0, 0};
        for (size_t k = 0; k < COUNT_OF(points); k++) {
            /* Near misses, far ones, changes of sign, and denormal numbers. */
            z = complex_add(complex_power(z, formula_power(&step.formula)), step.constant);
            z.re *= 1 + power_of_two((int64_t)(-60 * random_unit(&random)));
            if (k % 9 == 8 || complex_norm(z) > 4)
                z = (Complex){-1e-155 * random_unit(&random), k % 2 ? 1e-310 : -0.0};
            points[k] = z;
        }
        Buffer bytes = {0};
        assert_true(pack_points(&bytes, &step, 0, (Complex){0, 0}, points, COUNT_OF(points)));
        Cursor whole = cursor_over(&bytes), cut = {whole.at, whole.end - 1};
        assert_false(unpack_points(&cut, &step, 0, (Complex){0, 0}, unpacked, COUNT_OF(points)));
        assert_true(unpack_points(&whole, &step, 0, (Complex){0, 0}, unpacked, COUNT_OF(points)));
        assert_memory_equal(points, unpacked, sizeof points);
        buffer_clear(&bytes);
    }
}

TEST(pixels_follow_a_packed_orbit_as_they_do_a_short_one) {
    static const char *const extras[] = {"", "trap=cross,window=all trap=point,window=20",
                                         "trap=cross,unit=cell", "method=perturb", "glitch=references"};
    shot_head_steps = PAGE_STEPS;
    uint64_t seed = 700;
    for (int round = 0; round < test_rounds(); round++)
        for (size_t k = 0; k < COUNT_OF(extras); k++)
            for (ViewKind kind = 0; kind < VIEW_KINDS; kind++, seed++) {
                if (!test_takes(k + kind)) continue;
                const char *view = random_view(kind, 2 + (kind == k), kind % 2 ? 700 : 300, seed);
                assert_right(text_of("%s size=32x24 %s", view, extras[k]), 4);
            }
    shot_head_steps = 0;
}

static void assert_close(Complex fast, Complex plain, double size) {
    assert_near(sqrt(complex_norm(complex_sub(fast, plain))), 0, 1e-9 * size);
}

static void assert_same_approx(const Approximation *fast, const Approximation *plain) {
    const double a = plain->nonlinearity * power_of_two(plain->in_exponent - fast->in_exponent),
                 b = plain->drift_bound * power_of_two(plain->drift_exponent - fast->drift_exponent),
                 shift = plain->shift_bound * power_of_two(plain->shift_exponent - fast->shift_exponent);
    assert_near(fast->nonlinearity, a, 1e-4);
    assert_near(fast->drift_bound, b, 1e-4);
    assert_near(fast->shift_bound, shift, 1e-4);
    const double in = a / plain->nonlinearity, drift = b / plain->drift_bound,
                 shifted = shift / plain->shift_bound;
    assert_close(fast->shift, complex_scale(plain->shift, shifted), 1);
    assert_close(fast->drift, complex_scale(plain->drift, drift), 1);
    assert_close(fast->shift_change, complex_scale(plain->shift_change, drift * shifted), 1);
    for (int j = 0; j < APPROX_DEGREE; j++)
        assert_close(fast->series[j],
                     complex_scale(plain->series[j],
                                   pow(in, j + 1) * power_of_two(plain->out_exponent - fast->out_exponent)),
                     64);
}

TEST(runs_built_in_vectors_are_those_that_are_composed) {
    extern const OrbitRoutines orbit_routines_eight_lanes;
    for (int power = 2; power <= 8; power++) {
        Shot *shot = shot_new(text_of("%s escape-radius=2.5", random_view(VIEW_MORPH, power, 600, 9)));
        OrbitRequest request = central_request(&shot->setup.sampler->spec, 50);
        const OrbitRoutines *routines[] = {NULL, request.means.routines, orbit_routines_for(ISA_BASELINE),
                                           &orbit_routines_eight_lanes};
        SkipTable tables[COUNT_OF(routines)];
        request.means.in_mpfr = true, request.means.head_steps = PAGE_STEPS;
        for (size_t k = 0; k < COUNT_OF(routines); k++) {
            Orbit orbit;
            request.means.routines = routines[k];
            succeeds(orbit_trace(&orbit, &tables[k], &request, NULL, &(TraceTally){0}, &error));
            orbit_clear(&orbit);
            assert_int_equal(tables[k].skip_count, tables[0].skip_count);
            for (int32_t skip = 0; k && skip < tables[0].skip_count; skip++)
                if (tables[0].skips[skip].length > 1)
                    assert_same_approx(&tables[k].skips[skip].approx, &tables[0].skips[skip].approx);
        }
        for (size_t k = 0; k < COUNT_OF(routines); k++) skip_table_clear(&tables[k]);
        shot_free(shot);
    }
}

/* The sanitizers need more address space than this allows. */
TEST(a_reference_that_does_not_fit_is_refused_by_name) {
    const Outcome outcome =
        shell("ulimit -v 200000 && " HADAL " render --re 0.25 --zoom 1e20 --iterations 1e12 --glitch off "
              "--threads 1 --size 8x8 --data never.npy");
    assert_status(outcome, 1);
    assert_contains(outcome.err, "out of memory for the reference orbit, which has not ended after");
    assert_false(exists("never.npy"));
}

RUN_TESTS(CASE(a_tapered_reference_is_the_true_orbit_for_one_period), CASE(runs_keep_within_their_bounds),
          CASE(skips_tile_the_orbit_in_at_most_64_bytes_a_step),
          CASE(beyond_its_head_an_orbit_takes_at_most_8_bytes_a_step), CASE(packing_loses_nothing),
          CASE(pixels_follow_a_packed_orbit_as_they_do_a_short_one),
          CASE(runs_built_in_vectors_are_those_that_are_composed),
          LIMITED_CASE(a_reference_that_does_not_fit_is_refused_by_name))
