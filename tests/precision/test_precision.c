#include "support/program.h"
#include "support/views.h"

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
                                  as_flags(random_view(VIEW_MORPH, 2, 300, 1)));
    assert_status(glitchy, 1);
    assert_contains(glitchy.err, "the picture is wrong");
    assert_contains(read_file("found.json", NULL), "\"chosen\": \"glitched\"");
    /* The only pixel is on the set. */
    assert_contains(hadal("verify --re 0.0000001 --im 1 --size 1x1").err, "no pixel could be judged");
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
    static const char *const ends[][2] = {
        {"float", "\"1e8\""},          {"double", "\"1e15\""}, {"long-double", "\"1e22\""},
        {"double-double", "\"1e50\""}, {"mpfr", "null"},       {"no-remedy", "\"1e50\""},
        {"references", "null"},        {"rebasing", "null"},   {"skip-0.01", "null"},
        {"skip-1e-6", "null"}};
    for (size_t k = 0; k < COUNT_OF(ends); k++)
        assert_contains(read_file("l.json", NULL),
                        text_of("\"%s\", \"breaks_down_at\": %s", ends[k][0], ends[k][1]));
    assert_string_equal(shell("wc -l < l.csv").out, "56\n");
    assert_contains(outcome.out, "~");

    write_text("<b>&.toml", "julia-re = -0.8\njulia-im = 0.156\nzoom = 300\nre = -0.5275\nim = 0.0759\n");
    assert_runs("bench '<b>&.toml' --size 64x36 --methods double,long-double,double-double --pixels 20 "
                "--html l.html --json l.json");
    assert_null(strstr(read_file("l.json", NULL), "\"breaks_down_at\": \""));
    assert_contains(read_file("l.html", NULL), "<b>&#60;b&#62;&#38;.toml</b>");
    assert_contains(read_file("l.html", NULL), "data:image/png;base64,iVBOR");
    assert_refused("bench --methods flaot", "nearest is 'float'");
}

RUN_TESTS(CASE(verify_passes_the_default_method), CASE(verify_fails_wrong_pictures),
          CASE(verify_judges_other_arrays_and_their_traps),
          CASE(the_ladder_finds_where_each_method_breaks_down))
