/* What the user hears, and when. */
#include "support/program.h"

/* With an automatic limit the reference grows now and then, and might be what the job speaks of. */
#define COSTLY "--re -0.6737212287055 --im 0.3092964172363 --zoom 2e6 --iterations 200000 "

TEST(a_long_job_says_how_long_and_what_would_shorten_it) {
    static const struct {
        const char *command, *words, *flag;
    } JOBS[] = {
        {"render " COSTLY, "this will take", "--size 960x540"},
        {"render --size 60000x60000 --samples 4", "this will take about", "--samples 1"},
        {"render --re 0 --im 1 --zoom 1e900000", "the reference orbit alone will take", "--iterations"},
        {"zoom --re 0 --im 1 --zoom 1e3000 --quality best", "this will take", "--quality normal"},
        {"locate --dive 1e90000", "this will take", "--dive"}};
    /* Each works for some seconds by the clock before it speaks, so they do that side by side. */
    pid_t processes[COUNT_OF(JOBS)];
    for (size_t k = 0; k < COUNT_OF(JOBS); k++) {
        assert_status(shell("mkdir job%zu && : >heard%zu", k, k), 0);
        processes[k] =
            start(text_of("env -C job%zu " HADAL " %s --threads 1 2>heard%zu", k, JOBS[k].command, k));
    }
    for (size_t k = 0; k < COUNT_OF(JOBS); k++) {
        wait_for_line(text_of("heard%zu", k));
        send_signal(processes[k], SIGINT);
        assert_status(finish(processes[k]), 128 + SIGINT);
    }
    for (size_t k = 0; k < COUNT_OF(JOBS); k++) {
        const char *heard = read_file(text_of("heard%zu", k), NULL);
        assert_contains(heard, JOBS[k].words);
        assert_contains(heard, JOBS[k].flag);
    }
}

TEST(a_dry_run_answers_and_writes_nothing) {
    assert_contains(hadal("render --size 64x48 -o dry.png --data dry.npy --dry-run --quiet").err,
                    "64x48 at zoom 1, with");
    assert_contains(hadal("render --size 90000x90000 -o dry.png --dry-run").err, "--size 45000x45000");
    const Outcome endless = hadal("render --re 0 --im 1 --zoom 1e900000 --threads 1 -o dry.png --dry-run");
    assert_status(endless, 0);
    assert_contains(endless.err, "the reference orbit alone would take");
    assert_int_equal(count_files("dry*"), 0);
    assert_refused("render -o dry.bmp --dry-run", "cannot tell");
}

TEST(quiet_leaves_only_warnings_and_errors) {
    static const char *const commands[] = {"render --size 16x16 -o q.exr",
                                           "recolor q.exr -o q.png",
                                           "zoom --zoom 4 --size 16x16 --frames 2 -o q.y4m",
                                           "animate --vary zoom=1..2 --size 16x16 --frames 2 -o q.y4m",
                                           "locate --re -1.75 --zoom 50 -o q.toml",
                                           "convert q.toml -o q.kfr",
                                           "presets --size 8x8 -o q.png",
                                           "verify --size 16x16 --pixels 3"};
    for (size_t k = 0; k < COUNT_OF(commands); k++) {
        const Outcome outcome = hadal("%s %s", commands[k], k % 2 ? "-q" : "--quiet");
        assert_status(outcome, 0);
        assert_string_equal(outcome.err, "");
    }
    assert_contains(hadal("render --re 0.2501 --zoom 1e9 --iterations 9 --size 8x8 --quiet").err,
                    "warning: no point escaped");
    assert_refused("render --quiet --zoom x", "zoom");
}

/* It is waiting for a reader to open the pipe, and polls nothing. */
TEST(one_interrupt_ends_even_a_job_that_is_stuck) {
    assert_status(shell("mkfifo stuck.y4m"), 0);
    const pid_t process = start(HADAL " zoom --zoom 9 --size 16x16 -o stuck.y4m");
    wait_until_asleep(process, NULL);
    send_signal(process, SIGINT);
    assert_status(finish(process), 128 + SIGINT);
}

RUN_TESTS(UNSANITIZED_CASE(a_long_job_says_how_long_and_what_would_shorten_it),
          CASE(a_dry_run_answers_and_writes_nothing), CASE(quiet_leaves_only_warnings_and_errors),
          POSIX_CASE(one_interrupt_ends_even_a_job_that_is_stuck))
