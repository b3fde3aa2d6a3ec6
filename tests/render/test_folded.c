/* Folded formulas, hybrids and stretched views against direct MPFR iteration. */
#include "formula/operations.h"
#include "support/shot.h"

#define SHIP "formula=burning-ship "

TEST(the_whole_set_of_every_name) {
    for (size_t row = 0; row < formula_names().count; row++) {
        const char *formula = text_of("formula=%s power=%zu zoom=1.4 iterations=200",
                                      name_at(formula_names(), row), 2 + row % 7);
        assert_right(formula, 40);
        assert_right(text_of("%s julia-re=0.5 julia-im=-0.6 stretch=1.5 stretch-angle=20", formula), 20);
    }
    assert_true(assert_right(SHIP "zoom=1.5 im=-0.4 iterations=500 reflect=true", 300).interior > 10);
}

/* The depths lie on both sides of each change of number type. */
TEST(random_views_at_every_depth) {
    static const int depths[] = {14, 20, 40, 150, 396, 446, 556, 1020, 1100};
    uint64_t seed = 0;
    for (int round = 0; round < test_rounds(); round++)
        for (size_t k = 0; k < COUNT_OF(depths); k++)
            for (ViewKind kind = 0; kind < VIEW_JULIA_NESTED; kind++)
                for (Site site = 0; site < SITE_KINDS; site++, seed++) {
                    if (!test_takes(k + kind + site)) continue;
                    const int depth = kind > VIEW_JULIA ? depths[k] / 2 : depths[k];
                    assert_right(
                        random_folded_view(kind, site, seed % 4 < 2 ? 1 : (int)(seed % 4), depth, seed),
                        depth > 300 ? 4 : 12);
                }
}

TEST(hybrids_of_many_steps) {
    for (int round = 0; round < test_rounds(); round++)
        for (int phases = 4; phases <= MAX_PHASES; phases += 4)
            for (ViewKind kind = 0; kind < VIEW_JULIA_CRITICAL; kind++)
                if (test_takes((size_t)phases + kind))
                    assert_right(
                        random_folded_view(kind, ANYWHERE, phases, 90,
                                           1000 + 100 * (uint64_t)round + 5 * (uint64_t)phases + kind),
                        8);
}

/* The orbit of i is i, -1 + i, -i, ..., so its real part is 0, and so is that of the square of the next. */
TEST(a_reference_on_a_crease_or_a_hair_from_it) {
    static const char *const formulas[] = {"formula=heart", "formula=power,abs-re",
                                           "formula=abs-re,power,abs-re"};
    static const char *const places[] = {"re=0 zoom=1e40",       "re=3e-41 zoom=1e40",
                                         "re=1e-20 zoom=1e40",   "re=-1e-401 zoom=1e400",
                                         "re=1e-350 zoom=1e360", "re=2e-170 zoom=1e170"};
    for (size_t formula = 0; formula < COUNT_OF(formulas); formula++)
        for (size_t place = 0; place < COUNT_OF(places); place++)
            assert_right(text_of("%s %s im=1 iterations=4000", formulas[formula], places[place]), 10);
}

TEST(a_reference_on_the_needle_or_a_hair_from_it) {
    static const char *const formulas[] = {"burning-ship", "buffalo", "perpendicular-burning-ship",
                                           "perpendicular-buffalo"};
    static const char *const places[] = {"im=0 zoom=1e60", "im=-2e-61 zoom=1e60", "im=1e-330 zoom=1e330",
                                         "im=-1e-400 zoom=1e420", "im=0 zoom=1e500 size=9x9"};
    for (size_t formula = 0; formula < COUNT_OF(formulas); formula++)
        for (size_t place = 0; place < COUNT_OF(places); place++)
            assert_right(text_of("formula=%s %s re=-2 iterations=4000", formulas[formula], places[place]), 8);
}

/* On one side, the folds hold the orbit within a few c of the axis for ever, however small c is. */
TEST(the_hull_stays_black_at_any_depth) {
    static const int digits[] = {140, 180, 290, 300, 303, 306, 309, 400, 700};
    for (size_t k = 0; k < COUNT_OF(digits); k++) {
        Shot *shot = shot_new(text_of(SHIP "re=-1.42 im=0 zoom=1e%d size=8x8 iterations=60000", digits[k]));
        shot_sample(shot, TRAPS_UNUSED);
        for (int sample = 0; sample < shot->block.count; sample++)
            require((shot->samples->count[sample] < 0) == (shot->worker->offsets[sample].im < 0),
                    "sample %d at 1e%d", sample, digits[k]);
        shot_free(shot);
    }
}

static KernelTally work_of(const char *settings) {
    Shot *shot = shot_new(settings);
    shot_sample(shot, TRAPS_UNUSED);
    const KernelTally work = shot->worker->tally.work;
    shot_free(shot);
    return work;
}

TEST(skips_replace_most_steps_even_along_the_axis) {
    const char *views[] = {SHIP "re=-2 im=0 zoom=1e900 iterations=9000",
                           "formula=perpendicular-burning-ship re=-2 im=0 zoom=1e900 iterations=9000",
                           random_folded_view(VIEW_SPIRAL, ANYWHERE, 1, 3000, 8),
                           random_folded_view(VIEW_SPIRAL, ANYWHERE, 3, 3000, 6)};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        const KernelTally fast = work_of(text_of("%s size=16x16", views[k]));
        assert_true(10 * (fast.steps + fast.skips) <
                    work_of(text_of("%s size=16x16 method=perturb", views[k])).steps);
    }
}

TEST(traps_of_every_kind) {
    static const char *const traps[] = {"trap=cross,window=all trap=circle,window=all,reduce=mean",
                                        "trap=point,at=0.3i,window=7 trap=line,window=all,reduce=max",
                                        "trap=cross,unit=cell trap=circle,unit=cell,reduce=mean",
                                        "trap=triangle,window=12 trap=curvature,window=12"};
    uint64_t seed = 2000;
    for (int round = 0; round < test_rounds(); round++)
        for (size_t k = 0; k < COUNT_OF(traps); k++) {
            assert_right(text_of(SHIP "formula=power=3 zoom=1.5 iterations=60 %s", traps[k]), 30);
            assert_right(
                text_of("%s stretch=3 stretch-angle=50 %s", random_view(VIEW_MORPH, 2, 70, seed), traps[k]),
                8);
            for (ViewKind kind = 0; kind < VIEW_JULIA_CRITICAL; kind++, seed++)
                assert_right(text_of("%s %s",
                                     random_folded_view(kind, seed % 3, 1 + (int)(seed / 3 % 3),
                                                        seed % 5 ? 80 : 600, seed),
                                     traps[k]),
                             5);
        }
}

TEST(other_methods_and_a_tight_tolerance) {
    static const char *const methods[] = {"method=perturb", "glitch=references", "reference=mpfr",
                                          "tolerance=1e-6", "escape-radius=2.5"};
    uint64_t seed = 3000;
    for (int round = 0; round < test_rounds(); round++)
        for (size_t k = 0; k < COUNT_OF(methods); k++)
            for (ViewKind kind = 0; kind < VIEW_JULIA_CRITICAL; kind++, seed++)
                assert_right(text_of("%s size=24x16 %s",
                                     random_folded_view(kind, seed % 3, 1 + (int)(seed % 2), 70, seed),
                                     methods[k]),
                             10);
    assert_right(SHIP "formula=celtic zoom=1.5 iterations=12 method=float", 50);
    assert_right(SHIP "formula=celtic zoom=1.5 iterations=100 method=mpfr size=8x6", 20);
}

TEST(stretched_views_of_the_plain_formula) {
    uint64_t seed = 4000;
    for (int round = 0; round < test_rounds(); round++)
        for (ViewKind kind = 0; kind < VIEW_KINDS; kind++)
            for (int log_zoom = 16; log_zoom < 1100; log_zoom *= 4, seed++)
                assert_right(text_of("%s stretch=%g stretch-angle=%d",
                                     random_view(kind, 2 + (int)(seed % 2),
                                                 kind > VIEW_JULIA ? log_zoom / 2 + 8 : log_zoom, seed),
                                     seed % 3 ? 0.3 : 40, (int)(seed * 37 % 180)),
                             log_zoom > 600 ? 4 : 12);
}

/* Here z_2 is 0, and the gain all but vanishes. But the orbit goes on with the third step, and escapes. */
TEST(passing_zero_at_another_phase_is_no_attraction) {
    const char *view =
        "formula=power formula=power formula=celtic,power=2 formula=power,neg-re re=-1 im=0 iterations=500";
    for (int digits = 8; digits < 600; digits *= 4)
        assert_int_equal(assert_right(text_of("%s zoom=1e%d", view, digits), 10).interior, 0);
}

RUN_TESTS(CASE(the_whole_set_of_every_name), CASE(random_views_at_every_depth), CASE(hybrids_of_many_steps),
          CASE(a_reference_on_a_crease_or_a_hair_from_it), CASE(a_reference_on_the_needle_or_a_hair_from_it),
          CASE(the_hull_stays_black_at_any_depth), CASE(skips_replace_most_steps_even_along_the_axis),
          CASE(traps_of_every_kind), CASE(other_methods_and_a_tight_tolerance),
          CASE(stretched_views_of_the_plain_formula), CASE(passing_zero_at_another_phase_is_no_attraction))
