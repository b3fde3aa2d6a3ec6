/* The default method against direct MPFR iteration. */
#include "support/compare.h"

TEST(shallow_views) {
    assert_true(assert_right("re=-0.6 zoom=1.5 iterations=500", 300).interior > 20);
    assert_true(
        assert_right("julia-re=-0.12 julia-im=0.74 zoom=1.4 iterations=500 reflect=true", 300).interior > 20);
    for (int power = 3; power <= 8; power++) {
        assert_right(text_of("power=%d zoom=1.4 iterations=300", power), 60);
        assert_right(text_of("power=%d julia-re=0.6 julia-im=0.55 zoom=1.4 iterations=300", power), 60);
    }
    assert_right("zoom=0.001 iterations=50", 60);
    assert_right("re=3 zoom=1e400 iterations=50", 10);
}

/* How many views have been judged, and how many of them had an error far above the usual. */
typedef struct {
    int views, rough;
} Roughness;

static void note_error(Roughness *roughness, Score score) {
    static const double ROUGH_ERROR = 1e-5; /* in pixels; one view in 50 has more */
    roughness->views++, roughness->rough += score.worst_error > ROUGH_ERROR;
}

static void assert_few_rough(Roughness roughness) {
    assert_in_range(roughness.rough, 0, roughness.views / 16);
}

/* A pixel is 2^-4 of 1/zoom here. The number types change at pixels of 2^-22, 2^-400, 2^-450 and 2^-560;
 * doubles end at 2^-1022, denormals at 2^-1074, and their squares at half of those. */
TEST(random_views_across_each_change_of_number_type) {
    static const int depths[] = {12,  17,  19,  30,  50,  200,  394,  398,  444, 448,
                                 508, 534, 554, 558, 896, 1016, 1020, 1070, 2040};
    uint64_t seed = 0;
    Roughness roughness = {0};
    for (int round = 0; round < test_rounds(); round++)
        for (size_t k = 0; k < COUNT_OF(depths); k++)
            for (ViewKind kind = 0; kind < VIEW_KINDS; kind++, seed++)
                if (test_takes(k + kind))
                    note_error(&roughness,
                               assert_right(random_view(kind, 2, depths[k], seed), depths[k] > 600 ? 5 : 12));
    assert_few_rough(roughness);
}

TEST(random_views_of_every_power) {
    static const int depths[] = {24, 70, 460};
    uint64_t seed = 1000000;
    Roughness roughness = {0};
    for (int round = 0; round < test_rounds(); round++)
        for (int power = 3; power <= 8; power++)
            for (size_t k = 0; k < COUNT_OF(depths); k++)
                for (ViewKind kind = 0; kind < VIEW_KINDS; kind++, seed++) {
                    if (!test_takes((size_t)power + k + kind)) continue;
                    const int depth = kind > VIEW_JULIA ? depths[k] / 2 : depths[k];
                    note_error(&roughness, assert_right(random_view(kind, power, depth, seed), 6));
                }
    assert_few_rough(roughness);
}

TEST(the_smallest_escape_radius_of_every_power) {
    for (int power = 2; power <= 8; power++) {
        const double radius = exp2(1.0 / (power - 1));
        assert_right(text_of("power=%d zoom=1.4 iterations=300 escape-radius=%.17g", power, radius), 60);
        assert_right(text_of("%s escape-radius=%.17g", random_view(VIEW_MINIBROT, power, 70, 5), radius), 12);
    }
}

TEST(past_long_double_and_far_beyond) {
    assert_right("re=0 im=1 zoom=1e4940 iterations=20000", 2);
    assert_right("julia-re=0 julia-im=1 re=0 im=1 zoom=1e2500 iterations=20000", 1);
}

/* Too deep to iterate directly in a test; but near the tip of the needle, each factor of 4 adds exactly one
 * step. */
TEST(zoom_of_1e50000) {
    for (size_t julia = 0; julia < 2; julia++) {
        if (!test_takes(!julia)) continue;
        /* Either way the exponent is beyond 16 bits. */
        const unsigned long steps_deeper = julia ? 34000 : 83000;
        const char *place = julia ? "julia-re=-2 re=2 iterations=100000" : "re=-2 iterations=100000";
        MPFR_DECL_INIT(zoom, 64);
        mpfr_set_str(zoom, "1e40", 10, MPFR_RNDN);
        mpfr_mul_2ui(zoom, zoom, 2 * steps_deeper, MPFR_RNDN);
        char deep_zoom[40];
        mpfr_snprintf(deep_zoom, sizeof deep_zoom, "%.17Re", zoom);
        assert_right(text_of("%s zoom=1e40", place), 20);
        Shot *shallow = shot_new(text_of("%s zoom=1e40", place)),
             *deep = shot_new(text_of("%s zoom=%s", place, deep_zoom));
        shot_sample(shallow, TRAPS_UNUSED);
        shot_sample(deep, TRAPS_UNUSED);
        for (int k = 0; k < deep->block.count; k++)
            assert_near(deep->samples->smooth[k] - (double)steps_deeper, shallow->samples->smooth[k],
                        1e-4 + 0.01 / shallow->samples->distance[k]);
        shot_free(shallow);
        shot_free(deep);
    }
}

TEST(tight_tolerance_is_honoured) {
    for (ViewKind kind = 0; kind < VIEW_KINDS; kind++) {
        const char *view = random_view(kind, 2, 150, 7);
        assert_right(text_of("%s tolerance=1e-6", view), 40);
    }
    /* The same judge does fail a render that was allowed more, though not every view uses the allowance. */
    int wrong = 0;
    for (uint64_t seed = 7; seed < 15 && !wrong; seed++) {
        Shot *shot = shot_new(text_of("%s tolerance=1", random_view(VIEW_MORPH, 2, 150, seed)));
        shot_sample(shot, TRAPS_UNUSED);
        shot->setup.settings.tolerance = 1e-8;
        wrong = shot_score(shot, 100).findings[FINDING_WRONG];
        shot_free(shot);
    }
    assert_true(wrong > 0);
}

TEST(escape_radii) {
    const char *view = random_view(VIEW_MORPH, 2, 90, 3);
    assert_right(text_of("%s escape-radius=2.5", view), 40);
    assert_right(text_of("%s escape-radius=1e12", view), 40);
    assert_right("power=8 zoom=1.4 iterations=100 escape-radius=1e12", 60);
}

TEST(other_methods_run_as_told) {
    const char *deep = random_view(VIEW_MORPH, 2, 70, 5);
    assert_right(text_of("%s method=perturb", deep), 30);
    assert_right(text_of("%s method=perturb", random_view(VIEW_MORPH, 2, 1100, 5)), 5);
    assert_right(text_of("%s method=mpfr size=8x6", deep), 30);
    assert_right("re=0 im=1 zoom=1e5 iterations=500 method=double", 50);
    assert_right("re=0 im=1 zoom=10 iterations=500 method=float", 50);
    const char *wrong[] = {text_of("%s method=double", deep),
                           "re=0 im=1 zoom=1e6 iterations=500 method=float"};
    for (size_t k = 0; k < COUNT_OF(wrong); k++) {
        Shot *shot = shot_new(wrong[k]);
        shot_sample(shot, TRAPS_UNUSED);
        assert_true(shot_score(shot, 50).findings[FINDING_WRONG] > 10);
        assert_true(shot->worker->tally.unresolved > 0);
        shot_free(shot);
    }
}

TEST(images_of_the_critical_point_on_a_pixel) {
    assert_right("julia-re=-0.8 julia-im=0.156 zoom=1e30 size=3x3 iterations=2000", 30);
    assert_right("julia-re=0 julia-im=0 re=1 zoom=1e200 size=9x9 iterations=2000", 60);
    assert_true(assert_right("re=0 zoom=1e500 size=3x3 iterations=1000", 9).interior == 9);
    assert_true(assert_right("julia-re=-1 zoom=1e500 size=3x3 iterations=1000", 9).interior == 9);
}

/* Such an orbit is short, so whole periods of it are taken at once. */
TEST(no_move_runs_past_an_escape) {
    static const char *const formulas[] = {"power=2", "power=5", "formula=power=3 formula=power=7",
                                           "formula=celtic formula=heart,power=6"};
    static const char *const constants[] = {"julia-re=1.5", "julia-re=0.6 julia-im=0.9", "julia-im=-1.7"};
    for (size_t formula = 0; formula < COUNT_OF(formulas); formula++)
        for (size_t constant = 0; constant < COUNT_OF(constants); constant++)
            for (int digits = 7; digits < 400; digits *= 7)
                assert_right(text_of("%s %s zoom=1e%d size=8x6 iterations=300 trap=point,window=1",
                                     formulas[formula], constants[constant], digits),
                             4);
}

/* The middle pixel makes its group wide, and some of the others escape far short of the reference. */
TEST(an_escape_is_not_taken_for_a_glitch) {
    assert_right("power=8 formula=ship julia-re=2 zoom=1.2 iterations=50 size=33x25 method=perturb", 2000);
}

/* The centre passes 0 at a few radii of the view, so the orbit from 0 must serve pixels that are still small.
 */
TEST(pixels_rebased_beside_0_keep_their_digits) {
    assert_as_without_skips(
        "re=-0.00000117478918305881627 im=0.00000169244775166194649 zoom=5.24288e5 rotate=337 "
        "stretch=0.152853195 stretch-angle=35.69443 iterations=3295 size=32x24 "
        "julia-re=0.8766104083440793057557749585146695984170761619 "
        "julia-im=0.7102906239859224986534921304937298943853478415 "
        "formula=mandelbar formula=power=2,abs-im,neg-re,neg-im formula=abs-re,power=5,abs-im,neg-im "
        "formula=abs-im,power=4,abs-re,neg-re",
        "");
    assert_as_without_skips(
        "re=-1.03565009997881514759924623 im=-0.11356070726874986545495142 zoom=1.272113e9 "
        "power=8 rotate=227 iterations=3122 size=32x24 "
        "julia-re=-1.035650099991167380655105076907871348792919997363 "
        "julia-im=-0.113560707270806207196022180880968798488071442107",
        "");
}

TEST(high_powers_leave_nothing_unresolved) {
    assert_as_without_skips(
        "re=6.2e-8 im=5.9e-8 zoom=3684 power=5 iterations=3000 size=33x25 "
        "julia-re=0.800141067331915977225362475597333093 julia-im=0.191224886734242308827703704517461296",
        "");
    for (int power = 6; power <= 8; power++)
        assert_right(text_of("power=%d julia-re=-1 julia-im=-0.3 zoom=1 iterations=2000", power), 60);
}

RUN_TESTS(CASE(no_move_runs_past_an_escape), CASE(an_escape_is_not_taken_for_a_glitch),
          CASE(high_powers_leave_nothing_unresolved), CASE(pixels_rebased_beside_0_keep_their_digits),
          CASE(shallow_views), CASE(random_views_across_each_change_of_number_type),
          CASE(random_views_of_every_power), CASE(the_smallest_escape_radius_of_every_power),
          CASE(past_long_double_and_far_beyond), UNSANITIZED_CASE(zoom_of_1e50000),
          CASE(tight_tolerance_is_honoured), CASE(escape_radii), CASE(other_methods_run_as_told),
          CASE(images_of_the_critical_point_on_a_pixel))
