#include "support/compare.h"

/* Pixels pass far nearer to 0 than the centre's orbit does. */
static const char *glitchy_view(void) { return random_view(VIEW_MORPH, 2, 300, 12); }

TEST(new_references_cure_what_off_shows) {
    Shot *off = shot_new(text_of("%s glitch=off", glitchy_view()));
    shot_sample(off, TRAPS_UNUSED);
    assert_true(shot_score(off, 100).findings[FINDING_WRONG] > 0);
    assert_true(off->worker->tally.unresolved > 0);
    assert_int_equal(off->worker->tally.work.rebases, 0);
    shot_free(off);

    Shot *cured = shot_new(text_of("%s glitch=references", glitchy_view()));
    shot_sample(cured, TRAPS_UNUSED);
    const Tally tally = cured->worker->tally;
    assert_int_equal(shot_score(cured, 100).findings[FINDING_WRONG], 0);
    assert_true(tally.references > 0 && tally.glitched > 0);
    assert_int_equal(tally.unresolved, 0);
    assert_int_equal(tally.work.rebases, 0);
    int served_by_others = 0;
    for (int k = 0; k < cured->block.count; k++) served_by_others += cured->worker->served_by[k] > 0;
    assert_int_equal(served_by_others, tally.glitched);
    shot_free(cured);
}

TEST(references_alone_serve_every_kind_of_view) {
    uint64_t seed = 500;
    for (int round = 0; round < test_rounds(); round++) {
        for (ViewKind kind = 0; kind < VIEW_KINDS; kind++) {
            assert_right(text_of("%s glitch=references size=24x16", random_view(kind, 2, 470, seed++)), 12);
            assert_right(text_of("%s glitch=references size=24x16", random_view(kind, 3, 40, seed++)), 12);
        }
    }
    assert_right("re=0 zoom=1.2 iterations=300 glitch=references", 200);
    assert_right("julia-re=-1 zoom=1.2 iterations=300 glitch=references size=33x33", 200);
}

/* A step of power P loses P times the bits that the pixel has come nearer to 0. */
TEST(references_pass_no_glitch_at_high_powers) {
    for (uint64_t seed = 0; seed < 6 * (uint64_t)test_rounds(); seed++)
        assert_as_without_skips(text_of("%s size=33x24", random_view(seed % 2 ? VIEW_MORPH : VIEW_MINIBROT,
                                                                     6 + (int)(seed % 3), 32, seed)),
                                "glitch=references");
}

/* Points this far from the reference, in pixels, cannot be told apart by a double's offset times its
 * roundings. */
TEST(the_detector_starts_a_reference_where_rebasing_cannot_help) {
    Shot *shot = shot_new("re=0 im=0.999 zoom=1e13 iterations=3000 method=perturb size=8x8");
    const double rise = 0.001 / floatexp_at(shot->setup.view.pixel, 0).re;
    for (int k = 0; k < 64; k++) shot->worker->offsets[k] = (Complex){k % 8 - 3.5, rise + (k >> 3) - 3.5};
    shot->setup.settings.tolerance = shot->setup.sampler->spec.job.tolerance = 1e-5;
    succeeds(sampler_run(shot->setup.sampler, shot->worker,
                         setup_query(&shot->setup, 64, ONLY_COUNTS, &shot->monitor), &error));
    assert_true(shot->worker->tally.glitched > 0 && shot->worker->tally.references > 0);
    assert_int_equal(shot->worker->tally.unresolved, 0);
    const Score score = shot_score(shot, 64);
    assert_true(score.findings[FINDING_RIGHT] > 30 && !score.findings[FINDING_WRONG]);
    shot_free(shot);
}

RUN_TESTS(CASE(references_pass_no_glitch_at_high_powers), CASE(new_references_cure_what_off_shows),
          CASE(references_alone_serve_every_kind_of_view),
          CASE(the_detector_starts_a_reference_where_rebasing_cannot_help))
