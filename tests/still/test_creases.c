/* Pictures of folded formulas have no seams, and their raw distances keep them. */
#include "support/program.h"

/* Outside the ship, where creases cross an otherwise smooth field. */
#define CREASED "--formula burning-ship --re 0 --im -1.5 --zoom 12 --size 96x64 --samples 1 --dither=false "

/* The largest second difference, in levels. */
static int sharpest_bend(const char *path) {
    const Image image = picture(path);
    const int strides[] = {4, 4 * image.width};
    int most = 0;
    for (int y = 1; y < image.height - 1; y++)
        for (int k = 4 * (y * image.width + 1); k < 4 * ((y + 1) * image.width - 1); k++)
            for (size_t way = 0; way < COUNT_OF(strides); way++) {
                const uint8_t *level = image.pixels + k;
                const int bend = abs(level[-strides[way]] - 2 * *level + level[strides[way]]);
                most = bend > most ? bend : most;
            }
    return most;
}

TEST(distances_and_slopes_are_painted_without_seams) {
    /* In the last, many creases meet by a saddle, where the distance estimate is wild. */
    static const char *const cases[] = {"", "--layer slope", "--layer distance",
                                        "--re 0.5 --im -1.1999988 --zoom 3e6 --size 480x270"};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        assert_runs("render " CREASED "%s -o soft.png", cases[k]);
        assert_runs("render " CREASED "%s --sharp-creases -o sharp.png", cases[k]);
        assert_in_range(sharpest_bend("soft.png"), 0, sharpest_bend("sharp.png") / 4);
    }
}

TEST(raw_distances_keep_their_definition) {
    assert_runs("render " CREASED "--distance --data soft.npy -o soft.png");
    assert_runs("render " CREASED "--distance --data sharp.npy --sharp-creases");
    assert_true(same_bytes("soft.npy", "sharp.npy"));
    assert_runs("verify " CREASED "--against soft.npy --pixels 100");
}

TEST(an_exr_is_recoloured_either_way) {
    assert_runs("render " CREASED "-o raw.exr");
    static const char *const ways[] = {"", "--sharp-creases"};
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        assert_runs("render " CREASED "%s -o rendered.png", ways[k]);
        assert_runs("recolor raw.exr %s -o recoloured.png", ways[k]);
        assert_near(picture_distance("rendered.png", "recoloured.png"), 0, 0.5);
    }
    assert_runs("render " CREASED "--sharp-creases -o sharp.exr");
    assert_contains(hadal("recolor sharp.exr --sharp-creases=false -o asked.png").err, "its creases show");
}

RUN_TESTS(CASE(distances_and_slopes_are_painted_without_seams), CASE(raw_distances_keep_their_definition),
          CASE(an_exr_is_recoloured_either_way))
