/* Each fast path of the kernel against the plain one: scalar arithmetic that skips nothing. */
#include "support/compare.h"

extern const Kernel multibrot_kernel_eight_lanes, general_kernel_eight_lanes;

static const char TRAPS[] = "trap=cross,window=9 trap=circle,window=all,reduce=mean";

/* Normals and traps are compared only clear of the set, where a dense view has no pixel. */
static int pixels_drawn, pixels_clear;

static void assert_a_third_were_clear(void) {
    require(3 * pixels_clear > pixels_drawn, "only %d of %d pixels were clear", pixels_clear, pixels_drawn);
    pixels_drawn = pixels_clear = 0;
}

static void assert_same_picture(const Shot *shot, const Shot *plain) {
    const char *fault = fault_between(shot, plain);
    require(!fault, "%s, %s: %s", shot->setup.sampler->spec.kernel->name, shot->settings, fault);
    const Samples *truths = plain->samples, *samples = shot->samples;
    pixels_drawn += shot->block.count;
    for (int k = 0; k < shot->block.count; k++) {
        if (truths->count[k] != samples->count[k] ||
            !(truths->distance[k] >= 1 && truths->distance[k] < INFINITY))
            continue;
        pixels_clear++;
        assert_near(samples->normal_re[k], truths->normal_re[k], 0.02);
        for (int trap = 0; trap < samples->trap_count; trap++) {
            const double wanted = distance_decode(samples_traps(truths, (size_t)k)[trap].distance);
            assert_near(distance_decode(samples_traps(samples, (size_t)k)[trap].distance), wanted,
                        0.02 + 0.02 * wanted);
        }
    }
}

static void compare_kernels(const char *view) {
    Shot *plain = shot_new(text_of("%s size=37x23 isa=scalar method=perturb", view));
    shot_sample(plain, TRAPS_EXACT);
    assert_int_equal(plain->worker->tally.work.skips, 0);
    static const char *const names[] = {"", "scalar", "baseline", "avx2", "avx512"};
    for (Isa isa = ISA_AUTO; isa < ISA_COUNT; isa++) {
        if (!isa_resolve(isa, &(Isa){0}, &error)) continue;
        Shot *shot =
            shot_new(text_of("%s size=37x23 isa=%s", view, isa == ISA_AUTO ? "baseline" : names[isa]));
        if (isa == ISA_AUTO)
            shot->setup.sampler->spec.kernel = !formula_is_multibrot(&shot->setup.view.formula)
                                                   ? &general_kernel_eight_lanes
                                                   : &multibrot_kernel_eight_lanes;
        else
            assert_string_equal(shot->setup.sampler->spec.kernel->name, names[isa]);
        shot_sample(shot, TRAPS_EXACT);
        assert_same_picture(shot, plain);
        shot_free(shot);
    }
    shot_free(plain);
}

TEST(every_instruction_set_agrees_with_the_scalar_kernel) {
    compare_kernels(text_of("zoom=1.3 iterations=300 %s", TRAPS));
    for (ViewKind kind = 0; kind < VIEW_KINDS; kind++) {
        compare_kernels(random_view(kind, 2, 520, 20 + kind));
        compare_kernels(text_of("%s %s", random_view(kind, 2, 60, 30 + kind), TRAPS));
        compare_kernels(random_view(kind, 3 + (int)kind, 30, 40 + kind));
    }
    assert_a_third_were_clear();
}

TEST(so_does_every_one_for_folded_formulas) {
    compare_kernels(text_of("formula=celtic formula=heart,power=3 zoom=1.3 iterations=300 %s", TRAPS));
    for (ViewKind kind = 0; kind < VIEW_JULIA_CRITICAL; kind++) {
        compare_kernels(random_folded_view(kind, (Site)kind % SITE_KINDS, 1, 520, 20 + kind));
        compare_kernels(random_folded_view(kind, ANYWHERE, 2, 60, 30 + kind));
    }
    assert_a_third_were_clear();
}

TEST(an_instruction_set_that_is_missing_is_refused) {
    Isa best, isa;
    succeeds(isa_resolve(ISA_AUTO, &best, &error));
#ifndef __x86_64__
    assert_int_equal(best, ISA_BASELINE);
#endif
    if (best + 1 == ISA_COUNT) skip();
    for (Isa wanted = best + 1; wanted < ISA_COUNT; wanted++) {
        assert_false(isa_resolve(wanted, &isa, &error));
        assert_contains(error.message, "this processor lacks AVX");
    }
}

static KernelTally work_of(const char *settings) {
    Shot *shot = shot_new(settings);
    shot_sample(shot, TRAPS_EXACT);
    const KernelTally work = shot->worker->tally.work;
    shot_free(shot);
    return work;
}

TEST(skips_replace_most_steps_for_julia_sets_and_all_powers) {
    for (int power = 2; power <= 8; power++) {
        for (ViewKind kind = VIEW_SPIRAL; kind <= VIEW_JULIA; kind += VIEW_JULIA) {
            const char *view = text_of("%s size=16x16", random_view(kind, power, 3000, 50));
            const KernelTally fast = work_of(view);
            assert_true(10 * (fast.steps + fast.skips) < work_of(text_of("%s method=perturb", view)).steps);
        }
    }
}

TEST(whole_periods_cost_less_than_a_skip_each) {
    const char *view = random_view(VIEW_MINIBROT, 2, 900, 60);
    Shot *shot = shot_new(text_of("%s iterations=1e9", view));
    shot_sample(shot, TRAPS_UNUSED);
    /* A whole-orbit trap rules them out, and shows the plain cost. */
    assert_true(2 * shot->worker->tally.work.skips <
                work_of(text_of("%s iterations=1e9 trap=point,at=9,window=all", view)).skips);
    shot_free(shot);
}

RUN_TESTS(CASE(every_instruction_set_agrees_with_the_scalar_kernel),
          CASE(so_does_every_one_for_folded_formulas), CASE(an_instruction_set_that_is_missing_is_refused),
          CASE(skips_replace_most_steps_for_julia_sets_and_all_powers),
          CASE(whole_periods_cost_less_than_a_skip_each))
