/* Jobs that are broken off, shared out, or spread over ranks give what one unbroken process gives. */
#include "support/program.h"

#define VIEW                                                                                                 \
    " --re -0.743643887037158704752191506114774 --im 0.131825904205311970493132056385139 --zoom 1e12 "       \
    "--iterations 5000 --threads 1 "
#define ZOOM "zoom" VIEW "--size 64x48 --fps 2 --frames 60 "
/* A still must last long enough to be broken off. Under the sanitizers, a smaller one does. */
#ifdef HADAL_SANITIZED
#define STILL "render" VIEW "--size 130x1000 --samples 1 --distance "
#else
#define STILL "render" VIEW "--size 200x1500 --samples 2 --distance "
#endif
#define ANIMATION "animate" VIEW "--size 64x48 --fps 2 --frames 20 --preset stalks --vary trap0.angle=0..90 "

static void break_off(const char *line, const char *pieces, int signal) {
    const pid_t process = start(line);
    wait_for_files(pieces, 3);
    send_signal(process, signal);
    assert_status(finish(process), 128 + signal);
}

static int frames_rendered(Outcome outcome) {
    assert_status(outcome, 0);
    return (int)strtol(strstr(outcome.err, "64x48, ") + 7, NULL, 10);
}

static void assert_same_folders(const char *a, const char *b) {
    /* Where a file cannot be nameless, a kill leaves it. */
    assert_status(shell("diff -r %s %s %s", USES_LINUX ? "" : "-x '.hadal-*.part'", a, b), 0);
}

TEST(a_video_goes_on_after_a_kill_and_redoes_what_is_damaged) {
    assert_runs(ZOOM "-o whole.mp4");
    break_off(HADAL " " ZOOM "-o broken.mp4", "broken.mp4.hadal-work/*.done", SIGKILL);
    assert_false(exists("broken.mp4"));
    assert_refused(ZOOM "--palette ember -o broken.mp4",
                   "had 'palette = \"reef\"' where this has 'palette = \"ember\"'");
    const int finished = count_files("broken.mp4.hadal-work/*.done");
    assert_status(
        shell("printf X | dd of=broken.mp4.hadal-work/segment-000001.mp4 bs=1 seek=900 conv=notrunc"), 0);
    assert_int_equal(frames_rendered(hadal(ZOOM "--threads 2 -o broken.mp4")), 60 - 8 * (finished - 1));
    assert_true(same_bytes("whole.mp4", "broken.mp4") && !exists("broken.mp4.hadal-work"));
}

TEST(frames_go_on_after_an_interrupt_or_a_full_disk) {
    assert_runs(ZOOM "-o whole/%%d.png");
    break_off(HADAL " " ZOOM "-o broken/%d.png", "broken/*/*.done", SIGTERM);
    /* Only the later, busier frames are too large. */
    const Outcome full = shell("ulimit -f 16; " HADAL " " ZOOM "-o broken/%%d.png");
    assert_status(full, 1);
    assert_contains(full.err, "File too large");
    const int finished = count_files("broken/*/*.done");
    assert_status(shell("rm broken/1.png; echo damaged > broken/0.png.hadal-work/job.txt"), 0);
    assert_int_equal(frames_rendered(hadal(ZOOM "-o broken/%%d.png")), 60 - finished + 1);
    assert_same_folders("whole", "broken");

    break_off(HADAL " " ZOOM "--spin 5 -o broken/%d.png", "broken/*/*.done", SIGKILL);
    assert_int_equal(frames_rendered(hadal(ZOOM "--restart -o broken/%%d.png")), 60);
    assert_same_folders("whole", "broken");
}

TEST(a_still_goes_on_after_a_kill) {
    assert_runs(STILL "-o whole.png --data whole.npy");
    break_off(HADAL " " STILL "--keep-after 0 -o broken.png --data broken.npy",
              "broken.png.hadal-work/*.done", SIGKILL);
    assert_refused(STILL "-o broken.png", "3, 20 and 0 bytes");
    assert_status(shell(": > broken.png.hadal-work/band-000000.raw"), 0);
    assert_runs(STILL "-o broken.png --data broken.npy --stats stats.json");
    assert_true(json_number("stats.json", "resumed_bands") >= 2);
    assert_true(same_bytes("whole.png", "broken.png") && same_bytes("whole.npy", "broken.npy") &&
                !exists("broken.png.hadal-work"));
}

TEST(a_job_is_finished_by_its_own_description) {
    static const char LINE[] = "render --size 20x100 --preset petals";
    assert_runs("%s -o direct.png", LINE);
    assert_runs("%s --shard 1/2 -o told.png", LINE);
    assert_refused(text_of("%s --add-layer solid,opacity=0.1 -o told.png", LINE),
                   "told.png.hadal-work/job.txt");
    assert_runs("render told.png.hadal-work/job.txt -o told.png --stats stats.json");
    assert_true(json_number("stats.json", "resumed_bands") == 1 &&
                picture_distance("told.png", "direct.png") == 0);
    assert_runs("zoom --zoom 2 --size 16x16 --frames 2 --shard 1/2 -o told.mp4");
    assert_refused("zoom --zoom 2 --size 16x16 --frames 2 --quality high -o told.mp4", "at high quality");
}

TEST(shares_add_up) {
    static const char *const jobs[][2] = {
        {ZOOM "--from-zoom 1e15", "mp4"}, {ANIMATION, "gif"}, {STILL, "png"}};
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        if (!test_takes(k)) continue;
        assert_runs("%s -o one.%s", jobs[k][0], jobs[k][1]);
        assert_status(shell("for k in 1 2 3; do " HADAL " %s --shard $k/3 -o shared.%s & done; wait",
                            jobs[k][0], jobs[k][1]),
                      0);
        assert_false(exists(text_of("shared.%s", jobs[k][1])));
        const Outcome last = hadal("%s -o shared.%s", jobs[k][0], jobs[k][1]);
        assert_true(k == 2 ? last.status == 0 : frames_rendered(last) == 0);
        assert_true(same_bytes(text_of("one.%s", jobs[k][1]), text_of("shared.%s", jobs[k][1])));
    }
}

TEST(ranks_give_what_one_process_gives) {
    if (!exists(BUILD_DIR "/hadal-mpi")) skip();
    static const char HYBRID[] = "render --formula burning-ship --formula celtic --re -1.5 --zoom 1e40 "
                                 "--stretch 2 --iterations 900 --size 99x200 --data %s/hybrid.npy";
    static const char *const jobs[] = {
        ZOOM "-o %s/%%d.png", ANIMATION "-o %s/a%%d.png", STILL "-o %s/still.png",
        "render --julia-re 0 --julia-im 1 --zoom 1e400 --size 99x200 --data %s/julia.npy", HYBRID};
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        assert_runs("%s", text_of(jobs[k], "alone"));
        assert_status(shell(MPIRUN "%s", text_of(jobs[k], "ranks")), 0);
    }
    assert_same_folders("alone", "ranks");
    const Outcome refused = shell(MPIRUN "render -o none/x.png");
    assert_status(refused, 2);
    assert_contains(refused.err, "cannot write");
}

TEST(a_job_whose_rank_was_killed_resumes) {
    if (!exists(BUILD_DIR "/hadal-mpi")) skip();
    assert_runs(ZOOM "--samples 2 -o unbroken/%%d.png");
    const pid_t launcher = start(MPIRUN ZOOM "--samples 2 -o killed/%d.png");
    wait_for_files("killed/*/*.done", 3);
    FILE *children = fopen(text_of("/proc/%d/task/%d/children", (int)launcher, (int)launcher), "r");
    char line[200] = "";
    assert_true(children && fgets(line, sizeof line, children) && fclose(children) == 0);
    const long rank = strtol(strchr(line, ' '), NULL, 10);
    assert_true(rank > 1);
    send_signal((pid_t)rank, SIGKILL);
    assert_int_not_equal(finish(launcher).status, 0);
    assert_in_range(frames_rendered(shell(MPIRUN ZOOM "--samples 2 -o killed/%%d.png")), 1, 57);
    assert_same_folders("unbroken", "killed");
}

RUN_TESTS(CASE(a_video_goes_on_after_a_kill_and_redoes_what_is_damaged),
          POSIX_CASE(frames_go_on_after_an_interrupt_or_a_full_disk), CASE(a_still_goes_on_after_a_kill),
          CASE(a_job_is_finished_by_its_own_description), UNSANITIZED_CASE(shares_add_up),
          CASE(ranks_give_what_one_process_gives), UNSANITIZED_CASE(a_job_whose_rank_was_killed_resumes))
