#include "support/program.h"
#include "support/shot.h"

static const char *value_in(const char *scene_text, const char *key) {
    const char *line = strstr(scene_text, text_of("\n%s = \"", key));
    require(line, "no %s in %s", key, scene_text);
    line = strchr(line, '"') + 1;
    return text_of("%.*s", (int)strcspn(line, "\""), line);
}

static const char *view_in(const char *path) {
    const char *text = read_file(path, NULL);
    return text_of("re=%s im=%s zoom=%s", value_in(text, "re"), value_in(text, "im"), value_in(text, "zoom"));
}

static double share_of(const char *settings, bool (*test)(const Samples *, int)) {
    Shot *shot = shot_new(settings);
    shot_sample(shot, TRAPS_UNUSED);
    double share = 0;
    for (int k = 0; k < shot->block.count; k++) share += test(shot->samples, k) / (double)shot->block.count;
    shot_free(shot);
    return share;
}

static bool is_interior(const Samples *samples, int k) { return samples->fate[k] == FATE_INTERIOR; }
static bool is_near_the_edge(const Samples *samples, int k) { return samples->distance[k] < 1; }

TEST(the_nucleus_of_period_3_to_100_digits) {
    const Outcome outcome = hadal("locate --re -1.75 --zoom 50 --digits 100");
    assert_contains(outcome.err, "period 3, size 0.019");
    assert_contains(outcome.out, "\"-1.7548776662466927");
    /* It is the real root of c^3 + 2c^2 + c + 1, whose slope there is 3.2. */
    MPFR_DECL_INIT(c, 500);
    MPFR_DECL_INIT(value, 500);
    mpfr_set_str(c, value_in(outcome.out, "re"), 10, MPFR_RNDN);
    mpfr_add_ui(value, c, 1, MPFR_RNDN);
    mpfr_sqr(value, value, MPFR_RNDN);
    mpfr_mul(value, value, c, MPFR_RNDN);
    mpfr_add_ui(value, value, 1, MPFR_RNDN);
    assert_near(mpfr_get_d(value, MPFR_RNDN), 0, 3.2e-100);
    assert_contains(hadal("locate --re -1.75 --zoom 50 --period 12").err, "period 3,");
}

/* Beyond the cusp of a minibrot points escape, while that side of a bulb is joined to a larger body. */
static bool finds_bulb(const char *flags) {
    assert_runs("locate %s -o found.toml", flags);
    assert_runs("locate found.toml --size 100x100 --pixel 70,50 --by 100 -o beyond.toml");
    return share_of(text_of("%s size=16x16", view_in("beyond.toml")), is_interior) > 0.5;
}

TEST(no_bulb_passes_over_bulbs) {
    static const char *const views[] = {"--re -0.12 --im 0.75 --zoom 8", "--re -1.31 --zoom 20",
                                        "--re -0.7486 --im 0.1085 --zoom 500"};
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        assert_true(finds_bulb(views[k]));
        assert_false(finds_bulb(text_of("%s --no-bulb", views[k])));
    }
    assert_contains(hadal("locate --re -1.75 --zoom 50 --no-bulb").err, "period 3,");
    assert_status(hadal("locate --re -1 --zoom 100 --no-bulb"), 1);
}

TEST(a_minibrot_past_1e200_is_framed_upright) {
    assert_runs("locate --re "
                "0."
                "00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000"
                "00000000000000000000000000001 --im 1 --zoom 3e120 -o mini.toml");
    assert_true(decimal_log2(value_in(read_file("mini.toml", NULL), "zoom")) > 200 * log2(10));
    assert_runs(
        "render mini.toml --size 120x80 --samples 2 --layer solid,palette=fff,on=outside -o mini.png");
    assert_runs("render --re 0 --zoom 0.7579 --size 120x80 --samples 2 --layer solid,palette=fff,on=outside "
                "-o whole.png");
    assert_true(picture_distance("mini.png", "whole.png") < 3);

    assert_runs("locate mini.toml --zoom 1e121 --part 0.5 -o half.toml");
    assert_near(decimal_log2(value_in(read_file("half.toml", NULL), "zoom")) / log2(10), 181, 2);
    assert_runs("locate --power 3 --dive 1e20 -o cubic.toml");
    assert_runs("locate cubic.toml -o cubic-mini.toml");
    assert_near(share_of(text_of("%s power=3", view_in("cubic-mini.toml")), is_interior),
                1.795 / (5.278 * 5.278 * 1.5), 0.005);
}

TEST(misiurewicz_points) {
    const Outcome outcome = hadal("locate --re 0.0001 --im 1.0002 --zoom 1000 --misiurewicz --by 1e60");
    assert_contains(outcome.err, "preperiod 2 and period 2");
    assert_contains(outcome.out, "re = \"0\"\nim = \"1\"\nzoom = \"1e63\"");
    assert_contains(hadal("locate --re -1.99 --preperiod 5 --period 1 --re -1.9999999").out, "re = \"-2\"");
}

/* In pixels of the view. */
static double gap_between(const char *from, const char *to, const View *view) {
    MPFR_DECL_INIT(start, 1000);
    MPFR_DECL_INIT(end, 1000);
    mpfr_set_str(start, from, 10, MPFR_RNDN);
    mpfr_set_str(end, to, 10, MPFR_RNDN);
    mpfr_sub(end, end, start, MPFR_RNDN);
    return floatexp_at(floatexp_mul(floatexp_from_mpfr(end), floatexp_inverse(view->pixel)), 0).re;
}

/* Gives the scene that was written. */
static const char *locate_in_frame(const char *settings, const char *flags) {
    Scene *scene = scene_of(settings);
    Settings resolved;
    succeeds(scene_resolve(scene, &resolved, &error));
    const View view = view_from_settings(&resolved);
    const Outcome outcome = hadal("locate --power %d --re %s --im %s --zoom %s --rotate %g --size %dx%d %s",
                                  formula_power(&view.formula), view.re, view.im, resolved.zoom,
                                  resolved.rotate, view.size.width, view.size.height, flags);
    require(outcome.status == 0, "%s: %s", settings, outcome.err);
    const Complex offset = {gap_between(view.re, value_in(outcome.out, "re"), &view),
                            gap_between(view.im, value_in(outcome.out, "im"), &view)},
                  upright = complex_mul(offset, complex_turn(-resolved.rotate));
    require(2 * fabs(upright.re) <= view.size.width && 2 * fabs(upright.im) <= view.size.height,
            "%s %s: the landmark is %g pixels right and %g up", settings, flags, upright.re, upright.im);
    settings_clear(&resolved);
    hadal_scene_free(scene);
    return outcome.out;
}

TEST(a_minibrot_is_found_where_the_centre_gives_no_good_guess) {
    static const char *const views[] = {
        /* Newton's method flies off from the centre. */
        "re=-0.737120515482983 im=0.131283614386121 zoom=5.04329e5",
        "re=0.269988187009611 im=0.005850510257304 zoom=2.969566e7",
        "re=-0.745941940169068 im=-0.218471109986729 zoom=6.420811e8 power=4",
        "re=0.1146240234375 im=-0.8883056640625 zoom=1258.572 power=7",
        /* It ends beside the frame. */
        "re=-1.248856696108151314 im=0.053189194850625685 zoom=3.271966e10",
        "re=-0.252969388384350 im=0.782508914824571 zoom=9.969587e8",
        /* The centre is black. */
        "re=-0.743959765536192 im=0.062327929044573 zoom=710.2833",
        "re=-0.497618611675950 im=0.521947739492284 zoom=349.0365",
        "re=0.372922742727476 im=-0.015454399795000 zoom=47.64651 power=3",
    };
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        write_text("found.toml", locate_in_frame(views[k], ""));
        const char *power = strstr(views[k], "power=");
        assert_true(
            share_of(text_of("%s %s size=5x5", view_in("found.toml"), power ? power : ""), is_interior) > 0);
    }
}

TEST(landmarks_lie_in_the_frame_whatever_its_shape) {
    static const char *const sizes[] = {"160x90", "64x64", "200x40"};
    for (int seed = 0; seed < 24 * test_rounds(); seed++) {
        const char *spiral =
            random_view(VIEW_SPIRAL, seed % 2 ? 2 : 3 + seed / 2 % 6, 20 + 9 * (seed % 24), (uint64_t)seed);
        const char *view = text_of("%s size=%s", spiral, sizes[seed % 3]);
        (void)locate_in_frame(view, "");
        (void)locate_in_frame(view, "--misiurewicz");
    }
}

TEST(failure_is_a_message_and_no_file) {
    static const char *const cases[][2] = {{"--re 1 --zoom 1000", "found no minibrot"},
                                           {"--re -0.3 --zoom 1000", "found no minibrot"},
                                           {"--re 9 --period 900", "did not converge"},
                                           {"--re 0 --zoom 1e9 --dive 1e30", "no edge of the set"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        const Outcome outcome = hadal("locate %s -o failed.toml", cases[k][0]);
        assert_status(outcome, 1);
        assert_contains(outcome.err, cases[k][1]);
    }
    assert_false(exists("failed.toml"));
    assert_refused("locate --pixel 5000,3", "1920x1080");
    assert_refused("locate --dive 1e9 --pixel 1,1", "exclude each other");
    assert_refused("locate --julia-re -1", "no minibrots");
}

TEST(dives_are_repeatable_detailed_and_right) {
    assert_runs("locate --dive 1e60 --seed 7 -o first.toml");
    assert_runs("locate --dive 1e60 --seed 7 --threads 1 --isa scalar -o again.toml");
    assert_runs("locate --dive 1e60 --seed 8 -o other.toml");
    assert_true(same_bytes("first.toml", "again.toml") && !same_bytes("first.toml", "other.toml"));
    assert_string_equal(value_in(read_file("first.toml", NULL), "zoom"), "1e60");
    assert_true(share_of(view_in("first.toml"), is_near_the_edge) > 0.2);
    assert_right(text_of("%s iterations=1e6", view_in("other.toml")), 20);
    assert_runs("locate --julia-re -0.8 --julia-im 0.156 --dive 1e15 -o shallow.toml");
    assert_string_equal(value_in(read_file("shallow.toml", NULL), "zoom"), "1e15");
}

TEST(a_julia_set_has_dives_past_doubles) {
    assert_runs("locate --julia-re -0.8 --julia-im 0.156 --dive 1e320 -o julia.toml");
    assert_true(
        share_of(text_of("%s julia-re=-0.8 julia-im=0.156", view_in("julia.toml")), is_near_the_edge) > 0.2);
}

TEST(a_dive_ends_on_a_symmetric_figure_or_a_minibrot) {
    for (int seed = 0; seed < 2 * test_rounds(); seed++) {
        const int power = 2 + seed % 2;
        assert_runs("locate --dive 1e90 --power %d --seed %d -o figure.toml", power, seed);
        static const char LOOK[] =
            "--size 65x65 --samples 1 --dither=false --layer smooth,transfer=histogram,palette=gray";
        assert_runs("render figure.toml %s -o plain.png", LOOK);
        assert_runs("render figure.toml %s --rotate %d -o turned.png", LOOK, 360 / power);
        assert_runs("render figure.toml %s --rotate %d -o half.png", LOOK, 180 / power);
        assert_true(picture_distance("plain.png", "turned.png") <
                    picture_distance("plain.png", "half.png") / 3);
        /* Counts in the figure are higher than round it. */
        const Image image = picture("plain.png");
        int top_row = 0;
        for (size_t x = 0; x < 65; x++) top_row += image.pixels[4 * x];
        assert_true(image.pixels[4 * (32 * 65 + 33)] > top_row / 65 + 60);

        assert_runs("locate --dive 1e90 --end minibrot --power %d --seed %d -o end.toml", power, seed);
        assert_string_equal(value_in(read_file("end.toml", NULL), "zoom"), "1e90");
        assert_near(share_of(text_of("%s power=%d", view_in("end.toml"), power), is_interior), 0.055, 0.04);
    }
    assert_contains(hadal("locate --dive 1e3").err, "no room for a figure");
    assert_status(hadal("locate --dive 1e2 --end minibrot"), 1);
    assert_refused("locate --end minibrot", "without --dive");
    assert_refused("locate --dive 1e30 --end minibrot --julia-re -1", "no minibrots");
}

static bool is_slow(const Samples *samples, int k) { return samples->count[k] > 1300; }

/* Orbits wind slowly out of spirals, and leave a dendrite at once. */
TEST(a_dive_has_the_character_that_was_asked_for) {
    static const char *const characters[] = {"spirals", "dendrites", "morphs"};
    double slow[3] = {0};
    for (int seed = 0; seed < test_rounds(); seed++)
        for (size_t k = 0; k < COUNT_OF(characters); k++) {
            assert_runs("locate --dive 1e40 --character %s --seed %d -o dive.toml", characters[k], seed);
            slow[k] += share_of(text_of("%s size=16x16", view_in("dive.toml")), is_slow) / test_rounds();
        }
    require(slow[0] > 0.8 && slow[1] < 0.2 && slow[2] > 0.5, "%g, %g and %g are slow", slow[0], slow[1],
            slow[2]);
    assert_refused("locate --character spirals", "without --dive");
}

TEST(a_pixel_becomes_the_centre) {
    const Outcome outcome =
        hadal("locate --re 1 --im 2 --zoom 2 --size 4x2 --rotate 90 --pixel 3,0 --by 1e400");
    assert_contains(outcome.out, "re = \"0.5\"\nim = \"3.5\"\nzoom = \"2e400\"");
}

RUN_TESTS(CASE(the_nucleus_of_period_3_to_100_digits), CASE(a_minibrot_past_1e200_is_framed_upright),
          CASE(no_bulb_passes_over_bulbs), CASE(misiurewicz_points),
          CASE(a_minibrot_is_found_where_the_centre_gives_no_good_guess),
          CASE(landmarks_lie_in_the_frame_whatever_its_shape), CASE(failure_is_a_message_and_no_file),
          CASE(dives_are_repeatable_detailed_and_right), UNSANITIZED_CASE(a_julia_set_has_dives_past_doubles),
          CASE(a_dive_ends_on_a_symmetric_figure_or_a_minibrot), CASE(a_pixel_becomes_the_centre),
          CASE(a_dive_has_the_character_that_was_asked_for))
