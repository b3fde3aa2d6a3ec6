/* A setting does what it says, or says that it does not. */
#include "scene/presets.h"
#include "support/program.h"

#define MINIBROT "--re -1.7549 --zoom 70 --size 48x32 --samples 1 "

TEST(what_changes_nothing_is_named) {
    static const char *const cases[][2] = {
        {"render --iterations 99 --trap circle,arms=3", "trap 0 (circle): arms has no effect"},
        {"render --iterations 99 --trap line,wave-phase=9", "without wave="},
        {"render --trap point,unit=cell,reduce=argument", "no layer shows the reduce= of trap 0"},
        {"render --preset ink --trap star", "no layer paints trap 0"},
        {"render --layer smooth,profile=glass", "layer 0 (smooth): profile has no effect"},
        {"render --layer smooth,period=9,to=5", "to has no effect with period="},
        {"render --layer smooth,from=5,to=5", "from and to are equal"},
        {"render --layer smooth,on=inside", "no value inside"},
        {"render --julia-re -1 --add-layer period", "only inside the Mandelbrot set"},
        {"render --trap point --layer trap-image", "its trap is no image"},
        {"render --preset stalks --layer slope,blend=soft-light", "--add-layer goes on top"},
        {"render --preset trapped-julia --re -0.74 --zoom 1e9", "Julia set of its own"},
        {"render --re 9 --zoom 1e9", "all one colour"},
        {"render --layer slope --palette ember", "--palette has no effect"},
        {"render --trap point --layer trap --interior f00", "paints over the interior"},
        {"render --distance", "--distance has no effect without --data"},
        {"render --data a.npy --palette ember", "--palette has no effect on --data"},
        {"render --samples 1 --adaptive", "--adaptive has no effect"},
        {"render --method double --glitch off", "--glitch has no effect"},
        {"render --bits 16 -o a.jpg", "holds 8 bits"},
        {"render --bits 16 -o a.exr", "--bits has no effect"},
        {"recolor a.exr --samples 4", "--samples has no effect"},
        {"verify --pixels 9 --palette ember", "--palette has no effect"},
        {"locate --seed 3", "without --dive"},
        {"convert --preset ink --iterations 9 -o a.kfr",
         "cannot hold these settings, which a .toml would: preset"},
        {"convert --palette ember --iterations 9 -o a.f3.toml", "would: palette"},
        {"zoom --frames 2 -o a.y4m", "nothing moves"},
        {"zoom --zoom 2 --frames 2 --bits 16 -o a.y4m", "--bits has no effect"},
        {"zoom --zoom 2 --seconds 9 --frames 2 -o a.y4m", "--seconds has no effect"},
        {"animate --zoom 5 --vary zoom=1..2 --frames 2 -o a.y4m", "--zoom has no effect"},
        {"animate --layer slope --vary palette-offset=0..1 --frames 2 -o a.y4m",
         "palette-offset has no effect"},
        {"render --trap circle,unit=cell,stop=0.1", "no layer shows the stop="},
        {"animate --vary power=2..4 --frames 2 -o a.y4m", "will jump"},
        {"animate --vary rotate=5..5 --frames 2 -o a.y4m", "keeps one value"},
        {"animate --iterations 99 --trap circle --vary trap0.angle=0..9 --frames 2 -o a.y4m",
         "angle has no effect"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        const Outcome outcome = hadal("%s -q --size 32x24", cases[k][0]);
        require(outcome.status == 0 && strstr(outcome.err, cases[k][1]), "%s: %s", cases[k][0], outcome.err);
    }
}

TEST(no_preset_draws_a_warning) {
    for (size_t k = 0; k < 2 * preset_names().count; k++)
        if (test_takes(k))
            assert_string_equal(hadal("render -q --size 48x32 --preset %s --edition %zu",
                                      name_at(preset_names(), k / 2), 1 + k % 2)
                                    .err,
                                "");
}

TEST(a_trap_shows_on_a_picture_as_on_a_plain_scene) {
    static const char *const cases[][2] = {{"", "star"},
                                           {"", "star,unit=cell"},
                                           {"--preset stalks", "ring"},
                                           {"--palette moss", "cross"},
                                           {"--trap line", "star,unit=cell"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        if (!test_takes(k + 2)) continue;
        assert_runs("render " MINIBROT "%s -o earlier.png", cases[k][0]);
        assert_runs("convert " MINIBROT "%s -o plain.toml", cases[k][0]);
        assert_runs("render plain.toml --trap %s -o wanted.png", cases[k][1]);
        assert_runs("locate earlier.png --pixel 23.5,15.5 -o found.toml");
        for (int from = 0; from < 2; from++) {
            assert_runs("render %s --trap %s -o later.png", from ? "found.toml" : "earlier.png", cases[k][1]);
            assert_near(picture_distance("later.png", "wanted.png"), 0, from);
        }
        assert_true(picture_distance("later.png", "earlier.png") > 3);
    }
}

TEST(a_picture_shows_the_reduction_that_was_asked_for) {
    static const char *const cases[][2] = {{"argument", "trap-angle"}, {"iteration", "trap-iteration"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        assert_runs("render " MINIBROT "--trap point,reduce=%s --layer trap -o asked.png", cases[k][0]);
        assert_runs("render " MINIBROT "--trap point --layer %s -o wanted.png", cases[k][1]);
        assert_near(picture_distance("asked.png", "wanted.png"), 0, 0);
        assert_runs("render " MINIBROT "--trap point,reduce=%s -o asked.png", cases[k][0]);
        assert_runs("render " MINIBROT "--trap point -o least.png");
        assert_true(picture_distance("asked.png", "least.png") > 10);
    }
}

TEST(the_interior_has_the_colour_that_a_flag_gives) {
    for (size_t k = 0; k < 2 * preset_names().count; k++) {
        const char *name = name_at(preset_names(), k / 2);
        if (strcmp(name, "trapped-julia") == 0 || !test_takes(k)) continue;
        assert_runs("render " MINIBROT "--preset %s --edition %zu -o first.png", name, 1 + k % 2);
        assert_runs("render %s --interior f0f -o inside.png",
                    k % 4 < 2 ? "first.png" : text_of(MINIBROT "--preset %s --edition %zu", name, 1 + k % 2));
        require(memcmp(picture("inside.png").pixels + 4 * (16 * 48 + 24), "\xff\0\xff", 3) == 0,
                "%s hides it", name);
    }
}

TEST(flags_take_what_files_take) {
    assert_contains(
        hadal("convert --re '\u22120.74 36\n43' --zoom 2^100 --reflect false --size 4k --fps 30000/1001").out,
        "re = \"-0.743643\"\nzoom = \"1267650600228229401496703205376\"\nreflect = false\nsize = "
        "\"3840x2160\"\nfps = 29.97002997");
    assert_contains(hadal("convert --size '800 \u00d7 600'").out, "800x600");
    assert_contains(hadal("locate --size 1080p --pixel 9,9 --by 2^10").out, "zoom = \"1024\"");
    assert_runs("animate --size 8x8 --frames 3 --vary zoom=2^1..2^3 -o z%%d.png");
    assert_contains(hadal("convert z1.png").out, "zoom = \"4\"");
    assert_runs("bench --size 16x9 --pixels 2 --methods double --zooms 2^10");
    assert_memory_equal(hadal("bench --size 16x9 --pixels 2 --methods double --zooms 1 --csv -").out, "zoom,",
                        5);
}

TEST(a_hint_leads_to_what_was_meant) {
    static const char *const cases[][2] = {
        {"--re -0.75+0.1i", "--re X --im Y"},  {"--julia-re -0.8,0.156", "--julia-re X --julia-im Y"},
        {"--re '-0.75 0.1'", "--re X --im Y"}, {"--re '0.5 -0.1'", "--re X --im Y"},
        {"--re 1/3", "too many decimals"},     {"--center 0", "--re X --im Y"},
        {"--iter 9", "--iterations"},          {"--itera 9", "--iterations"},
        {"--colour red", "--palette"},         {"--width 9", "--size"},
        {"--no-dither", "--dither=false"},     {"--codec h264", "hadal zoom takes it"},
        {"--frobnicate", "--help lists them"}, {"--trap point,at=1,2", "1+2i"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_refused(text_of("render %s", cases[k][0]), cases[k][1]);
}

RUN_TESTS(CASE(what_changes_nothing_is_named), CASE(no_preset_draws_a_warning),
          UNSANITIZED_CASE(a_trap_shows_on_a_picture_as_on_a_plain_scene),
          UNSANITIZED_CASE(a_picture_shows_the_reduction_that_was_asked_for),
          CASE(the_interior_has_the_colour_that_a_flag_gives), CASE(flags_take_what_files_take),
          CASE(a_hint_leads_to_what_was_meant))
