/* locate, verify and zoom, from the library. */
#include "api/reports.h"
#include "support/program.h"
#include "support/shot.h"

#define FILM "re=0 im=1 zoom=1e3 size=64x36 frames=4 threads=2"

static bool cancel(void *user, const char *stage, double share) {
    (void)user, (void)share;
    return !*stage;
}

TEST(locate_moves_the_scene_unless_it_fails) {
    hadal_scene *scene = scene_of("re=-1.75 zoom=50");
    assert_null(hadal_locate(scene, OPTIONS("dive=1e300"), cancel, NULL, &error));
    assert_true(error.status == HADAL_FAILED && strcmp(error.message, "interrupted") == 0);
    assert_string_equal(hadal_scene_get(scene, "re", 0), "-1.75");
    const char *report = kept(hadal_locate(scene, OPTIONS("digits=40", "no-bulb"), NULL, NULL, &error));
    succeeds(report);
    assert_contains(report, "\"period\": 3,");
    assert_contains(hadal_scene_get(scene, "re", 0), "-1.754877666246692760049508896358528691894");
    hadal_scene_free(scene);
}

TEST(bad_options_are_refused_by_name) {
    static const char *const cases[][2] = {
        {"div=1e9", "nearest is 'dive'"},   {"dive", "dive needs a value"},   {"seed=x", "seed: "},
        {"zoom=2", "belongs in the scene"}, {"survey", "not of the library"}, {"", "option"}};
    hadal_scene *scene = scene_of(FILM);
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_rejected(kept(hadal_locate(scene, OPTIONS(cases[k][0]), NULL, NULL, &error)), cases[k][1]);
    assert_rejected(kept(hadal_verify(scene, OPTIONS("against=none.npy"), NULL, NULL, &error)), "none.npy");
    assert_rejected(hadal_zoom(scene, "a.mp4", OPTIONS("dry-run"), NULL, NULL, &error), "not of the library");
    succeeds(hadal_scene_set(scene, "morph", "0.1+0.1i", &error));
    assert_rejected(hadal_zoom(scene, "a.mp4", NULL, NULL, NULL, &error), "a preview of morphs");
    hadal_scene_free(scene);
}

TEST(verify_reports_a_wrong_picture_and_can_be_cancelled) {
    hadal_scene *scene = scene_of("re=0 im=1 zoom=1e20 size=32x18 iterations=500 method=double");
    const char *report = kept(hadal_verify(scene, OPTIONS("pixels=10"), NULL, NULL, &error));
    succeeds(report && hadal_scene_save(scene, "wrong.toml", &error));
    assert_status(hadal("verify wrong.toml --pixels 10 --json found.json"), 1);
    assert_string_equal(report, read_file("found.json", NULL));
    assert_null(hadal_verify(scene, OPTIONS("error-map=map.png"), cancel, NULL, &error));
    assert_false(exists("map.png"));
    hadal_scene_free(scene);
}

TEST(an_unfinished_zoom_goes_on_to_the_programs_frames) {
    hadal_scene *scene = scene_of(FILM);
    assert_false(hadal_zoom(scene, "cut/%d.png", NULL, cancel, NULL, &error));
    succeeds(hadal_zoom(scene, "cut/%d.png", OPTIONS("shard=1/2"), NULL, NULL, &error));
    assert_false(exists("cut/0.png") && exists("cut/1.png") && exists("cut/2.png") && exists("cut/3.png"));
    succeeds(hadal_zoom(scene, "cut/%d.png", NULL, NULL, NULL, &error) &&
             hadal_scene_save(scene, "film.toml", &error));
    assert_runs("zoom film.toml -o whole/%%d.png");
    for (int k = 0; k < 4; k++) assert_true(same_bytes(text_of("cut/%d.png", k), text_of("whole/%d.png", k)));
    hadal_scene_free(scene);
}

RUN_TESTS(CASE(locate_moves_the_scene_unless_it_fails), CASE(bad_options_are_refused_by_name),
          CASE(verify_reports_a_wrong_picture_and_can_be_cancelled),
          CASE(an_unfinished_zoom_goes_on_to_the_programs_frames))
