/* Converting pictures to ICC profiles. */
#include "support/program.h"

#include <lcms2.h>
#include <tiffio.h>

enum { WIDTH = 150, HEIGHT = 70 };

#define VIEW "render --size 150x70 --iterations 100 --samples 1 --dither=false "

static void save(cmsHPROFILE profile, const char *path) {
    assert_true(profile && cmsSaveProfileToFile(profile, path) && cmsCloseProfile(profile));
}

/* With the primaries of Adobe RGB. */
static void make_wide_profile(const char *path) {
    cmsToneCurve *curve = cmsBuildGamma(NULL, 2.2);
    save(cmsCreateRGBProfile(&(cmsCIExyY){0.3127, 0.329, 1},
                             &(cmsCIExyYTRIPLE){{0.64, 0.33, 1}, {0.21, 0.71, 1}, {0.15, 0.06, 1}},
                             (cmsToneCurve *[]){curve, curve, curve}),
         path);
    cmsFreeToneCurve(curve);
}

/* A made-up press: its inks follow the two axes of colour, and black follows lightness. */
static cmsInt32Number ink_for(const cmsUInt16Number *lab, cmsUInt16Number *inks, void *unused) {
    (void)unused;
    inks[0] = UINT16_MAX - lab[1], inks[1] = lab[1], inks[2] = lab[2], inks[3] = UINT16_MAX - lab[0];
    return true;
}

static void make_press_profile(const char *path) {
    cmsHPROFILE press = cmsCreateProfilePlaceholder(NULL);
    cmsSetProfileVersion(press, 2.1), cmsSetDeviceClass(press, cmsSigOutputClass);
    cmsSetColorSpace(press, cmsSigCmykData), cmsSetPCS(press, cmsSigLabData);
    cmsStage *table = cmsStageAllocCLut16bit(NULL, 5, 3, 4, NULL);
    cmsPipeline *pipeline = cmsPipelineAlloc(NULL, 3, 4);
    assert_true(cmsStageSampleCLut16bit(table, ink_for, NULL, 0) &&
                cmsPipelineInsertStage(pipeline, cmsAT_END, table) &&
                cmsWriteTag(press, cmsSigBToA0Tag, pipeline));
    cmsPipelineFree(pipeline);
    save(press, path);
}

/* Gives its levels from 0 to 1, and the profile that it holds. */
static cmsHPROFILE read_tiff(const char *path, int channels, float *levels) {
    TIFF *tiff = TIFFOpen(path, "r");
    uint16_t bits = 0, samples = 0, meaning = 0, row[4 * WIDTH];
    uint32_t count = 0;
    void *bytes = NULL;
    require(tiff && TIFFGetField(tiff, TIFFTAG_BITSPERSAMPLE, &bits) &&
                TIFFGetField(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples) &&
                TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &meaning) &&
                TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &count, &bytes),
            "%s lacks a tag", path);
    assert_true(samples == channels && meaning == (channels == 4 ? PHOTOMETRIC_SEPARATED : PHOTOMETRIC_RGB));
    for (uint32_t y = 0; y < HEIGHT; y++) {
        assert_int_equal(TIFFReadScanline(tiff, row, y, 0), 1);
        for (int k = 0; k < channels * WIDTH; k++)
            *levels++ = bits == 8 ? (float)((uint8_t *)row)[k] / UINT8_MAX : (float)row[k] / UINT16_MAX;
    }
    cmsHPROFILE profile = cmsOpenProfileFromMem(bytes, count);
    TIFFClose(tiff);
    return profile;
}

/* Against the plain way: in floats, from the profile in one file to that in the other. */
static void assert_converts(const char *flags, int channels, double most_levels) {
    static float srgb[3 * WIDTH * HEIGHT], made[4 * WIDTH * HEIGHT], wanted[4 * WIDTH * HEIGHT];
    assert_runs(VIEW "--bits 16 -o srgb.tif");
    assert_runs(VIEW "%s -o made.tif", flags);
    cmsHPROFILE from = read_tiff("srgb.tif", 3, srgb), to = read_tiff("made.tif", channels, made);
    cmsHTRANSFORM plain =
        cmsCreateTransform(from, TYPE_RGB_FLT, to, channels == 4 ? TYPE_CMYK_FLT : TYPE_RGB_FLT,
                           INTENT_PERCEPTUAL, cmsFLAGS_NOOPTIMIZE | cmsFLAGS_BLACKPOINTCOMPENSATION);
    assert_non_null(plain);
    cmsDoTransform(plain, srgb, wanted, WIDTH * HEIGHT);
    double change = 0;
    for (int k = 0; k < channels * WIDTH * HEIGHT; k++) {
        assert_near(made[k], fmaxf(wanted[k], 0) / (channels == 4 ? 100 : 1), most_levels / UINT8_MAX);
        change = fmax(change, fabsf(made[k] - srgb[k / channels * 3 + k % channels % 3]));
    }
    assert_true(change > 0.1);
    cmsDeleteTransform(plain);
    assert_true(cmsCloseProfile(from) && cmsCloseProfile(to));
}

TEST(pictures_are_converted_and_hold_the_profile) {
    make_wide_profile("wide.icc"), make_press_profile("press.icc");
    assert_converts("--icc wide.icc --bits 16", 3, 0.3);
    assert_converts("--icc press.icc", 4, 1);
    assert_runs(VIEW "--icc wide.icc -o wide.png");
    assert_runs(VIEW "--icc wide.icc -o wide.jpg");
    assert_status(
        shell("grep -qa iCCP wide.png && ! grep -qa sRGB wide.png && grep -qa 'ICC_PROFILE' wide.jpg"), 0);
    assert_runs(VIEW "-o raw.exr");
    assert_runs("recolor raw.exr --icc wide.icc -o repainted.png");
    assert_near(picture_distance("repainted.png", "wide.png"), 0, 1);
}

TEST(what_cannot_be_converted_is_refused) {
    make_wide_profile("wide.icc"), make_press_profile("press.icc");
    save(cmsCreateLab2Profile(NULL), "lab.icc");
    assert_status(shell("head -c 400 press.icc > cut.icc; echo words > words.icc"), 0);
    static const char *const cases[][2] = {
        {"press.icc -o a.png", "write a .tif"},    {"wide.icc -o a.exr", "linear light"},
        {"lab.icc", "neither of RGB nor of CMYK"}, {"cut.icc -o a.tif", "damaged"},
        {"words.icc", "not an ICC profile"},       {"lost.icc", "cannot read 'lost.icc'"}};
    for (size_t k = 0; k < COUNT_OF(cases); k++)
        assert_refused(text_of(VIEW "--icc %s", cases[k][0]), cases[k][1]);
    assert_runs(VIEW "--icc wide.icc --shard 1/2 -o shared.tif");
    assert_refused(VIEW "-o shared.tif", "profile");
}

TEST(a_texture_is_read_through_its_profile) {
    make_wide_profile("wide.icc");
    assert_runs(VIEW "--re 9 --layer solid,palette=40b060 -o plain.png");
    assert_runs("render plain.png --icc wide.icc -o wide.png");
    assert_runs("render plain.png --icc wide.icc -o wide.jpg");
    assert_runs("render plain.png --layer texture,file=wide.jpg,lay=slope -o laid.png");
    assert_true(picture_distance("wide.png", "plain.png") > 10);
    assert_near(picture_distance("laid.png", "plain.png"), 0, 2);
}

RUN_TESTS(CASE(a_texture_is_read_through_its_profile), CASE(pictures_are_converted_and_hold_the_profile),
          CASE(what_cannot_be_converted_is_refused))
