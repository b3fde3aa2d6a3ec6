/* However a job is cut short, it never reports success for less than the whole, and a rerun completes it. */
#include "base/hash.h"
#include "format/video/container.h"
#include "support/program.h"

#define VIEW " --re 0 --im 1 --zoom 1e9 --iterations 900 --threads 1 -q "
#define ZOOM "zoom" VIEW "--from-zoom 0.01 --size 96x64 --fps 1 --frames 11"

typedef struct {
    const char *command, *output;
    int pieces; /* that it keeps on its way, at least */
} Job;

static const Job JOBS[] = {{ZOOM, "v.mp4", 3},
                           {ZOOM, "v.webm", 3},
                           {ZOOM, "v.gif", 3},
                           {"render" VIEW "--size 200x700 --keep-after 0", "s.png", 8},
                           {"render" VIEW "--size 200x700 --keep-after 0", "s.tif", 8},
                           {"render" VIEW "--size 200x700", "s.jpg", 0},
                           {"render" VIEW "--size 60x200 --keep-after 0", "s.exr", 2}};

static const char *line_of(Job job) { return text_of(HADAL " %s -o cut/%s", job.command, job.output); }

static const char *real_line_of(Job job) { return text_of(REAL_FFMPEG "%s", line_of(job)); }

/* Gives its size. */
static size_t make_unbroken(Job job) {
    size_t bytes;
    if (!exists(job.output)) assert_runs("%s -o %s", job.command, job.output);
    assert_non_null(read_file(job.output, &bytes));
    assert_status(shell("rm -rf cut && mkdir cut"), 0);
    return bytes;
}

/* Returns whether it was cut. */
static bool judge_cut(Job job, Outcome cut, const char *how) {
    const char *path = text_of("cut/%s", job.output);
    require(exists(path) ? same_bytes(path, job.output) : cut.status != 0,
            "%s, %s: status %d for a wrong result", job.output, how, cut.status);
    require(cut.status == 0 || cut.status > 128 || strstr(cut.err, "hadal: "), "%s, %s: no message",
            job.output, how);
    const Outcome rerun = shell("%s", line_of(job));
    require(rerun.status == 0 && same_bytes(path, job.output), "%s, %s: the rerun failed: %s", job.output,
            how, rerun.err);
    require(!exists(text_of("%s.hadal-work", path)) && !count_files("cut/.*lock"),
            "%s, %s: something is left", job.output, how);
    return cut.status != 0;
}

static bool cut_by_kill(Job job, double share) {
    make_unbroken(job);
    const pid_t process = start(real_line_of(job));
    const int pieces = (int)(share * (job.pieces + 1));
    wait_for_files_or_end(pieces ? "cut/*work/*.done" : "cut/.*lock", pieces ? pieces : 1, process);
    send_signal(process, SIGKILL);
    const Outcome cut = finish(process);
    /* An encoder that was left behind holds nothing that the rerun needs. */
    return judge_cut(job, cut, text_of("killed at %g", share));
}

static bool cut_by_size_limit(Job job, double share) {
    const int blocks = 1 + (int)(share * (double)make_unbroken(job) / 512);
    return judge_cut(job, shell("ulimit -f %d; %s", blocks, real_line_of(job)),
                     text_of("limit of %d", blocks));
}

/* The disk is a small one of the command's own, and what is on it is then copied out. */
static bool cut_by_full_disk(Job job, double share) {
    const int kilobytes = 8 + (int)(share * 5 * (double)make_unbroken(job) / 1024);
    const Outcome cut = shell("unshare -rm sh -c 'mount -t tmpfs -o size=%dk none cut && { %s; status=$?; cp "
                              "-a cut saved; exit $status; }'",
                              kilobytes, real_line_of(job));
    assert_status(shell("rmdir cut && mv saved cut"), 0);
    return judge_cut(job, cut, text_of("disk of %d kB", kilobytes));
}

/* Call 0 is the trial, 1 to 3 make the segments, and 4 joins them. Each fault ends with status 0. */
static bool cut_by_encoder(Job job, double share) {
    static const char *const faults[] = {
        "ffmpeg \"$@\"; truncate -s -7 \"$last\"",
        "ffmpeg \"$@\"; truncate -s $(($(wc -c <\"$last\") / 2)) \"$last\"", "cat >/dev/null",
        "head -c 999 >/dev/null", "ffmpeg $(echo \"$@\" | sed 's/-fflags/-frames:v 2 &/'); cat >/dev/null"};
    const size_t kinds = COUNT_OF(faults);
    const int choice = (int)(share * 4 * (double)kinds);
    make_unbroken(job);
    assert_status(shell("mkdir -p mock && : >mock/calls && : >mock/ffmpeg && chmod +x mock/ffmpeg"), 0);
    write_text("mock/ffmpeg",
               text_of("#!/bin/sh\nPATH=${PATH#*:} calls=${0%%/*}/calls\nfor last; do :; done\n"
                       "n=$(wc -l <$calls); echo >>$calls\n[ $n = %d ] || exec ffmpeg \"$@\"\n%s\nexit 0\n",
                       1 + choice % 4, faults[choice / 4]));
    const Outcome cut = shell("PATH=$PWD/mock:$PATH %s", line_of(job));
    assert_int_equal(cut.status, 1);
    return judge_cut(job, cut, text_of("encoder fault %d", choice));
}

static void cut_everywhere(bool (*cut)(Job, double), size_t jobs, int each) {
    const int count = test_share(each) * test_rounds();
    for (size_t k = 0; k < jobs; k++) {
        uint64_t random = hash_mix(k);
        int cuts = 0;
        for (int point = 0; point < count; point++)
            cuts += cut(JOBS[k], (point + random_unit(&random)) / count);
        /* A job may end before a cut comes, but not before one at its very start. */
        require(cuts || cut(JOBS[k], 0), "%s was never cut", JOBS[k].output);
    }
}

TEST(by_a_kill) { cut_everywhere(cut_by_kill, COUNT_OF(JOBS), 2); }
TEST(by_a_limit_on_the_size_of_files) { cut_everywhere(cut_by_size_limit, COUNT_OF(JOBS), 3); }
TEST(by_an_encoder_that_fails_in_silence) { cut_everywhere(cut_by_encoder, 3, 5); }

TEST(by_a_full_disk) {
    if (shell("unshare -rm mount -t tmpfs none .").status != 0) skip();
    cut_everywhere(cut_by_full_disk, COUNT_OF(JOBS), 3);
}

TEST(no_beginning_of_a_video_passes_for_the_whole) {
    static const char *const kinds[] = {"-o k.mp4", "-o k.mkv", "-o k.webm", "-o k.gif",
                                        "--codec prores -o k.mov"};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        size_t count;
        assert_runs("zoom" VIEW "--size 32x32 --fps 5 --frames 11 %s", kinds[k]);
        uint8_t *bytes = (uint8_t *)read_file(strstr(kinds[k], "k."), &count);
        assert_int_equal(video_frames_in(bytes, count), 11);
        for (size_t length = 0; length < count; length++)
            require(video_frames_in(bytes, length) < 1, "%s passes at %zu bytes", kinds[k], length);
    }
}

/* Earlier releases marked such a segment as done. */
TEST(a_short_segment_with_a_true_checksum_is_made_again) {
    make_unbroken(JOBS[0]);
    assert_status(shell("%s --shard 1/2", line_of(JOBS[0])), 0);
    assert_status(shell("cd cut/*work && truncate -s 999 segment-000001.mp4 && "
                        "crc=$(gzip -c segment-000001.mp4 | tail -c 8 | od -An -N4 -tx4 | tr -d ' ') && "
                        "sed -i \"s/^[^ ]* [^ ]*/$crc 999/\" segment-000001.done"),
                  0);
    assert_true(judge_cut(JOBS[0], (Outcome){128 + SIGKILL, "", ""}, "short segment"));
}

RUN_TESTS(CASE(by_a_kill), CASE(by_a_limit_on_the_size_of_files), CASE(by_an_encoder_that_fails_in_silence),
          POSIX_CASE(by_a_full_disk), CASE(no_beginning_of_a_video_passes_for_the_whole),
          CASE(a_short_segment_with_a_true_checksum_is_made_again))
