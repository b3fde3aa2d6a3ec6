/* Interior detection and the automatic iteration limit. */
#include "base/hash.h"
#include "support/shot.h"

static int count_fate(const Shot *shot, Fate fate) {
    int count = 0;
    for (int k = 0; k < shot->block.count; k++) count += shot->samples->fate[k] == fate;
    return count;
}

TEST(interior_is_proved_long_before_a_64_bit_limit) {
    const char *views[] = {"re=-0.1 zoom=8", "julia-re=-0.12 julia-im=0.74 zoom=2",
                           random_view(VIEW_MINIBROT, 2, 1200, 1), random_view(VIEW_MINIBROT, 3, 90, 2),
                           random_view(VIEW_JULIA_NESTED, 2, 300, 3)};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *shot = shot_new(text_of("%s iterations=9223372036854775807", views[k]));
        shot_sample(shot, TRAPS_UNUSED);
        assert_true(count_fate(shot, FATE_INTERIOR) > 50);
        assert_int_equal(count_fate(shot, FATE_UNDECIDED), 0);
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
        assert_int_equal(count_fate(shot, FATE_INTERIOR), 0);
        shot_free(shot);
    }
}

TEST(the_automatic_limit_leaves_no_false_black) {
    const char *views[] = {"zoom=1.3", "re=-0.75 im=0.002 zoom=2000", "re=0.2500001 zoom=1e11",
                           random_view(VIEW_MINIBROT, 2, 700, 4), random_view(VIEW_JULIA, 2, 3000, 5)};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *automatic = shot_new(text_of("%s iterations=auto", views[k]));
        Shot *generous =
            shot_new(text_of("%s iterations=%.0f", views[k], 100.0 * (double)automatic->setup.limit));
        shot_sample(automatic, TRAPS_UNUSED);
        shot_sample(generous, TRAPS_UNUSED);
        require(count_fate(automatic, FATE_ESCAPED) > 0, "view %zu is all black", k);
        assert_near(count_fate(automatic, FATE_ESCAPED), count_fate(generous, FATE_ESCAPED), 1);
        shot_free(automatic);
        shot_free(generous);
    }
}

#define GOLDEN "julia-re=-0.3905408702184 julia-im=0.586787907346969 "

static double steps_a_sample(const Shot *shot) {
    return (double)shot->worker->tally.work.steps / shot->block.count;
}

TEST(a_julia_set_that_cannot_be_proved_keeps_a_low_limit) {
    static const char *const views[] = {
        "julia-re=-0.75 re=-0.5 zoom=100",
        "julia-re=0.25 zoom=20",
        "julia-re=0.25 re=0.1 im=0.1 zoom=1e30",
        "julia-re=-0.3905408702184 julia-im=0.586787907346969 zoom=4",
        "julia-re=-0.04466251305766822 julia-im=0.643849337239823 zoom=4",
        "julia-re=-0.3905408702184 julia-im=0.586787907346969 re=-0.3 im=0.3 zoom=1e20"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *shot = shot_new(text_of("%s iterations=auto", views[k]));

        require(shot->setup.limit < 100000, "view %zu has a high limit", k);
        require(sampler_facts(shot->setup.sampler).reference_steps < 1000000, "view %zu has a long reference",
                k);
        shot_free(shot);
    }
}

TEST(a_view_that_creeps_from_a_parabolic_point_is_waited_for) {
    Shot *shot = shot_new("julia-re=0.25 re=0.500001 zoom=1e12 iterations=auto");
    shot_sample(shot, TRAPS_UNUSED);
    assert_int_equal(count_fate(shot, FATE_ESCAPED), shot->block.count);
    shot_free(shot);
}

static void assert_lasting_points_stop(const char *view, int judged) {
    Shot *quick = shot_new(view), *plain = shot_new(text_of("%s method=double", view));
    shot_forbid_jumps(quick),
        shot_forbid_head_starts(quick); /* they would change the fates of chaotic points */
    shot_sample(quick, TRAPS_UNUSED);
    shot_sample(plain, TRAPS_UNUSED);
    for (int sample = 0; sample < quick->block.count; sample++)
        require(quick->samples->fate[sample] == plain->samples->fate[sample], "%s: sample %d", view, sample);
    require(4 * steps_a_sample(quick) < steps_a_sample(plain), "%s takes %g steps for %g", view,
            steps_a_sample(quick), steps_a_sample(plain));
    assert_int_equal(shot_score(quick, judged).findings[FINDING_WRONG], 0);
    shot_free(quick);
    shot_free(plain);
}

TEST(a_siegel_disc_saves_steps_and_keeps_no_point_that_escapes) {
    /* The third has discs of period 2, and the last is cubic. */
    static const char *const views[] = {
        GOLDEN "zoom=2", GOLDEN "zoom=40", "julia-re=-1.18434221951958 julia-im=0.168872573565381 zoom=5",
        "julia-re=0.381803174967934 julia-im=-0.623262750883483 power=3 zoom=3"};
    for (size_t k = 0; k < COUNT_OF(views); k++)
        if (test_takes(k))
            assert_lasting_points_stop(text_of("%s size=96x64 iterations=40000", views[k]), 40);
}

/* The Julia set whose cycle of period 1 or 2 has a multiplier of that size, at so many turns. */
static const char *julia_with_multiplier(int period, double size, double turns) {
    const Complex half = complex_scale(complex_turn(360 * turns), size / 2),
                  c = period == 1 ? complex_sub(half, complex_mul(half, half))
                                  : (Complex){half.re / 2 - 1, half.im / 2};
    return text_of("julia-re=%.17g julia-im=%.17g", c.re, c.im);
}

TEST(so_does_a_parabolic_point) {
    for (uint64_t seed = 0; seed < 3 * (uint64_t)test_rounds(); seed++) {
        const uint64_t petals = 1 + seed / 2 % 4;
        const double turns = (double)(hash_mix(seed) % petals) / (double)petals;
        if (test_takes(seed))
            assert_lasting_points_stop(text_of("%s zoom=%d size=48x32 iterations=%d",
                                               julia_with_multiplier(1 + (int)(seed % 2), 1, turns),
                                               2 + (int)(seed % 3),
                                               (int)smaller(20000 << 2 * (petals - 1 + seed % 2), 2e6)),
                                       4);
    }
    /* Here 0 passes the gate after 30 million steps, and in the second it does so before the limit. */
    assert_lasting_points_stop("julia-re=0.25000000000001 zoom=2 size=48x32 iterations=20000", 4);
    Shot *shot = shot_new("julia-re=0.2500000000002 zoom=8 size=4x2 iterations=8000000");
    shot_sample(shot, TRAPS_UNUSED);
    assert_int_equal(count_fate(shot, FATE_ESCAPED), 4); /* the others go through twice */
    shot_free(shot);
}

/* Here 0 is slowly drawn to a cycle that passes a narrow gate. Points that escape lose as much gain in there
 * as it does. */
TEST(a_gate_on_the_way_to_a_cycle_blackens_nothing) {
    for (int period = 500; period <= 4500; period *= 3) {
        const char *view = text_of("%s zoom=3 size=48x32",
                                   julia_with_multiplier(1, 1 + 0.5 / (period * period), 1.0 / period));
        Shot *quick = shot_new(text_of("%s iterations=auto", view)),
             *plain =
                 shot_new(text_of("%s method=double iterations=%lld", view, (long long)quick->setup.limit));
        assert_true(quick->setup.sampler->spec.julia.critical.sure_steps == INT64_MAX);
        shot_forbid_jumps(quick), shot_forbid_head_starts(quick);
        shot_sample(quick, TRAPS_UNUSED), shot_sample(plain, TRAPS_UNUSED);
        assert_int_equal(count_fate(quick, FATE_ESCAPED), count_fate(plain, FATE_ESCAPED));
        shot_free(quick), shot_free(plain);
    }
}

TEST(a_point_that_settles_needs_no_reference_of_its_own) {
    Shot *shot = shot_new("julia-re=-0.39054 julia-im=0.58679 zoom=4 size=32x32 iterations=1e7");
    shot_sample(shot, TRAPS_UNUSED);
    assert_true(count_fate(shot, FATE_ESCAPED) < 800 && shot->worker->tally.glitched == 0);
    shot_free(shot);
}

TEST(a_disc_that_points_drift_out_of_is_waited_for) {
    static const double GOLDEN_TURNS = 0.6180339887498949;
    for (int period = 1; period <= 2; period++) {
        const char *view =
            text_of("%s zoom=%d size=64x48", julia_with_multiplier(period, 1 + 3e-7 * period, GOLDEN_TURNS),
                    4 * period);
        Shot *automatic = shot_new(text_of("%s iterations=auto", view)),
             *generous = shot_new(text_of("%s iterations=1e9", view)),
             *hasty = shot_new(text_of("%s iterations=1e5", view));
        shot_sample(automatic, TRAPS_UNUSED), shot_sample(generous, TRAPS_UNUSED),
            shot_sample(hasty, TRAPS_UNUSED);
        const int late = count_fate(generous, FATE_ESCAPED) - count_fate(hasty, FATE_ESCAPED);
        require(late > 300, "%s has only %d late points", view, late);
        assert_near(count_fate(automatic, FATE_ESCAPED), count_fate(generous, FATE_ESCAPED), late / 50.0);
        /* Traps keep their pixels from most jumps, so they do not wait, even on a reference that they borrow.
         */
        Shot *trapped = shot_new(text_of("%s iterations=auto preset=silk", view));
        const int64_t own_limit = trapped->setup.limit;
        succeeds(setup_borrow(&trapped->setup, &automatic->setup, &trapped->monitor, &error));
        assert_true(own_limit < 1000000 && trapped->setup.limit == own_limit);
        shot_free(trapped), shot_free(automatic), shot_free(generous), shot_free(hasty);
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
        assert_int_equal(shot->samples->count[chosen], limit == count ? count : NO_COUNT);
        for (int k = 0; k < shot->block.count; k++) assert_true(shot->samples->count[k] <= limit);
        shot_free(shot);
    }
    shot_free(unlimited);
}

RUN_TESTS(CASE(interior_is_proved_long_before_a_64_bit_limit), CASE(lingering_is_not_taken_for_interior),
          CASE(the_automatic_limit_leaves_no_false_black),
          CASE(a_julia_set_that_cannot_be_proved_keeps_a_low_limit),
          CASE(a_view_that_creeps_from_a_parabolic_point_is_waited_for),
          UNSANITIZED_CASE(a_siegel_disc_saves_steps_and_keeps_no_point_that_escapes),
          CASE(so_does_a_parabolic_point), UNSANITIZED_CASE(a_gate_on_the_way_to_a_cycle_blackens_nothing),
          UNSANITIZED_CASE(a_point_that_settles_needs_no_reference_of_its_own),
          UNSANITIZED_CASE(a_disc_that_points_drift_out_of_is_waited_for),
          CASE(the_limit_is_exact_whatever_is_skipped))
