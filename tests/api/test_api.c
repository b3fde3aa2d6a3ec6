#include "support/program.h"
#include "support/shot.h"

#include <pthread.h>

static const char SCENE_TEXT[] =
    "re=-0.1011 im=0.9563 zoom=1.5e3 rotate=12.5 size=150x70 preset=stalks threads=2";

static void *render_scene(void *scene) { return hadal_render(scene, NULL, NULL, &(hadal_error){0}); }

TEST(scenes_render_to_memory_on_several_threads_at_once) {
    pthread_t threads[3];
    hadal_scene *scenes[3];
    for (int k = 0; k < 3; k++)
        assert_int_equal(pthread_create(&threads[k], NULL, render_scene, scenes[k] = scene_of(SCENE_TEXT)),
                         0);
    succeeds(hadal_render_file(scenes[0], "file.png", NULL, NULL, &error));
    for (int k = 0; k < 3; k++) {
        void *image;
        assert_true(pthread_join(threads[k], &image) == 0 && image);
        succeeds(hadal_image_save(image, "memory.png", &error));
        assert_true(same_bytes("memory.png", "file.png"));
        assert_memory_equal(hadal_image_pixels(image) + 3 * 1000, picture("file.png").pixels + 4 * 1000, 3);
        assert_true(hadal_image_width(image) == 150 && hadal_image_height(image) == 70);
        assert_near(hadal_image_smooth(image, 149, 69), (double)hadal_image_count(image, 149, 69) + 0.5, 0.5);
        assert_true(hadal_image_distance(image, 3, 4) > 0 && hadal_image_trap(image, 3, 4, 0) > 0);
        assert_true(isnan(hadal_image_smooth(image, 150, 0)) && isnan(hadal_image_trap(image, 0, 0, 1)) &&
                    hadal_image_count(image, 0, -1) == -1);
        hadal_image_free(image);
    }
    for (int k = 0; k < 3; k++) hadal_scene_free(scenes[k]);
}

static bool cancel_at_pixels(void *calls, const char *stage, double share) {
    ++*(int *)calls;
    return strcmp(stage, "pixels") != 0 || share < 0;
}

TEST(work_can_be_cancelled_and_failures_are_told) {
    hadal_scene *scene = scene_of(SCENE_TEXT);
    int calls = 0;
    assert_rejected(hadal_scene_set(scene, "size", "big", &error), "size");
    assert_false(hadal_render_file(scene, "cancelled.png", cancel_at_pixels, &calls, &error));
    assert_true(calls > 0 && !exists("cancelled.png"));
    assert_null(hadal_render(scene, cancel_at_pixels, &calls, &error));
    succeeds(hadal_scene_set(scene, "method", "float", &error) &&
             hadal_scene_set(scene, "zoom", "1e9", &error));
    assert_null(hadal_render(scene, NULL, NULL, &error));
    assert_contains(error.message, "unresolved");
    hadal_scene_free(scene);
}

TEST(an_image_gives_whole_arrays) {
    hadal_scene *scene = scene_of("re=0 im=1 zoom=1e30 size=150x70 trap=cross trap=point");
    hadal_image *image = hadal_render(scene, NULL, NULL, &error);
    succeeds(image);
    const int64_t *counts = hadal_image_array(image, "count");
    const double *smooth = hadal_image_array(image, "smooth"), *trap = hadal_image_array(image, "trap1");
    const float *distances = hadal_image_array(image, "distance");
    for (int k = 0; k < 150 * 70; k++) {
        const int i = k % 150, j = k / 150;
        assert_true(
            counts[k] == hadal_image_count(image, i, j) && counts[k] < hadal_image_iterations(image) &&
            smooth[k] == hadal_image_smooth(image, i, j) && trap[k] == hadal_image_trap(image, i, j, 1) &&
            distances[k] == (float)hadal_image_distance(image, i, j));
    }
    assert_true(!hadal_image_array(image, "trap2") && !hadal_image_array(image, "root") &&
                !hadal_image_array(image, ""));
    hadal_image_free(image);
    hadal_scene_free(scene);
}

TEST(a_scene_gives_its_values_and_a_copy_is_apart) {
    hadal_scene *scene = scene_of("zoom=1e30 trap=cross trap=point"), *copy = hadal_scene_copy(scene);
    succeeds(copy && hadal_scene_set(copy, "trap", "circle", &error));
    assert_string_equal(hadal_scene_get(scene, "trap", 1), "point");
    assert_string_equal(hadal_scene_get(scene, "preset", 0), "orbits");
    hadal_scene_free(scene);
    assert_string_equal(hadal_scene_get(copy, "trap", 0), "circle");
    assert_true(!hadal_scene_get(copy, "trap", 1) && !hadal_scene_get(copy, "zoom", 1) &&
                !hadal_scene_get(copy, "zoom", -1) && !hadal_scene_get(copy, "julia-re", 0) &&
                !hadal_scene_get(copy, "nothing", 0));
    const char *name;
    assert_string_equal(hadal_scene_given(copy, 0, &name), "1e30");
    assert_string_equal(name, "zoom");
    assert_true(!hadal_scene_given(copy, 2, &name) && !name);
    hadal_scene_free(copy);
}

static void keep_warning(void *last, const char *message) { *(const char **)last = text_of("%s", message); }

TEST(a_callback_hears_warnings_and_lets_a_method_be_wrong) {
    const char *last = "";
    hadal_scene *scene = scene_of("size=16x9 method=float");
    hadal_scene_on_warning(scene, keep_warning, &last);
    write_text("odd.kfr", "Re: -0.1011\nIm: 0.9563\nZoom: 1e9\nIterations: 500\nFlavour: 3\n");
    succeeds(hadal_scene_load(scene, "odd.kfr", &error));
    assert_contains(last, "Flavour");
    succeeds(hadal_scene_set(scene, "zoom", "1e6", &error) &&
             hadal_render_file(scene, "wrong.png", NULL, NULL, &error));
    assert_contains(last, "unresolved");
    hadal_scene_on_warning(scene, NULL, NULL);
    assert_false(hadal_render_file(scene, "wrong.png", NULL, NULL, &error));
    hadal_scene_free(scene);
}

RUN_TESTS(CASE(an_image_gives_whole_arrays), CASE(a_scene_gives_its_values_and_a_copy_is_apart),
          CASE(a_callback_hears_warnings_and_lets_a_method_be_wrong),
          CASE(scenes_render_to_memory_on_several_threads_at_once),
          CASE(work_can_be_cancelled_and_failures_are_told))
