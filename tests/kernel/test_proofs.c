/* Proving points inside by their cycles, held against MPFR. */
#include "base/hash.h"
#include "support/shot.h"
#include "truth/direct_cycle.h"

static Shot *sampled(const char *settings, Wants wants) {
    Shot *shot = shot_new(settings);
    succeeds(block_sample_centres(&shot->block, wants, &error));
    return shot;
}

static DirectRequest request_for(const Shot *shot, int k, int64_t limit) {
    return (DirectRequest){.view = &shot->setup.view, .offset = shot->worker->offsets[k], .limit = limit};
}

/* The same view, `factor` times deeper, on a point that is inside while the next in its tile is not. */
static const char *towards_the_edge(const char *view, double factor, uint64_t seed) {
    Shot *shot = sampled(view, ONLY_COUNTS);
    const int64_t *counts = shot->samples->count;
    const int count = shot->block.count;
    int k = 0, tries = 0;
    for (; tries < count * 8 && (counts[k] < 0) == (counts[k ^ 1] < 0); tries++)
        k = (int)(hash_mix(seed + (uint64_t)tries) % (uint64_t)count);
    require(tries < count * 8, "no edge in %s", view);
    const double log_zoom = view_log_zoom(&shot->setup.view) + log2(factor);
    mpfr_t re, im;
    mpfr_inits2((mpfr_prec_t)log_zoom + 100, re, im, (mpfr_ptr)NULL);
    view_point(&shot->setup.view,
               complex_scale(complex_add(shot->worker->offsets[k], shot->worker->offsets[k ^ 1]), 0.5), re,
               im);
    char *x = format_fixed(re, (int)(log_zoom / 3) + 12), *y = format_fixed(im, (int)(log_zoom / 3) + 12);
    const char *deeper =
        text_of("%s re=%s im=%s zoom=%s iterations=auto", view, x, y, format_power_of_two(log_zoom, 5).text);
    free(x), free(y);
    mpfr_clears(re, im, (mpfr_ptr)NULL);
    shot_free(shot);
    return deeper;
}

/* MPFR must find an attracting cycle for the points that were called inside and lie next to one that was not.
 */
static void assert_proofs_hold(const char *view, Wants wants) {
    enum { JUDGED = 12, LONGEST_PERIOD = 1 << 22 };
    Shot *shot = sampled(view, wants);
    const Fate *fates = shot->samples->fate;
    int judged = 0, undecided = 0;
    for (int turn = 0; turn < shot->block.count; turn++) {
        const int k = (int)((int64_t)turn * 2503 % shot->block.count);
        undecided += fates[k] == FATE_UNDECIDED;
        if (judged == test_share(JUDGED) || fates[k] != FATE_INTERIOR || fates[k ^ 1] == FATE_INTERIOR)
            continue;
        const DirectRequest request = request_for(shot, k, LONGEST_PERIOD);
        DirectCycle cycle;
        assert_true(find_cycle_directly(&request, &cycle));
        require(cycle.period, "sample %d of %s has no cycle", k, view);
        judged++;
    }
    require(judged, "%s has no edge", view);
    require(undecided < shot->block.count / 100, "%d points of %s met the limit", undecided, view);
    shot_free(shot);
}

static const char *const EDGES[] = {
    "re=0.2501 im=0.000002 zoom=3e5",
    "re=-0.75 im=0.01 zoom=2e4",
    "re=-1.25 im=0.004 zoom=2e4",
    "re=-0.5666666666669 im=-0.46 zoom=1e3",
    "re=-1.401155189 im=0 zoom=1e6",
    "re=-0.74364388703715934 im=0.13182590420531262 zoom=3e16",
    "power=3 re=0.202466666666244 im=0.936688888889333 zoom=1e4",
};

TEST(proofs_hold_in_cusps_and_necks) {
    for (size_t k = 0; k < COUNT_OF(EDGES); k++) assert_proofs_hold(EDGES[k], ONLY_COUNTS);
}

TEST(proofs_hold_at_the_edges_of_deep_minibrots_of_every_power) {
    static const int depths[] = {70, 1200, 200, 40, 130, 60, 90};
    for (int turn = 0; turn < 7 * test_rounds(); turn++) {
        if (!test_takes((size_t)turn)) continue;
        const int power = 2 + (turn + turn / 7) % 7;
        const char *whole = random_view(VIEW_MINIBROT, power, depths[turn % 7], (uint64_t)turn + 1);
        const char *edge = towards_the_edge(whole, 12, (uint64_t)turn);
        assert_proofs_hold(edge, ONLY_COUNTS);
        assert_proofs_hold(text_of("%s trap=cross,unit=cell trap=point,window=8", edge),
                           wants_traps(TRAPS_FADED));
    }
}

/* Newton's method may seem to converge by chance, far from any cycle. With --glitch references nothing is
 * proved. */
TEST(no_point_that_escapes_without_proofs_is_lost_to_them) {
    for (size_t row = 0; row < COUNT_OF(EDGES); row++) {
        if (!test_takes(row)) continue;
        const char *view =
            text_of("%s size=128x64 iterations=%s", EDGES[row], strstr(EDGES[row], "e16") ? "2e6" : "6e4");
        Shot *fast = sampled(view, ONLY_COUNTS),
             *plain = sampled(text_of("%s glitch=references", view), ONLY_COUNTS);
        int inside = 0;
        for (int k = 0; k < fast->block.count; k++) {
            if (fast->samples->fate[k] != FATE_INTERIOR) continue;
            require(plain->samples->count[k] < 0, "sample %d of %s escapes", k, view);
            inside++;
        }
        assert_true(inside > 0);
        shot_free(fast);
        shot_free(plain);
    }
}

/* Without a proof, these points would take about a million periods each. */
TEST(a_proof_takes_a_few_periods_however_near_the_edge) {
    static const char *const looks[] = {"", "trap=cross,window=8", "power=3 re=0.38490 im=0 zoom=1e8"};
    for (size_t k = 0; k < COUNT_OF(looks); k++) {
        Shot *shot =
            sampled(text_of("re=-0.7499999 zoom=1e8 iterations=1e15 %s", looks[k]), wants_traps(TRAPS_FADED));
        const Tally *tally = &shot->worker->tally;
        assert_int_equal(tally->undecided, 0);
        assert_true(shot->samples->count[0] < 0 && kernel_work(tally->work) < 2000.0 * shot->block.count);
        shot_free(shot);
    }
}

/* The first few points of the inside are judged, and the first few in components that are under a pixel. */
static void assert_cycles_right(const char *view) {
    enum { JUDGED = 10 };
    Shot *shot = sampled(text_of("%s layer=period,period=1", view), (Wants){.inside.cycles = true});
    int judged = 0, lone = 0;
    for (int turn = 0; turn < shot->block.count; turn++) {
        const int k = (int)((int64_t)turn * 2503 % shot->block.count);
        if (shot->samples->fate[k] != FATE_INTERIOR) continue;
        const Inside inside = shot->samples->inside[k];
        require(inside.period > 0, "sample %d of %s has no period", k, view);
        const bool is_lone = shot->samples->inside[k ^ 1].period != inside.period && inside.distance < 1;
        if (is_lone ? lone++ >= JUDGED : judged++ >= JUDGED) continue;
        const DirectRequest request = request_for(shot, k, 1 << 22);
        DirectCycle cycle;
        assert_true(find_cycle_directly(&request, &cycle));
        require(inside.period == cycle.period,
                "sample %d of %s has the period %.0f and a multiplier of %g, not %.0f and %g", k, view,
                (double)inside.period, (double)hypotf(inside.multiplier_re, inside.multiplier_im),
                (double)cycle.period, sqrt(complex_norm(cycle.multiplier)));
        /* The multiplier may be that of any point within the tolerance. */
        const double slack = 1e-6 + 0.01 * (1 - complex_norm(cycle.multiplier)) / cycle.distance;
        assert_near(inside.multiplier_re, cycle.multiplier.re, slack);
        assert_near(inside.multiplier_im, cycle.multiplier.im, slack);
        assert_near(inside.distance, cycle.distance, 0.05 * cycle.distance + 0.01);
    }
    assert_true(judged + lone >= JUDGED);
    shot_free(shot);
}

TEST(periods_multipliers_and_distances_agree_with_mpfr) {
    assert_cycles_right("zoom=1.5");
    assert_cycles_right("re=-0.7436438870371587 im=0.1318259042053120 zoom=1e6 size=128x64");
    assert_cycles_right("re=-0.75 im=0.1 zoom=20 glitch=references");
    /* This holds a component so small that the multiplier goes right round within a fiftieth of a pixel. */
    assert_cycles_right("re=0.76124723623979928363809875268024213807727279434 "
                        "im=-0.185875017848366440555861747211477485006961404632 zoom=2.648969e30 power=5 "
                        "rotate=297 iterations=2280 size=96x64");
    /* Here the period 71 seems to close beside a repelling point. */
    assert_cycles_right("re=0.55501258166266581696673576427276565130358457144 "
                        "im=0.55504397603215210602787328559055970873449504422 zoom=8.066171e29 power=8 "
                        "rotate=21 iterations=3200 size=96x64");
    for (int turn = 0; turn < 3 * test_rounds(); turn++)
        assert_cycles_right(
            random_view(VIEW_MINIBROT, 2 + turn * 3 % 7, turn % 3 ? 100 : 1100, (uint64_t)turn + 11));
}

/* Here Newton's method for the factor 24 of the period 120 jumps to a repelling point. */
TEST(a_jump_from_the_cycle_proves_nothing) {
    Shot *shot = sampled("re=0.376424064523162670294773594969843183244295632139 "
                         "im=0.5966749400118396809906427896202631672796077168373 zoom=2.350462e31 power=7 "
                         "rotate=314 iterations=1800 size=96x64 layer=period,period=1",
                         (Wants){.inside.cycles = true});
    for (int k = 0; k < shot->block.count; k++)
        if (shot->samples->fate[k] == FATE_INTERIOR)
            assert_true(shot->samples->inside[k].period > 0 &&
                        fmod(shot->samples->inside[k].period, 40) == 0);
    shot_free(shot);
}

/* In the disc of period 2, the multiplier is 4 (c + 1). */
TEST(the_plain_search_gives_the_known_cycle) {
    Shot *shot = sampled("re=-0.9 im=0.1 size=1x1 zoom=400 method=mpfr iterations=100",
                         (Wants){.inside.cycles = true});
    const Inside inside = shot->samples->inside[0];
    assert_near(inside.period, 2, 0);
    assert_near(inside.multiplier_re, 0.4, 1e-7);
    assert_near(inside.multiplier_im, 0.4, 1e-7);
    assert_near(inside.distance, (1 - 0.32) / 4 / 0.01, 1e-5);
    shot_free(shot);
}

/* A reference just inside the edge would take millions of steps to be attracted, and its pixels never leave
 * it. */
TEST(a_centre_that_lingers_is_cut_short) {
    static const char *const views[] = {"re=-0.75 zoom=1e5", "re=-1.25 zoom=1e6", "re=-0.7499 zoom=1e6"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        Shot *shot = sampled(text_of("%s size=96x64 iterations=1e9", views[k]), ONLY_COUNTS);
        assert_true(shot->setup.sampler->reference.main.orbit.length < 1000000);
        assert_int_equal(shot->worker->tally.undecided, 0);
        assert_true(kernel_work(shot->worker->tally.work) < 5000.0 * shot->block.count);
        shot_free(shot);
    }
    const char *edge = "re=0.25 zoom=4e11 size=24x1 iterations=2e6";
    Shot *shot = shot_new(edge);
    assert_int_equal(shot->setup.sampler->reference.main.orbit.fate.end, ORBIT_LINGERS);
    shot_sample(shot, TRAPS_UNUSED);
    assert_true(shot->samples->count[0] < 0 && shot->samples->count[shot->block.count - 1] > 0);
    (void)assert_shot_right(shot, test_share(6));
    shot_free(shot);
}

RUN_TESTS(CASE(a_centre_that_lingers_is_cut_short), CASE(proofs_hold_in_cusps_and_necks),
          CASE(proofs_hold_at_the_edges_of_deep_minibrots_of_every_power),
          UNSANITIZED_CASE(no_point_that_escapes_without_proofs_is_lost_to_them),
          CASE(a_proof_takes_a_few_periods_however_near_the_edge),
          CASE(periods_multipliers_and_distances_agree_with_mpfr), CASE(a_jump_from_the_cycle_proves_nothing),
          CASE(the_plain_search_gives_the_known_cycle))
