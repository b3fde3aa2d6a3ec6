#include "base/hash.h"
#include "precision/judge/interval.h"
#include "precision/verify/patches.h"
#include "still/block.h"
#include "support/program.h"
#include "support/views.h"

#include <float.h>

#define DUST "--formula burning-ship --re -1 --im -0.5 --zoom 3e4 --size 64x48 --iterations 20000 "

static const char *as_flags(const char *settings) {
    const char *flags = "";
    for (char *rest = text_of("%s", settings), *word; (word = strtok_r(rest, " ", &rest));)
        flags = text_of("%s --%s", flags, word);
    return flags;
}

TEST(verify_passes_the_default_method) {
    static const int depths[] = {67, 997, 3322};
    for (size_t k = 0; k < COUNT_OF(depths); k++) {
        assert_runs("verify %s --pixels 16 --trap cross --json found.json",
                    as_flags(random_view(k < 2 ? VIEW_MORPH : VIEW_SPIRAL, 2, depths[k], 1)));
        assert_true(json_number("found.json", "right") >= 8 && json_number("found.json", "worst") < 0.01);
        assert_true(json_number("found.json", "right") + json_number("found.json", "chaotic") == 16);
    }
    assert_runs("verify %s --pixels 100 --tolerance 1e-6", as_flags(random_view(VIEW_MORPH, 2, 100, 2)));
    assert_runs("verify --size 200x100 --time 0.2 --json found.json");
    assert_true(json_number("found.json", "judged") > 0);
}

TEST(verify_fails_wrong_pictures) {
    assert_status(hadal("verify %s --method double --pixels 30 --json found.json --error-map map.png",
                        as_flags(random_view(VIEW_SPIRAL, 2, 67, 1))),
                  1);
    assert_true(json_number("found.json", "wrong") > 20 && json_number("found.json", "worst") > 1);
    assert_contains(read_file("found.json", NULL), "\"chosen\": \"flat\"");
    const Image map = picture("map.png");
    assert_non_null(memmem(map.pixels, 4 * (size_t)map.width * (size_t)map.height, "\xff\x1a\x1a", 3));

    const Outcome glitchy = hadal("verify %s --glitch off --pixels 30 --json found.json",
                                  as_flags(random_view(VIEW_MORPH, 2, 300, 12)));
    assert_status(glitchy, 1);
    assert_contains(glitchy.err, "the picture is wrong");
    assert_contains(read_file("found.json", NULL), "\"chosen\": \"glitched\"");
}

TEST(verify_gives_a_verdict_where_no_pixel_can_be_judged_alone) {
    static const char *const views[] = {"--re 0.0000001 --im 1 --size 1x1", DUST "--pixels 40"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        const Outcome outcome = hadal("verify %s --json found.json", views[k]);
        assert_status(outcome, 0);
        assert_contains(outcome.err, "the picture is right");
        assert_true(json_number("found.json", "chaotic") >= 0.9 * json_number("found.json", "judged"));
    }
}

/* Adds to the count and the smooth count of each pixel in a square of the array. */
static void falsify(const char *from, const char *to, Size size, Rect square, int64_t count, double smooth) {
    size_t length;
    char *bytes = read_file(from, &length), *records = strchr(bytes + 10, '\n') + 1;
    const size_t stride = (length - (size_t)(records - bytes)) / (size_t)(size.width * size.height);
    for (int y = square.y; y < square.y + square.height; y++)
        for (int x = square.x; x < square.x + square.width; x++) {
            struct {
                int64_t count;
                double smooth;
            } head;
            char *record = records + (size_t)(y * size.width + x) * stride;
            memcpy(&head, record, sizeof head);
            head.smooth = (head.count < 0 ? -0.5 : head.smooth) + smooth, head.count += count;
            memcpy(record, &head, sizeof head);
        }
    write_file(to, bytes, length);
}

TEST(verify_fails_counts_that_are_one_too_high) {
    static const char VIEW[] = "--re 0.6 --im 0.1 --zoom 50 --size 16x12";
    assert_runs("render %s --data right.npy", VIEW);
    falsify("right.npy", "high.npy", (Size){16, 12}, (Rect){0, 0, 16, 12}, 1, 0);
    assert_status(hadal("verify %s --against high.npy --pixels 50 --json found.json", VIEW), 1);
    assert_true(json_number("found.json", "wrong") >= 49);
}

/* Any one pixel of such a square might be right. */
TEST(verify_fails_a_square_in_chaos) {
    static const char *const views[] = {
        DUST, "--formula burning-ship --re -1.02 --im -0.47 --zoom 3e4 --size 64x48 --iterations 20000"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        if (!test_takes(k)) continue;
        assert_runs("render %s --data right.npy", views[k]);
        assert_runs("verify %s --against right.npy --pixels 120", views[k]);
        falsify("right.npy", "square.npy", (Size){64, 48}, (Rect){24, 16, 8, 8}, 9000, 9000);
        assert_status(hadal("verify %s --against square.npy --pixels 120 --json found.json", views[k]), 1);
        assert_true(json_number("found.json", "wrong_patches") > 0);
    }
}

/* The claims are noise like the truth's, from 1000 to 2000, but shifted. */
static bool is_shifted_noise_wrong(int count, double shift) {
    Trial *trials = calloc((size_t)count, sizeof *trials);
    assert_non_null(trials);
    uint64_t random = 1;
    for (Trial *trial = trials; trial < trials + count; trial++) {
        trial->is_judged = trial->is_fair = true, trial->judgement.finding = FINDING_CHAOTIC;
        trial->claimed = 1000 + shift + 1000 * random_unit(&random);
        trial->judgement.truth.smooth = 1000 + 1000 * random_unit(&random);
    }
    bool is_wrong;
    succeeds(judge_as_one_patch(trials, count, &is_wrong, &error));
    free(trials);
    return is_wrong;
}

TEST(a_larger_sample_finds_a_smaller_shift_in_chaos) {
    assert_false(is_shifted_noise_wrong(PATCH_PIXELS, 20));
    assert_true(is_shifted_noise_wrong(20000, 20));
    assert_false(is_shifted_noise_wrong(20000, 0));
    assert_contains(hadal("verify " DUST "--size 4x4").err, "only the spread");
}

TEST(verify_judges_other_arrays_and_their_traps) {
    static const char VIEW[] = "--re -0.1 --im 0.95 --zoom 40 --size 40x40 --iterations 500";
    assert_runs("render %s --trap cross --data theirs.npy", VIEW);
    assert_runs("verify %s --trap cross --against theirs.npy", VIEW);
    /* A shift of a fiftieth of a pixel, and a trap turned by a degree. */
    assert_status(hadal("verify %s --re -0.10005 --against theirs.npy", VIEW), 1);
    assert_status(hadal("verify %s --trap cross,angle=1 --against theirs.npy", VIEW), 1);
    assert_refused("verify --against theirs.npy", "add --size 40x40");
    assert_status(shell("head -c 999 theirs.npy > cut.npy"), 0);
    assert_refused("verify --against cut.npy", "cut short");
}

TEST(the_ladder_finds_where_each_method_breaks_down) {
    const Outcome outcome =
        hadal("bench --size 160x90 --zooms 1,1e8,1e15,1e22,1e50 --pixels 60 --csv l.csv --json l.json");
    assert_status(outcome, 0);
    static const char *const ends[][2] = {{"float", "\"1e8\""},
                                          {"double", "\"1e15\""},
                                          {"long-double", LDBL_MANT_DIG > 64 ? "\"1e50\"" : "\"1e22\""},
                                          {"double-double", "\"1e50\""},
                                          {"mpfr", "null"},
                                          {"no-remedy", "\"1e50\""},
                                          {"references", "null"},
                                          {"rebasing", "null"},
                                          {"skip-0.01", "null"},
                                          {"skip-1e-6", "null"}};
    for (size_t k = 0; k < COUNT_OF(ends); k++)
        assert_contains(read_file("l.json", NULL),
                        text_of("\"%s\", \"breaks_down_at\": %s", ends[k][0], ends[k][1]));
    assert_string_equal(shell("wc -l < l.csv").out, "56\n");
    assert_contains(outcome.out, "~");

    /* Windows allows no angles in a name. */
    const char *name = HAS_POSIX ? "<b>&.toml" : "&.toml";
    write_text(name, "julia-re = -0.8\njulia-im = 0.156\nzoom = 300\nre = -0.5275\nim = 0.0759\n");
    assert_runs("bench '%s' --size 64x36 --methods double,long-double,double-double --pixels 20 "
                "--html l.html --json l.json",
                name);
    assert_null(strstr(read_file("l.json", NULL), "\"breaks_down_at\": \""));
    assert_contains(read_file("l.html", NULL),
                    HAS_POSIX ? "<b>&#60;b&#62;&#38;.toml</b>" : "<b>&#38;.toml</b>");
    assert_contains(read_file("l.html", NULL), "data:image/png;base64,iVBOR");
    assert_refused("bench --methods flaot", "nearest is 'float'");
}

/* Runs one method at one zoom, requires the verdict, and leaves the reports in b.json and b.csv. */
static Outcome assert_verdict(const char *arguments, const char *verdict) {
    const Outcome outcome = hadal("bench %s --json b.json --csv b.csv", arguments);
    assert_status(outcome, 0);
    assert_contains(read_file("b.json", NULL), text_of("\"verdict\": \"%s\", \"rungs\"", verdict));
    assert_contains(read_file("b.csv", NULL), text_of(",%s\n", verdict));
    return outcome;
}

TEST(the_ladder_finds_rings_that_its_sample_misses) {
    static const char VIEW[] = "--size 320x180 --pixels 30 --zooms 1e50";
    const Outcome outcome = assert_verdict(text_of("%s --methods no-remedy --html b.html", VIEW), "broken");
    const double wrong = json_number("b.json", "wrong");
    assert_true(json_number("b.json", "right") == 30 && wrong > 1000);
    assert_near(json_number("b.json", "share_low"), 0.8865, 5e-5);
    assert_contains(outcome.out, "100%!\n  interval      88-100\n");
    assert_contains(read_file("b.csv", NULL),
                    "zoom,iterations,method,judged,right,median_error,worst_error,seconds,sampled,");
    const char *page = read_file("b.html", NULL);
    assert_contains(page, "breaks down at 1e50");
    assert_contains(page, "class='marks'");
    assert_null(strstr(page, "holds throughout"));
    assert_null(strstr(page, "30 of 30 right"));

    (void)assert_verdict(text_of("%s --methods no-remedy", VIEW), "broken");
    assert_true(json_number("b.json", "wrong") == wrong);
    (void)assert_verdict(text_of("%s --methods skip-0.01", VIEW), "holds");
    assert_true(json_number("b.json", "compared") == 320 * 180 && json_number("b.json", "disputed") == 0);
}

TEST(the_ladder_finds_a_few_wrong_pixels) {
    const Outcome outcome =
        assert_verdict("--size 1280x720 --pixels 5 --zooms 1e3 --methods float", "flawed");
    assert_true(json_number("b.json", "right") == 5 && json_number("b.json", "wrong") > 0);
    assert_contains(outcome.out, "none (but wrong pixels at 1000)");
    assert_contains(read_file("b.json", NULL), "\"breaks_down_at\": null, \"first_wrong_at\": \"1000\"");
}

TEST(the_ladder_judges_chaotic_pixels_together) {
    /* The reference escapes, and the rim that outlasts it turns black. No one pixel of that can be judged. */
    (void)assert_verdict("--size 640x360 --pixels 5 --zooms 1 --methods no-remedy", "flawed");
    assert_contains(read_file("b.json", NULL), "\"worst_disputed_error\": null");

    /* Nearly all of this view is chaotic. Floats turn it to blocks, and doubles only draw other noise. */
    static const char DENSE[] =
        "--re -1.401155189 --im 0 --size 64x36 --pixels 1 --zooms 1e7 --iterations 9000";
    (void)assert_verdict(text_of("%s --methods float", DENSE), "broken");
    const Outcome outcome = assert_verdict(text_of("%s --methods double", DENSE), "unsettled");
    assert_true(json_number("b.json", "judged") == 0 && json_number("b.json", "disputed") == 0);
    assert_contains(outcome.out, "none (unsettled at 1e7)");
}

TEST(intervals_match_known_values) {
    static const struct {
        int successes, trials;
        double low, high;
    } cases[] = {
        {81, 263, 0.2553, 0.3662}, {15, 148, 0.0624, 0.1605}, {0, 20, 0, 0.1611}, {1, 29, 0.0061, 0.1718},
        {50, 100, 0.4038, 0.5962}, {30, 30, 0.8865, 1},       {0, 0, 0, 1}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        const Interval interval = wilson_interval(cases[k].successes, cases[k].trials);
        assert_near(interval.low, cases[k].low, 5e-5);
        assert_near(interval.high, cases[k].high, 5e-5);
    }
}

RUN_TESTS(CASE(verify_passes_the_default_method), CASE(verify_fails_wrong_pictures),
          CASE(verify_gives_a_verdict_where_no_pixel_can_be_judged_alone),
          CASE(verify_fails_counts_that_are_one_too_high), UNSANITIZED_CASE(verify_fails_a_square_in_chaos),
          CASE(a_larger_sample_finds_a_smaller_shift_in_chaos),
          CASE(verify_judges_other_arrays_and_their_traps),
          CASE(the_ladder_finds_where_each_method_breaks_down),
          CASE(the_ladder_finds_rings_that_its_sample_misses), CASE(the_ladder_finds_a_few_wrong_pixels),
          CASE(the_ladder_judges_chaotic_pixels_together), CASE(intervals_match_known_values))
