/* Layers that show the inside of the set. */
#include "support/program.h"

#define MINIBROT "--re -1.7548776662466927 --im 0 --zoom 100 --size 121x81 --samples 1 --dither=false "

static int green_at(Image image, int x, int y) { return image.pixels[4 * (y * image.width + x) + 1]; }

TEST(a_pearl_darkens_evenly_from_its_nucleus_to_its_rim) {
    assert_runs("render " MINIBROT "--preset pearls -o pearl.png");
    const Image pearl = picture("pearl.png");
    assert_true(green_at(pearl, 60, 40) > 200 && green_at(pearl, 60, 40 - 21) < 110);
    for (int y = 39; y >= 40 - 21; y--) assert_true(green_at(pearl, 60, y) <= green_at(pearl, 60, y + 1));
}

TEST(the_fast_search_and_the_plain_one_paint_alike) {
    assert_runs("render " MINIBROT "--preset pearls --iterations 4000 --size 48x32 -o fast.png");
    assert_runs("render " MINIBROT
                "--preset pearls --iterations 4000 --size 48x32 --method mpfr -o plain.png");
    assert_true(picture_distance("fast.png", "plain.png") < 4);
}

TEST(raw_files_keep_the_inside_or_say_that_they_lack_it) {
    assert_runs("render " MINIBROT "--preset pearls -o pearls.exr");
    assert_runs("render " MINIBROT "--preset pearls --layer interior-distance -o direct.png");
    assert_runs("recolor pearls.exr --layer interior-distance -o again.png");
    assert_true(picture_distance("direct.png", "again.png") < 0.5);
    assert_runs("render " MINIBROT "-o plain.exr");
    assert_refused("recolor plain.exr --preset pearls -o none.png", "inside");
}

RUN_TESTS(CASE(a_pearl_darkens_evenly_from_its_nucleus_to_its_rim),
          CASE(the_fast_search_and_the_plain_one_paint_alike),
          CASE(raw_files_keep_the_inside_or_say_that_they_lack_it))
