/* The cache of references, as users meet it. */
#include "base/system/files.h"
#include "support/program.h"
#include "support/shot.h"

/* Beside the cusp, an orbit escapes after about pi / sqrt(distance) steps: 600,000 here, and 10 million. */
#define PLACE "--re 0.250000000027 --im 1e-19 --zoom 1e30 --iterations 1e9 "
#define LONG_PLACE "--re 0.2500000000001 --im 1e-22 --zoom 1e200 --iterations 1e9 "
#define SMALL "--size 24x16 --distance --stats s.json "
#define KEEP "--cache kept --cache-after 0 "

static double cached_share(void) {
    return json_number("s.json", "reference_steps_from_cache") / json_number("s.json", "reference_steps");
}

static const char *only_entry(void) {
    const Matches found = matching_files("kept/*.hadal-cache");
    assert_int_equal(found.count, 1);
    return found.paths[0];
}

static void empty_cache(void) { assert_status(shell("rm -rf kept"), 0); }

/* Gives the share of its steps that came from the cache. */
static double assert_same_as_uncached(const char *flags) {
    assert_runs("render %s " SMALL "--data plain.npy --cache off", flags);
    assert_runs("render %s " SMALL KEEP "--data cached.npy", flags);
    assert_true(same_bytes("plain.npy", "cached.npy"));
    return cached_share();
}

TEST(one_reference_serves_other_sizes_looks_and_limits_bit_for_bit) {
    empty_cache();
    assert_true(assert_same_as_uncached(PLACE "--iterations 300000") == 0);
    const double half = assert_same_as_uncached(PLACE "--threads 1");
    assert_true(half > 0.4 && half < 0.6);
    assert_true(assert_same_as_uncached(PLACE "--trap cross,window=all --escape-radius 50") > 0.99);
    assert_true(assert_same_as_uncached(PLACE "--iterations 5000") == 1);
    assert_runs("render " PLACE KEEP "--size 8x16384 --samples 1 --preset stalks --stats s.json -o a.png");
    assert_true(cached_share() > 0.99);
    assert_runs("zoom " PLACE KEEP "--from-zoom 1e29 --size 32x18 --frames 2 -o frame%%d.png");
    assert_runs("render " PLACE KEEP "--size 32x200 --shard 1/2 --stats s.json --data share.npy");
    assert_true(cached_share() > 0.99);
    (void)only_entry();
}

TEST(other_orbits_and_other_arithmetic_have_entries_of_their_own) {
    empty_cache();
    static const char *const others[] = {"",
                                         "--im 2e-19",
                                         "--zoom 1e40",
                                         "--reference mpfr",
                                         "--formula celtic",
                                         "--formula celtic --formula heart",
                                         "--stretch 3",
                                         "--julia-re 0.250000000027 --julia-im 1e-19"};
    for (size_t k = 0; k < COUNT_OF(others); k++) {
        assert_true(assert_same_as_uncached(text_of(PLACE "--iterations 20000 %s", others[k])) == 0);
        assert_true(assert_same_as_uncached(text_of(PLACE "--iterations 20000 %s", others[k])) > 0.8);
    }
}

TEST(a_damaged_or_foreign_entry_is_ignored_and_mended) {
    empty_cache();
    assert_runs("render " PLACE "--im 2e-19 " SMALL KEEP "--data other.npy");
    size_t foreign_count, count;
    const char *foreign = read_file(only_entry(), &foreign_count);
    empty_cache();
    (void)assert_same_as_uncached(PLACE);
    const char *entry = only_entry();
    char *good = read_file(entry, &count);
    for (int fault = 0; fault < 7; fault++) {
        const size_t at = (size_t[]){0, 20, count / 3, count - 1}[fault % 4];
        good[at] ^= 4;
        write_file(entry, fault == 4 ? foreign : good, fault == 4 ? foreign_count : fault == 5 ? 0 : count);
        good[at] ^= 4;
        if (fault == 6) write_file(entry, good, count * 3 / 4);
        assert_runs("render " PLACE SMALL KEEP "--data cached.npy");
        assert_true(same_bytes("plain.npy", "cached.npy"));
        assert_true(cached_share() < 0.99 || fault == 3);
        assert_true(cached_share() > 0.3 || (fault != 3 && fault != 6));
        assert_runs("render " PLACE SMALL KEEP "--data cached.npy");
        assert_true(cached_share() > 0.99);
    }
}

TEST(a_killed_reference_goes_on) {
    empty_cache();
    const pid_t process = start(HADAL " render " LONG_PLACE SMALL KEEP "--data cached.npy");
    wait_for_files("kept/*.hadal-cache", 1);
    for (size_t bytes = 0, waited = 0; bytes < 2000; nap(0.001)) {
        require(waited++ < 120000, "the entry never grew: %s", read_file(".err", NULL));
        (void)read_file(only_entry(), &bytes);
    }
    send_signal(process, SIGKILL);
    assert_int_equal(finish(process).status, 128 + SIGKILL);
    const double share = assert_same_as_uncached(LONG_PLACE "--iterations 3e6");
    assert_true(share > 0);
}

TEST(processes_that_start_together_share_one_reference) {
    empty_cache();
    pid_t processes[3];
    for (size_t k = 0; k < COUNT_OF(processes); k++)
        processes[k] =
            start(text_of(HADAL " render " PLACE SMALL KEEP "--data %zu.npy --stats %zu.json", k, k));
    assert_runs("render " PLACE SMALL "--data plain.npy --cache off");
    double from_cache = 0;
    for (size_t k = 0; k < COUNT_OF(processes); k++) {
        assert_status(finish(processes[k]), 0);
        assert_true(same_bytes("plain.npy", text_of("%zu.npy", k)));
        from_cache += json_number(text_of("%zu.json", k), "reference_steps_from_cache");
    }
    assert_true(from_cache > 1.9 * json_number("s.json", "reference_steps"));
    assert_true(assert_same_as_uncached(PLACE) > 0.99);
}

TEST(a_reader_waits_for_the_writer_and_can_be_stopped) {
    empty_cache();
    (void)assert_same_as_uncached(PLACE "--iterations 300000");
    const int held = file_open(only_entry(), TO_READ | TO_WRITE);
    assert_true(file_lock(held, true));
    const pid_t stopped = start(HADAL " render " PLACE SMALL KEEP "--data waited.npy");
    wait_until_asleep(stopped, only_entry());
    send_signal(stopped, SIGINT);
    assert_status(finish(stopped), 128 + SIGINT);
    assert_false(exists("waited.npy"));
    const pid_t process = start(HADAL " render " PLACE SMALL KEEP "--data waited.npy");
    wait_until_asleep(process, only_entry());
    assert_int_equal(close(held), 0);
    assert_status(finish(process), 0);
}

TEST(the_limit_removes_the_oldest_entries_and_nothing_else) {
    empty_cache();
    assert_status(shell("mkdir kept && head -c 3000000 /dev/zero >kept/mine.txt"), 0);
    for (int k = 1; k <= 4; k++) {
        assert_runs("render " PLACE "--im %de-19 " SMALL KEEP "--cache-limit 0.002 --data a.npy", k);
        assert_true(strtod(shell("cat kept/*.hadal-cache | wc -c").out, NULL) <= 2e6);
    }
    assert_true(exists("kept/mine.txt"));
    assert_true(assert_same_as_uncached(PLACE "--im 4e-19") > 0.99);
    assert_true(assert_same_as_uncached(PLACE "--im 1e-19") == 0);

    empty_cache();
    const Outcome outcome = hadal("render " PLACE SMALL KEEP "--cache-limit 0.0001 --data cached.npy");
    assert_status(outcome, 0);
    assert_contains(outcome.err, "--cache-limit");
    assert_true(same_bytes("plain.npy", "cached.npy"));
}

TEST(the_cache_lies_where_it_is_told_to) {
#define RENDER " " HADAL " render " PLACE SMALL "--iterations 5000 --data a.npy --cache-after "
    assert_status(shell("HADAL_CACHE= HOME=$PWD/home XDG_CACHE_HOME=relative" RENDER "0"), 0);
    assert_int_equal(count_files("home/.cache/hadal/*"), 1);
    assert_status(shell("HADAL_CACHE= XDG_CACHE_HOME=$PWD/xdg" RENDER "0"), 0);
    assert_int_equal(count_files("xdg/hadal/*"), 1);
    assert_status(shell("HADAL_CACHE=moved XDG_CACHE_HOME=$PWD/unused" RENDER "0"), 0);
    assert_int_equal(count_files("moved/*"), 1);
    assert_status(shell("HADAL_CACHE=unused" RENDER "0 --cache off"), 0);
    assert_status(shell("HADAL_CACHE= XDG_CACHE_HOME=$PWD/unused" RENDER "1000"), 0);
    assert_runs("render " PLACE SMALL "--iterations 5000 --data a.npy --cache-after 0 --cache none");
    assert_runs("convert --iterations 9 --cache unused/within -o a.toml");
    assert_false(exists("unused") || exists("relative") || exists("none"));

    assert_refused("render --cache a.npy/inside",
                   "cache: cannot make the folder 'a.npy/inside': Not a directory");
    const Outcome outcome = shell("HADAL_CACHE=a.npy" RENDER "0");
    assert_status(outcome, 0);
    assert_contains(outcome.err, "cannot keep");
}

TEST(a_scene_file_cannot_move_or_empty_the_cache) {
    empty_cache();
    assert_runs("render " PLACE SMALL KEEP "--data a.npy");
    write_text("foreign.toml", "format = 2\ncache = \"elsewhere\"\ncache-limit = 0.0001\n");
    const Outcome outcome = shell("HADAL_CACHE=kept " HADAL " render foreign.toml " PLACE SMALL
                                  "--im 0 --iterations 5000 --cache-after 0 --data a.npy");
    assert_status(outcome, 0);
    assert_contains(outcome.err, "cache-limit is ignored in a file");
    assert_int_equal(count_files("kept/*"), 2);
    assert_false(exists("elsewhere"));
}

TEST(the_library_has_a_cache_only_when_asked) {
    set_variable(HAS_POSIX ? "XDG_CACHE_HOME" : "LOCALAPPDATA", text_of("%s/own", present_folder()));
    for (int asks = 0; asks < 2; asks++) {
        Scene *scene =
            scene_of(text_of("re=0.250000000027 im=1e-19 zoom=1e30 iterations=5000 size=8x8 cache-after=0 %s",
                             asks ? "cache=auto" : ""));
        succeeds(hadal_render_file(scene, "library.png", NULL, NULL, &error));
        assert_int_equal(count_files("own/hadal/*"), asks);
        assert_null(strstr(hadal("convert library.png -o -").out, "cache"));
        hadal_scene_free(scene);
    }
}

TEST(the_reference_flag_changes_only_the_arithmetic) {
    assert_runs("render " PLACE SMALL "--iterations 50000 --data a.npy");
    assert_contains(read_file("s.json", NULL), "\"reference_arithmetic\": \"limbs\"");
    assert_true(json_number("s.json", "reference_checks") >= 48 &&
                json_number("s.json", "reference_checks_failed") == 0);
    const double skips = json_number("s.json", "skips");
    assert_runs("render " PLACE SMALL "--iterations 50000 --data b.npy --reference mpfr");
    assert_contains(read_file("s.json", NULL), "\"reference_arithmetic\": \"mpfr\"");
    assert_true(json_number("s.json", "reference_steps_in_mpfr") == 50000 &&
                json_number("s.json", "skips") == skips);
    assert_refused("render --reference fft", "reference");
}

TEST(a_search_for_a_minibrot_goes_on_after_a_kill) {
    const char *search = "locate " SOURCE_DIR "/benchmarks/views/kf-4e533.toml";
    assert_runs("%s --cache off -o plain.toml", search);
    empty_cache();
    const pid_t process = start(text_of(HADAL " %s " KEEP "-o resumed.toml", search));
    wait_for_files("kept/*.hadal-cache", 2);
    send_signal(process, SIGKILL);
    assert_status(finish(process), 128 + SIGKILL);
    for (int run = 0; run < 2; run++) {
        assert_runs("%s " KEEP "-o resumed.toml", search);
        assert_true(same_bytes("plain.toml", "resumed.toml"));
    }
}

RUN_TESTS(CASE(one_reference_serves_other_sizes_looks_and_limits_bit_for_bit),
          CASE(other_orbits_and_other_arithmetic_have_entries_of_their_own),
          CASE(a_damaged_or_foreign_entry_is_ignored_and_mended),
          UNSANITIZED_CASE(a_killed_reference_goes_on),
          CASE(processes_that_start_together_share_one_reference),
          POSIX_CASE(a_reader_waits_for_the_writer_and_can_be_stopped),
          CASE(the_limit_removes_the_oldest_entries_and_nothing_else),
          POSIX_CASE(the_cache_lies_where_it_is_told_to), CASE(a_scene_file_cannot_move_or_empty_the_cache),
          CASE(the_library_has_a_cache_only_when_asked), CASE(the_reference_flag_changes_only_the_arithmetic),
          POSIX_CASE(a_search_for_a_minibrot_goes_on_after_a_kill))
