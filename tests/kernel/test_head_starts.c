/* Head starts, against pixels that make all of their own moves. */
#include "base/hash.h"
#include "support/compare.h"
#include "support/walks.h"

/* The block begins so far from the left of the view. Returns how many times less work it took for them. */
static double assert_as_from_the_start(const char *view, int left) {
    Shot *ahead = shot_new(view), *plain = shot_new(view);
    Rect rect = ahead->block.rect;
    rect.x = left;
    block_move(&ahead->block, rect), block_move(&plain->block, rect);
    shot_forbid_jumps(ahead), shot_forbid_jumps(plain), shot_forbid_head_starts(plain);
    shot_sample(ahead, TRAPS_UNUSED), shot_sample(plain, TRAPS_UNUSED);
    const char *fault = fault_between(ahead, plain);
    require(!fault, "%s: %s", view, fault);
    const Samples *own = ahead->samples, *wanted = plain->samples;
    const double slack = ahead->setup.settings.tolerance / 10;
    for (int k = 0; k < ahead->block.count; k++) {
        if (!(wanted->distance[k] > 1)) continue;
        /* The smooth count changes by about 1 over the distance to the set. */
        require(fabs(own->smooth[k] - wanted->smooth[k]) * smaller(wanted->distance[k], 100) <
                        slack + 1e-13 * wanted->smooth[k] &&
                    fabs(own->distance[k] / wanted->distance[k] - 1) < 1e-3,
                "%s: sample %d has %.12g at %g, not %.12g at %g", view, k, own->smooth[k], own->distance[k],
                wanted->smooth[k], wanted->distance[k]);
    }
    const double gain = kernel_work(plain->worker->tally.work) / kernel_work(ahead->worker->tally.work);
    shot_free(ahead), shot_free(plain);
    return gain;
}

TEST(every_kind_of_view_power_and_depth) {
    static const int log_zooms[] = {12, 40, 300, 470, 600, 1200};
    int views = 0, gained = 0;
    for (uint64_t seed = 0; seed < 2 * (uint64_t)VIEW_KINDS * (uint64_t)test_rounds(); seed++) {
        const ViewKind kind = (ViewKind)(seed % VIEW_KINDS);
        const int power = seed % 5 == 4 ? 3 + (int)(hash_mix(seed) % 6) : 2;
        const int log_zoom = log_zooms[(kind != VIEW_SPIRAL) + hash_mix(~seed) % (COUNT_OF(log_zooms) - 1)];
        views++, gained +=
                 assert_as_from_the_start(text_of("%s size=128x64", random_view(kind, power, log_zoom, seed)),
                                          seed / VIEW_KINDS % 2 ? 300 : 0) > 1.1;
    }
    require(gained >= views / 8, "only %d of %d views gained", gained, views);
}

#define SEVENTH_POWER                                                                                        \
    "re=0.2825925978422930820849003140372103323151605745318189312580742901681582271416711033044875054"       \
    "458538934883954984551864236219774469919173618182219913447266865383486722141460206779680286069517"       \
    "818641371215038968771971485015263854654879957402985437174817755227501153569980406680437356786433"       \
    "503630583773834850989950202041790374396297188336730199906483223 im=0.828812528063639373391619008"       \
    "799532635129944918636989745060125990763990901259150171745538262546261532844728988482256755443582"       \
    "540835669996604778987054017269842105937534656861227589206439975473181312474456148385247651228207"       \
    "249300245347910258093312568969437036657191574100803641763137318004501957390011894702576257922428"       \
    "3111354273293206615964927635642 zoom=1.785825e329 power=7 rotate=201 iterations=10680 size=32x24"

/* The tile is centred on the minibrot, where z goes as the place to the 49th or the 81st power. */
TEST(a_high_power_does_not_pass_for_a_low_one) {
    for (uint64_t seed = 0; seed < 6 * (uint64_t)test_rounds(); seed++)
        (void)assert_as_from_the_start(
            text_of("%s size=32x24",
                    random_view(VIEW_MINIBROT, seed % 2 ? 3 : 7, 100 + 200 * (int)(seed % 6), seed)),
            0);
    (void)assert_as_from_the_start(SEVENTH_POWER, 0);
}

TEST(beside_the_black) {
    for (uint64_t seed = 0; seed < 4 * (uint64_t)test_rounds(); seed++)
        (void)assert_as_from_the_start(text_of("%s iterations=5000", view_of_walk(2 + (int)(seed % 5), seed)),
                                       0);
}

/* Smooth views, in which a tile stays together nearly to its end. */
#define SMOOTH "re=-0.75 im=0.01 zoom=1e7 size=128x64"

TEST(a_smooth_view_takes_a_fraction_of_the_work) {
    static const char *const names[] = {"", "scalar", "baseline", "avx2", "avx512"};
    for (Isa isa = ISA_AUTO + 1; isa < ISA_COUNT; isa++)
        if (isa_resolve(isa, &(Isa){0}, &error))
            assert_true(
                assert_as_from_the_start(
                    text_of("re=-0.75 im=0.01 zoom=2e5 size=128x64 iterations=1000 isa=%s", names[isa]), 0) >
                3);
    assert_true(assert_as_from_the_start(SMOOTH " iterations=1000 tolerance=1e-7", 0) > 1.5);
    assert_right(SMOOTH " iterations=1000", 20);
}

/* At the tip, orbits creep past a radius of 2, and a tile's corner may do so before its rim's points. */
TEST(so_is_a_small_escape_radius) {
    for (int turn = 0; turn < 10 * test_rounds(); turn++) {
        const char *view = text_of(
            "re=-1.99999999 im=0 zoom=1e8 escape-radius=2 rotate=%d size=128x64 iterations=100", 7 * turn);
        Shot *shot = shot_new(view), *plain = shot_new(text_of("%s method=perturb", view));
        shot_sample(shot, TRAPS_UNUSED), shot_sample(plain, TRAPS_UNUSED);
        const char *fault = fault_between(shot, plain);
        require(!fault, "%s: %s", view, fault);
        shot_free(shot), shot_free(plain);
    }
}

TEST(the_limit_is_exact) {
    for (int limit = 300; limit < 330; limit++) {
        Shot *shot = shot_new(text_of(SMOOTH " iterations=%d", limit)),
             *plain = shot_new(text_of(SMOOTH " iterations=%d method=perturb", limit));
        shot_sample(shot, TRAPS_UNUSED), shot_sample(plain, TRAPS_UNUSED);
        assert_memory_equal(shot->samples->count, plain->samples->count,
                            (size_t)shot->block.count * sizeof(int64_t));
        shot_free(shot), shot_free(plain);
    }
}

RUN_TESTS(CASE(every_kind_of_view_power_and_depth), CASE(a_high_power_does_not_pass_for_a_low_one),
          CASE(beside_the_black), CASE(a_smooth_view_takes_a_fraction_of_the_work),
          CASE(so_is_a_small_escape_radius), CASE(the_limit_is_exact))
