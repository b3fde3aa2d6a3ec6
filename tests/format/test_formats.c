#include "base/files/text_file.h"
#include "base/hash.h"
#include "color/sources/registry.h"
#include "format/palette_file.h"
#include "format/raw/exr.h"
#include "fuzz/fuzz.h"
#include "support/program.h"
#include "support/shot.h"

#define SEEDS SOURCE_DIR "/tests/fuzz/seeds/"

static void assert_same_data(const char *a, const char *b) {
    assert_runs("render %s --size 12x8 --data a.npy", a);
    assert_runs("render %s --size 12x8 --data b.npy", b);
    require(same_bytes("a.npy", "b.npy"), "'%s' and '%s' differ", a, b);
}

TEST(one_place_in_every_format) {
    static const char PLACE[] = "--re -0.75 --im 0.1 --zoom 25 --iterations 500";
    static const char *const cases[][2] = {
        {"scene.kfr", "--rotate 30 --reflect"},
        {"scene.f3.toml", "--rotate 30 --reflect"},
        {"scene-rust-fractal.toml", "--rotate 30 --reflect"},
        {"scene.ini", "--reflect"},
        {"scene.par", "--rotate 30"},
        {"scene.par#framed", "--re -0.76 --zoom 66.666666666666666667 --iterations 150"},
        {"scene.par#RABBIT",
         "--julia-re -0.12 --julia-im 0.74 --re 0 --im 0 --zoom 2 --iterations 150 --rotate 180 --reflect"},
        {"scene.toml", "--rotate 30 --reflect --trap cross,angle=10 --trap circle,size=0.5"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        /* The name says nothing of the format. */
        const char *mark = cases[k][0] + strcspn(cases[k][0], "#");
        assert_status(shell("cp " SEEDS "%.*s place", (int)(mark - cases[k][0]), cases[k][0]), 0);
        assert_same_data(text_of("place%s", mark), text_of("%s %s", PLACE, cases[k][1]));
    }
    write_text("up.kfr", "Re: -0.75\nRotateAngle: 30\nImagPointsUp: 1\n");
    assert_same_data("up.kfr", "--re -0.75 --rotate -30");
    write_text("old.kfr", "Re: -0.75\nRotate: 3.141592653589793\nRatio: 360\n");
    assert_same_data("old.kfr", "--re -0.75 --rotate 180 --reflect");
    assert_contains(hadal("convert " SEEDS "scene.kfr").out,
                    "palette = \"0000ff-ff0000\"\nlayer = [\n    \"kf,radius=10000,method=0,period=256,");
    assert_contains(hadal("convert " SEEDS "scene.par").out, "000000-555555-aaaaaa-ffffff-ff8000");
}

TEST(files_as_people_type_them) {
    static const char *const spellings[] = {"My favourite place\n\n RE : \xe2\x88\x92"
                                            "0.75 \rim: 1e-1\r\nZOOM: 2.5E+001\nIterations: 5e2\n",
                                            "Re: -0.\n  7\n5\nIm: 0.1\nZoom: 25\nIterations: 500",
                                            "Seahorses\n# caf\xe9\nRe = \"-0.7\n5\"\nIM = ' 0.1 '\nzoom = "
                                            "25\niterations = 5e2\nreflect = TRUE\n"};
    for (size_t k = 0; k < COUNT_OF(spellings); k++) {
        write_text("TYPED.KFR", spellings[k]);
        assert_same_data("TYPED.KFR", SEEDS "scene.ini");
    }
}

TEST(what_cannot_be_read_rightly_is_refused_with_its_line) {
    static const char *const cases[][2] = {
        {"Re: 0\nIterations: 1,500\n", "bad: line 2: iterations: '1,500' is not a number"},
        {"\niterations = 1,500\n", "bad: line 2: iterations"},
        {"Re: 1\n2\nZoom: x\n", "line 3"},
        {"Re: 0\nZoom 1e9\n", "line 2: expected a colon"},
        {"Re: 0\nSeedR: x\n", "line 2: SeedR"},
        {"Re: 0\nPower: 65\n", "between 2 and 64"},
        {"Re: 0\nColors: 1,2,\n", "three numbers"},
        {"a { type=julzpower params=0/1/2.5/0 }", "not whole"},
        {"a { type=mandel initorbit=1 }", "needs 2 numbers"},
        {"a {\nfractal:\n title=\"x\" }", "Ultra Fractal"},
        {"preset=\"ink\"\nlayer=[{source=\"smooth\"}\n", "line 3: expected"},
        {"a { type=phoenix }", "that formula"},
        {"re = 0\nzom = 2\n", "line 2: unknown setting 'zom'; the nearest is 'zoom'"},
        {"re = 0\nreal = 2\n", "unknown setting 'real'"},
        {"zoom 5\nre = 1\n", "line 1"},
        {"[[trap]]\nshape = \"cross\"\nangel = 3\n", "line 3: unknown key 'angel'"},
        {"[[layer]]\nopacity = 1\n", "has no source"},
        {"re = 1\nre = 2\n", "given twice"},
        {"output = \"/tmp/x.png\"\n", "unknown setting 'output'"},
        {"format = 99\n", "needs a newer Hadal"},
        {"re = \"1\n", "no closing quote"},
        {"trap = [[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]\n", "nested over"},
        {"", "neither a scene"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        write_text("bad", cases[k][0]);
        assert_refused("render bad", cases[k][1]);
    }
}

TEST(palettes_in_every_format) {
    assert_runs("render --re 9 --size 2x1 --samples 1 --layer solid,palette=00f -o strip.png");
    static const char *const files[] = {SEEDS "palette.map", SEEDS "palette.kfp", SEEDS "palette.ggr",
                                        SEEDS "palette.ugr#two", "strip.png"};
    Stops stops;
    for (size_t k = 0; k < COUNT_OF(files); k++) {
        succeeds(stops_read(files[k], SECOND_EDITION, &stops, &error));
        assert_true(stops.items[0].color[2] == 1 && stops.items[0].color[0] == 0);
        assert_near(stops.items[stops.count / 2].color[0], k < 4, 0.01);
    }
    succeeds(stops_read(SEEDS "palette.ggr", SECOND_EDITION, &stops, &error));
    assert_near(stops.items[100].color[0], 0.5, 0.01);
    assert_near(stops.items[300].color[1], 1, 0.01); /* the hue rises from red to blue through green */
    write_text("bad.map", "1 2 3\n4 five 6\n7 8 9\n");
    assert_rejected(stops_read("bad.map", SECOND_EDITION, &stops, &error), "bad.map: line 2");
}

TEST(a_picture_holds_its_whole_scene) {
    assert_status(shell("cp " SEEDS "palette.map mine.map"), 0);
    assert_runs("render --size 9x9 -o stamp.png");
    static const char SCENE[] =
        "--re 0 --im 1 --zoom 1e400 --rotate 12 --trap image,file=stamp.png,at=i --palette mine.map --layer "
        "depth --layer trap-image --layer angle,palette=mine.map,opacity=0.2";
    assert_runs("render %s --size 40x30 -o old.png", SCENE);
    assert_runs("render %s --size 40x30 -o old.exr", SCENE);
    assert_runs("render %s --size 80x60 -o wanted.png", SCENE);
    assert_refused(text_of("render %s -o stamp.png", SCENE), "is an input");
    assert_refused("render old.png -o ./old.png", "is an input");
    assert_status(shell("rm mine.map stamp.png"), 0);
    for (int k = 0; k < 2; k++) {
        assert_runs("render old.%s --size 80x60 -o big.png", k ? "exr" : "png");
        assert_true(same_bytes("big.png", "wanted.png"));
    }
    assert_null(strstr(hadal("convert old.png --preset ink").out, "trap-image"));
}

TEST(raw_files_are_restyled_without_iterating) {
    static const char VIEW[] = "--re -0.7436438870371587 --im 0.1318259042053120 --zoom 1e9 --rotate 50 "
                               "--reflect --size 90x70 --samples 1 --trap circle --trap cross";
    assert_runs("render %s -o raw.exr", VIEW);
    const Outcome header = shell("exrheader raw.exr && exrmaketiled raw.exr tiled.exr");
    assert_status(header, 0);
    static const char *const parts[] = {
        "N, 32-bit unsigned integer",     "NF, 32-bit floating-point", "DEX,", "DEY,", " T,", "trap1,",
        "IterationsBias (type int): 1024"};
    for (size_t k = 0; k < COUNT_OF(parts); k++) assert_contains(header.out, parts[k]);
    static const char *const looks[] = {
        "--preset abyss", "--preset stalks --edition 1",
        "--layer angle --layer trap-angle,trap=1,opacity=0.5 --layer trap-iteration,period=9,opacity=0.3"};
    for (size_t k = 0; k < COUNT_OF(looks); k++) {
        assert_runs("render raw.exr %s -o direct.png", looks[k]);
        assert_runs("recolor raw.exr %s -o restyled.png", looks[k]);
        assert_true(picture_distance("direct.png", "restyled.png") < (k ? 3 : 0.5));
    }
    assert_contains(hadal("recolor raw.exr --preset stalks -o plane.png").err,
                    "gets the preset of --edition 1");
    assert_runs("render --size 20x20 --preset stalks --trap cross -o cross.exr");
    assert_runs("recolor cross.exr --preset orbits --trap cross -o plane.png");
    assert_refused("recolor cross.exr --preset pearls", "needs the channels of the inside");
    assert_refused("recolor raw.exr --preset silk", "needs the channels of the trap 'stripes");
    assert_refused("recolor raw.exr --zoom 5", "keeps the view");
    assert_refused("recolor direct.png", "needs a raw .exr");
    assert_runs("render --size 20x20 --iterations 1e12 --re 0.3 --zoom 100 -o long.exr");
    assert_contains(shell("exrheader long.exr").out, "N1, 32-bit unsigned");
    assert_runs("verify long.exr --pixels 20");
}

static const char *random_decimal(uint64_t *random, int most_digits) {
    char *digits = text_of("%*s", 1 + (int)(random_unit(random) * most_digits), "");
    for (char *at = digits; *at; at++) *at = (char)('1' + 9 * random_unit(random));
    return text_of("%s0.%se-%d", random_unit(random) < 0.5 ? "-" : "", digits,
                   (int)(random_unit(random) * 40));
}

TEST(random_scenes_survive_every_format_with_every_digit) {
    static const char *const names[] = {"x.toml", "x.kfr", "x.f3.toml"};
    for (uint64_t seed = 0; seed < 60 * (uint64_t)test_rounds(); seed++) {
        uint64_t random = hash_mix(seed);
        const char *re = random_decimal(&random, seed ? 300 : 70000), *im = random_decimal(&random, 300);
        Scene *scene = scene_of(text_of(
            "re=%s im=%s zoom=1.%de%d rotate=%.17g reflect=%d power=%d iterations=%llu", re, im, (int)seed,
            (int)(hash_mix(seed) % 60000), 360 * random_unit(&random) - 180, (int)(seed / 3 % 2),
            2 + (int)(seed % 7), (unsigned long long)(hash_mix(seed) >> (1 + seed % 50))));
        Scene *read = hadal_scene_new();
        Settings before, after;
        succeeds(hadal_scene_save(scene, names[seed % 3], &error) &&
                 hadal_scene_load(read, names[seed % 3], &error));
        succeeds(scene_resolve(scene, &before, &error) && scene_resolve(read, &after, &error));
        assert_string_equal(after.re, re);
        assert_string_equal(after.im, im);
        assert_string_equal(after.zoom, before.zoom);
        assert_true(after.rotate == before.rotate && after.reflect == before.reflect &&
                    after.power == before.power && after.iterations == before.iterations);
        settings_clear(&before);
        settings_clear(&after);
        hadal_scene_free(scene);
        hadal_scene_free(read);
    }
    assert_refused("convert --julia-re 1 -o x.kfr", "cannot hold a Julia set");
    assert_runs("convert --zoom 2 -o x.kfr");
    assert_contains(read_file("x.kfr", NULL), "Zoom: 2\r\nIterations: ");
}

/* Under the sanitizers, this is a short run of each fuzzer. */
TEST(damaged_seeds_do_no_harm) {
    for (size_t row = 0; row < fuzz_targets().count; row++) {
        const FuzzTarget *target = (const FuzzTarget *)fuzz_targets().rows + row;
        const Matches seeds = matching_files(text_of(SEEDS "%s*", target->name));
        assert_in_range(seeds.count, 1, MOST_MATCHES);
        for (uint64_t trial = 0; trial < 600 * (uint64_t)test_rounds(); trial++) {
            size_t count;
            char *bytes = read_file(seeds.paths[trial % (uint64_t)seeds.count], &count);
            for (uint64_t change = 0; change < trial % 4; change++)
                bytes[hash_mix(8 * trial + change) % count] = bytes[hash_mix(8 * trial + change + 4) % count];
            target->run((const uint8_t *)bytes, trial % 5 ? count : hash_mix(trial) % count);
        }
    }
}

/* The sanitizers need more address space than this allows. */
TEST(too_little_memory_is_a_message) {
    static const char *const jobs[] = {"render --size 1000000x100 --data big.npy",
                                       "verify --size 30000x30000", "zoom --size 8000x8000 -o -"};
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        const Outcome outcome = shell("ulimit -v 300000; " HADAL " %s --threads 1", jobs[k]);
        assert_status(outcome, 1);
        assert_contains(outcome.err, "out of memory");
    }
    assert_status(
        shell(
            "ulimit -v 300000; head -c 5000000 /dev/zero | tr '\\0' 7 | sed 's/^/Re: 0./' > long.kfr; " HADAL
            " render long.kfr"),
        2);
    assert_contains(read_file(".err", NULL), "more than 4000000 digits");
}

RUN_TESTS(CASE(one_place_in_every_format), CASE(files_as_people_type_them),
          CASE(what_cannot_be_read_rightly_is_refused_with_its_line), CASE(palettes_in_every_format),
          CASE(a_picture_holds_its_whole_scene), CASE(raw_files_are_restyled_without_iterating),

          CASE(random_scenes_survive_every_format_with_every_digit), CASE(damaged_seeds_do_no_harm),
          LIMITED_CASE(too_little_memory_is_a_message))
