/* What a program on POSIX may do around the library: fork, choose a locale, and leave SIGPIPE fatal. */
#include "api/reports.h"
#include "support/program.h"
#include "support/shot.h"

#include <locale.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void make_german_locale(void) {
    /* Only the numbers of German are compiled. The status says that the rest was missed. */
    write_text("numbers", "LC_NUMERIC\ncopy \"de_DE\"\nEND LC_NUMERIC\n");
    assert_status(shell("localedef --force -i numbers -f UTF-8 ./de_DE.UTF-8"), 1);
    set_variable("LOCPATH", present_folder());
}

TEST(a_locale_with_a_decimal_comma_changes_nothing) {
    make_german_locale();
    for (int k = 0; k < 2; k++) {
        hadal_scene *scene = scene_of("re=-0.75 im=0.1 zoom=2.5 size=64x36 rotate=12.5 preset=orbits");
        succeeds(hadal_scene_save(scene, "saved.toml", &error) &&
                 hadal_scene_load(scene, "saved.toml", &error) &&
                 hadal_render_file(scene, k ? "german.png" : "plain.png", NULL, NULL, &error));
        hadal_scene_free(scene);
        assert_true(setlocale(LC_NUMERIC, k ? "C" : "de_DE.UTF-8"));
        assert_string_equal(text_of("%.1f", 0.5), k ? "0.5" : "0,5");
    }
    assert_true(same_bytes("german.png", "plain.png"));
}

static bool renders_on_threads(void) {
    hadal_scene *scene = hadal_scene_new();
    const bool is_set = scene && hadal_scene_set(scene, "size", "300x200", &error) &&
                        hadal_scene_set(scene, "threads", "3", &error);
    hadal_image *image = is_set ? hadal_render(scene, NULL, NULL, &error) : NULL;
    const bool ok = image && hadal_image_count(image, 0, 0) > 0 &&
                    hadal_render_file(scene, "forked.jpg", NULL, NULL, &error);
    hadal_image_free(image);
    hadal_scene_free(scene);
    return ok;
}

TEST(the_child_of_a_fork_can_render) {
    succeeds(renders_on_threads());
    const pid_t child = fork();
    if (child == 0) alarm(120), _exit(!renders_on_threads());
    int status = -1;
    assert_true(child > 0 && waitpid(child, &status, 0) == child);
    assert_int_equal(status, 0);
}

/* The frames are more than any pipe holds, so a write is sure to find it broken. */
TEST(an_ffmpeg_that_dies_is_an_error_and_no_signal) {
    const char *path = text_of("%s", getenv("PATH"));
    assert_int_equal(mkdir("tools", 0700), 0);
    /* It passes the short trial that comes first. */
    write_text("tools/ffmpeg",
               text_of("#!/bin/sh\nhead -c 500000 >start\n[ $(wc -c <start) -lt 500000 ] || exit 7\n"
                       "PATH='%s' exec ffmpeg \"$@\" <start\n",
                       path));
    assert_true(chmod("tools/ffmpeg", 0700) == 0 && signal(SIGPIPE, SIG_DFL) != SIG_ERR &&
                setenv("PATH", text_of("%s/tools:%s", present_folder(), path), 1) == 0);
    hadal_scene *scene = scene_of("zoom=2 size=640x360 frames=12 iterations=20");
    const bool ok = hadal_zoom(scene, "dead.mp4", NULL, NULL, NULL, &error);
    assert_int_equal(setenv("PATH", path, 1), 0);
    assert_false(ok);
    assert_contains(error.message, "ffmpeg stopped with status 7");
    sigset_t blocked;
    assert_true(pthread_sigmask(SIG_BLOCK, NULL, &blocked) == 0 && !sigismember(&blocked, SIGPIPE));
    hadal_scene_free(scene);
}

/* Returns the reports, or NULL. */
static const char *run_all(const char *film) {
    hadal_scene *scene =
        scene_of("re=-1.75 zoom=50.5 size=64x36 frames=4 threads=2 fade-in=0.05 audio=" SOURCE_DIR
                 "/docs/examples/film.opus");
    const char *place = kept(hadal_locate(scene, OPTIONS("part=0.5"), NULL, NULL, &error)),
               *findings = kept(hadal_verify(scene, OPTIONS("pixels=5"), NULL, NULL, &error));
    const bool ok = place && findings && hadal_zoom(scene, film, NULL, NULL, NULL, &error);
    hadal_scene_free(scene);
    return ok ? text_of("%s%s", place, findings) : NULL;
}

TEST(a_fork_and_a_decimal_comma_change_nothing) {
    make_german_locale();
    const char *plain = run_all("plain.mp4");
    succeeds(plain);
    const pid_t child = fork();
    if (child == 0) {
        alarm(120);
        const bool is_german = setlocale(LC_NUMERIC, "de_DE.UTF-8");
        const char *german = is_german ? run_all("german.mp4") : NULL;
        _exit(!german || strcmp(german, plain) != 0);
    }
    int status = -1;
    assert_true(child > 0 && waitpid(child, &status, 0) == child);
    assert_int_equal(status, 0);
    assert_true(same_bytes("german.mp4", "plain.mp4"));
}

RUN_TESTS(CASE(a_locale_with_a_decimal_comma_changes_nothing), CASE(the_child_of_a_fork_can_render),
          CASE(an_ffmpeg_that_dies_is_an_error_and_no_signal),
          CASE(a_fork_and_a_decimal_comma_change_nothing))
