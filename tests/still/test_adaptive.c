/* The default still takes all its samples only where they show. */
#include "support/program.h"

static void assert_looks_the_same(const char *view, double most_samples) {
    assert_runs("render %s --size 300x160 --dither=false -o usual.png --stats stats.json", view);
    assert_runs("render %s --size 300x160 --dither=false --samples 3 -o nine.png", view);
    assert_true(json_number("stats.json", "samples") < most_samples * 300 * 160);
    assert_near(picture_distance("usual.png", "nine.png"), 0, 0.7);
    const Image usual = picture("usual.png"), nine = picture("nine.png");
    int visible = 0;
    for (int k = 0; k < 4 * 300 * 160; k++) visible += abs(usual.pixels[k] - nine.pixels[k]) > 12;
    require(visible < 20, "%d values of %s differ visibly", visible, view);
}

TEST(the_default_is_cheaper_than_nine_samples_and_looks_the_same) {
    assert_looks_the_same("", 2.5);
    assert_looks_the_same("--re -0.75 --im 0.1 --zoom 20 --preset pearls", 4);
    assert_looks_the_same("--re 0 --im 1 --zoom 1e400 --preset stalks", 8);
    assert_looks_the_same("--julia-re -0.8 --julia-im 0.156 --preset ink", 4);
}

/* These gaps are thinner than a pixel, and run between the pixels' centres. Jumps would give the two pictures
 * different noise. */
TEST(gaps_in_the_black_show) {
    assert_looks_the_same("--re -1.25 --zoom 400 --iterations 20000 --method double", 9);
    assert_looks_the_same("--re -0.75 --zoom 250 --rotate 90 --iterations 20000 --method double", 9);
}

TEST(black_that_the_limit_has_made_takes_fewer) {
    assert_looks_the_same("--re -0.75 --im 0.02 --zoom 40 --iterations 200", 5);
    assert_looks_the_same("--re 0.2501 --zoom 3000 --iterations 300", 5);
}

TEST(a_picture_and_its_data_share_their_samples) {
    static const char VIEW[] = "--re -0.75 --im 0.1 --zoom 20 --size 200x100 --stats stats.json";
    assert_runs("render %s -o alone.png", VIEW);
    const double alone = json_number("stats.json", "samples");
    assert_runs("render %s -o both.png --data both.npy", VIEW);
    assert_true(json_number("stats.json", "samples") == alone && same_bytes("alone.png", "both.png"));
    assert_runs("render %s --data alone.npy", VIEW);
    assert_true(same_bytes("alone.npy", "both.npy"));
}

TEST(samples_that_are_asked_for_are_all_taken) {
    static const char *const ways[] = {"--samples 3", "--adaptive=false", "--edition 1"};
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        assert_runs("render --size 50x40 %s --stats stats.json", ways[k]);
        assert_true(json_number("stats.json", "samples") == 9 * 50 * 40);
    }
    assert_runs("render --size 50x40 -o adaptive.png");
    assert_runs("render adaptive.png --samples 3 --stats stats.json");
    assert_true(json_number("stats.json", "samples") == 9 * 50 * 40);
}

RUN_TESTS(UNSANITIZED_CASE(gaps_in_the_black_show),
          UNSANITIZED_CASE(the_default_is_cheaper_than_nine_samples_and_looks_the_same),
          CASE(black_that_the_limit_has_made_takes_fewer), CASE(a_picture_and_its_data_share_their_samples),
          CASE(samples_that_are_asked_for_are_all_taken))
