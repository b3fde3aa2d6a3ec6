/* Finding stretches, minis and dives in folded formulas. */
#include "support/program.h"
#include "support/shot.h"

/* From Claude Heiland-Allen's examples for Fraktaler 3, which give a stretch of 23.22 at 110.79 degrees. */
#define SKEWED                                                                                               \
    "--formula power --formula abs-im,power --re 0.216369453769794830101708169855704878 --im "               \
    "0.546207922452972406074398692990483065 --zoom 6.66e23 "

static Shot *shot_of_file(const char *path) {
    const char *settings = "";
    Scene *scene = hadal_scene_new();
    succeeds(hadal_scene_load(scene, path, &error));
    EACH_SETTING(setting) {
        for (size_t k = 0; scene_given(scene, setting, k); k++)
            settings = text_of("%s %s=%s", settings, setting->name, scene_given(scene, setting, k));
    }
    hadal_scene_free(scene);
    Shot *shot = shot_new(settings);
    shot_sample(shot, TRAPS_UNUSED);
    return shot;
}

/* Of the directions in which the set lies: 0 if all are as common, and 1 if they lie along one line. */
static double lopsidedness(const Shot *shot) {
    Complex sum = {0, 0};
    for (int k = 0; k < shot->block.count; k++)
        sum = complex_add(
            sum, complex_power((Complex){shot->samples->normal_re[k], shot->samples->normal_im[k]}, 2));
    return sqrt(complex_norm(sum)) / shot->block.count;
}

static double black_share(const Shot *shot) {
    int black = 0;
    for (int k = 0; k < shot->block.count; k++) black += shot->samples->count[k] < 0;
    return (double)black / shot->block.count;
}

TEST(unskew_finds_a_published_stretch_from_any_other) {
    static const char *const starts[] = {"", "--stretch 5 --stretch-angle 10 --rotate 40 --reflect"};
    for (size_t k = 0; k < COUNT_OF(starts); k++) {
        assert_runs("locate " SKEWED "%s --iterations 131072 --unskew -o round.toml", starts[k]);
        Shot *shot = shot_of_file("round.toml");
        assert_near(shot->setup.view.stretch.factor, 23.22, 1);
        assert_near(shot->setup.view.stretch.degrees, 110.79, 0.05);
        assert_string_equal(shot->setup.view.zoom, "6.66e23");
        assert_int_equal(shot->setup.settings.iterations, 131072);
        assert_true(lopsidedness(shot) < 0.1);
        shot_free(shot);
    }
    assert_contains(hadal("locate --re -0.75 --im 0.1 --zoom 99 --stretch 4 --unskew").out, "stretch = 1\n");
}

TEST(a_typed_step_can_skew_a_julia_set) {
    assert_runs("locate --formula 'z^2+0.2*z*conj(z)+c' --julia-re -0.8 --julia-im 0.2 --re "
                "0.04327643287469266176450043113 "
                "--im 0.63833730492814900408078945093 --zoom 1e12 --unskew -o round.toml");
    Shot *shot = shot_of_file("round.toml");
    /* Without it, the picture is streaks that rise at about this angle. */
    assert_near(shot->setup.view.stretch.degrees, 28, 2);
    assert_true(shot->setup.view.stretch.factor > 2);
    shot_free(shot);
}

TEST(the_mini_of_a_skewed_hybrid_is_framed) {
    assert_contains(hadal("locate " SKEWED "-o mini.toml").err, "period 10594,");
    Shot *shot = shot_of_file("mini.toml");
    assert_in_range((int)(100 * black_share(shot)), 1, 40);
    shot_free(shot);
    assert_refused("locate " SKEWED "--period 7", "multiple of the hybrid's 2 steps");
}

/* The ship's minis on the needle lie either way round. */
TEST(a_mini_on_the_needle_lies_as_the_whole_ship_does) {
    static const char *const places[] = {"--re -1.75 --zoom 50", "--re -1.9407 --zoom 900",
                                         "--re -1.8607 --zoom 2000", "--re -1.99999 --zoom 1e7"};
    Shot *whole = shot_new("formula=burning-ship re=0 zoom=0.758 iterations=100");
    shot_sample(whole, TRAPS_UNUSED);
    for (size_t k = 0; k < COUNT_OF(places); k++) {
        assert_runs("locate --formula burning-ship %s -o mini.toml", places[k]);
        Shot *mini = shot_of_file("mini.toml");
        int shared = 0;
        for (int sample = 0; sample < mini->block.count; sample++)
            shared += mini->samples->count[sample] < 0 && whole->samples->count[sample] < 0;
        require(shared > 0.7 * black_share(whole) * whole->block.count, "%s: %d points are shared", places[k],
                shared);
        shot_free(mini);
    }
    shot_free(whole);
}

TEST(dives_end_round_and_right) {
    static const char *const formulas[] = {"burning-ship", "celtic", "mandelbar,power=3",
                                           "power --formula perpendicular-burning-ship"};
    for (size_t k = 0; k < COUNT_OF(formulas); k++) {
        if (!test_takes(k + 1)) continue;
        assert_runs("locate --formula %s --dive 1e40 --seed %zu --end %s -o dive.toml", formulas[k], k,
                    k % 2 ? "minibrot" : "figure");
        Shot *shot = shot_of_file("dive.toml");
        require(lopsidedness(shot) < 0.3, "dive %zu is skewed", k);
        require(k % 2 ? black_share(shot) > 0.005 : black_share(shot) < 0.005, "dive %zu is %g black", k,
                black_share(shot));
        (void)assert_shot_right(shot, 4);
        shot_free(shot);
    }
}

/* Newton's method from the centre of such a view mostly bounces about a crease. */
TEST(minis_are_found_past_folds) {
    static const char *const names[] = {"burning-ship", "perpendicular-burning-ship", "buffalo"};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        if (!test_takes(k)) continue;
        assert_runs("locate --formula %s --dive 1e30 --seed 7 -o figure.toml", names[k]);
        assert_runs("locate figure.toml --pixel 700,400 --by 3 -o aside.toml");
        assert_runs("locate aside.toml -o mini.toml");
        Shot *shot = shot_of_file("mini.toml");
        assert_true(black_share(shot) > 0.005);
        shot_free(shot);
    }
}

/* The minis of these lie on the real axis alone. */
TEST(hearts_have_dives) {
    assert_runs("locate --formula heart --dive 1e40 --seed 1 --end minibrot -o mini.toml");
    assert_runs("locate --formula celtic-heart --dive 1e40 --seed 1 -o figure.toml");
    Shot *shot = shot_of_file("mini.toml");
    assert_true(black_share(shot) > 0.01);
    shot_free(shot);
}

/* The orbit of this nucleus of period 12 passes 0 after 4 steps as well. */
TEST(a_nucleus_that_has_no_size_is_no_mini) {
    assert_runs("locate --formula mandelbar --formula perpendicular-burning-ship --formula "
                "perpendicular-burning-ship --re -1.9417822680116754909 --zoom 128 -o mini.toml");
    assert_runs("render mini.toml --size 16x16");
}

RUN_TESTS(UNSANITIZED_CASE(minis_are_found_past_folds), CASE(hearts_have_dives),
          CASE(a_typed_step_can_skew_a_julia_set), CASE(a_nucleus_that_has_no_size_is_no_mini),
          CASE(unskew_finds_a_published_stretch_from_any_other), CASE(the_mini_of_a_skewed_hybrid_is_framed),
          CASE(a_mini_on_the_needle_lies_as_the_whole_ship_does), CASE(dives_end_round_and_right))
