/* Interior detection and the automatic iteration limit. */
#include "support/shot.h"

static int count_verdict(const Shot *shot, Verdict verdict) {
    int count = 0;
    for (int k = 0; k < shot->block.count; k++) count += shot->samples->verdict[k] == verdict;
    return count;
}

TEST(interior_is_proved_long_before_a_64_bit_limit) {
    const char *views[] = {"re=-0.1 zoom=8", "julia-re=-0.12 julia-im=0.74 zoom=2",
                           random_view(VIEW_MINIBROT, 2, 1200, 1), random_view(VIEW_MINIBROT, 3, 90, 2),
                           random_view(VIEW_JULIA_NESTED, 2, 300, 3)};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *shot = shot_new(text_of("%s iterations=9223372036854775807", views[k]));
        shot_sample(shot, TRAPS_UNUSED);
        assert_true(count_verdict(shot, VERDICT_INTERIOR) > 50);
        assert_int_equal(count_verdict(shot, VERDICT_UNDECIDED), 0);
        shot_free(shot);
    }
}

/* In a narrow gate the derivative shrinks a great deal, and yet the orbit escapes. */
TEST(lingering_is_not_taken_for_interior) {
    assert_int_equal(assert_right("re=0.25000001 zoom=1e13 iterations=100000", 6).interior, 0);
    static const char *const views[] = {"julia-re=0.25000001 zoom=8 size=16x16",
                                        "re=-0.75 im=0.0001 zoom=1e9",
                                        "re=0.25000001 zoom=1e13 method=double"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *shot = shot_new(text_of("%s iterations=100000", views[k]));
        shot_sample(shot, TRAPS_UNUSED);
        assert_int_equal(count_verdict(shot, VERDICT_INTERIOR), 0);
        shot_free(shot);
    }
}

TEST(the_automatic_limit_leaves_no_false_black) {
    const char *views[] = {"zoom=1.3", "re=-0.75 im=0.002 zoom=2000", "re=0.2500001 zoom=1e11",
                           random_view(VIEW_MINIBROT, 2, 700, 4), random_view(VIEW_JULIA, 2, 3000, 5)};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *automatic = shot_new(text_of("%s iterations=auto", views[k]));
        Shot *generous = shot_new(text_of("%s iterations=%.0f", views[k],
                                          100.0 * (double)automatic->plan.sampler.recipe.job.limit));
        shot_sample(automatic, TRAPS_UNUSED);
        shot_sample(generous, TRAPS_UNUSED);
        require(count_verdict(automatic, VERDICT_ESCAPED) > 0, "view %zu is all black", k);
        assert_near(count_verdict(automatic, VERDICT_ESCAPED), count_verdict(generous, VERDICT_ESCAPED), 1);
        shot_free(automatic);
        shot_free(generous);
    }
}

TEST(the_limit_is_exact_whatever_is_skipped) {
    const char *view = random_view(VIEW_MINIBROT, 2, 600, 6);
    Shot *unlimited = shot_new(view);
    shot_sample(unlimited, TRAPS_UNUSED);
    int chosen = 0;
    for (int k = 0; k < unlimited->block.count; k++)
        if (unlimited->samples->distance[k] > larger(unlimited->samples->distance[chosen], 0)) chosen = k;
    const int64_t count = unlimited->samples->count[chosen];
    for (int64_t limit = count - 1; limit <= count; limit++) {
        Shot *shot = shot_new(text_of("%s iterations=%lld", view, (long long)limit));
        shot_sample(shot, TRAPS_UNUSED);
        assert_int_equal(shot->samples->count[chosen], limit == count ? count : NOT_ESCAPED);
        for (int k = 0; k < shot->block.count; k++) assert_true(shot->samples->count[k] <= limit);
        shot_free(shot);
    }
    shot_free(unlimited);
}

RUN_TESTS(CASE(interior_is_proved_long_before_a_64_bit_limit), CASE(lingering_is_not_taken_for_interior),
          CASE(the_automatic_limit_leaves_no_false_black), CASE(the_limit_is_exact_whatever_is_skipped))
