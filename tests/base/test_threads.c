/* Each use of threads, at a small size, against one thread. These are the tests that run under
 * ThreadSanitizer. */
#include "support/program.h"

#define DEEP SOURCE_DIR "/docs/examples/deep.toml "

/* `job` ends in a flag that names a file, of that extension. */
static void assert_threads_agree(const char *job, const char *extension) {
    for (int threads = 1; threads <= 3; threads += 2) {
        const Outcome outcome = hadal("%s %d.%s --threads %d", job, threads, extension, threads);
        assert_status(outcome, 0);
        require(!strstr(outcome.err, "Sanitizer"), "%s", outcome.err);
    }
    require(same_bytes(text_of("1.%s", extension), text_of("3.%s", extension)), "threads change %s", job);
}

TEST(blocks_are_made_painted_and_written_side_by_side) {
    assert_threads_agree("render --size 200x150 --iterations 200 --keep-after 0 -o", "png");
    assert_threads_agree("render --size 100x60 --iterations 30 --samples 3 -o",
                         "png"); /* one block, which they share */
    assert_threads_agree(
        "render --formula burning-ship --size 150x100 --preset stalks --samples 1 --iterations 60 -o", "tif");
    assert_threads_agree("render --re 0 --im 1 --zoom 1e30 --size 150x100 --glitch references --samples 1 -o",
                         "exr");
}

TEST(skips_and_summaries_are_built_beside_the_reference) {
    assert_threads_agree("render " DEEP "--size 16x8 --trap cross,window=all --data", "npy");
}

TEST(long_numbers_are_squared_on_two_threads) {
    assert_threads_agree(
        "render --re 0 --im 1 --zoom 1e30000 --iterations 40 --reference mpfr --size 8x8 --data", "npy");
}

TEST(frames_are_made_side_by_side) {
    static const char SMALL[] = "--re 0 --im 1 --size 48x32 --iterations 100 --frames 6";
    assert_threads_agree(text_of("zoom %s --zoom 30 -o", SMALL), "y4m");
    assert_threads_agree(text_of("zoom %s --zoom 30 --stretch 2 -o", SMALL), "y4m");
    assert_threads_agree(text_of("animate %s --vary zoom=1..9 -o", SMALL), "y4m");
    assert_threads_agree(text_of("animate %s --vary palette-offset=0..1 -o", SMALL), "y4m");
}

TEST(so_are_presets_searches_and_judgements) {
    assert_threads_agree("presets --re 0 --im 1 --zoom 9 --size 16x12 --iterations 50 -o", "png");
    assert_threads_agree("locate --dive 1e20 -o", "toml");
    assert_threads_agree("verify --re 0 --im 1 --zoom 1e20 --size 32x24 --pixels 40 --error-map", "png");
    assert_runs("bench --zooms 1,1e15 --pixels 4 --size 16x16 --methods double,float --threads 3");
}

RUN_TESTS(CASE(blocks_are_made_painted_and_written_side_by_side),
          CASE(skips_and_summaries_are_built_beside_the_reference),
          CASE(long_numbers_are_squared_on_two_threads), CASE(frames_are_made_side_by_side),
          CASE(so_are_presets_searches_and_judgements))
