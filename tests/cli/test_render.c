#include "base/system/files.h"
#include "command/warnings.h"
#include "support/program.h"

/* It would take hours, so anything that is refused with it was refused before the work. */
#define ENDLESS "render --re 0 --im 1 --zoom 1e100000 --method mpfr --iterations 1e9 "

TEST(bad_input_is_refused_at_once_with_its_cause) {
    static const char *const cases[][2] = {
        {"--re 0.1x", "re: '0.1x' is not a number"},
        {"--im 1,5", "write a point"},
        {"--zoom 0", "zoom: '0' is not above 0"},
        {"--zoom 1e9999999", "beyond the limit"},
        {"--size 0x0", "size: the width"},
        {"--size 640", "such as 1920x1080"},
        {"--escape-radius 1.5", "not between 2 and"},
        {"--power 3 --julia-re 1 --escape-radius 1.5", "not between 2 and"},
        {"--power 65", "between 2 and 64"},
        {"--iterations -5", "iterations"},
        {"--zom 3", "nearest is '--zoom'"},
        {"-x", "unknown option '-x'"},
        {"--method fast", "one of auto|float"},
        {"--zoom", "needs a value"},
        {"--data --distance", "needs a value"},
        {"--preset stlaks", "nearest is 'stalks'"},
        {"--palette glaceir", "nearest is 'glacier'"},
        {"--trap pont", "nearest is 'point'"},
        {"--layer smoth", "nearest is 'smooth'"},
        {"--layer smooth,blend=scren", "nearest is 'screen'"},
        {"--layer trap", "add one with --trap"},
        {"--interior blue", "not a colour"},
        {"--trap image,file=none.png", "cannot read 'none.png'"},
        {"-o none/x.png", "cannot write 'none/x.png': No such file"},
        {"--data .", "Is a directory"},
        {"-o x.bmp", "cannot tell what to write"},
        {"--data a --stats ./a", "two outputs"},
        {"none.kfr", "cannot read 'none.kfr'"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_refused(text_of(ENDLESS "%s", cases[k][0]), cases[k][1]);
    assert_refused("rendre", "nearest is 'render'");
    assert_refused("", "Usage");
    assert_int_equal(count_files("*") + count_files(".hadal*"), 0);
}

TEST(help_version_and_lists) {
    assert_contains(hadal("--version").out, "hadal " HADAL_VERSION);
    assert_contains(hadal("--help").out, "render");
    const Outcome help = hadal("render --help"), list = hadal("render --list");
    assert_contains(help.out, "Examples:");
    assert_contains(help.out, "--escape-radius R");
    assert_contains(list.out, "trapped-julia");
    assert_contains(list.out, "glacier");
    assert_contains(list.out, "hyperbola");
    assert_contains(list.out, "perpendicular-burning-ship  abs-im"); /* the longest name */
    assert_status(hadal("--help >/dev/full"), 1);
}

TEST(the_data_is_laid_out_as_documented) {
    const Outcome outcome = hadal("render --re 3 --im 1 --zoom 2 --size 4x2 --rotate 90 --reflect --distance "
                                  "--trap point,window=all --data raw.npy");
    assert_true(strchr(outcome.err, '\n')[1] == '\0' && !*outcome.out && !exists("hadal.png"));
    size_t size;
    const char *bytes = read_file("raw.npy", &size);
    assert_memory_equal(bytes, "\x93NUMPY\x01\0", 8);
    assert_contains(bytes + 10, "[('count', '<i8'), ('smooth', '<f8'), ('distance', '<f4'), ('trap0', "
                                "'<f8')], 'fortran_order': False, 'shape': (2, 4)");
    assert_int_equal((size - 8 * 28) % 64, 0);
    struct __attribute__((packed)) {
        int64_t count;
        double smooth;
        float distance;
        double trap;
    } first;
    memcpy(&first, bytes + size - 8 * sizeof first, sizeof first);
    /* The top left pixel is at (-1.5, 0.5). Reflected and turned, that is 3.5 - 0.5i; then 15.5 - 4i and
     * 227.75 - 124.5i. */
    const double size_4 = hypot(227.75 * 227.75 - 124.5 * 124.5 + 3.5, -2 * 227.75 * 124.5 - 0.5);
    assert_int_equal(first.count, 4);
    assert_near(first.smooth, 5 - log2(log(size_4) / log(1000)), 1e-12);
    assert_near(first.trap, hypot(3.5, 0.5), 1e-15);
}

TEST(output_is_the_same_for_any_number_of_threads) {
    static const char *const ways[] = {"--preset stalks --samples 2 --adaptive",
                                       "--glitch references --samples 1 --size 600x40",
                                       "--layer smooth,transfer=histogram --samples 1"};
    for (size_t k = 0; k < COUNT_OF(ways); k++) {
        for (int threads = 1; threads <= 5; threads += 4)
            assert_runs("render --re -0.743643887037158704752 --im 0.131825904205311970493 --zoom 1e13 "
                        "--size 300x140 %s --threads %d --distance "
                        "-o %d.png --data %d.npy --glitch-map map%d.png",
                        ways[k], threads, threads, threads, threads);
        assert_true(same_bytes("1.png", "5.png") && same_bytes("1.npy", "5.npy") &&
                    same_bytes("map1.png", "map5.png"));
    }
}

TEST(glitches_are_mapped_counted_and_reported) {
    static const char VIEW[] = "render --re -1.7548776662 --im 0.02 --zoom 20 --iterations 500 --size 64x48 "
                               "--data raw.npy --glitch-map map.png --stats stats.json";
    assert_contains(hadal("%s --glitch off", VIEW).err, "unresolved and may be wrong");
    int red = 0;
    const Image map = picture("map.png");
    for (int k = 0; k < 64 * 48; k++) red += memcmp(map.pixels + 4 * k, "\xff\0\0", 3) == 0;
    assert_true(red > 0 && red == json_number("stats.json", "unresolved_pixels"));
    assert_null(strstr(hadal("%s --glitch references", VIEW).err, "warning"));
    assert_true(json_number("stats.json", "references") > 1 &&
                json_number("stats.json", "glitched_pixels") > 0);
    assert_true(json_number("stats.json", "unresolved_pixels") == 0 &&
                json_number("stats.json", "total") > 0);
    assert_contains(hadal("render --size 8x8 --trap cross,angle-rate=1,window=all --iterations 50").err,
                    "will be slow");
}

/* At the least tolerance, a sample at the edge of this minibrot cannot afford to be rebased at all. */
TEST(no_sample_is_left_unresolved) {
    assert_runs("render --re 0.9140738091799059748412313804557655478120912398332817849860888741916 "
                "--im -0.5877691193983331498584565441559721413018003939638228317137889029374 "
                "--zoom 1e50 --power 5 --size 96x54 --tolerance 1e-8 -o u.png --stats u.json");
    assert_true(json_number("u.json", "glitched_pixels") > 0 &&
                json_number("u.json", "unresolved_pixels") == 0);
}

/* No view is known to leave one, so the tally is made up. */
TEST(unresolved_samples_are_no_success) {
    assert_false(check_tally(&(Arguments){0}, &(Tally){.samples = 9, .unresolved = 1},
                             &(Settings){.method = METHOD_AUTO, .glitch = GLITCH_AUTO}, &error));
    assert_contains(error.message, "1 of 9 samples are unresolved");
}

TEST(pictures_are_tagged_srgb_in_8_or_16_bits) {
    assert_runs("render --size 70x70 --bits 16 -o deep.png");
    assert_runs("render --size 70x70 -o plain.png");
    size_t size;
    const char *bytes = read_file("deep.png", &size);
    assert_true(bytes[24] == 16 && read_file("plain.png", NULL)[24] == 8 && memmem(bytes, size, "sRGB", 4));
    assert_true(picture_distance("deep.png", "plain.png") < 1);
}

TEST(an_old_file_survives_an_interrupt_and_a_full_disk) {
    write_text("old.png", "old");
    static const char *const jobs[] = {ENDLESS, "render --re 0 --im 1 --zoom 1e900000 ",
                                       "render --size 60000x60000 "};
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        const pid_t process = start(text_of(HADAL " %s -o old.png", jobs[k]));
        wait_for_files(text_of("/proc/%d/fd/3", (int)process), 1);
        wait_until_busy(process);
        const int signal = k == 2 ? SIGKILL : SIGTERM;
        send_signal(process, signal);
        assert_status(finish(process), 128 + signal);
    }
    const Outcome full = shell("ulimit -f 8; " HADAL " render --size 400x300 -o old.png");
    assert_status(full, 1);
    assert_contains(full.err, "cannot write 'old.png': File too large");
    assert_status(hadal("render --size 40x30 -o old.png --stats /dev/full"), 1);
    assert_string_equal(read_file("old.png", NULL), "old");
    /* Where a file cannot be nameless, a kill leaves it. */
    if (USES_LINUX) assert_int_equal(count_files(".hadal*"), 0);
}

TEST(links_and_modes_are_kept) {
    assert_status(shell("touch target.png; chmod 640 target.png; ln -s target.png link.png"), 0);
    assert_runs("render --size 8x8 -o link.png");
    const FileStatus target = file_status("target.png");
    assert_true(link_status("link.png").kind == LINK_FILE && target.mode == 0640 && target.bytes > 0);
}

RUN_TESTS(CASE(bad_input_is_refused_at_once_with_its_cause), CASE(help_version_and_lists),
          CASE(the_data_is_laid_out_as_documented), CASE(output_is_the_same_for_any_number_of_threads),
          CASE(glitches_are_mapped_counted_and_reported), CASE(pictures_are_tagged_srgb_in_8_or_16_bits),
          POSIX_CASE(an_old_file_survives_an_interrupt_and_a_full_disk), POSIX_CASE(links_and_modes_are_kept),
          CASE(no_sample_is_left_unresolved), CASE(unresolved_samples_are_no_success))
