/* What each system must do alike, and the limits of containers. */
#include "base/files/folder.h"
#include "base/files/text_file.h"
#include "base/memory/array.h"
#include "base/system/control_groups.h"
#include "base/system/isa.h"
#include "base/system/sockets.h"
#include "support/program.h"
#include "support/shot.h"

#include <errno.h>

static void put(const char *path, const char *text) {
    assert_true(make_folders_above(path, 0, &(Path){""}));
    write_text(path, text);
}

TEST(a_containers_limits_are_found_in_either_version) {
    put("new/proc/self/cgroup", "0::/pod/job\n");
    put("new/sys/fs/cgroup/pod/job/memory.max", "max\n");
    put("new/sys/fs/cgroup/pod/job/cpu.max", "max 100000\n");
    assert_true(isinf(control_group_memory_room("new")) && isinf(control_group_processors("new")));
    put("new/sys/fs/cgroup/pod/memory.max", "9000\n");
    put("new/sys/fs/cgroup/pod/memory.stat", "anon 1000\nfile 5000\n");
    put("new/sys/fs/cgroup/pod/cpu.max", "150000 100000\n");
    assert_true(control_group_memory_room("new") == 8000 && control_group_processors("new") == 1.5);

    /* As in Docker, the container's own group lies at the top, whatever its name. */
    put("old/proc/self/cgroup", "5:cpuset:/other\n4:memory:/docker/1f\n3:cpu,cpuacct:/docker/1f\n0::/\n");
    put("old/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put("old/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    put("old/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    assert_true(isinf(control_group_memory_room("old")) && isinf(control_group_processors("old")));
    put("old/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
    put("old/sys/fs/cgroup/memory/memory.stat", "rss 5\ntotal_cache 900\ntotal_rss 2000\ntotal_rss_huge 0\n");
    put("old/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    assert_true(control_group_memory_room("old") == 5000 && control_group_processors("old") == 3);
    assert_true(isinf(control_group_memory_room("none")));
}

/* The limits are only files, in a mount namespace of the command's own. */
static Outcome in_container(const char *command) {
    put("limits/memory/memory.limit_in_bytes", "30000000\n");
    put("limits/cpu.max", "50000 100000\n");
    put("groups", "4:memory:/\n0::/\n");
    return shell("unshare -rm sh -c 'mount --bind limits /sys/fs/cgroup && mount --bind groups "
                 "/proc/$$/cgroup && exec %s'",
                 command);
}

TEST(a_render_keeps_to_them) {
    if (!USES_LINUX || in_container("true").status != 0) skip();
    assert_status(in_container(HADAL " render --size 8x8 --stats s.json"), 0);
    assert_true(json_number("s.json", "threads") == 1);
    assert_status(in_container("env OMP_NUM_THREADS=3 " HADAL " render --size 8x8 --stats s.json"), 0);
    assert_true(json_number("s.json", "threads") == 3);
    assert_contains(
        in_container(HADAL " render --re 0.25000000000000001 --zoom 1e30 --iterations 1e9 --size 8x8").err,
        "memory");
}

TEST(ffmpeg_may_use_every_processor_though_threads_are_tied) {
    if (!USES_LINUX) skip();
    put("tools/ffmpeg",
        text_of("#!/bin/sh\ngrep Cpus_allowed_list /proc/self/status >%s/allowed\n", present_folder()));
    assert_status(shell("chmod +x tools/ffmpeg; OMP_PROC_BIND=true PATH=$PWD/tools:$PATH " HADAL
                        " zoom --zoom 9 --size 16x16 -o a.mp4"),
                  1);
    assert_string_equal(read_file("allowed", NULL), shell("grep Cpus_allowed_list /proc/self/status").out);
}

TEST(readers_share_a_lock_that_keeps_a_writer_out) {
    write_text("entry", "bytes");
    const int first = file_open("entry", TO_READ), second = file_open("entry", TO_READ),
              writer = file_open("entry", TO_READ | TO_WRITE);
    assert_true(file_lock(first, false) && file_lock(second, false));
    assert_true(!file_lock(writer, true) && errno == EAGAIN);
    assert_true(close(first) == 0 && close(second) == 0 && file_lock(writer, true));
    assert_string_equal(read_file("entry", NULL), "bytes");
    assert_int_equal(close(writer), 0);
}

TEST(folders_are_made_listed_and_removed) {
    put("深/b/é.txt", ""), put("深/a", "");
    Path failed;
    assert_true(!make_folders_above("深/a/x", 0, &failed) && errno == ENOTDIR);
    assert_string_equal(failed.text, "深/a");
    assert_true(HAS_POSIX || (!make_folders_above("Q:/a/x", 0, &failed) && !exists("Q")));
    Listing listing;
    assert_true(folder_list("深", &listing) && listing.count == 2);
    assert_string_equal(listing.names[1], "b");
    listing_clear(&listing);
    remove_folder("深");
    assert_true(!folder_list("深", &listing) && errno == ENOENT);
}

TEST(utf16_holds_letters_of_two_halves_but_no_lone_half) {
    char *text;
    write_file("wide",
               "\xff\xfe"
               "a\0\xe9\0\x3c\xd8\x00\xdf",
               10);
    succeeds(read_text_file("wide", &text, &error));
    assert_string_equal(text, "aé\U0001F300");
    free(text);
    static const Bytes bad[] = {{"a\0\x3c\xd8", 4},
                                {"a\0\x3c\xd8"
                                 "b\0",
                                 6},
                                {"a\0\x00\xdf", 4},
                                {"a\0b", 3}};
    for (size_t k = 0; k < COUNT_OF(bad); k++) {
        write_file("wide", bad[k].start, bad[k].count);
        assert_rejected(read_text_file("wide", &text, &error), "not a text file");
    }
}

/* Far enough to outgrow any addresses that were set aside for it. */
TEST(a_growing_array_keeps_its_items) {
    enum { STEP = 1 << 18, LAST = 300 };
    char *bytes = NULL;
    size_t capacity = 0;
    for (size_t k = 0; k < LAST; k++) {
        assert_true(ARRAY_RESERVE(bytes, capacity, (k + 1) * STEP));
        bytes[(k + 1) * STEP - 1] = (char)k;
    }
    for (size_t k = 0; k < LAST; k++) assert_int_equal(bytes[(k + 1) * STEP - 1], (char)k);
    ARRAY_FREE(bytes, capacity);
}

TEST(a_stream_ends_when_its_source_or_its_reader_goes) {
    Socket source[2] = {0}, reader[2] = {0};
    char bytes[8];
    assert_true(socket_pair(source) && socket_pair(reader));
    assert_true(!socket_await(source[1], 0) && socket_write(source[1], "abc", 3));
    assert_int_equal(socket_read_for(source[0], reader[0], bytes, sizeof bytes), 3);
    socket_close(reader[1]);
    assert_int_equal(socket_read_for(source[0], reader[0], bytes, sizeof bytes), -1);
    socket_close(source[1]);
    assert_true(socket_await(source[0], 60) && !socket_read(source[0], bytes, 1));
    socket_close(source[0]), socket_close(reader[0]);
}

TEST(loops_give_the_same_on_every_instruction_set) {
    static const char *const looks[] = {"preset=stalks", "preset=relief", "preset=marble"};
    const Isa best = isa_of_loops;
    for (size_t k = 0; k < COUNT_OF(looks); k++) {
        Scene *scene =
            scene_of(text_of("re=-0.7453 im=0.1127 zoom=300 size=70x40 frames=2 shutter=0.5 %s", looks[k]));
        for (Isa isa = best; isa >= ISA_BASELINE; isa--) {
            isa_of_loops = isa;
            succeeds(hadal_render_file(scene, isa == best ? "best.png" : "other.png", NULL, NULL, &error) &&
                     hadal_zoom(scene, isa == best ? "best.y4m" : "other.y4m", NULL, NULL, NULL, &error));
            assert_true(isa == best ||
                        (same_bytes("best.png", "other.png") && same_bytes("best.y4m", "other.y4m")));
        }
        hadal_scene_free(scene);
    }
    isa_of_loops = best;
}

static void hear_nothing(void *user, const char *message) { (void)user, (void)message; }

TEST(long_doubles_are_whole_in_any_calling_program) {
    enum { AS_MICROSOFT_ROUNDS = 0x27f };
    Scene *scene = scene_of("re=0 im=1 zoom=1e15 size=32x18 iterations=500 method=long-double threads=1");
    hadal_scene_on_warning(scene, hear_nothing, NULL);
    succeeds(hadal_render_file(scene, "whole.png", NULL, NULL, &error));
    const unsigned before = round_long_doubles(AS_MICROSOFT_ROUNDS);
    succeeds(hadal_render_file(scene, "called.png", NULL, NULL, &error));
    (void)round_long_doubles(before);
    assert_true(picture_distance("whole.png", "called.png") < 1);
    hadal_scene_free(scene);
}

RUN_TESTS(CASE(long_doubles_are_whole_in_any_calling_program),
          CASE(a_containers_limits_are_found_in_either_version), POSIX_CASE(a_render_keeps_to_them),
          POSIX_CASE(ffmpeg_may_use_every_processor_though_threads_are_tied),
          CASE(readers_share_a_lock_that_keeps_a_writer_out), CASE(folders_are_made_listed_and_removed),
          CASE(utf16_holds_letters_of_two_halves_but_no_lone_half), CASE(a_growing_array_keeps_its_items),
          CASE(a_stream_ends_when_its_source_or_its_reader_goes),
          UNSANITIZED_CASE(loops_give_the_same_on_every_instruction_set))
