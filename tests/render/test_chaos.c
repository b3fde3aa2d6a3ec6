/* Pixels that are too chaotic to judge alone, judged together. */
#include "support/compare.h"

/* Their bodies are chaotic, so the derivative is huge, and by that any error would seem small. */
TEST(folded_minis_keep_their_black) {
    static const char *const names[] = {"burning-ship", "buffalo"};
    for (uint64_t seed = 0; seed < 4 * (uint64_t)test_rounds(); seed++)
        if (test_takes(seed))
            assert_as_without_skips(text_of("%s size=48x32 iterations=150000",
                                            random_named_view(names[seed % 2], VIEW_MINIBROT, 200, seed)),
                                    "");
}

/* Only the samples that outlast a reference are drawn again, which must not favour low counts. */
TEST(new_references_draw_fair_noise) {
    assert_as_without_skips("re=0.370657378696098684600949524793 im=-0.158577412971576595935077588682 "
                            "zoom=4.874135e12 size=33x25 escape-radius=10 iterations=2500",
                            "glitch=references");
    assert_as_without_skips("formula=burning-ship re=-1 im=-0.5 zoom=1e9 size=40x24 iterations=3000",
                            "glitch=references");
}

/* A reference that goes on past 0 in such a body must keep its digits, or it takes its pixels out with it. */
TEST(references_stay_in_the_chaos_of_a_mini) {
    assert_as_without_skips("formula=burning-ship zoom=1.760209e52 size=32x24 iterations=6000 "
                            "re=-1.839286755214161132551852560316881494424015987044647332471617494782291",
                            "glitch=references");
}

/* The comparison that those rely on does see a square. */
TEST(a_square_of_false_counts_is_a_fault) {
    static const char VIEW[] = "formula=burning-ship re=-1.02 im=-0.47 zoom=3e4 size=48x32 iterations=9000";
    Shot *shot = shot_new(VIEW), *plain = shot_new(text_of("%s method=perturb", VIEW));
    shot_sample(shot, TRAPS_UNUSED), shot_sample(plain, TRAPS_UNUSED);
    assert_null(fault_between(shot, plain));
    for (int k = 0; k < shot->block.count; k++)
        if (shot->block.spots[k].x / 8 == 2 && shot->block.spots[k].y / 8 == 1)
            shot->samples->count[k] = 5000, shot->samples->smooth[k] = 5000.5,
            shot->samples->distance[k] = 1e-30;
    assert_non_null(fault_between(shot, plain));
    shot_free(shot), shot_free(plain);
}

/* Skips change the distance of pixel (14,0) by 6%, and so would a shift well within the tolerance. */
TEST(a_distance_may_differ_only_on_a_ridge) {
    Shot *shot =
        shot_new("formula=abs-im,power=3,neg-re,neg-im formula=ship,power=6 iterations=2500 "
                 "re=-0.1534245466548211290319797443 im=-0.7475834020880207257757804793 zoom=2.305985e11 "
                 "size=32x24 escape-radius=2.5 reflect=true rotate=220");
    shot_sample(shot, TRAPS_UNUSED);
    for (int k = 0; k < shot->block.count; k++) {
        const Spot spot = shot->block.spots[k];
        if (spot.y == 0 && spot.x == 14) assert_null(fault_of_sample(shot, k));
        if (spot.y != 0 || spot.x != 3) continue;
        shot->samples->distance[k] *= 1.06;
        assert_non_null(fault_of_sample(shot, k));
    }
    shot_free(shot);
}

RUN_TESTS(CASE(a_distance_may_differ_only_on_a_ridge), UNSANITIZED_CASE(folded_minis_keep_their_black),
          CASE(new_references_draw_fair_noise), CASE(references_stay_in_the_chaos_of_a_mini),
          CASE(a_square_of_false_counts_is_a_fault))
