/* The methods of bench, as choices of --method. */
#include "scene/method.h"
#include "support/program.h"
#include "support/shot.h"

#include <float.h>

static Score score_of(const char *view, const char *method) {
    Shot *shot = shot_new(text_of("%s method=%s", view, method));
    shot_sample(shot, TRAPS_UNUSED);
    const Score score = shot_score(shot, 24);
    shot_free(shot);
    return score;
}

static void assert_holds(const char *view, const char *method) {
    const Score score = score_of(view, method);
    require(!score.findings[FINDING_WRONG] && score.findings[FINDING_RIGHT] >= 12, "%s at %s: %s", method,
            view, score.fault ? score.fault : "too few are right");
}

static void assert_fails(const char *view, const char *method) {
    const Score score = score_of(view, method);
    require(score.findings[FINDING_WRONG] > score.findings[FINDING_RIGHT], "%s holds at %s", method, view);
}

TEST(every_method_of_bench_renders_and_is_right_in_the_shallows) {
    assert_runs("bench --size 16x9 --zooms 1 --pixels 1 --csv all.csv");
    char *names = text_of("%s", shell("tail -n +2 all.csv | cut -d, -f3").out);
    assert_contains(names, "double-double");
    for (const char *name; (name = strtok_r(names, "\n", &names));) {
        assert_runs("render --re 0 --im 1 --zoom 3 --size 48x27 --iterations 200 --method %s -o %s.png "
                    "--data %s.npy",
                    name, name, name);
        assert_string_equal(scene_line(text_of("%s.png", name), "method"), text_of("\"%s\"", name));
        assert_runs("verify %s.png --against %s.npy --pixels 20", name, name);
        assert_true(picture_distance(text_of("%s.png", name), "float.png") < 8);
    }
}

TEST(each_choice_has_its_own_row) {
    char names[] = METHOD_NAMES, *rest = names;
    Settings settings = {0};
    for (const char *name; (name = split_next(&rest, '|')); settings.method_choice++)
        assert_string_equal(settings_method_name(&settings), name);
}

TEST(each_number_format_holds_until_its_digits_run_out) {
    static const struct {
        const char *name;
        int bits;
    } formats[] = {{"float", FLT_MANT_DIG},
                   {"double", DBL_MANT_DIG},
                   {"long-double", LDBL_MANT_DIG},
                   {"double-double", 2 * DBL_MANT_DIG}};
    for (size_t k = 0; k < COUNT_OF(formats); k++) {
        if (k) assert_holds(random_view(VIEW_SPIRAL, 2, formats[k].bits - 20, 1), formats[k].name);
        assert_fails(random_view(VIEW_SPIRAL, 2, formats[k].bits + 6, 1), formats[k].name);
    }
}

TEST(the_long_formats_draw_powers_folds_and_julia_sets) {
    const char *const views[] = {random_view(VIEW_MINIBROT, 3, 30, 2), random_view(VIEW_JULIA, 2, 30, 3),
                                 random_folded_view(VIEW_SPIRAL, ANYWHERE, 2, 30, 4)};
    for (size_t k = 0; k < COUNT_OF(views); k++)
        assert_holds(views[k], "long-double"), assert_holds(views[k], "double-double");
    /* Only the exact return of its orbits lets the inside end before this limit. */
    assert_runs(
        "render --re -0.1 --zoom 50 --size 8x8 --iterations 1e15 --method double-double --data in.npy");
}

TEST(the_long_formats_refuse_what_they_cannot_do) {
    assert_refused("render --method long-double --trap cross --data t.npy",
                   "long-double cannot follow traps");
    assert_refused("zoom --method long-double --preset stalks", "long-double cannot follow traps");
    assert_refused("render --method double-double --preset pearls", "double-double cannot find the cycles");
    assert_refused("verify --method double-double --formula nova",
                   "double-double cannot draw a typed formula");
}

TEST(a_shorthand_is_the_method_that_it_stands_for) {
    static const char *const pairs[][2] = {
        {"no-remedy", "perturb --glitch off"},  {"references", "perturb --glitch references"},
        {"rebasing --glitch off", "perturb"},   {"skip-1", "auto --tolerance 1"},
        {"skip-1e-6", "auto --tolerance 1e-6"}, {"skip-0.01 --tolerance 1e-6", "auto"}};
    const char *view = random_view(VIEW_MORPH, 2, 300, 12);
    Scene *scene = scene_of(view);
    succeeds(hadal_scene_save(scene, "morph.toml", &error));
    hadal_scene_free(scene);
    for (size_t k = 0; k < COUNT_OF(pairs); k++) {
        const Outcome outcome = hadal("render morph.toml --method %s --data %zu.npy", pairs[k][0], k);
        assert_status(outcome, 0);
        assert_true(!strstr(outcome.err, "has no effect") == !strstr(pairs[k][0], "--"));
        assert_runs("render morph.toml --method %s --data long.npy", pairs[k][1]);
        assert_true(same_bytes(text_of("%zu.npy", k), "long.npy"));
        require(!k || !same_bytes(text_of("%zu.npy", k - 1), "long.npy"), "%s is like the last", pairs[k][0]);
    }
    assert_status(hadal("verify morph.toml --method no-remedy --pixels 30"), 1);
    assert_holds(view, "references"), assert_holds(view, "rebasing");
}

RUN_TESTS(CASE(every_method_of_bench_renders_and_is_right_in_the_shallows), CASE(each_choice_has_its_own_row),
          CASE(each_number_format_holds_until_its_digits_run_out),
          CASE(the_long_formats_draw_powers_folds_and_julia_sets),
          CASE(the_long_formats_refuse_what_they_cannot_do),
          CASE(a_shorthand_is_the_method_that_it_stands_for))
