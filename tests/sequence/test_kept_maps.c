/* Packed samples, looks that are painted together, and maps that are kept on disk. */
#include "color/sources/registry.h"
#include "format/raw/exr.h"
#include "sample/packed.h"
#include "scene/presets.h"
#include "support/program.h"
#include "support/shot.h"

#define PLACE "--re -0.743643887037158704752 --im 0.131825904205311970493 --iterations 2000 "
#define FILM "zoom " PLACE "--from-zoom 100 --zoom 3000 --size 96x54 --frames 5 "
#define SHOT "re=-1.7548 im=0.001 zoom=60 size=32x32 samples=1 iterations=500 "

enum { SAMPLES = 32 * 32 };

static Shot *sampled(const char *settings) {
    Shot *shot = shot_new(settings);
    const Query query = setup_query(&shot->setup, SAMPLES, setup_wants(&shot->setup), &shot->monitor);
    for (int k = 0; k < SAMPLES; k++)
        shot->worker->offsets[k] = view_offset(&shot->setup.view, k % 32 + 0.5, (k >> 5) + 0.5);
    succeeds(sampler_run(shot->setup.sampler, shot->worker, query, &error));
    succeeds(setup_fit_look(&shot->setup, NULL, &error));
    return shot;
}

/* A source that does not say what it reads would get none of that. */
static void assert_paints_alike_when_packed(const char *settings) {
    Shot *shot = sampled(settings);
    const Look *look = &shot->setup.look;
    const Contents contents = {look_needs(look), look_uses_traps(look)};
    Buffer packed = {0};
    Samples unpacked;
    Hits hits = {0};
    succeeds(samples_init(&unpacked, SAMPLES, look->canvas.traps.count, &error));
    unpacked.hits = &hits;
    succeeds(pack_samples(&shot->worker->samples, SAMPLES, contents, look->canvas.power, &packed, &error));
    succeeds(unpack_samples((Bytes){packed.bytes, packed.count}, (Choice){0, SAMPLES, NULL}, contents,
                            &unpacked, &error));
    static Color colors[2][SAMPLES];
    look_paint(look, &look->canvas, &shot->worker->samples, SAMPLES, colors[0]);
    look_paint(look, &look->canvas, &unpacked, SAMPLES, colors[1]);
    int unlike = 0;
    for (int k = 0; k < SAMPLES; k++) unlike += !(255 * color_gap(colors[0][k], colors[1][k]) < 1);
    require(unlike < SAMPLES / 100, "%s: %d samples differ", settings, unlike);
    for (size_t bytes = 0; bytes < packed.count; bytes += 2 + packed.count / 80 * 2)
        if (contents.traps || bytes + 8 < packed.count)
            assert_false(unpack_samples((Bytes){packed.bytes, bytes}, (Choice){0, 9, NULL}, contents,
                                        &unpacked, &error));
    buffer_clear(&packed), samples_clear(&unpacked), hits_clear(&hits);
    shot_free(shot);
}

TEST(packed_samples_paint_as_fresh_ones_do) {
    for (size_t k = 0; k < preset_names().count; k++)
        assert_paints_alike_when_packed(text_of(SHOT "preset=%s", name_at(preset_names(), k)));
    for (size_t k = 0; k < source_names().count; k++) {
        const char *name = name_at(source_names(), k);
        if (!is_among_words(name, "cells expression texture trap-image"))
            assert_paints_alike_when_packed(text_of(SHOT "trap=circle,window=all,stop=0.2 layer=%s", name));
    }
    assert_paints_alike_when_packed(SHOT "formula=burning-ship formula=power=3 re=-0.5 im=-0.6 zoom=3 "
                                         "layer=biomorph,size=3000 layer=slope,opacity=0.5");
}

TEST(looks_painted_together_are_as_if_painted_apart) {
    static const char STACK[] =
        SHOT "trap=cross,unit=cell layer=smooth,period=9 layer=waves,blend=phase,period=3,offset=%g "
             "layer=depth,blend=overlay,palette=gray layer=slope,blend=multiply,opacity=%g layer=cells "
             "layer=distance,period=%g,opacity=0.2 palette-offset=%g";
    static const Difference DIFFERENCES[] = {DIFFERS_IN_COLORS,  DIFFERS_IN_COLORS, DIFFERS_NOT,
                                             DIFFERS_IN_OPACITY, DIFFERS_IN_COLORS, DIFFERS_IN_VALUES};
    static Color together[3][SAMPLES], apart[SAMPLES];
    Shot *shots[3];
    KinLooks kin = {.count = 3, .differences = DIFFERENCES};
    for (int k = 0; k < 3; k++) {
        shots[k] = sampled(text_of(STACK, 0.2 * k, 1 - 0.3 * k, 5.0 + k, 0.1 * k));
        kin.looks[k] = &shots[k]->setup.look, kin.colors[k] = together[k];
    }
    looks_paint(&kin, &kin.looks[0]->canvas, &shots[0]->worker->samples, SAMPLES);
    for (int k = 0; k < 3; k++) {
        look_paint(kin.looks[k], &kin.looks[k]->canvas, &shots[0]->worker->samples, SAMPLES, apart);
        assert_memory_equal(apart, together[k], sizeof apart);
    }
    assert_memory_not_equal(together[0], together[1], sizeof apart);
    for (int k = 0; k < 3; k++) shot_free(shots[k]);
}

/* The looks have thin stripes, a hard edge, and bands that are as fine as the facets. */
TEST(flat_facets_hide_nothing) {
    static const char *const looks[] = {
        "--preset abyss", "--palette 000@0-000@0.49-fff@0.5-000@0.51 --layer smooth,period=0.7",
        "--palette 000@0-000@0.5-fff@0.5 --layer depth,period=2", "--layer smooth,period=0.02,filter=false",
        "--preset relief --power 3"};
    static const char *const ways[] = {"", "--map facets"};
    static const char OPEN[] = "zoom --re -0.2 --im 0.9 --from-zoom 4 --zoom 5 --size 320x180 --frames 2 "
                               "--iterations 99 --dither=false";
    for (size_t k = 0; k < COUNT_OF(looks) * COUNT_OF(ways); k++) {
        if (!test_takes(k)) continue;
        assert_runs("%s %s %s -o flat/%%d.png", OPEN, looks[k / 2], ways[k % 2]);
        assert_runs("%s %s %s --adaptive=false -o all/%%d.png", OPEN, looks[k / 2], ways[k % 2]);
        const Image flat = picture("flat/1.png"), all = picture("all/1.png");
        int worst = 0;
        for (int at = 0; at < 4 * 320 * 180; at++)
            worst = (int)larger(worst, abs(flat.pixels[at] - all.pixels[at]));
        require(worst <= 2, "%s %s: a pixel is %d levels off", looks[k / 2], ways[k % 2], worst);
        if (k < COUNT_OF(ways)) assert_false(picture_distance("flat/1.png", "all/1.png") == 0);
    }
}

static int pieces_iterated(Outcome outcome) {
    assert_status(outcome, 0);
    const char *words = strstr(outcome.err, " pieces of the map iterated");
    require(words, "no map was kept: %s", outcome.err);
    while (words[-1] != ' ') words--;
    return (int)strtol(words, NULL, 10);
}

TEST(other_colours_timings_and_sizes_iterate_nothing) {
    assert_true(pieces_iterated(hadal(FILM "--map kept -o first/%%d.png")) > 9);
    assert_runs(FILM "-o plain/%%d.png");
    assert_near(picture_distance("first/2.png", "plain/2.png"), 0, 0.5);
    static const char *const others[] = {
        "--preset relief --rotate 50", "--layer smooth,transfer=histogram --layer angle,opacity=0.3",
        "--frames 30 --vary zoom=0:200,0.5:3000,1:100 --vary palette-offset=0..1", "--size 40x22",
        "--size 70x40 --layer smooth"};
    for (size_t k = 0; k < COUNT_OF(others); k++) {
        if (!test_takes(k)) continue;
        const int files = count_files("kept/*");
        assert_int_equal(pieces_iterated(hadal(FILM "%s --map kept -o again/%%d.png", others[k])), 0);
        assert_int_equal(count_files("kept/*"), files);
        assert_runs(FILM "%s --exact-frames --samples 4 -o fine/%%d.png", others[k]);
        assert_runs(FILM "%s -o plain/%%d.png", others[k]);
        assert_true(patch_distance("again/4.png", "fine/4.png", 2) <
                    1.2 * patch_distance("plain/4.png", "fine/4.png", 2));
    }
    assert_in_range(pieces_iterated(hadal(FILM "--from-zoom 50 --map kept -o wider.y4m")), 1, 4);
    const int deeper = pieces_iterated(hadal(FILM "--zoom 6000 --map kept -o deeper.y4m"));
    assert_true(deeper > 0 && deeper < pieces_iterated(hadal(FILM "--zoom 6000 --map anew -o deeper.y4m")));
    assert_int_equal(count_files("kept/*.toml"), 1);
}

TEST(a_map_that_cannot_serve_is_left_as_it_is) {
    assert_runs(FILM "--size 32x18 --preset stalks --map many -o first.y4m");
    assert_int_equal(pieces_iterated(hadal(FILM "--size 32x18 --map many -o a.y4m")), 0);
    assert_contains(hadal(FILM "--size 32x18 --preset rings --map many -o a.y4m").err, "lacks the traps");
    assert_contains(hadal(FILM "--map many -o a.y4m").err, "too few samples");
    assert_contains(hadal(FILM "--size 32x18 --iterations 99 --map many -o a.y4m").err, "iteration limit");
    assert_int_equal(pieces_iterated(hadal(FILM "--size 32x18 --preset stalks --map many -o second.y4m")), 0);
    assert_true(same_bytes("first.y4m", "second.y4m"));
    assert_refused(FILM "--map first.y4m -o a.mp4", "Not a directory");
    assert_int_equal(count_files("a.mp4*"), 0);
}

TEST(damaged_and_foreign_pieces_are_made_again) {
    assert_runs(FILM "--map good -o good.y4m");
    assert_runs(FILM "--iterations 99 --map foreign -o foreign.y4m");
    assert_status(
        shell("cp -r good hurt && cd hurt && set -- *tier0* && shift 2 && truncate -s -1 $1 && rm $2 && "
              "printf X | dd of=$3 bs=1 seek=3000 conv=notrunc && printf X | dd of=$4 bs=1 seek=44 "
              "conv=notrunc && "
              "cp $6 $5 && cp ../foreign/*-${6#*-} $6"),
        0);
    assert_int_equal(pieces_iterated(hadal(FILM "--map hurt -o mended.y4m")), 6);
    assert_true(same_bytes("good.y4m", "mended.y4m"));
    assert_status(shell("diff -r good hurt"), 0);
}

TEST(a_map_that_cannot_fit_is_refused_first) {
    assert_refused("zoom --zoom 1e99999 --size 16000x9000 --frames 2 --map vast -o /dev/null",
                   "leave out --map");
    assert_int_equal(count_files("vast/*"), 0);
}

#define DIRECTED                                                                                             \
    "zoom " PLACE                                                                                            \
    "--iterations 200 --size 64x48 --fps 2 --vary zoom=0:1,0.5:300,0.7:9,1:1e3 --vary palette=reef..ember "  \
    "--shutter 0.5 --counter --fade-out 2 --audio tune.wav --threads 1 "

TEST(a_film_is_the_same_however_it_is_made) {
    assert_status(shell("ffmpeg -f lavfi -i sine=330:d=11.5 tune.wav"), 0);
    assert_runs(DIRECTED "--threads 2 --map whole -o whole.mp4");
    const pid_t process = start(REAL_FFMPEG HADAL " " DIRECTED "--map cut -o cut.mp4");
    wait_for_files("cut.mp4.hadal-work/*.done", 1);
    send_signal(process, SIGKILL);
    assert_status(finish(process), 128 + SIGKILL);
    assert_runs(DIRECTED "--map cut -o cut.mp4");
    assert_true(same_bytes("whole.mp4", "cut.mp4"));
    assert_status(shell("for k in 1 2 3; do " HADAL " " DIRECTED
                        "--map shares --shard $k/3 -o shares.mp4 & done; wait"),
                  0);
    assert_contains(hadal(DIRECTED "--map shares -o shares.mp4").err, "0 of 23 frames");
    assert_true(same_bytes("whole.mp4", "shares.mp4"));
    assert_status(shell("diff -r whole shares"), 0);
    for (int run = 0; run < 2 && exists(BUILD_DIR "/hadal-mpi"); run++) {
        assert_int_equal(pieces_iterated(shell(MPIRUN DIRECTED "--map ranks -o ranks.mp4")) == 0, run);
        assert_true(same_bytes("whole.mp4", "ranks.mp4"));
    }
}

/* Each pixel is held against a still of its own point. */
TEST(keyframes_are_an_exponential_map) {
    assert_runs("zoom --re 0.3 --im 0.6 --from-zoom 2 --zoom 8 --size 40x30 --rotate 90 --iterations 99 -o "
                "keys/%%d.exr");
    assert_int_equal(count_files("keys/*"), 8);
    Scene *scene = hadal_scene_new();
    Settings settings;
    RawImage raw;
    succeeds(hadal_scene_load(scene, "keys/1.exr", &error) && scene_resolve(scene, &settings, &error));
    const View view = view_from_settings(&settings);
    succeeds(exr_read("keys/1.exr", &view, &raw, &error));
    const Size size = raw.size;
    assert_near((double)size.width / size.height, 2 * M_PI / M_LN2, 0.1);
    for (int k = 0; k < size.width * size.height; k += size.width * size.height / 7) {
        const int row = k / size.width;
        const double radius = 25 * (4.0 / 30 / 4) * exp2(-(double)row / size.height),
                     angle = M_PI / 2 - 2 * M_PI * (k % size.width) / size.width;
        Shot *shot = shot_new(text_of("re=%.17g im=%.17g size=1x1 zoom=1e9 samples=1 iterations=99",
                                      0.3 + radius * cos(angle), 0.6 + radius * sin(angle)));
        shot_sample(shot, TRAPS_UNUSED);
        assert_int_equal(raw.samples.count[k], shot->samples->count[0]);
        if (raw.samples.count[k] > 0)
            assert_near(raw.samples.distance[k] * 2 * radius / hypot(size.width, size.height) /
                            (shot->samples->distance[0] * 4e-9),
                        1, 1e-3);
        shot_free(shot);
    }
    raw_image_clear(&raw), settings_clear(&settings), hadal_scene_free(scene);
}

RUN_TESTS(CASE(packed_samples_paint_as_fresh_ones_do), CASE(looks_painted_together_are_as_if_painted_apart),
          CASE(flat_facets_hide_nothing), CASE(other_colours_timings_and_sizes_iterate_nothing),
          CASE(a_map_that_cannot_serve_is_left_as_it_is), CASE(damaged_and_foreign_pieces_are_made_again),
          UNSANITIZED_CASE(a_map_that_cannot_fit_is_refused_first),
          CASE(a_film_is_the_same_however_it_is_made), CASE(keyframes_are_an_exponential_map))
