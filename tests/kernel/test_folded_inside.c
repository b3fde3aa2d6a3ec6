/* The inside of folded formulas, held against MPFR. */
#include "support/shot.h"
#include "truth/direct.h"
#include "truth/direct_cycle.h"

static DirectResult truth_of(const Shot *shot, int sample) {
    DirectResult truth;
    assert_true(iterate_directly(
        &(DirectRequest){&shot->setup.view, shot->worker->offsets[sample], .limit = 100000}, &truth));
    return truth;
}

/* Gives how many of the judged points have an attracting cycle. */
static int assert_cycles_are_true(const char *view) {
    enum { JUDGED = 16 };
    Shot *shot = shot_new(view);
    succeeds(block_sample_centres(&shot->block, (Wants){.inside.cycles = true}, &error));
    int judged = 0;
    for (int turn = 0; turn < shot->block.count && judged < test_share(JUDGED); turn++) {
        const int k = (int)((int64_t)turn * 2503 % shot->block.count);
        if (shot->samples->fate[k] != FATE_INTERIOR) continue;
        const Inside inside = shot->samples->inside[k];
        DirectCycle cycle;
        assert_true(find_cycle_directly(
            &(DirectRequest){&shot->setup.view, shot->worker->offsets[k], .limit = 1 << 22}, &cycle));
        /* Where the basin is as fine as dust, a point within the tolerance may escape. */
        const double tolerance = shot->setup.settings.tolerance;
        require(cycle.period || truth_of(shot, k).distance < tolerance, "sample %d of %s has no cycle", k,
                view);
        if (inside.period == 0 || !cycle.period) continue;
        require(inside.period == (double)cycle.period, "sample %d of %s has period %g, not %lld", k, view,
                inside.period, (long long)cycle.period);
        assert_near(hypotf(inside.multiplier_re, inside.multiplier_im), sqrt(complex_norm(cycle.multiplier)),
                    1e-3);
        /* The angle changes sign with each mirroring step before the point that the cycle is entered at, and
         * jumps at a crease. */
        require((fabs(inside.multiplier_re - cycle.multiplier.re) <= 1e-3 &&
                 fabs(fabsf(inside.multiplier_im) - fabs(cycle.multiplier.im)) <= 1e-3) ||
                    truth_of(shot, k).crease_nearness * tolerance > 1,
                "sample %d of %s has a multiplier of another angle", k, view);
        if (cycle.distance > 0.5 && cycle.distance < 30)
            assert_near(inside.distance / cycle.distance, 1, 0.1);
        judged++;
    }
    shot_free(shot);
    return judged;
}

TEST(whole_sets) {
    static const char *const formulas[] = {
        "formula=burning-ship", "formula=mandelbar stretch=2", "formula=celtic,power=3",
        "formula=buffalo formula=power formula=heart", "stretch=3 stretch-angle=20"};
    for (size_t k = 0; k < COUNT_OF(formulas); k++)
        assert_true(assert_cycles_are_true(text_of("%s zoom=1.6 iterations=20000", formulas[k])) ==
                    test_share(16));
}

TEST(deep_minis) {
    int judged = 0;
    for (uint64_t seed = 0; seed < 6 * (uint64_t)test_rounds(); seed++)
        if (test_takes(seed + 1))
            judged += assert_cycles_are_true(text_of(
                "%s iterations=1000000 size=40x24",
                random_folded_view(VIEW_MINIBROT, seed % 3, 1 + (int)(seed % 2), seed % 5 ? 60 : 600, seed)));
    assert_true(judged > test_share(test_share(60)) * test_rounds());
}

/* In this mini on the real axis, cycles lie among creases that are far closer together than a pixel. */
TEST(cycles_among_dense_creases) {
    assert_true(assert_cycles_are_true("formula=burning-ship re=-1.6860611997637547226872163701333534 im=0 "
                                       "zoom=1.171916e17 rotate=175 stretch=1.68253812 stretch-angle=90 "
                                       "iterations=20000 size=40x24") > test_share(8));
}

TEST(whole_periods_take_the_place_of_skips) {
    const char *view = random_folded_view(VIEW_MINIBROT, ANYWHERE, 1, 400, 11);
    int64_t skips[2];
    for (int k = 0; k < 2; k++) {
        /* A whole-orbit trap rules them out. */
        Shot *shot = shot_new(
            text_of("%s iterations=80000 size=32x24 %s", view, k ? "trap=point,at=9,window=all" : ""));
        shot_sample(shot, TRAPS_EXACT);
        skips[k] = shot->worker->tally.work.skips;
        (void)assert_shot_right(shot, test_share(6));
        shot_free(shot);
    }
    assert_true(2 * skips[0] < skips[1]);
}

/* Chaotic black is never proved, and a trickle escapes from it at any count. */
TEST(the_automatic_limit_stays_low_and_leaves_little_false_black) {
    static const char *const views[] = {"formula=burning-ship zoom=1.5", "formula=buffalo zoom=1.5",
                                        "formula=burning-ship re=-1.762 im=-0.028 zoom=40"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *shot = shot_new(views[k]), *patient = shot_new(text_of("%s iterations=300000", views[k]));
        shot_sample(shot, TRAPS_UNUSED);
        shot_sample(patient, TRAPS_UNUSED);
        int false_black = 0;
        for (int sample = 0; sample < shot->block.count; sample++)
            false_black += shot->samples->count[sample] < 0 && patient->samples->count[sample] >= 0;
        assert_in_range(shot->setup.limit, 1024, 65536);
        assert_in_range(false_black, 0, shot->block.count / 100);
        shot_free(shot);
        shot_free(patient);
    }
}

/* Some leak slowly, and some wait at a gate, so that nothing which escapes early tells of them. */
TEST(folded_julia_sets_that_are_dust_have_no_black) {
    static const char *const views[] = {"formula=mandelbar julia-re=0.250002",
                                        "formula=celtic julia-re=0.250004",
                                        "formula=perpendicular-celtic julia-re=-0.688 julia-im=0.938"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        if (!test_takes(k + 1)) continue;
        Shot *shot = shot_new(views[k]);
        shot_sample(shot, TRAPS_UNUSED);
        int black = 0;
        for (int sample = 0; sample < shot->block.count; sample++) black += shot->samples->count[sample] < 0;
        assert_in_range(black, 0, shot->block.count / 200);
        shot_free(shot);
    }
}

RUN_TESTS(CASE(folded_julia_sets_that_are_dust_have_no_black), CASE(whole_sets), CASE(deep_minis),
          UNSANITIZED_CASE(cycles_among_dense_creases),
          UNSANITIZED_CASE(whole_periods_take_the_place_of_skips),
          UNSANITIZED_CASE(the_automatic_limit_stays_low_and_leaves_little_false_black))
