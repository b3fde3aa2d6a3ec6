/* The secant method on the stepper, against Newton's method in MPC. */
#include "locate/landmark.h"
#include "orbit/newton/nucleus.h"
#include "support/shot.h"

typedef struct {
    Scene *scene;
    Settings settings;
    View view;
    OrbitMeans means;
    NewtonProblem problem;
    Place start, truth;
    NewtonSolution solution;
} Puzzle;

/* From a view on the way to a minibrot. */
static void puzzle_init(Puzzle *puzzle, int power, int log_zoom, uint64_t seed) {
    puzzle->scene = scene_of(text_of("%s threads=1", random_view(VIEW_MORPH, power, log_zoom, seed)));
    succeeds(scene_resolve(puzzle->scene, &puzzle->settings, &error));
    succeeds(orbit_means_from(&puzzle->settings, &puzzle->means, &error));
    puzzle->view = view_from_settings(&puzzle->settings);
    place_init(&puzzle->start, &puzzle->view);
    place_init(&puzzle->truth, &puzzle->view);
    const LandmarkSearch search = {.limit = 1000000, .goal_bits = log_zoom + 64, .means = puzzle->means};
    succeeds(find_landmark(&puzzle->view, &search, &(Monitor){0}, &puzzle->truth, &puzzle->solution, &error));
    puzzle->problem = (NewtonProblem){&puzzle->view.formula, 0,    puzzle->solution.period, log_zoom - 2,
                                      3 * (int64_t)log_zoom, true, .most_steps = 100};
    succeeds(newton_solve(&puzzle->problem, puzzle->truth.centre, &(Monitor){0}, &puzzle->solution, &error));
    assert_true(puzzle->solution.converged);
    puzzle->problem.means = &puzzle->means;
    /* So near that the nucleus is the only one in reach. */
    mpc_t offset;
    mpc_init2(offset, 53);
    mpc_set_d_d(offset, 0.6, -0.7, MPC_RNDNN);
    puzzle->problem.start_bits = puzzle->solution.derivative.exponent;
    mpc_mul_2si(offset, offset, puzzle->solution.size.exponent / 2 - puzzle->problem.start_bits / 2,
                MPC_RNDNN);
    place_copy(&puzzle->start, &puzzle->truth);
    mpc_add(puzzle->start.centre, puzzle->start.centre, offset, MPC_RNDNN);
    mpc_clear(offset);
}

static void puzzle_clear(Puzzle *puzzle) {
    place_clear(&puzzle->start);
    place_clear(&puzzle->truth);
    settings_clear(&puzzle->settings);
    hadal_scene_free(puzzle->scene);
}

static void assert_solves(Puzzle *puzzle, const NewtonProblem *problem, const Place *from) {
    Place place;
    place_init(&place, &puzzle->view);
    place_copy(&place, from);
    NewtonSolution found;
    succeeds(solve_for_nucleus(problem, place.centre, &(Monitor){0}, &found, &error));
    assert_true(found.converged);
    assert_int_equal(found.period, puzzle->solution.period);
    assert_near(floatexp_log2(found.size), floatexp_log2(puzzle->solution.size), 1e-8);
    mpc_sub(place.centre, place.centre, puzzle->truth.centre, MPC_RNDNN);
    assert_true(floatexp_from_mpc(place.centre).exponent < -problem->goal_bits);
    place_clear(&place);
}

TEST(it_finds_the_nucleus_that_newtons_method_does) {
    static const int depths[] = {40, 300, 900, 2500};
    for (int seed = 0; seed < 8 * test_rounds(); seed++) {
        Puzzle puzzle;
        puzzle_init(&puzzle, seed % 8 < 5 ? 2 : seed % 8 - 2, depths[seed % 8 < 5 ? seed % 4 : seed % 2],
                    (uint64_t)seed);
        assert_solves(&puzzle, &puzzle.problem, &puzzle.start);
        /* A guess that is already right, a multiple of the period, and MPFR alone. */
        assert_solves(&puzzle, &puzzle.problem, &puzzle.truth);
        NewtonProblem multiple = puzzle.problem;
        multiple.period *= 3;
        assert_solves(&puzzle, &multiple, &puzzle.truth);
        puzzle.means.in_mpfr = true;
        assert_solves(&puzzle, &puzzle.problem, &puzzle.start);
        puzzle_clear(&puzzle);
    }
}

typedef struct {
    Monitor monitor;
    int reports_left;
    double first_share, last_share;
} Watch;

static bool stop_after_reports(void *user, const char *stage, double share) {
    Watch *watch = user;
    (void)stage;
    watch->first_share = watch->first_share > 0 ? watch->first_share : share, watch->last_share = share;
    watch->monitor.next_report = 0;
    return watch->reports_left-- > 0;
}

TEST(it_goes_on_from_where_it_was_stopped_to_the_same_digits) {
    Puzzle puzzle;
    puzzle_init(&puzzle, 2, 2500, 3);
    Place unbroken, resumed;
    place_init(&unbroken, &puzzle.view);
    place_init(&resumed, &puzzle.view);
    NewtonSolution found;
    place_copy(&unbroken, &puzzle.start);
    succeeds(solve_for_nucleus(&puzzle.problem, unbroken.centre, &(Monitor){0}, &found, &error));
    puzzle.means.cache = (Cache){"kept", 1e9, 0};
    int stops = 0;
    double reached = 0;
    for (bool ok = false; !ok; stops += !ok) {
        Watch watch = {{.callback = stop_after_reports, .user = &watch, .total = FINE_UNITS},
                       .reports_left = 9};
        place_clear(&resumed);
        place_init(&resumed, &puzzle.view);
        place_copy(&resumed, &puzzle.start);
        ok = solve_for_nucleus(&puzzle.problem, resumed.centre, &watch.monitor, &found, &error);
        assert_true(stops < 100);
        reached = larger(watch.last_share, reached);
    }
    assert_true(stops > 2 && found.converged && reached > 0.7);
    assert_int_equal(mpc_cmp(resumed.centre, unbroken.centre), 0);
    place_clear(&unbroken);
    place_clear(&resumed);
    puzzle_clear(&puzzle);
}

RUN_TESTS(CASE(it_finds_the_nucleus_that_newtons_method_does),
          CASE(it_goes_on_from_where_it_was_stopped_to_the_same_digits))
