/* A look is the same at any size. */
#include "still/adaptive.h"
#include "support/program.h"
#include "support/shot.h"

enum { ACROSS = 16, DOWN = 9, CELLS = ACROSS * DOWN, CELL = 120, MOST_LEVELS = 4 };

typedef struct {
    const char *settings, *file;
    int cells; /* that are compared, from the top left */
} Place;

/* Open, dense and folded. The lower half of the second is its upper half turned round, and is left out. */
static const Place PLACES[] = {
    {"re=-0.77568377 im=0.13646737 zoom=4e4 iterations=2000", NULL, CELLS},
    {"", SOURCE_DIR "/benchmarks/views/kf-5e227.toml", CELLS / 2},
    {"formula=burning-ship reflect=true re=-1.762 im=-0.028 zoom=50 iterations=300", NULL, CELLS}};

/* Sums over a sixteenth of a picture's width, of sRGB and of light. */
typedef struct {
    Color levels, light;
    float count;
} Cell;

/* Paints one pixel from each square of `stride`, as the default still would. */
static void add_block(BlockRenderer *block, Rect rect, int stride, Cell *cell) {
    block->rect = (Rect){0};
    block_move(block, rect);
    int count = 0;
    for (int y = 0; y < rect.height; y += stride)
        for (int x = 0; x < rect.width; x += stride, count++)
            block->spots[count] =
                (Spot){(uint16_t)(x + 2 * y / stride % stride), (uint16_t)(y + x / stride % stride)};
    block->count = count;
    succeeds(block_paint(block, &error));
    for (int k = 0; k < count; k++) {
        const Color color = block->colors[block->spots[k].y * rect.width + block->spots[k].x];
        cell->levels += color, cell->light += color_to_light(&block->setup->look.curves, color),
            cell->count++;
    }
}

/* `rows` are those of the picture, and every so many of its pixels are painted. */
static void measure(Place place, const char *look, int rows, int stride, Color levels[][CELLS]) {
    Scene *scene = scene_of(text_of("%s %s adaptive=false", place.settings, look));
    if (place.file) succeeds(hadal_scene_load(scene, place.file, &error));
    succeeds(scene_set(scene, SETTING(SIZE), text_of("%dx%d", rows / DOWN * ACROSS, rows), &error));
    RenderSetup setup;
    ThreadRenderers renderers;
    Monitor monitor = {0};
    succeeds(setup_init(&setup, scene, &error) && setup_prepare(&setup, true, &monitor, &error));
    succeeds(thread_renderers_init(&renderers, &setup, 1, &error));
    const int side = rows / DOWN, part = side < CELL ? side : CELL / 2;
    for (int k = 0; k < place.cells; k++) {
        Cell cell = {0};
        for (int y = 0; y < side; y += part)
            add_block(renderers.blocks, (Rect){k % ACROSS * side, k / ACROSS * side + y, side, part}, stride,
                      &cell);
        levels[0][k] = cell.levels / cell.count;
        levels[1][k] = color_from_light(&setup.look.curves, cell.light / cell.count);
    }
    thread_renderers_clear(&renderers);
    setup_clear(&setup);
    hadal_scene_free(scene);
}

/* In levels of 255, whichever way of averaging gives more. */
static double difference_between(Color small[][CELLS], Color large[][CELLS], int cells) {
    double sums[2] = {0};
    for (int way = 0; way < 2; way++)
        for (int k = 0; k < 3 * cells; k++)
            sums[way] +=
                fabsf(small[way][k / 3][k % 3] - large[way][k / 3][k % 3]) * UINT8_MAX / (float)(3 * cells);
    return fmax(sums[0], sums[1]);
}

/* Between 240x135 and 1920x1080. Painting only some of the large picture's pixels adds noise, so the true
 * difference is less. One in 100 is tried first, and one in 25 where that leaves a doubt. */
static double difference_by_size(Place place, const char *look) {
    Color small[2][CELLS] = {0}, large[2][CELLS] = {0};
    measure(place, look, 135, 1, small);
    measure(place, look, 1080, 10, large);
    if (difference_between(small, large, place.cells) >= MOST_LEVELS) measure(place, look, 1080, 5, large);
    return difference_between(small, large, place.cells);
}

TEST(every_preset_has_the_same_tones_at_any_size) {
    int misses = 0;
    for (size_t view = 0; view < COUNT_OF(PLACES); view++) {
        for (size_t k = 0; k < preset_names().count; k++) {
            const bool has_own_view = preset_has_own_view((const Preset *)preset_names().rows + k);
            if (has_own_view ? view > 0 : !test_takes(view + k)) continue;
            if (!test_takes(k / 3)) continue; /* it is so long that a plain run takes a ninth */
            const char *look = text_of("preset=%s", name_at(preset_names(), k));
            const double difference =
                difference_by_size(has_own_view ? (Place){"", NULL, CELLS} : PLACES[view], look);
            if (difference < MOST_LEVELS) continue;
            print_error("%s differs by %.1f levels on view %zu\n", look, difference, view);
            misses++;
        }
    }
    assert_int_equal(misses, 0);
}

TEST(lines_in_pixels_change_with_the_size) {
    assert_true(difference_by_size(PLACES[0], "preset=glow lines=pixels") > 3 * MOST_LEVELS);
}

/* At 1,080 rows the two kinds of lines are one. */
TEST(a_layer_may_keep_its_lines_in_pixels) {
    const char *layer = "--samples 1 --iterations 100 --layer distance,transfer=log,from=0.1,to=10";
    assert_runs("render %s --size 64x36 --edition 2 -o old.png", layer);
    assert_runs("render %s,lines=pixels --size 64x36 -o own.png", layer);
    assert_runs("render %s --size 64x36 -o grown.png", layer);
    assert_true(picture_distance("old.png", "own.png") == 0);
    assert_true(picture_distance("old.png", "grown.png") > 10);
    assert_runs("render %s --size 8x1080 --lines pixels -o own.png", layer);
    assert_runs("render %s --size 8x1080 -o grown.png", layer);
    assert_true(picture_distance("grown.png", "own.png") == 0);
}

RUN_TESTS(UNSANITIZED_CASE(every_preset_has_the_same_tones_at_any_size),
          UNSANITIZED_CASE(lines_in_pixels_change_with_the_size), CASE(a_layer_may_keep_its_lines_in_pixels))
