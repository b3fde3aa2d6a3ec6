/* Cell traps in the kernels, against their definition, direct MPFR orbits, and renders that skip nothing. */
#include "support/program.h"
#include "support/shot.h"

#include <complex.h>

extern const Kernel multibrot_kernel_eight_lanes;

/* A lost record changes the first two, however far from the shape it lies. Round bounds would tie with
 * the cells of pixels around a nucleus. */
static const char TELLTALES[] = "trap=point,unit=cell,reduce=mean,smallest=2.03 "
                                "trap=cross,unit=cell,reduce=stddev,smallest=0.51,largest=1e7 "
                                "trap=circle,unit=cell,reduce=iteration,smallest=4.03,largest=40.03";

static double value_of(const Shot *shot, int sample, int trap) {
    return trap_value(&shot->setup.look.canvas.traps.items[trap],
                      samples_traps(shot->samples, (size_t)sample) + trap);
}

static int count_values(const Shot *shot) {
    int count = 0;
    for (int k = 0; k < shot->block.count; k++) count += !isnan(value_of(shot, k, 0));
    return count;
}

static Score check(const char *view, const char *traps, int pixels) {
    Shot *shot = shot_new(text_of("%s size=48x32 %s", view, traps));
    shot_sample(shot, TRAPS_EXACT);
    const Score score = shot_score(shot, pixels);
    require(!score.findings[FINDING_WRONG], "%s: %s\n%s", traps, score.fault, view);
    require(score.findings[FINDING_RIGHT] && count_values(shot), "%s: nothing to judge in %s", traps, view);
    shot_free(shot);
    return score;
}

/* The mean distance from the line through 0.1 at 30 degrees, as the manual defines it. */
static double by_definition(double complex point, double pixel, int power, const double complex *julia) {
    double complex z = julia ? point : 0, d = julia ? pixel : 0;
    double least = INFINITY, sum = 0;
    int records = 0;
    for (int n = 1; n <= 200; n++) {
        d = power * (n == 1 && !julia ? 0 : cpow(z, power - 1)) * d + (julia ? 0 : pixel);
        z = (n == 1 && !julia ? 0 : cpow(z, power)) + (julia ? *julia : point);
        if (cabs(z) > 1000) break;
        const double step = cabs(z) / cabs(d);
        if (step < least && least >= 1.5 && least <= 30)
            sum += fabs(cimag((z / (cabs(d) * least) - 0.1) * cexp(-M_PI / 6 * I))), records++;
        least = fmin(step, least);
    }
    return records ? sum / records : NAN;
}

TEST(values_follow_the_definition) {
    static const double complex constant = -0.8 + 0.2 * I;
    for (int form = 0; form < 4; form++) {
        const int power = 2 + form % 2;
        Shot *shot =
            shot_new(text_of("re=0 zoom=1.5 iterations=200 power=%d %s trap=line,at=0.1,angle=30,unit=cell,"
                             "smallest=1.5,largest=30,reduce=mean",
                             power, form < 2 ? "" : "julia-re=-0.8 julia-im=0.2"));
        shot_sample(shot, TRAPS_EXACT);
        const double pixel = 4 / (1.5 * 64);
        int without = 0;
        for (int k = 0; k < shot->block.count; k++) {
            if (shot->samples->count[k] < 0) continue;
            const Complex offset = shot->worker->offsets[k];
            const double wanted =
                by_definition((offset.re + offset.im * I) * pixel, pixel, power, form < 2 ? NULL : &constant);
            without += isnan(wanted);
            if (!isnan(wanted) || !isnan(value_of(shot, k, 0)))
                assert_near(value_of(shot, k, 0), wanted, 1e-8);
        }
        assert_true(without < shot->block.count / 2);
        shot_free(shot);
    }
    Shot *shot = shot_new("re=0 im=1 zoom=1e30 trap=cross,unit=cell,smallest=1e60,largest=1e61");
    shot_sample(shot, TRAPS_EXACT);
    assert_int_equal(count_values(shot), 0);
    shot_free(shot);
}

/* On both sides of where doubles give way to offsets, offsets get wide exponents, and c is too small for
 * them. */
TEST(every_change_of_number_type) {
    static const int depths[] = {12, 22, 50, 435, 455, 548, 565, 1010, 1090};
    for (int round = 0; round < test_rounds(); round++) {
        for (size_t k = 0; k < COUNT_OF(depths); k++) {
            const uint64_t seed = 100 * (uint64_t)round + k;
            (void)check(random_view(VIEW_MORPH, 2, depths[k], seed), TELLTALES, 6);
            (void)check(random_view(k % 2 ? VIEW_JULIA : VIEW_JULIA_CRITICAL, 2, depths[k], seed), TELLTALES,
                        6);
        }
    }
}

TEST(every_power_and_kind_of_view) {
    for (int round = 0; round < test_rounds(); round++)
        for (int power = 2; power <= 8; power++)
            for (ViewKind kind = 0; kind < VIEW_KINDS; kind++)
                (void)check(random_view(kind, power, 60, 10 * (uint64_t)round + kind), TELLTALES, 5);
    (void)check(random_view(VIEW_MORPH, 3, 1010, 3), TELLTALES, 6);
}

TEST(every_shape_distortion_and_reduction) {
    static const char *const keys[] = {"",
                                       ",at=0.1-0.2i,angle=25,size=0.15",
                                       ",power=2,reduce=max",
                                       ",polar,reduce=mean",
                                       ",wave=0.1,reduce=argument",
                                       ",angle-rate=7,at-rate=1e-5",
                                       ",stop=0.2,after=3"};
    assert_runs("render --size 8x8 -o stamp.png");
    const char *view = random_view(VIEW_MORPH, 2, 1010, 1);
    for (size_t shape = 0; shape <= SHAPE_IMAGE; shape++) {
        const char *traps = "trap=cross,window=5";
        for (size_t k = 0; k < COUNT_OF(keys); k++)
            traps =
                text_of("trap=%s,unit=cell%s%s %s", name_at(trap_shapes(), shape),
                        shape == SHAPE_IMAGE ? ",file=stamp.png" : "", keys[COUNT_OF(keys) - 1 - k], traps);
        (void)check(view, traps, 8);
    }
}

TEST(inside_the_set_and_by_every_method) {
    const char *views[] = {"re=-0.6 zoom=2 iterations=3001",
                           "re=-0.6 zoom=2 iterations=2",
                           "julia-re=-0.12 julia-im=0.74 zoom=2 iterations=2000",
                           "re=-0.6 zoom=2 iterations=3001 glitch=references",
                           "re=-0.6 zoom=2 iterations=3001 method=perturb",
                           text_of("%s iterations=30001", random_view(VIEW_MINIBROT, 2, 90, 3)),
                           random_view(VIEW_MINIBROT, 2, 1010, 5)};
    for (size_t k = 0; k < COUNT_OF(views); k++)
        require(check(views[k], TELLTALES, k < 5 ? 150 : 40).interior, "view %zu has no interior", k);
    (void)check(text_of("%s glitch=references", random_view(VIEW_MORPH, 2, 200, 2)), TELLTALES, 10);
}

static void assert_same_values(const Shot *shot, const Shot *plain) {
    int compared = 0, differing = 0;
    for (int k = 0; k < shot->block.count; k++) {
        if (plain->samples->distance[k] < 1e-3) continue;
        compared++;
        for (int trap = 0; trap < 3; trap++) {
            const double value = value_of(shot, k, trap), wanted = value_of(plain, k, trap);
            differing += !(fabs(value - wanted) < 1e-3 || (isnan(value) && isnan(wanted)));
        }
    }
    /* A point within the tolerance of the edge of a cell may fall on either side. */
    require(compared > 100 && differing <= 1, "%s at %s: %d values of %d pixels differ",
            shot->setup.sampler->spec.kernel->name, shot->setup.settings.zoom, differing, compared);
}

TEST(no_record_is_lost_in_a_skip) {
    for (int round = 0; round < test_rounds(); round++) {
        for (ViewKind kind = 0; kind < VIEW_KINDS; kind++) {
            const char *view = text_of(
                "%s size=37x23 %s",
                random_view(kind, 2 + round % 3, kind % 2 ? 1010 : 120, 7 + (uint64_t)round), TELLTALES);
            Shot *plain = shot_new(text_of("%s method=perturb", view));
            shot_sample(plain, TRAPS_EXACT);
            Shot *shot = shot_new(view);
            for (Isa isa = ISA_AUTO; isa < ISA_COUNT; isa++) {
                if (!isa_resolve(isa, &(Isa){0}, &error)) continue;
                shot->setup.sampler->spec.kernel = isa == ISA_AUTO
                                                       ? &multibrot_kernel_eight_lanes
                                                       : kernel_for(isa, &shot->setup.view.formula);
                shot->worker->tally = (Tally){0};
                shot_sample(shot, TRAPS_EXACT);
                assert_same_values(shot, plain);
                assert_true(shot->worker->tally.work.steps < plain->worker->tally.work.steps);
            }
            shot_free(shot);
            shot_free(plain);
        }
    }
}

/* Pictures take another path through the kernel than values do. The ground is plain, as it would be chaotic.
 */
TEST(pictures_are_those_of_mpfr) {
    static const char *const looks[] = {
        "--trap cross,unit=cell --layer cells",
        "--trap point,unit=cell --trap star,unit=cell,fill --layer cells,by=period",
        "--trap circle,unit=cell,reduce=mean --layer trap,from=0,to=0.5"};
    const char *views[] = {random_view(VIEW_MINIBROT, 2, 470, 4), random_view(VIEW_JULIA, 3, 60, 4),
                           "zoom=1.5 iterations=200"};
    for (size_t view = 0; view < COUNT_OF(views); view++) {
        if (!test_takes(view + 2)) continue;
        Scene *scene = scene_of(views[view]);
        succeeds(hadal_scene_save(scene, "view.toml", &error));
        hadal_scene_free(scene);
        const char *look = looks[view];
        assert_runs("render view.toml --size 30x20 --samples 1 %s -o fast.png", look);
        assert_runs("render view.toml --size 30x20 --samples 1 %s --method mpfr -o true.png", look);
        assert_runs("render view.toml --size 30x20 --samples 1 %s --glitch references -o other.png", look);
        assert_runs("render view.toml --size 30x20 --layer solid,palette=000 -o blank.png");
        assert_true(picture_distance("blank.png", "true.png") > 15);
        assert_near(picture_distance("fast.png", "true.png"), 0, 0.3);
        assert_near(picture_distance("other.png", "true.png"), 0, 0.3);
    }
}

/* Without rebasing there are no proofs, so those pixels go on until they have settled. */
TEST(a_proved_pixel_stops_after_the_last_record_that_shows) {
    static const char *const views[] = {"--re -0.5666666666669 --im -0.46 --zoom 1e3",
                                        "--re 0.2501 --im 0.0000016 --zoom 3e5"};
    static const char LOOK[] = "--size 64x36 --samples 1 --iterations 1e5 --trap cross,unit=cell,smallest=1 "
                               "--layer cells --stats stats.json";
    for (size_t k = 0; k < COUNT_OF(views); k++) {
        assert_runs("render %s %s -o fast.png", views[k], LOOK);
        const double steps = json_number("stats.json", "steps");
        assert_runs("render %s %s --glitch references -o slow.png", views[k], LOOK);
        assert_true(5 * steps < json_number("stats.json", "steps"));
        assert_near(picture_distance("fast.png", "slow.png"), 0, 0.3);
    }
}

TEST(verify_judges_them) {
    static const char VIEW[] = "--re 0 --im 1 --zoom 1e320 --size 40x30 --iterations 2000";
    assert_runs("render %s --trap cross,unit=cell --data cells.npy", VIEW);
    assert_runs("verify %s --trap cross,unit=cell --against cells.npy --pixels 30", VIEW);
    assert_status(hadal("verify %s --trap cross,unit=cell,smallest=9 --against cells.npy --pixels 30", VIEW),
                  1);
}

RUN_TESTS(CASE(values_follow_the_definition), CASE(every_change_of_number_type),
          CASE(every_power_and_kind_of_view), CASE(every_shape_distortion_and_reduction),
          CASE(inside_the_set_and_by_every_method), CASE(no_record_is_lost_in_a_skip),
          CASE(pictures_are_those_of_mpfr),
          UNSANITIZED_CASE(a_proved_pixel_stops_after_the_last_record_that_shows), CASE(verify_judges_them))
