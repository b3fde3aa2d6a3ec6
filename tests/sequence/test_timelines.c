/* Keys, holds, openings and paces, and the frames that the map makes of them. */
#include "base/hash.h"
#include "base/text/number.h"
#include "sequence/timeline/camera.h"
#include "support/program.h"
#include "support/shot.h"

#define SPIRAL "--re -0.743643887037158704752 --im 0.131825904205311970493 --iterations 3000 "

static Timeline *timeline_of(const char *settings) {
    static Timeline timeline;
    timeline_clear(&timeline);
    Scene *scene = scene_of(settings);
    succeeds(timeline_init(&timeline, scene, (TimelineKind){.is_zoom = true}, &error));
    hadal_scene_free(scene);
    return &timeline;
}

static double number_in(const char *png, const char *key) {
    const char *line = scene_line(png, key);
    return strtod(line + (*line == '"'), NULL);
}

static void assert_smooth_span(const Timeline *timeline, int first, int last) {
    static const double INSTANT = 1e-6;
    const double from = camera_log_zoom(timeline, first), to = camera_log_zoom(timeline, last);
    for (int frame = first; frame < last; frame++)
        assert_true((camera_log_zoom(timeline, frame + 1) - camera_log_zoom(timeline, frame)) *
                        (to >= from ? 1 : -1) >=
                    0);
    const double before = to - camera_log_zoom(timeline, last - INSTANT),
                 after = camera_log_zoom(timeline, last + INSTANT) - to;
    assert_near(before / INSTANT, after / INSTANT, 1e-3);
}

TEST(a_zoom_passes_through_its_keys_with_no_jump_and_no_overshoot) {
    enum { KEYS = 7, FPS = 10 };
    for (int round = 0; round < 30 * test_rounds(); round++) {
        uint64_t random = hash_mix((uint64_t)round);
        int seconds[KEYS], decades[KEYS];
        const char *keys = "";
        for (int k = 0; k < KEYS; k++) {
            seconds[k] = (k ? seconds[k - 1] : 0) + 1 + (int)(9 * random_unit(&random));
            decades[k] = k && random_unit(&random) < 0.2 ? decades[k - 1] : (int)(40 * random_unit(&random));
            keys = text_of("%s%s%ds:1e%d", keys, k ? "," : "", seconds[k], decades[k]);
        }
        const Timeline *timeline =
            timeline_of(text_of("fps=%d seconds=70 ease=%d vary=zoom=%s", FPS, round % 2 * 5, keys));
        for (int k = 0; k < KEYS; k++) {
            assert_near(camera_log_zoom(timeline, FPS * seconds[k]), decades[k] * log2(10), 1e-9);
            assert_smooth_span(timeline, k ? FPS * seconds[k - 1] : 0, FPS * seconds[k]);
        }
    }
    assert_near(camera_log_zoom(timeline_of("frames=11 vary=zoom=0:1,1:1024"), 3), 3, 1e-12);
    assert_int_equal(timeline_of("vary=zoom=0:1,40s:1e20")->timing.frames, 1200);
}

TEST(other_curves_are_straight_unless_told) {
    static const char FILM[] = "zoom --size 8x8 --frames 9 --fps 2 --exact-frames";
    assert_runs("%s --vary palette-offset=0:0,2s:1,1:0 --vary rotate=smooth:0:0,0.5:80,1:0 -o c/%%d.png",
                FILM);
    assert_near(number_in("c/1.png", "palette-offset"), 0.25, 1e-12);
    assert_near(number_in("c/4.png", "palette-offset"), 1, 1e-12);
    assert_near(number_in("c/4.png", "rotate"), 80, 1e-9);
    assert_in_range(number_in("c/3.png", "rotate"), 70, 79);
}

TEST(colours_go_on_through_a_hold) {
    static const char FILM[] = "zoom --re 0.5 --zoom 9 --size 16x16 --frames 5 --fps 2 --hold 1";
    assert_runs("%s --vary palette-offset=0..1 --vary layer3.opacity=1..0.5 -o h/%%d.png", FILM);
    assert_near(number_in("h/2.png", "palette-offset"), 0.5, 1e-12);
    assert_near(number_in("h/6.png", "palette-offset"), 1.5, 1e-12);
    assert_string_equal(scene_line("h/6.png", "zoom"), "\"9\"");
    assert_contains(hadal("convert h/6.png").out, "opacity=0.5\"");
    assert_true(picture_distance("h/5.png", "h/6.png") > 20);
    assert_runs("%s --ease 1 --vary palette-offset=0..1 -o e/%%d.png", FILM);
    assert_near(number_in("e/6.png", "palette-offset") - number_in("e/5.png", "palette-offset"),
                number_in("e/4.png", "palette-offset") - number_in("e/3.png", "palette-offset"), 1e-9);
}

TEST(a_palette_blends_into_the_next) {
    assert_status(shell("mkdir -p in && printf '0 0 0\\n255 0 0\\n' >in/red.map"), 0);
    write_text("in/film.toml",
               "vary = [\"palette=0:abyss,0.5:red.map,1:ember\"]\nframes = 5\nsize = \"32x24\"\n");
    assert_runs("zoom in/film.toml --zoom 2 --exact-frames -o p/%%d.png");
    assert_runs("render --size 32x24 --zoom 2 --samples 1 --palette ember -o end.png");
    assert_true(picture_distance("p/4.png", "end.png") == 0);
    assert_runs("render p/3.png -o again.png");
    assert_true(picture_distance("p/3.png", "again.png") == 0);
    assert_runs("render --size 8x8 --layer smooth --palette 000-000 --second-palette fff-fff --dither=false "
                "-o gray.png");
    assert_near(picture("gray.png").pixels[0], 99, 1); /* half way in OKLab */
    assert_contains(hadal("convert in/film.toml").out, "palette=0:abyss,0.5:000000-ff0000,1:ember");
}

TEST(an_opening_frames_the_whole_set) {
    static const char FILM[] =
        "zoom " SPIRAL "--zoom 1e5 --rotate 130 --size 64x48 --frames 9 --exact-frames";
    assert_runs("render --size 64x48 --samples 1 --iterations 3000 -o whole.png");
    assert_runs("%s -o fixed/%%d.png", FILM);
    assert_near(number_in("fixed/0.png", "rotate"), 130, 0);
    static const char *const ways[] = {"--opening glide --spin 490", "--pace auto", "--vary zoom=1..1e5"};
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        assert_runs("%s %s -o glide/%%d.png", FILM, ways[k]);
        assert_near(picture_distance("glide/0.png", "whole.png"), 0, 0.5);
        assert_true(picture_distance("glide/8.png", "fixed/8.png") == 0);
    }
    assert_runs("%s --opening glide --spin 80 -o spun/%%d.png", FILM);
    assert_near(number_in("spun/0.png", "rotate"), 50, 1e-9);
    assert_near(number_in("spun/4.png", "rotate"), 90, 1e-9);
    assert_near(number_in("spun/0.png", "re"), -0.5, 1e-9);
    assert_runs("%s --opening glide --size 18x32 -o tall/%%d.png", FILM);
    assert_in_range(100 * 4 / number_in("tall/0.png", "zoom") * 18 / 32, 310, 360);
}

#define TO_RGB "scale=in_color_matrix=bt709:flags=bilinear+full_chroma_int+accurate_rnd"

/* Both ways that frames are made from the map: as pictures, and as planes of a video. */
static void assert_follows_exact_frames(const char *film, int frames) {
    const char *flags = text_of("%s --size 96x54 --frames %d --restart", film, frames);
    assert_runs("zoom %s -o map/%%d.png", flags);
    assert_runs("zoom %s -o map.y4m", flags);
    /* A video has colour for one pixel in four, so the pictures are made to lose as much. */
    assert_status(
        shell("ffmpeg -y -i map.y4m -i map/%%d.png -map 0 -vf " TO_RGB " -start_number 0 map/v%%d.png "
              "-map 1 -vf scale=out_color_matrix=bt709:flags=area+accurate_rnd,format=yuv420p," TO_RGB
              " -start_number 0 map/p%%d.png"),
        0);
    assert_runs("zoom %s --exact-frames --samples 3 -o fine/%%d.png", flags);
    assert_runs("zoom %s --exact-frames -o coarse/%%d.png", flags);
    for (int frame = 0; frame < frames; frame++) {
        const char *fine = text_of("fine/%d.png", frame), *map = text_of("map/%d.png", frame);
        const double of_one = picture_distance(text_of("coarse/%d.png", frame), fine),
                     of_map = picture_distance(map, fine),
                     of_video =
                         patch_distance(text_of("map/v%d.png", frame), text_of("map/p%d.png", frame), 6);
        require(of_map <= of_one + 2 && of_video < 3,
                "%s: frame %d is %.2f from the fine still, one sample %.2f, and the video %.2f from it", film,
                frame, of_map, of_one, of_video);
    }
}

TEST(directed_frames_are_those_of_stills) {
    static const char *const films[] = {
        SPIRAL "--rotate 70 --vary zoom=0:1,0.3:2000,0.45:2000,0.6:30,1:1e7 --vary palette=0:reef,1:ember",
        SPIRAL "--from-zoom 1e3 --zoom 1e5 --reflect --vary rotate=smooth:0:0,0.5:200,1:-40 --vary "
               "palette-offset=0..0.4",
        SPIRAL "--from-zoom 1e6 --zoom 1e3 --layer smooth,transfer=histogram",
        SPIRAL "--from-zoom 100 --zoom 1e3 --preset stalks --vary layer2.period=9..14 --vary "
               "layer3.opacity=0:1,0.5:0",
        ("--formula burning-ship --re -1.7643 --im -0.0284 --zoom 300 --stretch 1.5 --iterations 200 --layer "
         "depth --opening glide --vary palette-offset=sine:0:0.1")};
    for (size_t k = 0; k < COUNT_OF(films); k++)
        if (test_takes(k)) assert_follows_exact_frames(films[k], 21);
}

/* The palette alone changes, and nothing is fine enough to alias, so a blend's own fault stands out. */
TEST(a_changing_look_is_painted_often_enough) {
    static const char FILM[] =
        "zoom --re 0.6 --im 0.1 --from-zoom 30 --zoom 60 --size 32x24 --frames 150 --layer smooth,period=2 "
        "--vary palette-offset=0:0,0.3:0,0.8:0.8,0.81:0.2 --vary layer0.opacity=sine:0.9:0.1:3";
    assert_runs("%s -o map/%%d.png", FILM);
    assert_runs("%s --exact-frames -o fine/%%d.png", FILM);
    for (int frame = 0; frame < 150; frame++)
        assert_near(picture_distance(text_of("map/%d.png", frame), text_of("fine/%d.png", frame)), 0, 4);
}

TEST(only_what_changes_the_orbits_leaves_the_map) {
    static const char FILM[] = "zoom --zoom 9 --size 16x16 --frames 2 --preset stalks --dry-run";
    assert_contains(hadal("%s --vary trap0.angle=0..9", FILM).err, "varying trap0.angle changes the orbits");
    assert_null(strstr(hadal("%s --vary layer0.offset=0..1 --vary rotate=0..9", FILM).err, "as a still"));
    /* Its map would be a disc of 4000 pixels. */
    assert_status(
        shell("ulimit -d 100000; " HADAL " zoom --zoom 9 --size 4000x8 --frames 2 --threads 1 -o long.y4m"),
        0);
}

TEST(a_found_pace_lingers_on_what_is_new) {
    /* The point i repeats for ever, but the minibrot at the end does not. */
    assert_runs("locate --re 0 --im 1 --zoom 1e12 --no-bulb -o mini.toml");
    const char *keys = hadal("zoom mini.toml --pace auto --seconds 40 --print-keys").out;
    const Timeline *timeline = timeline_of(text_of("frames=1001 vary=%.*s", (int)strcspn(keys, "\n"), keys));
    int dull = 0;
    for (int frame = 0; frame <= 1000; frame++) dull += fabs(camera_log_zoom(timeline, frame) - 27) < 10;
    assert_true(dull / 1000.0 < 0.6 * 20 / timeline_octaves(timeline));
    static const char FILM[] = "zoom mini.toml --size 32x18 --seconds 40 --fps 0.2";
    const char *printed = hadal("%s --pace auto --print-keys", FILM).out;
    assert_runs("%s --pace auto -o found.y4m", FILM);
    assert_runs("%s -o typed.y4m --vary %s", FILM, printed);
    assert_true(same_bytes("found.y4m", "typed.y4m"));
}

TEST(bad_timelines_are_named) {
    static const char *const cases[][2] = {
        {"--seconds 5 --vary zoom=0:1,9s:1e9", "past the end"},
        {"--seconds 5 --vary zoom=0:1,4s:9,0.5:99", "the share 1 is at 5s"},
        {"--vary zoom=0:1,40:1e9", "seconds such as 40s"},
        {"--vary zoom=0:1,3s:9,2s:99", "must rise"},
        {"--fps 1 --vary zoom=0:1,2.5s:9,3s:99", "within the last frame"},
        {"--vary zoom=0:1,1:-3", "not above 0"},
        {"--vary palette=0:abyss,1:embr", "ember"},
        {"--vary palette=sine:a:b", "needs keys"},
        {"--caption hello", "FROM..TO:TEXT"},
        {"--caption 2s..1s:x", "end after"},
        {"--caption 0..1:\u6f22", "no U+6F22"},
        {"--counter --font " HADAL, "no TrueType"},
        {"--shutter 2", "between 0 and 1"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_refused(text_of("zoom %s -o none.y4m", cases[k][0]), cases[k][1]);
    assert_false(exists("none.y4m"));
    static const char *const doubts[][2] = {{"--vary zoom=0:1,1:1e4", "go deeper than the view"},
                                            {"--fade-in 2", "never at full brightness"},
                                            {"--caption 6s..9s:x", "begins after the end"}};
    static const char FILM[] = "zoom --zoom 9 --size 8x8 --seconds 1 --fps 2 -q -o doubt.y4m";
    for (size_t k = 0; k < COUNT_OF(doubts); k++)
        assert_contains(hadal("%s %s", FILM, doubts[k][0]).err, doubts[k][1]);
    write_text("directed.toml", "caption = [\"0..9s:x\"]\nvary = [\"zoom=0:1,9s:9\"]\n");
    assert_string_equal(hadal("%s directed.toml --vary none", FILM).err, "");
    assert_null(strstr(hadal("convert directed.toml --caption none").out, "caption"));
}

RUN_TESTS(CASE(a_zoom_passes_through_its_keys_with_no_jump_and_no_overshoot),
          CASE(other_curves_are_straight_unless_told), CASE(colours_go_on_through_a_hold),
          CASE(a_palette_blends_into_the_next), CASE(an_opening_frames_the_whole_set),
          CASE(directed_frames_are_those_of_stills),
          UNSANITIZED_CASE(a_changing_look_is_painted_often_enough),
          UNSANITIZED_CASE(only_what_changes_the_orbits_leaves_the_map),
          CASE(a_found_pace_lingers_on_what_is_new), CASE(bad_timelines_are_named))
