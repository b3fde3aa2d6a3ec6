#include "format/video/y4m.h"
#include "sequence/map/stretch_path.h"
#include "support/program.h"

#define SEAHORSE "--re -0.743643887037158704752191506114774 --im 0.131825904205311970493132056385139 "

static void assert_beats_one_sample(const char *zoom, int frames) {
    assert_runs("zoom %s --frames %d -o map/%%d.png", zoom, frames);
    assert_runs("zoom %s --frames %d --exact-frames --samples 4 -o fine/%%d.png", zoom, frames);
    assert_runs("zoom %s --frames %d --exact-frames --samples 1 -o coarse/%%d.png", zoom, frames);
    for (int frame = 0; frame < frames; frame++) {
        const char *fine = text_of("fine/%d.png", frame);
        const double of_map = picture_distance(text_of("map/%d.png", frame), fine),
                     of_one = picture_distance(text_of("coarse/%d.png", frame), fine);
        require(of_map <= of_one, "%s: frame %d is %.2f from the fine still, and one sample only %.2f", zoom,
                frame, of_map, of_one);
    }
}

TEST(frames_are_as_near_to_a_fine_still_as_one_sample_is) {
    static const struct {
        const char *flags;
        int frames;
    } ZOOMS[] = {{SEAHORSE "--from-zoom 1e12 --zoom 1e3 --size 101x75 --reflect --rotate 20 --spin 200 "
                           "--preset glow --iterations 20000",
                  4},
                 {SEAHORSE "--zoom 1e13 --size 192x108 --iterations 20000", 5},
                 {"--julia-re -0.8 --julia-im 0.156 --re -0.52750311864353461 --im 0.07591217835228786 "
                  "--zoom 1e9 --size 128x96 --preset stalks --edition 1 --bits 16",
                  3},
                 {"--re 0 --im 1 --from-zoom 1e300 --zoom 1e315 --size 96x96 --samples 2 --preset ink", 3}};
    for (size_t k = 0; k < COUNT_OF(ZOOMS); k++)
        if (test_takes(k)) assert_beats_one_sample(ZOOMS[k].flags, ZOOMS[k].frames);
}

/* The colour is the smooth count, outside the set, so any fault of the map stands out. */
static void assert_smooth_field(const char *flags) {
    static const char VIEW[] = "--re 0.6 --im 0.1 --from-zoom 30 --zoom 60 --size 151x99 --frames 2 "
                               "--dither=false --layer smooth,period=2";
    assert_runs("zoom %s %s -o map/%%d.png", VIEW, flags);
    assert_runs("zoom %s %s --exact-frames -o fine/%%d.png", VIEW, flags);
    for (int frame = 0; frame < 2; frame++) {
        const Image map = picture(text_of("map/%d.png", frame)),
                    fine = picture(text_of("fine/%d.png", frame));
        for (int k = 0; k < 4 * map.width * map.height; k++) assert_near(map.pixels[k], fine.pixels[k], 3);
    }
}

TEST(a_smooth_field_has_no_seams_rings_or_hole) {
    assert_smooth_field("");
    assert_smooth_field("--zoom 240 --stretch 1.4 --stretch-angle 70 --rotate 33 --reflect");
}

TEST(a_zoom_eases_into_its_stretch) {
    static const char SHIP[] = "--formula burning-ship --re -1.7643 --im -0.0284 --zoom 5000 --stretch 3 "
                               "--stretch-angle 60 --size 128x72 --iterations 300 --layer smooth,period=40";
    assert_beats_one_sample(text_of("%s --spin 50 --ease-stretch", SHIP), 5);
    assert_string_equal(scene_line("map/0.png", "stretch"), "1");
    assert_near(strtod(scene_line("map/2.png", "stretch"), NULL), sqrt(3), 1e-9);
    assert_string_equal(scene_line("map/4.png", "stretch"), "3");
    static const char *const keepers[] = {"--keep-stretch --from-zoom 900",
                                          "--ease-stretch --from-zoom 9000"};
    for (size_t k = 0; k < COUNT_OF(keepers); k++) {
        assert_beats_one_sample(text_of("%s %s", SHIP, keepers[k]), 2);
        assert_string_equal(scene_line("map/0.png", "stretch"), "3");
        assert_string_equal(scene_line("map/1.png", "stretch"), "3");
    }
    assert_runs("zoom %s --size 16x10 --frames 3 -o followed/%%d.png", SHIP);
    assert_string_not_equal(scene_line("followed/0.png", "stretch"), "3");
    assert_string_equal(scene_line("followed/2.png", "stretch"), "3");
    /* No one map can serve where it comes on so fast. */
    assert_runs("zoom %s --ease-stretch --from-zoom 2000 --frames 2 -o steep/%%d.png", SHIP);
    assert_runs("render %s --samples 1 -o last.png", SHIP);
    assert_true(picture_distance("steep/1.png", "last.png") == 0);
}

static Stretch stretch_of(const char *png) {
    return (Stretch){strtod(scene_line(png, "stretch"), NULL),
                     strtod(scene_line(png, "stretch-angle"), NULL)};
}

TEST(a_folded_zoom_follows_the_skew) {
    enum { FRAMES = 5 };
    assert_runs("locate --formula burning-ship --re -1.7643 --im -0.0284 --zoom 300 --dive 1e24 --seed 3 -o "
                "dive.toml");
    assert_beats_one_sample("dive.toml --size 96x54 --iterations 20000", FRAMES);
    for (int frame = 1; frame < FRAMES; frame++) {
        const char *path = text_of("map/%d.png", frame);
        assert_runs("locate %s --unskew -o round.toml", path);
        assert_runs("render round.toml --size 8x8 -o round.png");
        assert_near(
            stretch_log_size(stretch_that_rounds(stretch_beyond(stretch_of(path), stretch_of("round.png")))),
            0, 1);
    }
}

/* Zooming by 3 about the centre of a pixel takes pixel centres to pixel centres. */
TEST(fitted_colours_hold_still) {
    assert_runs("zoom --re 0.6 --im 0.1 --from-zoom 30 --zoom 90 --size 99x99 --frames 2 --layer "
                "smooth,palette=gray -o held/%%d.png");
    const Image outer = picture("held/0.png"), inner = picture("held/1.png");
    for (int y = -16; y <= 16; y++)
        for (int x = -16; x <= 16; x++)
            assert_near(outer.pixels[4 * ((49 + y) * 99 + 49 + x)],
                        inner.pixels[4 * ((49 + 3 * y) * 99 + 49 + 3 * x)], 4);
    assert_true(abs(outer.pixels[4 * 49 * 99] - outer.pixels[4 * (49 * 99 + 98)]) > 60);
}

TEST(black_stays_black_at_any_size) {
    static const char ZOOM[] = "zoom --re -0.1 --from-zoom 99 --zoom 100 --frames 1 --iterations 9";
    for (int rows = 90; rows < 500; rows += 200) {
        assert_runs("%s --size 16x%d -o black/%%d.png", ZOOM, rows);
        assert_runs("%s --size 16x%d -o black.y4m", ZOOM, rows);
        const uint8_t *pixels = picture("black/0.png").pixels;
        const char *lumas = strstr(read_file("black.y4m", NULL), "FRAME\n") + strlen("FRAME\n");
        for (int k = 0; k < 16 * rows; k++) assert_true(pixels[4 * k] == 0 && lumas[k] == 16);
    }
}

TEST(frames_follow_the_timeline) {
    assert_runs("zoom --re 0 --im 1 --from-zoom 10 --zoom 1e9 --size 16x16 --frames 5 --fps 2 --hold 1 "
                "--spin 80 -o t/%%03d.png");
    assert_int_equal(count_files("t/*"), 7);
    assert_string_equal(scene_line("t/001.png", "zoom"), "\"1000\"");
    assert_string_equal(scene_line("t/001.png", "rotate"), "-60");
    assert_string_equal(scene_line("t/006.png", "zoom"), "\"1e9\"");
    assert_runs("zoom --zoom 1e8 --size 8x8 --seconds 9 --fps 1 --ease 4 --exact-frames -o e/%%d.png");
    assert_string_equal(scene_line("e/4.png", "zoom"), "\"1e4\"");
    assert_true(strtod(scene_line("e/1.png", "zoom") + 1, NULL) < 2);
}

static void assert_frame_is_still(const char *frame, const char *still) {
    assert_runs("render --size 150x70 %s -o still.png", still);
    require(picture_distance(frame, "still.png") == 0, "%s is not the still %s", frame, still);
}

TEST(animations_vary_views_traps_and_colours) {
    assert_runs("animate --size 150x70 --frames 4 --loop --vary julia-re=sine:-0.7:0.1 --vary "
                "julia-im=0:0.1,0.5:0.3,1:0.1 --vary zoom=1..16 --vary iterations=20..60 -o v/%%d.png");
    assert_frame_is_still("v/1.png", "--julia-re -0.6 --julia-im 0.2 --zoom 2 --iterations 30 --samples 1");
    assert_runs("animate " SEAHORSE "--zoom 1e12 --size 150x70 --frames 3 --trap cross,window=all --vary "
                "trap0.angle=0..90 --vary trap0.at=0..1-i -o w/%%d.png");
    assert_frame_is_still("w/1.png",
                          SEAHORSE "--zoom 1e12 --trap cross,window=all,angle=45,at=0.5-0.5i --samples 1");
    assert_runs("animate --size 150x70 --samples 3 --frames 3 --layer depth --vary layer0.offset=0..0.5 -o "
                "c/%%d.png");
    assert_frame_is_still("c/2.png", "--layer depth,offset=0.5 --samples 3");
    assert_runs("animate --size 8x8 --frames 3 --zoom 1e40 --vary "
                "re=-2.00000000000000000000000000000000000000002..-2 -o d/%%d.png");
    assert_string_equal(scene_line("d/1.png", "re"), "\"-2.00000000000000000000000000000000000000001\"");
}

TEST(the_example_scenes_run) {
    static const char *const examples[] = {"turning-trap", "lissajous-julia", "cycling-palette"};
    for (size_t k = 0; k < COUNT_OF(examples); k++) {
        assert_runs("animate " SOURCE_DIR "/docs/examples/%s.toml --size 48x32 --frames 3 -o x/%%d.png",
                    examples[k]);
        assert_true(picture_distance("x/0.png", "x/1.png") > 1);
    }
    assert_contains(hadal("zoom " SOURCE_DIR "/docs/examples/film.toml --size 16x16 --fps 1 -o film.y4m").err,
                    "60 of 60 frames");
}

TEST(y4m_is_bt709_at_limited_range) {
    const uint8_t rgb[] = {255, 0, 0, 255, 0, 0, 255, 255, 255};
    uint8_t frame[16];
    assert_int_equal(y4m_frame_bytes((Size){3, 1}, 8), 13);
    y4m_encode_frame((Size){3, 1}, rgb, frame);
    assert_memory_equal(frame, "FRAME\n\x3f\x3f\xeb\x66\x80\xf0\x80", 13);
    assert_contains(y4m_header((Size){3, 1}, 29.97, 8).text, "W3 H1 F30000:1001");
    assert_string_equal(shell(HADAL " zoom --zoom 9 --size 20x10 --frames 7 -o - | wc -c").out,
                        text_of("%zu\n", strlen(y4m_header((Size){20, 10}, 30, 8).text) +
                                             7 * y4m_frame_bytes((Size){20, 10}, 8)));
}

/* The frame's bytes, from a PNG by way of the plain encoder. */
static uint8_t *yuv_of(const char *png, Size size) {
    const Image image = picture(png);
    uint8_t *rgb = malloc(3 * (size_t)size.width * (size_t)size.height),
            *frame = malloc(y4m_frame_bytes(size, 8));
    require(rgb && frame, "out of memory");
    for (int k = 0; k < 3 * size.width * size.height; k++) rgb[k] = image.pixels[k / 3 * 4 + k % 3];
    y4m_encode_frame(size, rgb, frame);
    free(rgb);
    return frame;
}

static void assert_planes_match_pictures(const char *zoom, Size size, double most_rms, int most) {
    enum { FRAMES = 7 };
    assert_runs("zoom %s --size %dx%d --frames %d --dither=false -o planes.y4m", zoom, size.width,
                size.height, FRAMES);
    assert_runs("zoom %s --size %dx%d --frames %d --dither=false -o plain/%%d.png --restart", zoom,
                size.width, size.height, FRAMES);
    const uint8_t *fast = (const uint8_t *)strchr(read_file("planes.y4m", NULL), '\n') + 1;
    const size_t bytes = y4m_frame_bytes(size, 8);
    for (int frame = 0; frame < FRAMES; frame++, fast += bytes) {
        uint8_t *plain = yuv_of(text_of("plain/%d.png", frame), size);
        double sum = 0, squares = 0;
        for (size_t k = 0; k < bytes; k++) {
            assert_near(fast[k], plain[k], most);
            sum += fast[k] - plain[k], squares += (fast[k] - plain[k]) * (fast[k] - plain[k]);
        }
        assert_near(sum / (double)bytes, 0, most_rms / 3);
        assert_near(sqrt(squares / (double)bytes), 0, most_rms);
        free(plain);
    }
}

TEST(a_video_has_the_frames_that_pictures_have) {
    static const char SMOOTH[] = "--re 0.6 --im 0.1 --layer smooth,period=2";
    assert_planes_match_pictures(text_of("%s --from-zoom 30 --zoom 3e6 --spin 500", SMOOTH), (Size){150, 98},
                                 0.7, 4);
    assert_planes_match_pictures(text_of("%s --from-zoom 3e6 --zoom 30 --reflect --rotate -70", SMOOTH),
                                 (Size){66, 102}, 0.7, 4);
    assert_planes_match_pictures(SEAHORSE
                                 "--from-zoom 1e8 --zoom 1e11 --iterations 5000 --preset stalks --spin 40",
                                 (Size){192, 108}, 4, 40);
}

TEST(codecs_and_qualities_can_be_chosen) {
    static const char ZOOM[] = "zoom " SEAHORSE "--zoom 300 --size 96x64 --frames 10 --fps 2";
    static const char *const kinds[][3] = {{"h265", "mkv", "hevc"},
                                           {"h265", "mp4", "hevc"},
                                           {"av1", "webm", "av1"},
                                           {"vp9", "mp4", "vp9"},
                                           {"prores", "mov", "prores"}};
    assert_runs("%s -o p/%%d.png", ZOOM);
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (!test_takes(k)) continue;
        assert_runs("%s --codec %s -o v.%s", ZOOM, kinds[k][0], kinds[k][1]);
        assert_contains(shell("ffprobe -v error -count_frames -of csv -show_entries "
                              "stream=codec_name,color_space,nb_read_frames v.%s",
                              kinds[k][1])
                            .out,
                        text_of("%s,bt709,10", kinds[k][2]));
        assert_status(shell("ffmpeg -y -i v.%s -vf 'select=eq(n\\,9)' -frames:v 1 -pix_fmt rgb24 last.png",
                            kinds[k][1]),
                      0);
        assert_true(picture_distance("last.png", "p/9.png") < picture_distance("last.png", "p/8.png") / 3);
    }
    static const char *const qualities[] = {"draft", "normal", "high", "best"};
    size_t fewer = 0, bytes;
    for (size_t k = 0; k < COUNT_OF(qualities); k++) {
        if (!test_takes(k)) continue;
        assert_runs("%s --fps 5 --quality %s -o q.mp4", ZOOM, qualities[k]);
        assert_non_null(read_file("q.mp4", &bytes));
        assert_true(bytes > fewer);
        fewer = bytes;
    }
}

/* Segments of different encodings cannot be joined. */
TEST(an_unfinished_video_keeps_its_encoding) {
    static const char ZOOM[] = "zoom --zoom 9 --size 64x48 --frames 16 --fps 2";
    assert_runs("%s --quality high -o whole.mp4", ZOOM);
    assert_runs("%s --quality high --shard 1/2 -o parts.mp4", ZOOM);
    assert_contains(shell("cat parts.mp4.hadal-work/job*").out, "# job format 1: zoom\n");
    assert_refused(text_of("%s --quality draft -o parts.mp4", ZOOM), "--restart");
    assert_runs("%s -o parts.mp4", ZOOM);
    assert_true(same_bytes("parts.mp4", "whole.mp4"));
}

TEST(videos_play) {
    static const char *const kinds[][2] = {{"mp4", "h264,yuv420p,tv,bt709,bt709,bt709,5/1,45"},
                                           {"webm", "vp9,yuv420p,tv,bt709,bt709,bt709,5/1,45"},
                                           {"gif", "5/1,45"}};
    assert_runs("zoom --zoom 9 --size 64x48 --frames 45 --fps 5 -o p/%%d.png");
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (!test_takes(k)) continue;
        /* A name that would mean much to a shell or to ffmpeg. */
        const char *name = text_of("'-i $(x) a:b %%d.%s'", kinds[k][0]);
        assert_runs("zoom --zoom 9 --size 64x48 --frames 45 --fps 5 --output=%s", name);
        assert_status(shell("mv -- %s v.%s && ffmpeg -y -i v.%s -vf 'select=eq(n\\,44)' -frames:v 1 last.png",
                            name, kinds[k][0], kinds[k][0]),
                      0);
        assert_contains(shell("ffprobe -v error -count_frames -of csv -show_entries "
                              "stream=codec_name,pix_fmt,color_range,color_space,color_transfer,"
                              "color_primaries,r_frame_rate,nb_read_frames v.%s",
                              kinds[k][0])
                            .out,
                        kinds[k][1]);
        assert_true(picture_distance("last.png", "p/44.png") < 12);
    }
    assert_int_equal(count_files("*.hadal-work"), 0);
}

TEST(trouble_is_named_before_any_rendering) {
    static const char *const cases[][2] = {{"zoom --size 65x48 -o v.mp4", "even width"},
                                           {"zoom -o v.avi", "cannot tell"},
                                           {"zoom --codec h264 -o v.webm", "cannot hold h264"},
                                           {"zoom --quality best -o -", "no use here"},
                                           {"zoom -o f.png", "must have one %d"},
                                           {"zoom -o %s%d.png", "must have one %d"},
                                           {"zoom -o %d/f.png", "must have one %d"},
                                           {"zoom --shard 3/2", "between 1 and 2"},
                                           {"zoom --shard 1/2 -o -", "in shares"},
                                           {"zoom --loop", "no use in hadal zoom"},
                                           {"render --fps 3", "no use in hadal render"},
                                           {"animate", "nothing varies"},
                                           {"animate --vary zom=1..2", "nearest is 'zoom'"},
                                           {"animate --vary size=1..2", "cannot vary"},
                                           {"animate --vary trap0.angle=1..2", "no trap 0"},
                                           {"animate --vary power=sine:3:2", "not between 2 and 64"},
                                           {"animate --vary re=0:1,0:2", "must rise"},
                                           {"animate --vary re=a..b", "not a number"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) assert_refused(cases[k][0], cases[k][1]);
    if (HAS_POSIX) { /* the test of the zip does this for Windows */
        const Outcome missing = shell("PATH=/none " HADAL " zoom --zoom 1e900000 --frames 9 -o none.mp4");
        assert_status(missing, 1);
        assert_contains(missing.err, "need ffmpeg");
    }
    assert_contains(hadal("zoom --zoom 1e3 --size 64x64 --dry-run -o none.mp4").err,
                    "300 frames would take about");
    assert_int_equal(count_files("none*"), 0);

    write_text("ffmpeg", "#!/bin/sh\nif [ -e ../tried ]; then echo out of cheese >&2; exit 3; fi\n: "
                         ">../tried; exec /bin/cat >/dev/null\n");
    const Outcome died =
        shell("chmod +x ffmpeg; PATH=$PWD:$PATH " HADAL " zoom --zoom 9 --size 320x240 -o died.mp4");
    assert_status(died, 1);
    assert_contains(died.err, "ffmpeg stopped with status 3: out of cheese");
}

TEST(frames_of_16_bits_are_those_of_8_with_finer_shades) {
    static const char ZOOM[] =
        "zoom --re 0 --im 1 --zoom 9 --size 32x24 --frames 2 --samples 2 --dither=false";
    assert_contains(hadal("%s --adaptive --bits 16 -o fine/%%d.png", ZOOM).err, "--adaptive has no effect");
    assert_runs("%s -o coarse/%%d.png", ZOOM);
    enum { BIT_DEPTH_PLACE = 24 }; /* in a PNG file */
    assert_int_equal(read_file("fine/1.png", NULL)[BIT_DEPTH_PLACE], 16);
    assert_true(picture_distance("fine/1.png", "coarse/1.png") < 1);
}

RUN_TESTS(CASE(frames_of_16_bits_are_those_of_8_with_finer_shades),
          UNSANITIZED_CASE(frames_are_as_near_to_a_fine_still_as_one_sample_is),
          CASE(a_smooth_field_has_no_seams_rings_or_hole), CASE(a_zoom_eases_into_its_stretch),
          UNSANITIZED_CASE(a_folded_zoom_follows_the_skew), CASE(fitted_colours_hold_still),
          UNSANITIZED_CASE(black_stays_black_at_any_size), CASE(frames_follow_the_timeline),
          CASE(animations_vary_views_traps_and_colours), CASE(the_example_scenes_run),
          CASE(y4m_is_bt709_at_limited_range), UNSANITIZED_CASE(videos_play),
          UNSANITIZED_CASE(a_video_has_the_frames_that_pictures_have),
          UNSANITIZED_CASE(codecs_and_qualities_can_be_chosen), CASE(an_unfinished_video_keeps_its_encoding),
          CASE(trouble_is_named_before_any_rendering))
