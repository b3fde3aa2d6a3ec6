/* Blur, fades, words, sound, and what a video says of itself. */
#include "base/text/option.h"
#include "support/program.h"

#define SPIRAL "--re -0.743643887037158704752 --im 0.131825904205311970493 --iterations 2000 "

/* The film without blur has eight frames for each of the other's, and the shutter is open for four of those.
 */
TEST(blur_is_the_mean_of_the_frames_within_the_shutter) {
    static const char FILM[] =
        "zoom " SPIRAL "--from-zoom 3000 --zoom 4500 --spin 16 --size 160x120 --layer depth --dither=false";
    assert_runs("%s --frames 3 --shutter 0.5 -o blurred/%%d.png", FILM);
    assert_runs("%s --frames 33 -o sharp/%%d.png", FILM);
    const Image blurred = picture("blurred/1.png");
    Image sharp[9];
    for (int k = 0; k < 9; k++) sharp[k] = picture(text_of("sharp/%d.png", 12 + k));
    double of_blur = 0, of_none = 0;
    for (int y = 20; y < 100; y++)
        for (int at = 4 * (160 * y + 20); at < 4 * (160 * y + 140); at++) {
            double light = 0;
            for (int k = 0; k < 9; k++) light += pow(sharp[k].pixels[at], 2) * (k % 8 ? 1 : 0.5) / 8;
            of_blur += pow(blurred.pixels[at] - sqrt(light), 2),
                of_none += pow(sharp[4].pixels[at] - sqrt(light), 2);
        }
    assert_near(sqrt(of_blur / of_none), 0, 1.0 / 3);
}

static int count_changes(const char *a, const char *b, Rect within) {
    const Image first = picture(a), second = picture(b);
    int count = 0;
    for (int y = within.y; y < within.y + within.height; y++)
        for (int x = within.x; x < within.x + within.width; x++)
            count += abs(first.pixels[4 * (y * first.width + x) + 1] -
                         second.pixels[4 * (y * first.width + x) + 1]) > 1;
    return count;
}

TEST(words_and_fades_come_when_and_where_they_are_told) {
    static const char FILM[] = "zoom --re 9 --from-zoom 50 --zoom 5000 --size 320x180 --frames 9 --fps 1 "
                               "--layer solid,palette=468-468";
    for (int exact = 0; exact < 2; exact++) {
        const char *way = exact ? "--exact-frames" : "";
        assert_runs("%s %s -o bare/%%d.png", FILM, way);
        assert_runs(
            "%s %s --counter --fade-out 2 --caption '2s..4s:caf\u00e9: %%{n} $(x) \"\\' -o words/%%d.png",
            FILM, way);
        const Rect corner = {0, 0, 100, 40}, middle = {0, 40, 320, 100}, foot = {0, 140, 320, 40};
        assert_true(count_changes("bare/3.png", "words/3.png", foot) > 300 &&
                    count_changes("bare/1.png", "words/1.png", foot) == 0);
        assert_int_equal(count_changes("bare/5.png", "words/5.png", foot) +
                             count_changes("bare/3.png", "words/3.png", middle),
                         0);
        assert_true(count_changes("words/0.png", "words/1.png", corner) > 9);
        assert_near(picture("words/7.png").pixels[4 * 90 * 320 + 1], 0x66 / 2.0, 1);
        assert_int_equal(picture("words/8.png").pixels[4 * 90 * 320 + 1], 0);
    }
}

TEST(ten_bits_are_eight_with_finer_shades) {
    static const char FILM[] = "zoom --re 0.6 --im 0.1 --from-zoom 30 --zoom 31 --size 48x32 --frames 1 "
                               "--dither=false --layer smooth,period=9";
    for (int exact = 0; exact < 2; exact++) {
        assert_runs("%s --exact-frames=%d -o 8.y4m", FILM, exact);
        assert_runs("%s --exact-frames=%d --bits 10 -o 10.y4m", FILM, exact);
        assert_contains(read_file("10.y4m", NULL), " C420p10 ");
        const uint8_t *coarse = (uint8_t *)strstr(read_file("8.y4m", NULL), "FRAME\n") + 6,
                      *fine = (uint8_t *)strstr(read_file("10.y4m", NULL), "FRAME\n") + 6;
        int between = 0;
        for (int k = 0; k < 48 * 32 * 3 / 2; k++) {
            assert_near(fine[2 * k] + 256 * fine[2 * k + 1], 4 * coarse[k], 4);
            between += fine[2 * k] % 4 != 0;
        }
        assert_true(between > 48 * 32 / 2);
    }
}

/* A frame that needs no finishing is rounded as it is resampled. */
TEST(finishing_that_does_nothing_changes_no_byte) {
    static const char FILM[] = "zoom " SPIRAL "--zoom 40 --opening glide --spin 30 --size 150x86 --frames 6";
    assert_runs("%s -o plain.y4m", FILM);
    assert_runs("%s --caption 0.01..0.02:unseen -o finished.y4m", FILM);
    assert_true(same_bytes("plain.y4m", "finished.y4m"));
}

static const char *probe(const char *path, const char *stream, const char *entries) {
    return shell("ffprobe -v error -of csv=p=0 -select_streams %s -show_entries stream=%s %s", stream,
                 entries, path)
        .out;
}

TEST(every_codec_keeps_its_rate_and_its_bits) {
    static const char *const cases[][3] = {
        {"--frames 121 --codec h265", "mp4", "hevc,yuv420p,30/1"},
        {"--frames 121 --codec vp9", "mp4", "vp9,yuv420p,30/1"},
        {"--frames 123 --fps 29.97 --codec prores", "mov", "prores,yuv422p10le,30000/1001"},
        {"--frames 122 --quality high", "mp4", "h264,yuv420p,30/1"},
        {"--frames 9 --bits 10", "mp4", "hevc,yuv420p10le,30/1"},
        {"--frames 9 --bits 10 --codec av1", "mkv", "av1,yuv420p10le,30/1"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        if (!test_takes(k)) continue;
        assert_runs("zoom --zoom 2 --size 64x64 %s -o v.%s", cases[k][0], cases[k][1]);
        assert_contains(probe(text_of("v.%s", cases[k][1]), "v", "codec_name,pix_fmt,avg_frame_rate"),
                        cases[k][2]);
    }
}

/* In the second that begins there. */
static double loudness_of(const char *video, int second) {
    assert_status(shell("ffmpeg -y -i %s -ac 1 -ar 1000 -f s8 sound.raw", video), 0);
    size_t count;
    const char *samples = read_file("sound.raw", &count);
    assert_near(count, 5000, 40);
    double sum = 0;
    for (int k = 1000 * second + 100; k < 1000 * second + 900; k++) sum += abs((signed char)samples[k]);
    return sum / 800;
}

TEST(a_video_holds_its_sound_and_its_scene) {
    static const char *const kinds[] = {"mp4", "webm", "mov", "mkv"};
    /* A name that would mean much to ffmpeg. */
    assert_status(shell("ffmpeg -f lavfi -i sine=100:d=3 t.flac && mv t.flac 'concat:a b%%d.flac'"), 0);
    write_text("long.toml", text_of("re = \"0.%070000d\"\ncaption = [\"0..1:a=b; #c \\\\ \u00e9\"]\n", 3));
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (!test_takes(k)) continue;
        const char *video = text_of("s.%s", kinds[k]);
        assert_runs(
            "zoom long.toml --zoom 3 --size 64x48 --fps 2 --seconds 5 --fade-in 2 --audio concat* -o %s",
            video);
        assert_true(loudness_of(video, 0) < loudness_of(video, 2) / 3 && loudness_of(video, 4) == 0);
        assert_runs("zoom %s -o again.%s", video, kinds[k]);
        assert_true(same_bytes(video, text_of("again.%s", kinds[k])));
    }
    assert_runs("zoom --zoom 3 --size 64x48 --fps 2 --seconds 5 --fade-in 2 --audio concat* -o first.mkv");
    assert_runs("zoom first.mkv --audio first.mkv -o second.mkv");
    assert_near(loudness_of("second.mkv", 0), loudness_of("first.mkv", 0), 0.1);
    assert_contains(hadal("zoom --zoom 3 --size 16x16 --fps 2 --hold 1 --audio concat* -o s.gif").err,
                    "6 of 6 frames");
    assert_runs("render s.gif -o last.png");
    assert_string_equal(scene_line("last.png", "zoom"), "\"3\"");
}

TEST(a_bad_soundtrack_is_refused_before_any_frame) {
    write_text("noise.mp3", "this is no sound");
    write_text("list.m4a", "ffconcat version 1.0\nfile t.wav\n");
    assert_status(shell("ffmpeg -f lavfi -i sine=d=1 t.wav"), 0);
    static const char *const cases[][2] = {{"gone.mp3", "No such file"},
                                           {"noise.mp3", "holds no sound"},
                                           {"list.m4a", "holds no sound"},
                                           {".", "not an ordinary file"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_refused(text_of("zoom --zoom 1e900000 --audio %s -o none.mp4", cases[k][0]), cases[k][1]);
    assert_int_equal(count_files("none*"), 0);
    assert_refused("zoom --audio t.wav -o t.wav", "is an input");
}

RUN_TESTS(CASE(blur_is_the_mean_of_the_frames_within_the_shutter),
          CASE(words_and_fades_come_when_and_where_they_are_told), CASE(ten_bits_are_eight_with_finer_shades),
          CASE(finishing_that_does_nothing_changes_no_byte),
          UNSANITIZED_CASE(every_codec_keeps_its_rate_and_its_bits),
          CASE(a_video_holds_its_sound_and_its_scene), CASE(a_bad_soundtrack_is_refused_before_any_frame))
