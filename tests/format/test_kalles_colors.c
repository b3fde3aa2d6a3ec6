/* A .kfr is coloured by its own program's rules, which are worked out here the plain way. */
#include "support/program.h"

#include <complex.h>

enum { WIDTH = 96, HEIGHT = 64, LIMIT = 300, KEYS = 5 };

static const int COLORS[KEYS][3] = {
    {250, 240, 10}, {0, 20, 160}, {200, 0, 60}, {10, 200, 90}, {255, 255, 255}};

typedef struct {
    const char *keys;
    double radius, divisor, offset;
    int power, method;
    bool is_linear, is_flat, has_slopes;
} Case;

static double entry_of(long entry, int channel) {
    const double place = (double)(entry & 1023) * KEYS / 1024,
                 ease = (1 - cos(M_PI * (place - floor(place)))) / 2;
    return floor((1 - ease) * COLORS[(int)place][2 - channel] +
                 ease * COLORS[((int)place + 1) % KEYS][2 - channel] + 1e-9);
}

/* Gives -1 for a point that stays. The distance is a vector in pixels, pointing away from the set. */
static double count_at(const Case *test, double complex c, double pixel, double complex *distance) {
    double complex z = 0, slope = 0;
    for (int k = 1; k <= LIMIT; k++) {
        const double before = cabs(z);
        double complex lower = 1;
        for (int factor = 1; factor < test->power; factor++) lower *= z;
        slope = test->power * lower * slope + 1, z = lower * z + c;
        if (cabs(z) <= test->radius) continue;
        *distance = z * log(cabs(z)) / (slope * pixel);
        return k - (test->is_linear ? (cabs(z) - test->radius) / (cabs(z) - before)
                                    : log(log(cabs(z)) / log(test->radius)) / log(test->power));
    }
    return -1;
}

static double level_at(const Case *test, int i, int j, int channel, bool *is_calm) {
    const double pixel = 4.0 / (1.5 * HEIGHT);
    const double complex point =
        -0.2 + 0.1 * I + (i + 0.5 - WIDTH / 2.0 + (j + 0.5 - HEIGHT / 2.0) * I) * pixel;
    double complex distance = 1;
    double count = count_at(test, point, pixel, &distance);
    *is_calm = cabs(distance) > 0.01;
    if (count < 0) return 30 - 10 * channel;
    if (test->is_flat) count = floor(count);
    const double steep = WIDTH / 640.0 / cabs(distance);
    const double values[] = {count,
                             sqrt(count),
                             cbrt(count),
                             log(fmax(count, 1)),
                             NAN,
                             fmin(steep, 1024),
                             sqrt(steep) > test->divisor ? count : sqrt(steep),
                             log1p(steep),
                             sqrt(steep),
                             log1p(log1p(count)),
                             atan(count),
                             pow(count, 0.25)};
    const double place = values[test->method] / test->divisor + test->offset, part = place - floor(place);
    const double level =
        (1 - part) * entry_of((long)place, channel) + part * entry_of((long)place + 1, channel);
    const double facing = creal(distance) * cos(M_PI / 6) + cimag(distance) * sin(M_PI / 6);
    const double tilt = test->has_slopes ? facing / cabs(distance) * steep * 40 : 0;
    return level + ((tilt < 0 ? 255 : 0) - level) * atan(fabs(tilt)) * M_2_PI * 0.7;
}

static void assert_colored(const Case *test, const char *path) {
    assert_runs("render %s --size %dx%d --samples 1 --dither=false -o kf.png", path, WIDTH, HEIGHT);
    const Image image = picture("kf.png");
    double sum = 0;
    for (int k = 0; k < 3 * WIDTH * HEIGHT; k++) {
        bool is_calm;
        const double wanted = level_at(test, k / 3 % WIDTH, k / 3 / WIDTH, k % 3, &is_calm);
        const uint8_t level = image.pixels[k / 3 * 4 + k % 3];
        if (is_calm) sum += fabs(level - wanted);
    }
    require(sum / (3 * WIDTH * HEIGHT) < 0.5, "%s, power %d, method %d, %s: off by %g", path, test->power,
            test->method, test->keys, sum / (3 * WIDTH * HEIGHT));
}

TEST(every_method_and_smoothing_at_any_power) {
    const Case cases[] = {
        {"", 1e4, 0.01, 300, 2, 0, false, false, false},
        {"", 1e4, 0.02, 0, 5, 0, false, false, false},
        {"SmoothMethod: 1", 2, 0.005, 0, 2, 0, true, false, false},
        {"SmoothMethod: 1", 2, 0.002, 7, 3, 1, true, false, false},
        {"SmoothMethod: 2", cbrt(2), 0.005, 0, 4, 0, true, false, false},
        {"BailoutRadiusPreset: 3\nBailoutRadiusCustom: 5", 5, 0.002, 0, 2, 2, false, false, false},
        {"BailoutRadiusPreset: 3\nBailoutRadiusCustom: 1e7", 1e7, 0.002, 0, 3, 3, false, false, false},
        {"Flat: 1", 1e4, 0.007, 0, 3, 0, false, true, false},
        {"", 1e4, 0.001, 0, 2, 1, false, false, false},
        {"Differences: 7", 1e4, 0.002, 0, 2, 5, false, false, false},
        {"Differences: 7", 1e4, 0.2, 0, 2, 6, false, false, false},
        {"Differences: 7", 1e4, 0.001, 0, 3, 7, false, false, false},
        {"Differences: 7", 1e4, 0.001, 0, 2, 8, false, false, false},
        {"", 1e4, 0.001, 0, 2, 9, false, false, false},
        {"", 1e4, 0.001, 0, 2, 10, false, false, false},
        {"", 1e4, 0.001, 0, 2, 11, false, false, false},
        {"Differences: 7\nSlopes: 1\nSlopePower: 40\nSlopeRatio: 70\nSlopeAngle: 30", 1e4, 0.05, 0, 2, 0,
         false, false, true}};
    for (const Case *test = cases; test < cases + COUNT_OF(cases); test++) {
        const char *colors = "";
        for (int k = 0; k < 3 * KEYS; k++) colors = text_of("%s%d,", colors, COLORS[k / 3][k % 3]);
        write_text(
            "a.kfr",
            text_of("Re: -0.2\nIm: 0.1\nZoom: 1.5\nIterations: %d\nPower: %d\nIterDiv: %g\nColorOffset: %g\n"
                    "ColorMethod: %d\nColors: %s\nInteriorColor: 10,20,30,\n%s\n",
                    LIMIT, test->power, test->divisor, test->offset, test->method, colors, test->keys));
        assert_colored(test, "a.kfr");
        assert_string_equal(shell(HADAL " convert a.kfr -o a.toml && " HADAL " convert a.toml -o b.kfr").err,
                            "");
        assert_colored(test, "b.kfr");
        assert_contains(read_file("b.kfr", NULL), text_of("IterDiv: %g\r\n", test->divisor));
    }
}

TEST(a_palette_brings_only_its_colouring) {
    write_text("place.kfr", "Re: -0.2\nZoom: 7\nIterations: 90\nRotateAngle: 20\n");
    write_text("colours.KFP", "Re: 1\nZoom: 5e9\nIterations: 3\nFractalType: 1\nPower: 3\nRotate: "
                              "1\nSmoothMethod: 1\nColors: 1,2,3,\n");
    const Outcome both = hadal("convert place.kfr colours.KFP");
    assert_string_equal(both.err, "");
    assert_contains(both.out, "re = \"-0.2\"\nzoom = \"7\"\nrotate = 20\nreflect = true\niterations = "
                              "90\nescape-radius = 2\npalette = \"030201\"");
    /* The small radius serves that colouring alone. */
    assert_null(strstr(hadal("convert place.kfr colours.KFP --preset ink").out, "escape-radius"));
    assert_runs("render place.kfr colours.KFP --size 8x8 -o saved.png");
    assert_null(strstr(hadal("convert saved.png --preset ink").out, "escape-radius"));
}

TEST(a_raw_file_tells_that_program_its_place) {
    assert_runs("render --re -0.2 --im 0.7 --zoom 30 --rotate 10 --iterations 99 --size 12x8 -o raw.exr");
    const char *header = shell("exrheader raw.exr").out;
    assert_contains(
        header, "KallesFraktaler2+ (type string): \"Re: -0.2\r\nIm: 0.7\r\nZoom: 30\r\nIterations: 99\r\n");
    assert_contains(header, "RotateAngle: -10\r\nImagPointsUp: 1\r\nImageWidth: 12\r\n");
    assert_contains(header, "BailoutRadiusCustom: 1000\r\n");
}

RUN_TESTS(CASE(every_method_and_smoothing_at_any_power), CASE(a_palette_brings_only_its_colouring),
          CASE(a_raw_file_tells_that_program_its_place))
