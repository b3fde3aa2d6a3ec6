/* The minibrots of a view, searches near a pixel, and chains of morphs. */
#include "locate/stacking.h"
#include "support/program.h"
#include "support/shot.h"

#define ISLAND "--re -1.76877880004456962773548 --im -0.001738909938989268071749 --zoom 5.5e6"
#define EXAMPLE SOURCE_DIR "/docs/examples/morphs.toml"

static double number_after(const char *text, const char *words) {
    const char *found = strstr(text, words);
    require(found, "no '%s' in %s", words, text);
    return strtod(found + strlen(words), NULL);
}

/* Each row must be what the search of one place finds, both from its own view and from its pixel. */
static int check_survey(const char *formula, const char *view) {
    const Outcome survey = hadal("locate --survey %s %s --size 400x300", formula, view);
    assert_status(survey, 0);
    int rows = 0;
    for (const char *line = strchr(survey.out, '\n') + 1; *line; line = strchr(line, '\n') + 1, rows++) {
        char period[24], zoom[32], i[16], j[16], re[200], im[200];
        assert_int_equal(
            sscanf(line, "%23s %31s %15s %15s %*s %*s %*s %*s %199s %199s", period, zoom, i, j, re, im), 6);
        if (rows >= 3 * test_rounds()) continue;
        const char *wanted = text_of("period %s,", period);
        assert_contains(hadal("locate %s --re %s --im %s --zoom %s --no-bulb", formula, re, im, zoom).err,
                        wanted);
        assert_contains(
            hadal("locate %s %s --size 400x300 --pixel %s,%s --by 300 --no-bulb", formula, view, i, j).err,
            wanted);
    }
    return rows;
}

TEST(a_survey_lists_true_minibrots_at_their_pixels) {
    assert_in_range(check_survey("", "--re -0.16 --im 1.03 --zoom 20"), 5, 24);
    assert_in_range(check_survey("", "--re -0.3 --im 0.7 --zoom 4 --rotate 70 --reflect"), 5, 24);
    assert_in_range(check_survey("", "--re 0 --im 1 --zoom 1e40"), 5, 24);
    assert_in_range(check_survey("--power 3", "--re 0.3 --im 1.1 --zoom 8"), 5, 24);
    assert_int_equal(check_survey("", "--re 0 --zoom 100"), 0);
    assert_refused("locate --survey --julia-re 0 --julia-im 1", "no minibrots");
}

TEST(part_of_the_way_is_counted_from_the_view_of_the_pixel) {
    static const char near[] = "--re -1.7 --zoom 10 --size 400x300 --pixel 158,150";
    const Outcome whole = hadal("locate %s --no-bulb", near),
                  half = hadal("locate %s --by 20 --part 0.5", near);
    assert_contains(half.err, "period 3,");
    assert_near(number_after(half.out, "zoom = \""), sqrt(10 * number_after(whole.out, "zoom = \"")), 0.01);
}

static double look_gap(const char *a, const char *b, const char *layer) {
    assert_runs("render %s --layer %s --size 120x120 --samples 1 -o a.png", a, layer);
    assert_runs("render %s --layer %s --size 120x120 --samples 1 -o b.png", b, layer);
    return patch_distance("a.png", "b.png", 6);
}

/* A minibrot has the whole set's outline, and a bulb has the body that it hangs on beside it. */
TEST(bulbs_of_other_powers_are_passed_over) {
    static const char outline[] = "solid,palette=fff,on=outside";
    static const char *const bulbs[] = {"--re 0 --im 1", "--re -1 --im 0", "--re 0.7071 --im 0.7071"};
    for (int power = 3; power <= 5; power++) {
        const char *whole = text_of("--power %d --re 0 --zoom 0.7579", power);
        assert_runs("locate --power %d %s --zoom 8 -o bulb.toml", power, bulbs[power - 3]);
        assert_runs("locate --power %d %s --zoom 8 --no-bulb -o found.toml", power, bulbs[power - 3]);
        assert_true(look_gap("found.toml", whole, outline) < look_gap("bulb.toml", whole, outline) / 2);
    }
}

static Scene *scene_in(const char *path) {
    Scene *scene = scene_of("");
    succeeds(hadal_scene_load(scene, path, &error));
    return scene;
}

static double agreement(const char *preview_path, const char *true_path) {
    Scene *preview = scene_in(preview_path), *truth = scene_in(true_path);
    double share;
    succeeds(compare_with_preview(preview, truth, &(Monitor){0}, &share, &error));
    hadal_scene_free(preview);
    hadal_scene_free(truth);
    return share;
}

TEST(a_chain_leads_to_the_place_that_its_preview_shows) {
    static const char *const pixels[] = {"367,205", "200,24", "200,200"};
    assert_runs("convert " ISLAND " --size 401x401 -o chain0.toml");
    for (int k = 0; k < 3; k++)
        assert_runs("locate chain%d.toml --stack --pixel %s -o chain%d.toml", k, pixels[k], k + 1);
    assert_runs("locate chain2.toml -o true2.toml");
    const Outcome found = hadal("locate chain3.toml -o true3.toml");
    assert_true(number_after(found.err, "matches the preview at ") > 85);
    assert_null(strstr(read_file("true3.toml", NULL), "morph"));
    static const char threads[] = "distance,palette=000-fff";
    assert_true(look_gap("chain3.toml", "true3.toml", threads) <
                look_gap("chain3.toml", "true2.toml", threads) / 4);

    assert_true(agreement("chain3.toml", "true2.toml") < 0.5);
    assert_runs("locate true3.toml --pixel 215,200 -o beside.toml");
    assert_true(agreement("chain3.toml", "beside.toml") < 0.5);
}

TEST(the_example_has_six_morphs_and_is_found) {
    const Outcome found = hadal("locate " EXAMPLE);
    assert_contains(found.err, "period 2379,");
    assert_true(number_after(found.err, "matches the preview at ") > 85);
}

TEST(a_preview_never_passes_for_a_true_place) {
    assert_contains(hadal("render " EXAMPLE " --size 16x12 -o preview.png").err, "preview");
    static const char *const commands[] = {"zoom -o no.y4m",    "verify",
                                           "convert -o no.kfr", "locate --survey",
                                           "locate --part 0.5", "locate --dive 1e99"};
    for (size_t k = 0; k < COUNT_OF(commands); k++)
        assert_refused(text_of("%s " EXAMPLE, commands[k]), "morph");
    assert_refused("locate --stack", "--pixel");
    assert_refused("locate --formula burning-ship --stack --pixel 5,5", "morph");
    assert_refused("render --julia-re 0 --julia-im 1 --morph 0 -o no.png", "morph");
    assert_refused("render --morph 1+x -o no.png", "1+x");
    const Outcome nowhere = hadal("locate --re 1 --im 1 --zoom 1e9 --stack --pixel 5,5");
    assert_status(nowhere, 1);
    assert_contains(nowhere.err, "no minibrot");
}

RUN_TESTS(CASE(a_survey_lists_true_minibrots_at_their_pixels),
          CASE(part_of_the_way_is_counted_from_the_view_of_the_pixel),
          CASE(bulbs_of_other_powers_are_passed_over),
          CASE(a_chain_leads_to_the_place_that_its_preview_shows),
          UNSANITIZED_CASE(the_example_has_six_morphs_and_is_found),
          CASE(a_preview_never_passes_for_a_true_place))
