/* Traps in the kernels, with skipping, against direct MPFR orbits past a zoom of 1e300. */
#include "format/picture/picture.h"
#include "support/shot.h"

enum { PAST_1E300 = 1010 };

static void check_trap(const char *view, const char *trap, int pixels) {
    Shot *shot = shot_new(text_of("%s size=24x16 trap=%s", view, trap));
    for (TrapUse use = TRAPS_EXACT; use <= TRAPS_FADED; use++) {
        shot_sample(shot, use);
        (void)assert_shot_right(shot, test_share(pixels));
    }
    shot_free(shot);
}

static void check_traps(const char *const *traps, size_t count) {
    for (int round = 0; round < test_rounds(); round++) {
        const char *views[] = {random_view(VIEW_MORPH, 2, PAST_1E300, 1 + (uint64_t)round),
                               random_view(VIEW_JULIA, 2, PAST_1E300, 100 + (uint64_t)round)};
        for (size_t k = 0; k < count; k++) {
            for (size_t view = 0; view < COUNT_OF(views); view++) {
                check_trap(views[view], text_of("%s,window=all", traps[k]), 4);
                check_trap(views[view], text_of("%s,window=%zu", traps[k], 1 + k * 7 % 50), 4);
            }
        }
    }
}

static void write_disc_image(const char *path) {
    uint8_t rgb[8][8][3];
    for (int k = 0; k < 8 * 8 * 3; k++) ((uint8_t *)rgb)[k] = (uint8_t)k;
    OutputFile file;
    succeeds(output_open(&file, path, &error) &&
             picture_write_whole(&file, &(PictureHead){{8, 8}, 1, 0, NULL, NULL}, &rgb[0][0][0], &error) &&
             output_commit(&file, 1, &error));
    output_clear(&file);
}

TEST(every_shape) {
    write_disc_image("stamp.png");
    for (size_t row = 0; row <= SHAPE_IMAGE; row++) {
        if (!test_takes(SHAPE_IMAGE - row)) continue;
        const char *name = name_at(trap_shapes(), row), *file = row == SHAPE_IMAGE ? ",file=stamp.png" : "";
        const char *traps[] = {text_of("%s%s", name, file),
                               text_of("%s%s,at=0.3-0.2i,angle=25,size=0.15", name, file)};
        check_traps(traps, COUNT_OF(traps));
    }
}

TEST(averages_of_steps) {
    static const char *const traps[] = {"triangle,reduce=mean", "curvature,reduce=mean", "triangle",
                                        "curvature,reduce=max"};
    check_traps(traps, COUNT_OF(traps));
    for (size_t k = 0; k < COUNT_OF(traps); k++) {
        check_trap("zoom=1.5 iterations=500", traps[k], 20);
        check_trap(random_view(VIEW_SPIRAL, 5, 35, 7), traps[k], 8);
    }
}

TEST(every_distortion) {
    static const char *const traps[] = {"cross,wave=0.2,wave-frequency=1.5,wave-phase=40",
                                        "line,polar,at=0.5+1i,angle=60",
                                        "circle,power=3",
                                        "point,power=3",
                                        "cross,power=-1.5,at=0.2",
                                        "star,power=2,polar,wave=0.1"};
    check_traps(traps, COUNT_OF(traps));
}

TEST(every_rate) {
    static const char *const traps[] = {"point,at-rate=0.0002-0.0001i", "cross,angle-rate=7",
                                        "circle,size-rate=-0.0001",     "line,power-rate=0.001",
                                        "line,wave-rate=0.0003",        "cross,wave=0.3,wave-phase-rate=11"};
    check_traps(traps, COUNT_OF(traps));
}

TEST(every_reduction) {
    static const char *const traps[] = {
        "circle,reduce=max",      "point,at=1,reduce=mean", "circle,reduce=stddev",  "point,reduce=argument",
        "point,reduce=iteration", "stripes,reduce=mean",    "line,polar,reduce=max", "flower,reduce=mean"};
    check_traps(traps, COUNT_OF(traps));
}

TEST(stop_mode) {
    static const char *const traps[] = {
        "cross,stop=0.02", "point,at=1+1i,stop=0.7,after=300,reduce=iteration",
        "circle,size=2,stop=0.4,reduce=argument", "cross,angle=10,stop=0.001,after=1e9"};
    check_traps(traps, COUNT_OF(traps));
}

TEST(interior_points) {
    static const char *const traps[] = {
        "point,at=0.3,window=all",        "circle,window=all,reduce=mean",
        "cross,angle=20,window=5",        "point,at=1,window=1",
        "circle,window=70,reduce=stddev", "point,window=3,reduce=argument,at=0.4+0.3i",
        "cross,angle-rate=1,window=4"};
    const char *views[] = {
        "re=-0.6 zoom=2 iterations=3001", "julia-re=-0.12 julia-im=0.74 zoom=2 iterations=2000",
        "re=-0.6 zoom=2 iterations=3001 glitch=references", "re=-0.12 im=0.74 zoom=1e320 iterations=1000",
        text_of("%s iterations=30001", random_view(VIEW_MINIBROT, 2, 90, 3))};
    for (size_t view = 0; view < COUNT_OF(views); view++)
        for (size_t k = 0; k < COUNT_OF(traps); k++)
            if (test_takes(view + k)) check_trap(views[view], traps[k], view < 3 ? 12 : 5);
    assert_true(assert_right(text_of("%s size=3x3 trap=cross trap=point,window=all",
                                     random_view(VIEW_MINIBROT, 2, PAST_1E300, 5)),
                             12)
                    .interior > 0);
}

TEST(interior_leaps_to_a_64_bit_limit) {
    Shot *shot = shot_new("re=-1 zoom=40 size=8x8 iterations=9223372036854775807 trap=point,window=1 "
                          "trap=point,window=all,reduce=mean");
    shot_sample(shot, TRAPS_EXACT);
    for (size_t k = 0; k < 64; k++) {
        /* An odd iterate of this cycle of two is near -1, and an even one near 0. */
        assert_near(samples_traps(shot->samples, k)[0].distance, 1, 0.1);
        assert_near(samples_traps(shot->samples, k)[1].distance, 0.5, 0.1);
    }
    shot_free(shot);
}

TEST(distances_below_any_double_keep_their_logarithm) {
    static const char *const traps[] = {"cross", "line,angle=90", "point,at=-i", "line,power=2"};
    for (size_t k = 0; k < COUNT_OF(traps); k++) {
        Shot *shot = shot_new(
            text_of("re=0 im=1 zoom=1e500 rotate=17 size=8x8 iterations=3000 trap=%s,window=all", traps[k]));
        shot_sample(shot, TRAPS_EXACT);
        for (size_t sample = 0; sample < 64; sample += 7) {
            DirectResult result;
            TrapResult truth;
            assert_true(observe_directly(
                &(DirectRequest){&shot->setup.view, shot->worker->offsets[sample], .limit = 3000},
                &(TrapRequest){.traps = shot->setup.look.canvas.traps}, &result, &truth));
            assert_true(distance_log2(truth.distance) < -1600 && truth.distance > ZERO_DISTANCE);
            assert_near(distance_log2(samples_traps(shot->samples, sample)->distance),
                        distance_log2(truth.distance), 1e-6);
        }
        shot_free(shot);
    }
}

TEST(traps_skip_unless_they_say_that_they_cannot) {
    const char *view = random_view(VIEW_MORPH, 2, PAST_1E300, 1);
    static const char *const traps[] = {"cross,angle-rate=3", "point,window=all",
                                        "circle,window=all,reduce=mean", "cross,angle-rate=3,window=all"};
    for (size_t k = 0; k < COUNT_OF(traps); k++) {
        Shot *shot = shot_new(text_of("%s size=8x8 trap=%s", view, traps[k]));
        shot_sample(shot, TRAPS_EXACT);
        const bool cannot = trap_forbids_skipping(shot->setup.look.canvas.traps.items);
        assert_int_equal(cannot, k == 3);
        assert_int_equal(shot->worker->tally.work.steps > 64 * shot->samples->count[0] / 2, cannot);
        shot_free(shot);
    }
}

/* The gain of this constant's orbit falls far enough one step after its return to 0. */
TEST(a_small_cycle_keeps_the_pixels_that_traps_follow) {
    static const char VIEW[] =
        "re=-0.00000000000000000005571140588501187 im=0.00000000000000000082513087137847063 "
        "zoom=1.91055e18 power=6 rotate=235 iterations=4160 size=96x64 julia-re=0.2216791817397903997347"
        "76796222781705120777903631232754941057270594266422042149527348146379800864014023194805341058421"
        "0655897932646 julia-im=-0.616242995796126721417236804305708574765991561759702116919193513739988"
        "441462269788421578563470403000433191702489826856263515516964";
    assert_true(assert_right(text_of("%s trap=point,window=all", VIEW), 60).interior > 10);
}

RUN_TESTS(CASE(a_small_cycle_keeps_the_pixels_that_traps_follow), CASE(every_shape), CASE(averages_of_steps),
          CASE(every_distortion), CASE(every_rate), CASE(every_reduction), CASE(stop_mode),
          CASE(interior_points), CASE(interior_leaps_to_a_64_bit_limit),
          CASE(distances_below_any_double_keep_their_logarithm),
          CASE(traps_skip_unless_they_say_that_they_cannot))
