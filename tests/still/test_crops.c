/* A crop is exactly that part of the whole picture. */
#include "support/program.h"
#include "support/shot.h"

#define VIEW "render --re -0.75 --im 0.2 --zoom 6 --rotate 20 --size 200x140 --iterations 300 "
#define CROP "--crop 41x75+101+59 "

static const Rect PART = {101, 59, 41, 75};

static void assert_rows_match(const uint8_t *part, const uint8_t *whole, size_t pixel_bytes) {
    for (size_t y = 0; y < (size_t)PART.height; y++)
        assert_memory_equal(part + y * (size_t)PART.width * pixel_bytes,
                            whole + ((y + (size_t)PART.y) * 200 + (size_t)PART.x) * pixel_bytes,
                            (size_t)PART.width * pixel_bytes);
}

static void assert_is_part(const char *part, const char *whole) {
    assert_true(picture(part).width == PART.width && picture(part).height == PART.height);
    assert_rows_match(picture(part).pixels, picture(whole).pixels, 4);
}

/* They end the file. */
static const uint8_t *records_of(const char *path, size_t bytes) {
    size_t count;
    const char *all = read_file(path, &count);
    return (const uint8_t *)all + count - bytes;
}

TEST(every_output_is_that_part_of_the_whole) {
    static const char *const looks[] = {
        "--preset stalks", "--formula burning-ship --im -0.8 --bits 16",
        "--layer 'expression,value=smooth*noise(9*x,9*y),transfer=histogram'"};
    for (size_t k = 0; k < COUNT_OF(looks); k++) {
        if (!test_takes(k)) continue;
        assert_runs(VIEW "%s -o whole.png --data whole.npy --glitch-map whole-map.png", looks[k]);
        assert_runs(VIEW CROP "%s -o part.png --data part.npy --glitch-map part-map.png", looks[k]);
        assert_is_part("part.png", "whole.png");
        assert_is_part("part-map.png", "whole-map.png");
        const size_t bytes = k ? 16 : 24;
        assert_rows_match(records_of("part.npy", bytes * 41 * 75), records_of("whole.npy", bytes * 200 * 140),
                          bytes);
    }
}

TEST(a_cropped_picture_knows_its_whole) {
    assert_runs(VIEW "-o whole.png");
    assert_runs(VIEW CROP "-o part.png");
    assert_runs("render part.png --shard 1/2 -o again.png");
    assert_runs("render part.png -o again.png");
    assert_true(same_bytes("part.png", "again.png"));
    assert_runs("render part.png --crop none -o again.png");
    assert_true(same_bytes("whole.png", "again.png"));
    assert_string_equal(hadal("locate part.png --pixel 9,1").out,
                        hadal("locate whole.png --pixel 110,60").out);
    assert_contains(hadal("zoom part.png --from-zoom 6 --frames 1 -o %%d.png").err, "whole picture");
    assert_int_equal(picture("0.png").width, 200);
    assert_refused("render part.png --size 120x140", "reaches past the picture of 120x140");
    assert_refused("render --crop 10x10", "such as 800x600+100+50");
    assert_refused("zoom --crop 10x10+0+0", "no use in hadal zoom");
}

TEST(a_cropped_exr_is_recoloured_as_that_part) {
    static const char LOOK[] = "--layer 'expression,value=smooth/9+x-y,repeat'";
    assert_runs(VIEW "--samples 1 -o whole.exr");
    assert_runs(VIEW CROP "--samples 1 -o part.exr");
    assert_runs("recolor whole.exr %s -o whole.png", LOOK);
    assert_runs("recolor part.exr %s -o part.png", LOOK);
    assert_is_part("part.png", "whole.png");
    assert_refused("recolor whole.exr " CROP, "keeps the view, size, crop");
}

TEST(the_library_crops_too) {
    hadal_image *images[2];
    for (int k = 0; k < 2; k++) {
        Scene *scene = scene_of(text_of("size=200x140 iterations=100 crop=%s", k ? "41x75+101+59" : "none"));
        succeeds(images[k] = hadal_render(scene, NULL, NULL, &error));
        hadal_scene_free(scene);
    }
    assert_int_equal(hadal_image_height(images[1]), PART.height);
    assert_rows_match(hadal_image_pixels(images[1]), hadal_image_pixels(images[0]), 3);
    assert_true(hadal_image_smooth(images[1], 40, 74) == hadal_image_smooth(images[0], 141, 133));
    hadal_image_free(images[0]), hadal_image_free(images[1]);
}

RUN_TESTS(CASE(every_output_is_that_part_of_the_whole), CASE(a_cropped_picture_knows_its_whole),
          CASE(a_cropped_exr_is_recoloured_as_that_part), CASE(the_library_crops_too))
