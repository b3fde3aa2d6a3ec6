/* PNGs and EXRs laid out as other programs write them. The values come from direct iteration here. */
#include "support/program.h"
#include "support/shot.h"

#ifdef HADAL_HAS_EXR
#include <openexr.h>
#endif
#include <png.h>

enum { WIDTH = 24, HEIGHT = 16, BIAS = 1024 };

static const char KF_TEXT[] = "Re: -0.1\r\nIm: 0.95\r\nZoom: 40\r\nIterations: 900\r\n";
static const char F3_TEXT[] =
    "program = \"fraktaler-3\"\nlocation.real = \"-0.1\"\nlocation.imag = \"0.95\"\nlocation.zoom = \"40\"\n";

TEST(a_location_after_the_pixels_of_an_interlaced_png) {
    FILE *file = fopen("theirs.png", "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, WIDTH, HEIGHT, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_ADAM7,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (int rows = png_set_interlace_handling(png) * HEIGHT; rows; rows--)
        png_write_row(png, (const uint8_t[3 * WIDTH]){0});
    png_set_text(
        png, info,
        &(png_text){.compression = PNG_TEXT_COMPRESSION_NONE, .key = "comment", .text = (char *)KF_TEXT}, 1);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    assert_int_equal(fclose(file), 0);
    assert_contains(hadal("convert theirs.png").out,
                    "im = \"0.95\"\nzoom = \"40\"\nrotate = 0\nreflect = true\nsize = \"24x16\"");
    assert_status(shell("head -c 60 theirs.png > cut.png"), 0);
    assert_refused("convert cut.png", "cannot read 'cut.png'");
}

#ifdef HADAL_HAS_EXR
typedef struct {
    float dex, dey;
    uint32_t count;
    float fraction;
} Raw;

static void write_exr(const char *attribute, const char *text, const Raw *raws, int first_channel) {
    static const char *const channels[] = {"DEX", "DEY", "N", "NF"};
    exr_context_t context;
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    assert_false(exr_start_write(&context, "theirs.exr", EXR_WRITE_FILE_DIRECTLY, NULL) ||
                 exr_add_part(context, "", EXR_STORAGE_SCANLINE, &(int){0}) ||
                 exr_initialize_required_attr_simple(context, 0, WIDTH, HEIGHT, EXR_COMPRESSION_ZIP));
    for (int k = first_channel; k < 4; k++)
        assert_false(exr_add_channel(context, 0, channels[k], k == 2 ? EXR_PIXEL_UINT : EXR_PIXEL_FLOAT,
                                     EXR_PERCEPTUALLY_LINEAR, 1, 1));
    assert_false(exr_attr_set_string(context, 0, attribute, text) ||
                 exr_attr_set_string(context, 0, "IterationsBias", "1024") || exr_write_header(context) ||
                 exr_write_scanline_chunk_info(context, 0, 0, &chunk) ||
                 exr_encoding_initialize(context, 0, &chunk, &encoder));
    for (int k = 0; k < encoder.channel_count; k++) {
        encoder.channels[k].encode_from_ptr = (const uint8_t *)raws + 4 * (first_channel + k);
        encoder.channels[k].user_pixel_stride = sizeof(Raw);
        encoder.channels[k].user_line_stride = WIDTH * sizeof(Raw);
    }
    assert_false(exr_encoding_choose_default_routines(context, 0, &encoder) ||
                 exr_encoding_run(context, 0, &encoder) || exr_encoding_destroy(context, &encoder) ||
                 exr_finish(&context));
}

/* Kalles Fraktaler samples corners, has its imaginary axis and not its DEY downward, and counts one less. */
static void compute(bool as_kalles_fraktaler, Raw *raws) {
    const View view = {.re = "-0.1",
                       .im = "0.95",
                       .formula = multibrot_formula(2),
                       .stretch = NO_STRETCH,
                       .escape_radius = as_kalles_fraktaler ? 10000 : 625,
                       .pixel = floatexp_real(0.1 / HEIGHT, 0)};
    for (int k = 0; k < WIDTH * HEIGHT; k++) {
        const int i = k % WIDTH - WIDTH / 2, j = k / WIDTH - HEIGHT / 2;
        const Complex offset = as_kalles_fraktaler ? (Complex){i, j} : (Complex){i + 0.5, -j - 0.5};
        DirectResult result;
        assert_true(iterate_directly(&(DirectRequest){&view, offset, .limit = 900}, &result));
        raws[k] = result.count < 0 ? (Raw){0, 0, UINT32_MAX, 0}
                                   : (Raw){(float)(result.distance * result.normal.re),
                                           (float)(-result.distance * result.normal.im),
                                           (uint32_t)result.count - as_kalles_fraktaler + BIAS,
                                           (float)(result.smooth - (double)result.count)};
    }
}

TEST(raw_files_of_both_programs_are_judged_and_restyled) {
    Raw raws[WIDTH * HEIGHT];
    for (int is_kf = 0; is_kf < 2; is_kf++) {
        compute(is_kf, raws);
        write_exr(is_kf ? "KallesFraktaler2+" : "Fraktaler3", is_kf ? KF_TEXT : F3_TEXT, raws, 0);
        assert_runs("verify theirs.exr --pixels 100");
        assert_runs("recolor theirs.exr --layer slope --lines pixels -o restyled.png");
        assert_runs("render theirs.exr --layer slope --lines pixels --samples 1 -o direct.png");
        assert_near(picture_distance("restyled.png", "direct.png"), 0, is_kf ? 50 : 0.5);
    }
    write_exr("Fraktaler3", F3_TEXT, raws, 2);
    assert_status(hadal("verify theirs.exr --pixels 100"), 1);
    assert_refused("recolor theirs.exr", "needs the channel DEX and DEY");
    assert_refused("recolor theirs.exr --layer kf,method=5", "needs the channel DEX and DEY");
    assert_runs("recolor theirs.exr --layer kf -o restyled.png");
    assert_runs("recolor theirs.exr --layer smooth -o restyled.png");
    assert_status(shell("head -c 700 theirs.exr > cut.exr"), 0);
    assert_refused("recolor cut.exr --layer smooth", "cannot read 'cut.exr'");
}
#else
TEST(raw_files_of_both_programs_are_judged_and_restyled) { skip(); }
#endif

RUN_TESTS(CASE(a_location_after_the_pixels_of_an_interlaced_png),
          CASE(raw_files_of_both_programs_are_judged_and_restyled))
