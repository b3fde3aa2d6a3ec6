/* Palettes with placed stops, and curves that bend the way through them. */
#include "base/hash.h"
#include "color/palette.h"
#include "color/transfer_curve.h"
#include "support/program.h"

TEST(palettes_pass_through_their_stops_in_oklab) {
    Stops stops;
    static Palette palette;
    succeeds(stops_parse("#000, ff8000-fff8", &stops, &error));
    palette_init(&palette, &stops, false);
    assert_near(palette.steps[PALETTE_STEPS / 2].start[1], 128 / 255.0, 1e-4);
    assert_near(palette.steps[PALETTE_STEPS].start[OPACITY], 8 / 15.0, 1e-4);
    succeeds(stops_parse("gray", &stops, &error));
    palette_init(&palette, &stops, false);
    /* Half of the lightness is an eighth of the light. */
    assert_near(srgb_to_linear(palette.steps[PALETTE_STEPS / 2].start[0]), 0.125, 1e-4);
    assert_true(palette_names().count >= 12);
    for (size_t row = 0; row < palette_names().count; row++) {
        succeeds(stops_parse(name_at(palette_names(), row), &stops, &error));
        palette_init(&palette, &stops, true);
        assert_near(palette.steps[PALETTE_STEPS].start[2], stops.items[0].color[2], 1e-4);
    }
    assert_rejected(stops_parse("embre", &stops, &error), "nearest is 'ember'");
    assert_rejected(stops_parse("123-45678", &stops, &error), "'45678' is not a colour");
}

static const Palette *palette_of(const char *text, bool repeats) {
    static Palette palette;
    Stops stops;
    succeeds(stops_parse(text, &stops, &error));
    palette_init(&palette, &stops, repeats);
    return &palette;
}

static Color color_at(const Palette *palette, double place) {
    const int step = (int)(place * PALETTE_STEPS);
    return palette_step(palette, step, (float)(place * PALETTE_STEPS - step));
}

static void assert_color(Color color, Color wanted, double slack) {
    for (int k = 0; k < 4; k++) assert_near(color[k], wanted[k], slack);
}

static void assert_same_palettes(const char *text, const char *other, bool repeats) {
    static Palette first;
    first = *palette_of(text, repeats);
    const Palette *second = palette_of(other, repeats);
    for (int k = 0; k <= 999; k++)
        assert_color(color_at(&first, k / 999.0), color_at(second, k / 999.0), 1e-3);
}

TEST(stops_lie_at_their_places_and_the_ends_hold_or_join) {
    const Palette *held = palette_of("srgb:000@0.125-f80@0.25-fff0@0.75", false);
    assert_color(color_at(held, 0.05), (Color){0, 0, 0, 1}, 0);
    assert_color(color_at(held, 0.5), (Color){1, (8 / 15.0F + 1) / 2, 0.5F, 0.5F}, 1e-6);
    assert_color(color_at(held, 1), (Color){1, 1, 1, 0}, 0);
    const Palette *joined = palette_of("srgb:000@0.25-fff@0.75", true);
    for (int end = 0; end < 2; end++) assert_color(color_at(joined, end), (Color){0.5F, 0.5F, 0.5F, 1}, 1e-6);
    assert_color(color_at(palette_of("f00@0.3", true), 0.9), (Color){1, 0, 0, 1}, 1e-4);
}

TEST(stops_with_no_place_are_spread_between_the_others) {
    assert_same_palettes("000-f00-0f0@0.5-00f-fff", "000@0-f00@0.25-0f0@0.5-00f@0.75-fff@1", false);
    assert_same_palettes("000-f00@0.25-0f0-00f", "000@0-f00@0.25-0f0@0.5-00f@0.75", true);
    assert_same_palettes("123@0-f80-4ac-fff", "123-f80-4ac-fff", true);
    assert_same_palettes("123@0-f80-4ac-fff", "123-f80-4ac-fff", false);
}

/* Even a print that spreads one step of the table over many pixels shows no colour between the two. */
TEST(a_hard_edge_has_no_width_in_any_mix) {
    static const char *const mixes[] = {"oklab", "oklch", "srgb", "light", "cosine"};
    for (size_t k = 0; k < COUNT_OF(mixes); k++) {
        const Palette *palette = palette_of(text_of("%s:f00@0-f00@0.3-00f@0.3-00f@1", mixes[k]), true);
        for (int place = 0; place < 20000; place++) {
            const Color color = color_at(palette, place / 20000.0);
            if (abs(place - 6000) > 10) assert_true((color[0] > 0.5) == (place < 6000));
            assert_color(color, color[0] > 0.5 ? (Color){1, 0, 0, 1} : (Color){0, 0, 1, 1}, 1e-3);
        }
    }
}

TEST(each_mix_has_its_own_middle) {
    assert_near(color_at(palette_of("srgb:gray", false), 0.5)[0], 0.5, 1e-6);
    assert_near(srgb_to_linear(color_at(palette_of("light:gray", false), 0.5)[0]), 0.5, 1e-6);
    /* From orange to blue, a straight line passes by gray, and the way round the hues stays vivid. */
    const Color straight = color_to_oklab(color_at(palette_of("c84-48c", false), 0.5)),
                round = color_to_oklab(color_at(palette_of("oklch:c84-48c", false), 0.5));
    assert_true(hypotf(straight[1], straight[2]) < 0.03 && hypotf(round[1], round[2]) > 0.1);
    assert_same_palettes("oklch:888-c84", "888-c84", false);
}

TEST(random_gradients_meet_their_stops_never_overshoot_and_survive_as_text) {
    uint64_t random = 1;
    for (int trial = 0; trial < 300 * test_rounds(); trial++) {
        const char *text = "";
        int steps[6], levels[COUNT_OF(steps)];
        const int count = 1 + trial % (int)COUNT_OF(steps);
        for (int k = 0; k < count; k++) {
            steps[k] = (k ? steps[k - 1] : 0) + (int)(pow(random_unit(&random), 4) * 170);
            levels[k] = (int)(256 * random_unit(&random));
            text = text_of("%s%s%06x@%.8f", text, k ? "-" : "", levels[k] * 0x10101, steps[k] / 1024.0);
        }
        const Palette *palette = palette_of(text, trial / 6 % 2);
        for (int k = 0; k + 1 < count; k++)
            for (int step = steps[k]; step < steps[k + 1]; step++) {
                const double from = 255 * palette_step(palette, step, 0)[1],
                             to = 255 * palette_step(palette, step, 1)[1];
                if (step == steps[k]) assert_near(from, levels[k], 0.01);
                if (step + 1 == steps[k + 1]) assert_near(to, levels[k + 1], 0.01);
                require((to - from) * (levels[k + 1] < levels[k] ? -1 : 1) > -0.01, "%s turns back", text);
            }
        Stops stops;
        char *again;
        succeeds(stops_parse(text_of("light:%s", text), &stops, &error) &&
                 stops_text(&stops, &again, &error));
        assert_false(names_palette_file(again));
        assert_same_palettes(again, text_of("light:%s", text), true);
        free(again);
    }
}

TEST(a_place_is_no_extension_and_faults_are_named) {
    assert_false(names_palette_file("000@.5-fff@1."));
    static const char *const files[] = {"sunset@2.map", "a.b@0.5", "@2/0.5", "fade@2x.png", "0.5"};
    for (size_t k = 0; k < COUNT_OF(files); k++) assert_true(names_palette_file(files[k]));
    assert_refused("render --palette 000@0.5-fff@0.25", "0.25 comes after 0.5");
    assert_refused("render --palette 000@0-fff@1.5", "the place after @");
    assert_refused("render --palette 000@-0.1-fff", "the place after @");
    assert_refused("render --palette red@0-fff", "'red' is not a colour");
    assert_refused("render --palette oklhc:000-fff", "oklch");
    assert_refused("render --palette srgb:", "no colours");
    assert_refused("render --layer smooth,curve=0.5", "IN:OUT");
    assert_refused("render --layer smooth,curve=0.5:0.1+0.5:0.9", "left to right");
    assert_refused("render --layer smooth,curve=0.5:2", "curve");
}

#define VIEW "--re 0.3 --im 0.6 --zoom 3 --iterations 99 --size 64x48 "

TEST(a_gradient_is_kept_whole_wherever_it_is_written) {
    static const char PALETTE[] = "oklch:123@0.1-f80@0.2-4ac8@0.2-fff@0.9";
    assert_status(shell("mkdir in"), 0);
    assert_runs("render " VIEW "--palette %s -o first.png", PALETTE);
    assert_runs("convert first.png -o in/scene.toml");
    static const char *const ways[] = {"first.png", "in/scene.toml", VIEW "--palette in/scene.toml"};
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        assert_runs("render %s -o second.png", ways[k]);
        assert_runs("render second.png -o third.png");
        assert_true(picture_distance("first.png", "third.png") == 0);
    }
    /* A layer's mix comes before the palette's. */
    assert_contains(
        hadal("render " VIEW "--layer smooth,period=9,palette=light:f00-0ff,mix=srgb -o first.png").err,
        "its mix= wins");
    assert_runs("render " VIEW "--layer smooth,period=9,palette=srgb:f00-0ff -o second.png");
    assert_runs("render " VIEW "--layer smooth,period=9,palette=light:f00-0ff -o third.png");
    assert_true(picture_distance("first.png", "second.png") == 0 &&
                picture_distance("first.png", "third.png") > 5);
}

TEST(kalles_fraktaler_gets_even_stops_that_paint_the_same) {
    static const char *const palettes[] = {"cosine:000@0.1-f80@0.2-4ac@0.3", "oklch:f00-00f"};
    for (size_t k = 0; k < COUNT_OF(palettes); k++) {
        assert_runs("render " VIEW "--layer kf,period=16 --palette %s -o ours.png", palettes[k]);
        assert_runs("convert ours.png -o theirs.kfr");
        assert_runs("render theirs.kfr -o theirs.png");
        assert_near(picture_distance("ours.png", "theirs.png"), 0, 1);
    }
    assert_contains(hadal("convert " VIEW "--layer kf,period=16,curve=0.5:0.1 -o bent.kfr").err,
                    "would: layer");
}

static double bent(const char *points, bool repeats, double place) {
    TransferCurve curve;
    succeeds(transfer_curve_parse(points, &curve, &error));
    transfer_curve_apply(&curve, repeats, &place, 1);
    return place;
}

TEST(a_curve_passes_through_its_points_in_every_round) {
    static const char POINTS[] = "0.25:0.75+0.5:0.75+0.625:0.1";
    static const double wanted[][2] = {{0, 0}, {0.25, 0.75}, {0.4, 0.75}, {0.625, 0.1}, {1, 1}};
    for (size_t k = 0; k < COUNT_OF(wanted); k++) {
        assert_near(bent(POINTS, false, wanted[k][0]), wanted[k][1], 1e-6);
        assert_near(bent(POINTS, true, wanted[k][0] - 7), wanted[k][1] - 7, 1e-6);
    }
    assert_near(bent("0:1+1:0", false, 0.3), 0.7, 1e-6);
    assert_near(bent("0:1+1:0", false, INFINITY), 0, 0);
    assert_true(isnan(bent(POINTS, true, NAN)));
    /* It has no corner at a point. */
    assert_near(bent("0.25:0.5", false, 0.251) - 0.5, 0.5 - bent("0.25:0.5", false, 0.249), 2e-5);

    assert_runs("render " VIEW "--layer smooth,palette=fff-f80-000 -o plain.png");
    assert_runs("render " VIEW "--layer smooth,palette=000-f80-fff,curve=0:1+1:0 -o bent.png");
    assert_near(picture_distance("plain.png", "bent.png"), 0, 0.2);
}

TEST(files_that_place_their_stops_keep_them) {
    write_text("a.ugr",
               "a {\ngradient:\n index=40 color=255\n index=100 color=65280\n index=-100 color=0\n}\n");
    assert_contains(hadal("convert a.ugr").out, "\"srgb:ff0000@0.1-00ff00@0.25-000000@0.75\"");
    write_text("a.ggr",
               "GIMP Gradient\nName: a\n3\n0 0.1 0.2 0 0 0 1 1 0 0 1 0 0\n0.2 0.3 0.6 0 0 1 1 0 1 1 0 0 0\n"
               "0.6 0.7 1 1 1 1 1 0 0 0 1 5 0\n");
    assert_contains(hadal("convert --palette a.ggr").out,
                    "\"srgb:000000@0-ff0000@0.2-0000ff@0.2-0080ff80@0.3-00ffff00@0.6-ffffff@0.6-ffffff@0.7-"
                    "000000@0.7-000000@1\"");
    /* Curved segments, and those that go round the hues, get as many stops as they need. */
    write_text("b.ggr",
               "GIMP Gradient\nName: b\n2\n0 0.2 0.5 0 0 0 1 1 0 0 1 2 0\n0.5 0.8 1 1 0 0 1 0 0 1 1 0 1\n");
    assert_true(strlen(hadal("convert b.ggr").out) < 900);
    static const char RAMP[] =
        "render --size 256x1 --dither=false --layer 'expression,value=0.5+x/256' --palette b.ggr";
    assert_runs("%s -o placed.png", RAMP);
    assert_runs("%s --edition 2 -o flat.png", RAMP);
    assert_near(picture_distance("placed.png", "flat.png"), 0, 1.5);
}

RUN_TESTS(CASE(files_that_place_their_stops_keep_them), CASE(palettes_pass_through_their_stops_in_oklab),
          CASE(stops_lie_at_their_places_and_the_ends_hold_or_join),
          CASE(stops_with_no_place_are_spread_between_the_others), CASE(a_hard_edge_has_no_width_in_any_mix),
          CASE(each_mix_has_its_own_middle),
          CASE(random_gradients_meet_their_stops_never_overshoot_and_survive_as_text),
          CASE(a_place_is_no_extension_and_faults_are_named),
          CASE(a_gradient_is_kept_whole_wherever_it_is_written),
          CASE(kalles_fraktaler_gets_even_stops_that_paint_the_same),
          CASE(a_curve_passes_through_its_points_in_every_round))
