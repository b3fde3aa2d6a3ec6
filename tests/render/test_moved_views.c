/* A reference that was made for one view must be right for those that the explorer moves on to. */
#include "base/hash.h"
#include "support/compare.h"

/* So many radii away in some direction, and so many doublings deeper. */
static const char *moved_from(const char *settings, const View *view, double radii, double doublings,
                              uint64_t seed) {
    const double log_zoom = view_log_zoom(view) + doublings;
    mpfr_t re, im;
    mpfr_inits2(128 + (mpfr_prec_t)log_zoom, re, im, (mpfr_ptr)NULL);
    const double length = radii * view_radius(view) * exp2(-doublings);
    view_point(view, complex_scale(complex_turn(360 * random_unit(&seed)), length), re, im);
    char *texts[] = {format_fixed(re, 16 + (int)(log_zoom / 3)), format_fixed(im, 16 + (int)(log_zoom / 3))};
    const char *moved = text_of("%s re=%s im=%s zoom=%s rotate=%.0f", settings, texts[0], texts[1],
                                format_power_of_two(log_zoom, 9).text, 360 * random_unit(&seed));
    mpfr_clears(re, im, (mpfr_ptr)NULL);
    free(texts[0]), free(texts[1]);
    return moved;
}

static void sample_with_reference_of(Shot *shot, const Shot *lender) {
    RenderSetup *setup = &shot->setup;
    succeeds(setup_borrow_sampler(setup, lender->setup.sampler, &setup->view, &shot->monitor, &error));
    shot_sample(shot, TRAPS_EXACT);
}

/* Returns how many pixels were judged right, or 1 if the view was too chaotic for that and is right by
 * patches. */
static int assert_serves(const char *settings, uint64_t seed) {
    static const double moves[][2] = {{0.7, 0}, {6, 6}, {3000, 3}, {0.4, -12}};
    Shot *lender = shot_new(settings);
    int right = 0;
    for (size_t k = 0; k < COUNT_OF(moves); k++) {
        const char *moved = moved_from(settings, &lender->setup.view, moves[k][0], moves[k][1], seed + k);
        Shot *shot = shot_new(moved);
        const Suitability suits = sampler_suitability(lender->setup.sampler, &shot->setup.view);
        assert_near(suits.log_distance, log2(moves[k][0]), 1e-3);
        assert_true(suits.log_too_fine == 0);
        sample_with_reference_of(shot, lender);
        const Score score = shot_score(shot, 3);
        require(!score.findings[FINDING_WRONG], "%s: %s", moved, score.fault);
        assert_int_equal(shot->worker->tally.unresolved, 0);
        right += score.findings[FINDING_RIGHT];
        if (!right && k + 1 == COUNT_OF(moves)) {
            Shot *plain = shot_new(text_of("%s method=perturb", moved));
            shot_sample(plain, TRAPS_EXACT);
            right = !fault_between(shot, plain);
            shot_free(plain);
        }
        shot_free(shot);
    }
    shot_free(lender);
    return right;
}

TEST(views_near_and_far_from_the_reference) {
    /* By kind. The truth of a minibrot takes the longest. */
    static const int depths[][VIEW_JULIA_NESTED] = {{50, 50, 50, 50, 50}, {1100, 420, 140, 1100, 300}};
    uint64_t seed = 0;
    for (int round = 0; round < test_rounds(); round++)
        for (size_t k = 0; k < COUNT_OF(depths); k++)
            for (ViewKind kind = 0; kind < VIEW_JULIA_NESTED; kind++, seed += 8) {
                if (!test_takes(k + kind)) continue;
                const int depth = depths[k][kind];
                assert_true(assert_serves(random_view(kind, 2 + (int)(seed / 8 % 2), depth, seed), seed));
                assert_true(assert_serves(
                    random_folded_view(kind, (Site)(seed / 8 % SITE_KINDS), 1 + (int)k, depth, seed), seed));
            }
}

TEST(traps_of_both_units) {
    const char *view = random_view(VIEW_MORPH, 2, 120, 5);
    assert_true(assert_serves(text_of("%s trap=cross,window=all trap=point,unit=cell", view), 1));
}

/* So far off, an offset in doubles cannot hold a pixel's place to the tolerance. */
TEST(new_references_are_made_where_the_view_is) {
    static const char *const common = "re=0 zoom=1e13 iterations=3000 tolerance=1e-5 size=8x8";
    Shot *lender = shot_new(text_of("%s im=0.999", common)), *shot = shot_new(text_of("%s im=1", common));
    sample_with_reference_of(shot, lender);
    assert_true(shot->worker->tally.references > 0);
    const Score score = shot_score(shot, 64);
    assert_true(score.findings[FINDING_RIGHT] > 30 && !score.findings[FINDING_WRONG]);
    shot_free(shot), shot_free(lender);
}

TEST(pixels_finer_than_its_digits_are_told) {
    Shot *lender = shot_new("re=0 im=1 zoom=1e40"), *deeper = shot_new("re=0 im=1 zoom=1e46");
    assert_true(sampler_suitability(lender->setup.sampler, &deeper->setup.view).log_too_fine > 8);
    shot_free(lender), shot_free(deeper);
}

RUN_TESTS(CASE(views_near_and_far_from_the_reference), CASE(traps_of_both_units),
          CASE(new_references_are_made_where_the_view_is), CASE(pixels_finer_than_its_digits_are_told))
