/* Pixels within a disc that is proved inside take no work. */
#include "support/program.h"
#include "support/shot.h"
#include "support/walks.h"

TEST(a_disc_holds_the_pixels_that_lie_within_it) {
    static const double radii[] = {0.4, 0.6, 1.6, 7.3, 30, 1e29};
    DiscMap map;
    succeeds(disc_map_init(&map, (size_t)24 * 10, &error));
    for (size_t k = 0; k < COUNT_OF(radii); k++) {
        for (int left = 0; left < 24; left += 23) {
            disc_map_begin(&map, (Size){24, 10});
            disc_map_add(&map, left, 3, 4 * radii[k]);
            for (int y = -1; y <= 10; y++)
                for (int x = -1; x <= 24; x++)
                    assert_true(disc_map_holds(&map, x, y) == (hypot(x - left, y - 3) + 0.5 < radii[k]));
        }
    }
    disc_map_clear(&map);
}

/* Returns how many pixels the discs hold. */
static int assert_discs_are_inside(const char *view) {
    Shot *shot = shot_new(view), *plain = shot_new(text_of("%s method=perturb", view));
    shot_sample(shot, TRAPS_UNUSED), shot_sample(plain, TRAPS_UNUSED);
    assert_true(plain->block.discs.is_empty);
    assert_int_equal(shot->worker->tally.samples, shot->block.count);
    int held = 0;
    for (int k = 0; k < shot->block.count; k++) {
        if (!disc_map_holds(&shot->block.discs, shot->block.spots[k].x, shot->block.spots[k].y)) continue;
        require(plain->samples->count[k] < 0, "%s: sample %d escapes", view, k);
        assert_true(shot->samples->fate[k] == FATE_INTERIOR && isnan(shot->samples->smooth[k]));
        held++;
    }
    shot_free(shot), shot_free(plain);
    return held;
}

TEST(no_pixel_of_a_disc_escapes) {
    enum { WALKS_A_ROUND = 12, PIXELS = 96 * 64 };
    int walks = 0, held = 0;
    for (uint64_t seed = 0; seed < WALKS_A_ROUND * (uint64_t)test_rounds(); seed++)
        if (test_takes(seed))
            walks++, held += assert_discs_are_inside(
                         text_of("%s iterations=20000", view_of_walk(1 + (int)(seed % 3), seed)));
    require(held > walks * PIXELS / 50, "the discs of %d walks held only %d pixels", walks, held);
    /* Beside a cusp, the edge is as near as the estimate allows. */
    assert_true(assert_discs_are_inside("re=0.25 zoom=30 iterations=20000") > PIXELS / 4);
    assert_true(assert_discs_are_inside(
                    view_within(2, (Complex){-1.99999647, 0}, 11, (Complex){0.25, 0}, 8, false)) > 0);
    assert_true(assert_discs_are_inside(text_of("%s size=64x64", random_view(VIEW_MINIBROT, 2, 1200, 1))) >
                0);
}

TEST(the_inside_costs_next_to_nothing) {
    assert_runs(
        "render --re -0.7 --zoom 1000 --size 512x256 --iterations 1e5 -o black.png --stats stats.json");
    assert_true(json_number("stats.json", "steps") < 2 * 512 * 256);
}

RUN_TESTS(CASE(a_disc_holds_the_pixels_that_lie_within_it), CASE(no_pixel_of_a_disc_escapes),
          CASE(the_inside_costs_next_to_nothing))
