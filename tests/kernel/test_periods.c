/* Pixels that keep going round a minibrot, against the truth and against plain skips. */
#include "support/shot.h"

static KernelTally work_of(const char *settings, bool with_minibrots) {
    Shot *shot = shot_new(settings);
    Reference *reference = &shot->setup.sampler->reference;
    if (!with_minibrots) reference->main.table.minibrot_count = 0;
    for (int k = 0; !with_minibrots && k < reference->restart_count; k++)
        reference->restarts[k].table.minibrot_count = 0;
    shot_sample(shot, TRAPS_EXACT);
    const KernelTally work = shot->worker->tally.work;
    shot_free(shot);
    return work;
}

static void assert_right_with_fewer_skips(const char *view, int pixels) {
    const char *settings = text_of("size=48x32 iterations=400000 %s", view);
    assert_right(settings, pixels);
    const int64_t fast = work_of(settings, true).skips, plain = work_of(settings, false).skips;
    require(2 * fast < plain, "%s takes %lld skips, against %lld", settings, (long long)fast,
            (long long)plain);
}

static const Complex SEAHORSE = {-0.7463, 0.1102}, PERIOD_9 = {-1.9415121, 0.006635},
                     PERIOD_11 = {-1.99999647, 0};

TEST(bent_periods_are_right_and_replace_most_skips) {
    assert_right_with_fewer_skips(view_within(2, PERIOD_9, 9, SEAHORSE, 3e3, false), 30);
    assert_right_with_fewer_skips(view_within(2, PERIOD_9, 9, (Complex){0.2821, 0.0102}, 3e3, false), 30);
    assert_right_with_fewer_skips(view_within(2, PERIOD_11, 11, SEAHORSE, 1e4, false), 30);
    assert_right_with_fewer_skips(
        text_of("%s tolerance=1e-4", view_within(2, PERIOD_11, 11, SEAHORSE, 1e3, false)), 30);
}

TEST(bent_periods_serve_higher_powers_and_julia_sets) {
    const Complex fixed_point = complex_scale(complex_turn(137.5 / 3), cbrt(1.01 / 4)),
                  beside_quartic = complex_sub(fixed_point, complex_power(fixed_point, 4));
    assert_right_with_fewer_skips(view_within(4, (Complex){-1.2599210481, 0}, 11, beside_quartic, 1e3, false),
                                  30);
    assert_right_with_fewer_skips(view_within(2, PERIOD_9, 9, (Complex){-0.7463, 0.1102}, 30, true), 30);
}

TEST(bent_periods_serve_traps) {
    const char *view = view_within(2, PERIOD_9, 9, SEAHORSE, 3e3, false);
    assert_right_with_fewer_skips(text_of("%s trap=cross,window=40", view), 20);
    assert_right_with_fewer_skips(text_of("%s trap=cross,unit=cell", view), 20);
}

/* Beside view 26 of Matthew Renzelmann's FractalShark. A whole-orbit trap leaves each pixel 50,000 skips,
 * whose errors once added up to five times the tolerance. MPFR would take seconds for each pixel. */
TEST(the_errors_of_many_skips_stay_within_the_tolerance) {
    static const char VIEW[] =
        "re=-0.16052610934381988947106458321961971 im=-1.03761676708487572637560449520487532 "
        "zoom=9.554315e18 iterations=6e6 size=8x8";
    Shot *shots[] = {shot_new(text_of("%s method=perturb", VIEW)), shot_new(VIEW),
                     shot_new(text_of("%s trap=point,window=all", VIEW))};
    for (size_t k = 0; k < COUNT_OF(shots); k++) shot_sample(shots[k], TRAPS_EXACT);
    const Samples *plain = shots[0]->samples;
    int compared = 0;
    for (int sample = 0; sample < shots[0]->block.count; sample++) {
        if (!(plain->distance[sample] > 0.05)) continue;
        compared++;
        for (size_t k = 1; k < COUNT_OF(shots); k++)
            assert_near((shots[k]->samples->smooth[sample] - plain->smooth[sample]) * M_LN2 *
                            plain->distance[sample],
                        0, 0.01);
    }
    assert_true(compared > 10);
    for (size_t k = 0; k < COUNT_OF(shots); k++) shot_free(shots[k]);
}

RUN_TESTS(CASE(bent_periods_are_right_and_replace_most_skips),
          CASE(bent_periods_serve_higher_powers_and_julia_sets), CASE(bent_periods_serve_traps),
          UNSANITIZED_CASE(the_errors_of_many_skips_stay_within_the_tolerance))
