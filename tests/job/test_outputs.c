/* Who may write an output, what its name may lead to, and what a video holds. */
#include "base/system/files.h"
#include "support/program.h"

#define ZOOM "zoom --re 0 --im 1 --zoom 1e5 --size 96x64 --fps 2 --frames 24 "
#define ENDLESS "--re 0 --im 1 --zoom 1e900000 --size 64x48 "

TEST(an_output_has_one_owner) {
    static const char *const cases[][4] = {
        {"render -o a.png", "render --size 8x8 --iterations 99 -o ./a.png", "on ", ".a.png*lock"},
        {"render -o b.png --data b.npy", "render --size 8x8 --iterations 99 --data b.npy", "on ",
         ".b.npy*lock"},
        {"zoom --frames 9 -o c.mp4", "zoom --frames 9 --restart -o c.mp4", "on ", ".c.mp4*lock"},
        {"zoom --frames 9 -o d/%d.png --shard 2/3", "zoom --frames 9 -o d/%d.png", "as shard 2/3",
         "d/.*lock"},
        {"render -o e.png --shard 2/3", "render -o e.png --shard 2/3", "as shard 2/3", ".e.png*lock"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        const pid_t owner = start(text_of(HADAL " %s " ENDLESS, cases[k][0]));
        /* It holds them all once the lock for its last output is signed. Wine numbers processes itself. */
        const Outcome signed_lock =
            shell("until cat %s 2>/dev/null | grep -ao 'process [0-9]* '; do sleep 0.01; done", cases[k][3]);
        assert_status(signed_lock, 0);
        const char *name =
            HAS_POSIX ? text_of("process %d ", (int)owner) : strtok(text_of("%s", signed_lock.out), "\n");
        const Outcome second = hadal("%s", cases[k][1]);
        send_signal(owner, SIGKILL);
        assert_status(finish(owner), 128 + SIGKILL);
        assert_status(second, 1);
        /* Windows does not say which lock is in the way, so a whole job cannot name a shard. */
        const bool can_name = HAS_POSIX || k != 3;
        assert_contains(second.err, text_of("is being made by %s", can_name ? name : "another process"));
        if (can_name) assert_contains(second.err, cases[k][2]);
    }
    assert_runs("render --size 8x8 --iterations 99 -o a.png");
}

TEST(shards_with_one_process_id_do_not_collide) {
    if (shell("unshare -rpf true").status != 0) skip();
    assert_runs(ZOOM "-o one.mp4");
    assert_status(shell("for k in 1 2 3; do ASAN_OPTIONS=detect_leaks=0 unshare -rpf " HADAL " " ZOOM
                        "--shard $k/3 -o three.mp4 & done; wait"),
                  0);
    assert_contains(hadal(ZOOM "-o three.mp4").err, " 0 of 24 frames");
    assert_true(same_bytes("one.mp4", "three.mp4"));
}

static FileKind kind_of(const char *path) { return link_status(path).kind; }

TEST(a_video_goes_wherever_its_name_leads) {
    assert_runs(ZOOM "-o plain.mp4");
    assert_status(shell("mkfifo pipe.mp4; cat pipe.mp4 >piped.mp4 & " HADAL " " ZOOM "-o pipe.mp4 && wait"),
                  0);
    assert_true(same_bytes("piped.mp4", "plain.mp4"));
    assert_status(shell(": >private.mp4; chmod 600 private.mp4; ln -s private.mp4 link.mp4"), 0);
    assert_runs(ZOOM "-o link.mp4");
    assert_true(kind_of("link.mp4") == LINK_FILE && link_status("private.mp4").mode == 0600 &&
                same_bytes("private.mp4", "plain.mp4"));
    if (!file_allows("/dev/shm", TO_WRITE)) return;
    assert_status(shell("far=$(mktemp -d -p /dev/shm) && ln -s $far/v.mp4 far.mp4 && " HADAL " " ZOOM
                        "-o far.mp4 && cmp $far/v.mp4 plain.mp4; status=$?; rm -r $far; exit $status"),
                  0);
}

TEST(links_descriptors_and_long_names_are_followed) {
    assert_status(
        shell(
            "mkdir in; ln -s ../second.png in/first.png; ln -s end.png second.png; ln -s loop.png loop.png"),
        0);
    assert_runs("render --size 8x8 --iterations 99 -o in/first.png");
    assert_true(kind_of("in/first.png") == LINK_FILE && kind_of("second.png") == LINK_FILE &&
                kind_of("end.png") == ORDINARY_FILE);
    assert_refused("render --size 8x8 --iterations 99 -o loop.png", "symbolic links");
    static const char *const ways[] = {"/dev/stdout >>log", "- >>log", "/dev/fd/5 5>>log",
                                       "/dev/stderr -q 2>>log"};
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        write_text("log", "old\n");
        assert_runs("render --size 8x8 --iterations 99 --stats %s", ways[k]);
        assert_contains(read_file("log", NULL), "old\n{\n");
    }
    assert_runs("render --size 8x8 --iterations 99 --keep-after 0 -o %0250d.png", 0);
    assert_refused("render -o - --stats /dev/stdout", "two outputs");
    assert_status(shell("mkfifo pipe.exr pipe.tif"), 0);
    assert_refused("render -o pipe.exr", "needs an ordinary file");
    assert_refused("render -o pipe.tif", "needs an ordinary file");
}

TEST(what_cannot_fit_is_refused) {
    assert_refused("render --size 1000000x1000000 --bits 16 -o vast.png", "no space for 'vast.png'");
    assert_refused("zoom --zoom 9 --size 16000x16000 --frames 1e7 -o vast.mp4", "of disk");
    assert_refused("zoom --zoom 9 --size 16000x16000 --frames 1e7 -o vast.y4m", "of disk");
    assert_int_equal(count_files("vast*") + count_files(".vast*"), 0);
    assert_refused("zoom --zoom 9 --fps 60 -o fast.gif", "at most 50 frames a second");
}

TEST(a_video_has_its_colours_and_its_length) {
    static const char *const kinds[] = {"-o red.mp4", "-o red.webm", "--codec prores -o red.mov",
                                        "-o red.gif"};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (!test_takes(k + 2)) continue;
        const char *name = strstr(kinds[k], "red.");
        assert_runs("zoom --re -0.1 --from-zoom 99 --zoom 999 --interior ff0000 --size 16x16 --fps "
                    "48000/1001 --frames 240 %s",
                    kinds[k]);
        assert_status(shell("ffmpeg -y -i %s -frames:v 1 -pix_fmt rgb24 red.png", name), 0);
        const uint8_t *pixel = picture("red.png").pixels;
        assert_true(pixel[0] > 250 && pixel[1] < 4 && pixel[2] < 4);
        assert_near(
            strtod(shell("ffprobe -v error -of csv=p=0 -show_entries format=duration %s", name).out, NULL),
            5.005, 0.03);
    }
}

TEST(a_video_does_not_depend_on_the_cores) {
    if (shell("taskset -c 0 true").status != 0) skip();
    static const char *const codecs[] = {"h264", "h265", "vp9", "av1"};
    for (size_t k = 0; k < COUNT_OF(codecs); k++) {
        if (!test_takes(k)) continue;
        const char *line =
            text_of(REAL_FFMPEG HADAL " zoom --re 0 --im 1 --zoom 99 --size 320x320 --frames 20 --codec %s",
                    codecs[k]);
        assert_status(shell("%s -o all.mkv && taskset -c 0 %s -o first.mkv", line, line), 0);
        require(same_bytes("all.mkv", "first.mkv"), "%s differs", codecs[k]);
    }
}

RUN_TESTS(CASE(an_output_has_one_owner), POSIX_CASE(shards_with_one_process_id_do_not_collide),
          POSIX_CASE(a_video_goes_wherever_its_name_leads),
          POSIX_CASE(links_descriptors_and_long_names_are_followed), CASE(what_cannot_fit_is_refused),
          UNSANITIZED_CASE(a_video_has_its_colours_and_its_length),
          UNSANITIZED_CASE(a_video_does_not_depend_on_the_cores))
