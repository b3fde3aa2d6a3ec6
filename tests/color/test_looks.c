/* What pictures of cell traps, filtered layers and lit surfaces must look like. */
#include "color/color.h"
#include "format/video/y4m.h"
#include "scene/presets.h"
#include "support/program.h"

#define DENDRITE "--re 0 --im 1 --zoom 1e400 --iterations 5000 "
#define MINIBROT                                                                                             \
    "--re -0.74364388703715887077806454349364 --im 0.13182590420531229282109735487477 --iterations 200000 "
#define DENSE SOURCE_DIR "/benchmarks/views/minibrot-1e433.toml "

static const uint8_t *pixel_at(Image image, int x, int y) { return image.pixels + 4 * (y * image.width + x); }

static double mean_light(Image image, int left, int top, int side, int channel) {
    double sum = 0;
    for (int y = top; y < top + side; y++)
        for (int x = left; x < left + side; x++) sum += pow(pixel_at(image, x, y)[channel], 2);
    return sqrt(sum) / side;
}

/* As picture_distance, between the means over squares of `side` pixels of the first, which may be the
 * smaller. */
static double blurred_distance(const char *a, const char *b, int side) {
    const Image small = picture(a), large = picture(b);
    const int scale = large.width / small.width;
    double sum = 0;
    int count = 0;
    for (int y = 0; y + side <= small.height; y += side)
        for (int x = 0; x + side <= small.width; x += side)
            for (int channel = 0; channel < 3; channel++, count++)
                sum += pow(mean_light(small, x, y, side, channel) -
                               mean_light(large, x * scale, y * scale, side * scale, channel),
                           2);
    return sqrt(sum / count);
}

static int count_pixels(const char *path, int red, int green, int blue) {
    const Image image = picture(path);
    int count = 0;
    for (const uint8_t *pixel = image.pixels; pixel < image.pixels + 4 * image.width * image.height;
         pixel += 4)
        count += abs(pixel[0] - red) + abs(pixel[1] - green) + abs(pixel[2] - blue) < 30;
    return count;
}

TEST(every_trap_preset_shows_its_trap_at_depth) {
    static const char *const presets[] = {"stalks", "bubbles", "rings", "petals",  "stars",
                                          "marble", "orbits",  "wheel", "spirals", "lattice"};
    static const char *const views[] = {DENDRITE, DENSE};
    for (size_t k = 0; k < COUNT_OF(presets); k++) {
        for (size_t view = 0; view < COUNT_OF(views); view++) {
            if (!test_takes(k + view)) continue;
            const char *line =
                text_of("render %s --size 96x64 --samples 1 --preset %s", views[view], presets[k]);
            assert_runs("%s -o with.png", line);
            assert_runs("%s --trap cross,unit=cell,smallest=1e20,largest=1e20 --trap "
                        "cross,unit=cell,smallest=1e20,largest=1e20 -o without.png",
                        line);
            const double change = picture_distance("with.png", "without.png");
            require(change > 5 && change < 90, "%s changes view %zu by %.1f", presets[k], view, change);
        }
    }
}

TEST(edges_are_smooth_at_one_sample) {
    static const char *const traps[] = {"cross,smallest=12", "point,smallest=12", "star,fill,smallest=12"};
    for (size_t k = 0; k < COUNT_OF(traps); k++) {
        const char *line = text_of(
            "render " DENDRITE "--size 160x120 --trap %s,unit=cell --layer cells,profile=flat,palette=fff",
            traps[k]);
        assert_runs("%s --samples 1 -o one.png", line);
        assert_runs("%s --samples 8 -o fine.png", line);
        const Image one = picture("one.png"), fine = picture("fine.png");
        /* Without smoothing, one sample would make each such pixel black or white. */
        int edges = 0, harsh = 0;
        for (int at = 0; at < 4 * 160 * 120; at += 4) {
            if (fine.pixels[at] < 130 || fine.pixels[at] > 215) continue;
            edges++;
            harsh += abs(one.pixels[at] - fine.pixels[at]) > 35;
        }
        require(edges > 50 && harsh < edges / 8, "%s: %d of %d", traps[k], harsh, edges);
    }
}

/* The smallest cell grows in proportion, so not even the detail differs. */
TEST(twice_the_size_is_the_same_picture) {
    static const char *const traps[] = {"cross", "star,fill"};
    for (size_t k = 0; k < COUNT_OF(traps); k++) {
        const char *line =
            text_of("render " DENDRITE "--layer depth --layer cells --trap %s,unit=cell", traps[k]);
        assert_runs("%s,smallest=40 --size 240x160 -o small.png", line);
        assert_runs("%s,smallest=40 --size 480x320 -o large.png", line);
        assert_near(blurred_distance("small.png", "large.png", 2), 0, 3);
    }
}

TEST(hits_are_laid_in_order) {
    /* In the whole set, the bead of period 4 lies within that of period 2. */
    static const char LINE[] =
        "render --re -1.31 --zoom 1e3 --size 8x8 --lines pixels --iterations 1000 --trap "
        "point,unit=cell,width=0.3,smallest=1,largest=1e6 "
        "--layer cells,profile=flat,by=period,period=4,palette=f00-0f0-00f-fff";
    assert_runs("%s,front=large -o large.png", LINE);
    assert_runs("%s,front=small -o small.png", LINE);
    assert_int_equal(count_pixels("large.png", 0, 0, 255), 64);
    assert_int_equal(count_pixels("small.png", 255, 0, 0), 64);
}

TEST(an_image_fills_the_cells_at_its_defaults) {
    /* A red disc on blue. */
    assert_runs("render --julia-re 0 --zoom 1.4 --size 64x64 --interior f00 --layer "
                "solid,on=outside,palette=00f -o disc.png");
    assert_runs("render " DENDRITE
                "--size 300x200 --samples 1 --trap image,file=disc.png,unit=cell -o cells.png");
    const int red = count_pixels("cells.png", 255, 0, 0), blue = count_pixels("cells.png", 0, 0, 255);
    require(red > 200 && blue > red && blue < 3 * red, "%d red and %d blue", red, blue);
}

typedef struct {
    double chroma, grit;
} Texture;

/* The means of a pixel's range of channels, and of the step to its neighbour. */
static Texture texture_of(const char *look, int edition) {
    assert_runs("render " DENSE "--size 320x180 --samples 2 %s --edition %d -o dense.png", look, edition);
    const Image image = picture("dense.png");
    Texture sums = {0, 0};
    for (const uint8_t *at = image.pixels + 4; at < image.pixels + 4 * 320 * 180; at += 4) {
        sums.chroma += fmax(at[0], fmax(at[1], at[2])) - fmin(at[0], fmin(at[1], at[2]));
        sums.grit += abs(at[0] - at[-4]) + abs(at[1] - at[-3]) + abs(at[2] - at[-2]);
    }
    return (Texture){sums.chroma / (320 * 180), sums.grit / (3 * 320 * 180)};
}

TEST(detail_finer_than_a_pixel_is_neither_grey_nor_grit) {
    static const char *const were_grey[] = {"", "--preset ink", "--layer smooth,period=100", "--layer angle"},
                             *const were_grit[] = {"--layer smooth,period=100", "--layer angle",
                                                   "--layer stripe", "--trap cross"};
    for (size_t k = 0; k < COUNT_OF(were_grey); k++) {
        if (!test_takes(k)) continue;
        const double now = texture_of(were_grey[k], 2).chroma, before = texture_of(were_grey[k], 1).chroma;
        require(now > 1.5 * before, "'%s' has a chroma of %.1f, against %.1f", were_grey[k], now, before);
    }
    for (size_t k = 0; k < COUNT_OF(were_grit); k++) {
        if (!test_takes(k + 2)) continue;
        const double now = texture_of(were_grit[k], 2).grit, before = texture_of(were_grit[k], 1).grit;
        require(now < before / 2, "'%s' has a grit of %.1f, against %.1f", were_grit[k], now, before);
    }
}

TEST(no_preset_makes_a_minibrot_pale) {
    assert_runs("presets " MINIBROT "--zoom 3e15 --size 60x40 --samples 1 --columns 1 -o sheet.png");
    const Image sheet = picture("sheet.png");
    const int count = (int)preset_names().count, pitch = (sheet.height - 6) / count;
    assert_int_equal(sheet.width, 72);
    for (int k = 0; k < count; k++) {
        const char *name = name_at(preset_names(), (size_t)k);
        if (strcmp(name, "trapped-julia") == 0 || !test_takes((size_t)k)) continue;
        assert_runs("render " MINIBROT "--zoom 3e15 --size 60x40 --samples 1 --preset %s -o one.png", name);
        const Image one = picture("one.png");
        for (int y = 0; y < 40; y++)
            assert_memory_equal(pixel_at(sheet, 6, 6 + k * pitch + y), pixel_at(one, 0, y), 4 * 60);
        /* The pearl is pale only in its middle, and is tested with the inside's layers. */
        for (int channel = 0; channel < 3 && strcmp(name, "pearls") != 0; channel++)
            require(mean_light(one, 29, 19, 2, channel) < 60, "%s has a pale inside", name);
    }
    assert_refused("presets --preset ink", "no use");
}

TEST(traps_in_the_plane_leave_a_minibrot_shaded) {
    assert_runs("render " MINIBROT "--zoom 3e15 --size 60x40 --samples 1 --trap cross -o one.png");
    const Image one = picture("one.png");
    assert_true(mean_light(one, 29, 19, 2, 1) < 160);
    assert_true(fabs(mean_light(one, 29, 19, 2, 0) - mean_light(one, 29, 23, 2, 0)) > 10);
}

TEST(every_preset_takes_one_trap_in_place_of_its_own) {
    for (size_t k = 0; k < preset_names().count; k++) {
        const char *name = name_at(preset_names(), k);
        assert_runs("render " DENDRITE "--size 40x30 --preset %s --trap star,unit=cell -o one.png", name);
    }
}

TEST(a_narrow_range_of_cells_still_shows) {
    assert_runs(
        "render " DENDRITE "--size 300x200 --samples 1 --trap point,unit=cell,smallest=20,largest=40 "
        "--layer solid,palette=000 --layer cells,profile=flat,by=none,palette=f00 --dither=false -o one.png");
    assert_true(count_pixels("one.png", 255, 0, 0) > 0);
}

TEST(what_paints_nothing_is_warned_of) {
    static const char *const cases[][2] = {
        {"--preset abyss --trap star,unit=cell", "--add-layer cells,trap=0"},
        {"--preset stalks --add-trap circle", "no layer paints trap 1"},
        {"--trap star,unit=cell,smallest=5000", "sees no cell"},
        {"--trap point --trap cross,reduce=iteration --layer trap --layer trap-wheel,trap=1",
         "no layer shows the reduce= of trap 1"},
        {"--layer smooth,blend=phase", "paints nothing"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_contains(hadal("render --size 16x9 --iterations 999 %s -o one.png", cases[k][0]).err,
                        cases[k][1]);
    for (size_t k = 0; k < preset_names().count; k++)
        assert_string_equal(hadal("render -q --size 16x9 --preset %s", name_at(preset_names(), k)).err, "");
    assert_string_equal(hadal("render -q --size 16x9 %s --data raw.npy", cases[0][0]).err, "");
}

TEST(each_light_gives_its_own_highlight) {
    static const char LINE[] =
        "render --julia-re 0 --zoom 0.8 --size 101x101 --samples 1 --layer solid,on=outside,palette=404040 "
        "--layer surface,blend=hard-light,shine=1,light=0,lights=0:45:f00+180:45:00f";
    assert_runs("%s --dither=false -o lit.png", LINE);
    const Image image = picture("lit.png");
    int red = 0, blue = 0;
    for (int x = 0; x < 101; x++) {
        red = pixel_at(image, x, 50)[0] > pixel_at(image, red, 50)[0] ? x : red;
        blue = pixel_at(image, x, 50)[2] > pixel_at(image, blue, 50)[2] ? x : blue;
    }
    assert_true(red > 70 && blue < 30);
    assert_true(pixel_at(image, red, 50)[0] > 230 && pixel_at(image, red, 50)[2] < 64);
    assert_refused("render --layer surface,lights=0:45", "DEG:ELEVATION:HEX");
    assert_refused("render --layer cells", "needs a trap with unit=cell");
    assert_refused("render --trap cross --layer cells,trap=0", "lacks unit=cell");
}

TEST(a_preset_can_be_printed_added_to_and_cycled) {
    static const char VIEW[] = DENDRITE "--size 48x32 --samples 1";
    assert_runs("convert --preset stalks --expand -o look.toml");
    assert_contains(read_file("look.toml", NULL), "\"cells,");
    assert_runs("render %s --preset stalks -o plain.png", VIEW);
    assert_runs("render look.toml %s -o printed.png", VIEW);
    assert_true(same_bytes("plain.png", "printed.png"));

    assert_runs("render %s --add-layer solid,palette=f00,opacity=0.5 --preset stalks -o added.png", VIEW);
    const Image plain = picture("plain.png"), added = picture("added.png");
    for (int at = 0; at < 4 * 48 * 32; at += 4)
        assert_near(added.pixels[at], (plain.pixels[at] + 255) / 2.0, 1.5);
    assert_runs("render added.png -o again.png");
    assert_true(same_bytes("added.png", "again.png"));
    write_text("one.toml", "preset = \"stalks\"\n[[add-layer]]\nsource = \"angle\"\n");
    const char *both = hadal("convert one.toml --add-layer count --add-trap star --expand").out;
    assert_true(strstr(both, "\"cells,") < strstr(both, "\"angle\",\n    \"count\",\n]") &&
                strstr(both, "\"star\",\n]"));
    assert_null(strstr(hadal("convert one.toml --layer count --expand").out, "angle"));

    assert_runs("render %s --layer depth --layer slope,opacity=0.5 --palette-offset 0.3 -o moved.png", VIEW);
    assert_runs("render %s --layer depth,offset=0.3 --layer slope,opacity=0.5 -o offset.png", VIEW);
    assert_true(picture_distance("moved.png", "offset.png") == 0);
}

TEST(a_zoom_ends_on_the_still_and_nothing_pops) {
    enum { FRAMES = 41 };
    /* The first has so few stalks that, at one sample, the noise of the dense ground would hide a fault. */
    static const char *const presets[] = {"stalks --samples 2", "stalks --edition 2", "stars"};
    for (size_t k = 0; k < COUNT_OF(presets); k++) {
        const char *view = text_of(MINIBROT "--zoom 1e15 --size 192x128 --preset %s", presets[k]);
        assert_runs("zoom %s --from-zoom 5e14 --frames %d -o zoom/%%d.png", view, FRAMES);
        assert_runs("render %s -o still.png", view);
        assert_runs(
            "render %s --trap cross,unit=cell,largest=1e-3 --trap cross,unit=cell,largest=1e-3 -o bare.png",
            view);
        assert_true(blurred_distance(text_of("zoom/%d.png", FRAMES - 1), "still.png", 4) <
                    blurred_distance("bare.png", "still.png", 4) / 3);
        double before = NAN;
        for (int frame = 1; frame < FRAMES; frame++) {
            const double step =
                picture_distance(text_of("zoom/%d.png", frame - 1), text_of("zoom/%d.png", frame));
            if (frame > 1) assert_near(step / before, 1, 0.07);
            before = step;
        }
    }
}

/* Thin bright lines show most whether samples are mixed in the same way. */
TEST(a_small_film_has_the_tones_of_its_still) {
    static const char VIEW[] = DENDRITE "--size 96x64 --samples 3 --preset rings";
    assert_runs("render %s -o still.png", VIEW);
    assert_runs("zoom %s --from-zoom 9e399 --frames 2 -o small/%%d.png", VIEW);
    assert_runs("zoom %s --from-zoom 9e399 --frames 2 -o small.y4m", VIEW);
    const Image still = picture("still.png"), frame = picture("small/1.png");
    size_t length;
    const uint8_t *video = (const uint8_t *)read_file("small.y4m", &length),
                  *lumas = video + length - 96 * 64 * 3 / 2;
    double frame_excess = 0, video_excess = 0;
    for (int k = 0; k < 96 * 64; k++) {
        const uint8_t *own = still.pixels + 4 * k;
        const Color color = (Color){own[0], own[1], own[2]} / UINT8_MAX;
        frame_excess += frame.pixels[4 * k + 1] - own[1];
        video_excess += (float)lumas[k] - y4m_luma(color[0], color[1], color[2]);
    }
    assert_near(frame_excess / (96 * 64), 0, 1);
    assert_near(video_excess / (96 * 64), 0, 1);
}

TEST(a_zoom_can_turn_a_trap_and_cycle_a_palette) {
    static const char VIEW[] = "--re 0 --im 1 --size 48x32 --samples 1 --iterations 500 --trap "
                               "line,unit=cell --layer depth --layer cells";
    assert_runs("zoom %s --from-zoom 1e10 --zoom 1e12 --frames 3 --vary trap0.angle=0..90 --vary "
                "palette-offset=0..0.5 -o turn/%%d.png",
                VIEW);
    assert_runs(
        "render turn/1.png --zoom 1e11 --trap line,unit=cell,angle=45 --palette-offset 0.25 -o still.png");
    assert_true(picture_distance("turn/1.png", "still.png") == 0);
    write_text("old.toml", "format = 1\nvary = [\"zoom=1..2\"]\n");
    const Outcome old = hadal("zoom old.toml --size 8x8 --frames 2 -o old.y4m");
    assert_status(old, 0);
    assert_contains(old.err, "ignores vary");
}

TEST(raw_files_keep_the_hits) {
    static const char *const looks[] = {
        "", "--layer cells,trap=1,by=angle,profile=glow", "--layer trap,trap=1,from=0,to=0.3",
        "--trap circle,unit=cell,size=0.32,width=0.02,smallest=10 --layer cells"};
    assert_runs("render " DENDRITE
                "--size 90x70 --rotate 30 --reflect --samples 1 --preset orbits -o raw.exr");
    for (size_t k = 0; k < COUNT_OF(looks); k++) {
        assert_runs("render raw.exr %s -o direct.png", looks[k]);
        assert_runs("recolor raw.exr %s -o restyled.png", looks[k]);
        assert_near(picture_distance("direct.png", "restyled.png"), 0, 0.5);
    }
    assert_refused("recolor raw.exr --preset stars", "needs the channels of the trap 'star");
}

RUN_TESTS(UNSANITIZED_CASE(every_trap_preset_shows_its_trap_at_depth),
          UNSANITIZED_CASE(edges_are_smooth_at_one_sample), CASE(twice_the_size_is_the_same_picture),
          CASE(hits_are_laid_in_order), CASE(an_image_fills_the_cells_at_its_defaults),
          UNSANITIZED_CASE(detail_finer_than_a_pixel_is_neither_grey_nor_grit),
          CASE(no_preset_makes_a_minibrot_pale), CASE(traps_in_the_plane_leave_a_minibrot_shaded),
          CASE(every_preset_takes_one_trap_in_place_of_its_own), CASE(a_narrow_range_of_cells_still_shows),
          CASE(what_paints_nothing_is_warned_of), CASE(each_light_gives_its_own_highlight),
          CASE(a_preset_can_be_printed_added_to_and_cycled),
          UNSANITIZED_CASE(a_zoom_ends_on_the_still_and_nothing_pops),
          UNSANITIZED_CASE(a_small_film_has_the_tones_of_its_still),
          CASE(a_zoom_can_turn_a_trap_and_cycle_a_palette), CASE(raw_files_keep_the_hits))
