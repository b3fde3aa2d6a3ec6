#include "format/location/kfr.h"

#include "base/number.h"

#include <inttypes.h>
#include <string.h>

/* What only steers its own arithmetic, window and files, or formulas that Hadal refuses. */
static const char HARMLESS[] =
    "Version SettingsVersion Period FactorAR FactorAI HybridFormula StretchAngle real=1 imag=1 "
    "BailoutNormPreset=1 "
    "BailoutNormCustom ZoomSize MaxReferences Glitch* Approx* Auto* Window* Threads* AnimateZoom "
    "ArbitrarySize "
    "ReuseReference Guessing SolveGlitchNear NoApprox Mirror LongDoubleAlways FloatExpAlways ShowGlitches "
    "NoReuseCenter IsolatedGlitchNeighbourhood Jitter* Derivative* ShowCrossHair UseNanoMB* Order* "
    "InteriorChecking "
    "RadiusScale Shrink HalfColour=0 Save* SIMD* UseOpenCL OpenCL* EXR* ReferenceStrictZero NumberTypes "
    "UseRescaledSeries OpenResetsParameters Target*";

static const char PLACE_KEYS[] =
    "Re Im Zoom Iterations FractalType Power UseHybridFormula Seed* Rotate* Ratio "
    "Stretch* ImagPointsUp Image* ExponentialMap";

bool kfr_pairs(Pairs *pairs, char *text, Scene *scene, Error *error) {
    enum { MOST_WARNINGS = 3 };
    static const char *const vital[] = {"Re", "Im", "Zoom", "Iterations"};
    for (int line = 1, passed = 0; text; line++) {
        char *value = split_next(&text, '\n'), *key = trim(split_next(&value, ':'));
        if (!*key || *key == '#') continue;
        if (value && !pairs_add(pairs, (Pair){key, trim(value), .line = line}, error)) return false;
        if (value) continue;
        if (passed++ < MOST_WARNINGS)
            scene_warn(scene, "line %d: %s is no setting, and is passed over", line, quoted(key).text);
        /* One of these would show the wrong place if it were. */
        const size_t length = strcspn(key, " \t=");
        const bool has_number = strspn(key + length + strspn(key + length, " \t="), "+-.0123456789") > 0;
        key[length] = '\0';
        if (has_number && find_name(NAMES_OF(vital), key) >= 0)
            return reject(error, "line %d: expected a colon after %s", line, key);
    }
    return true;
}

/* A hybrid of one plain power is no hybrid at all. */
static bool read_hybrid(Scene *scene, const Pairs *pairs, Error *error) {
    const Pair *hybrid = pairs_find(pairs, "HybridFormula");
    for (int power = 2; hybrid && power <= MAX_POWER; power++) {
        char plain[48];
        (void)snprintf(plain, sizeof plain, "0/1|0,0,0,0,%d,1,0;0,0,0,0,0,0,0;0", power);
        if (strcmp(hybrid->text, plain) != 0) continue;
        pairs_excuse(pairs, "Power");
        return hadal_scene_set(scene, "power", format_real(power).text, error);
    }
    return pair_refuse(hybrid ? hybrid : pairs_find(pairs, "UseHybridFormula"), "hybrid formulas", error);
}

static bool read_formula(Scene *scene, const Pairs *pairs, Error *error) {
    static const char *const names[] = {"that formula", "the Burning Ship", "the Buffalo", "the Celtic set",
                                        "the Mandelbar"};
    static const char SEEDS[] = "orbits that start elsewhere than 0";
    double type = 0;
    bool is_hybrid = false;
    return pairs_real(pairs, "FractalType", &type, error) &&
           pairs_switch(pairs, "UseHybridFormula", &is_hybrid, error) &&
           pairs_require(pairs, "FractalType", 0, names[type >= 1 && type <= 4 ? (int)type : 0], error) &&
           pairs_require(pairs, "SeedR", 0, SEEDS, error) && pairs_require(pairs, "SeedI", 0, SEEDS, error) &&
           (is_hybrid ? read_hybrid(scene, pairs, error)
                      : pairs_copy(pairs, "Power", scene, "power", NULL, error));
}

/* The program itself has ignored Rotate and Ratio since it gained RotateAngle. */
static bool read_orientation(Scene *scene, const Pairs *pairs, Error *error) {
    enum { FIRST_WITH_ROTATE_ANGLE = 2150100 };
    double angle = 0, version = 0;
    (void)pairs_real(pairs, "Version", &version, &(Error){0});
    const bool is_new = pairs_find(pairs, "RotateAngle") || version >= FIRST_WITH_ROTATE_ANGLE;
    bool points_up = false;
    pairs_excuse(pairs, is_new ? "Rotate Ratio" : "Ratio=360");
    return pairs_require(pairs, "StretchAmount", 0, "stretched views", error) &&
           pairs_switch(pairs, "ImagPointsUp", &points_up, error) &&
           pairs_real(pairs, is_new ? "RotateAngle" : "Rotate", &angle, error) &&
           scene_set_orientation(scene,
                                 angle * (!is_new     ? -180 / M_PI
                                          : points_up ? -1
                                                      : 1),
                                 !points_up, error);
}

bool kfr_read(Scene *scene, const Pairs *pairs, bool has_raw_data, Error *error) {
    /* A formula or a colouring alone leaves an earlier place as it lies. */
    const bool orients =
        !scene_has_place(scene) || pairs_count_among(pairs, "Re Im Zoom Rotate* Stretch* ImagPointsUp");
    if (!read_formula(scene, pairs, error) || !pairs_copy(pairs, "Re", scene, "re", NULL, error) ||
        !pairs_copy(pairs, "Im", scene, "im", NULL, error) ||
        !pairs_copy(pairs, "Zoom", scene, "zoom", NULL, error) ||
        !pairs_copy(pairs, "Iterations", scene, "iterations", NULL, error) ||
        (orients && !read_orientation(scene, pairs, error)) ||
        !pairs_copy_size(pairs, "ImageWidth", "ImageHeight", (Size){640, 360}, scene, error) ||
        !pairs_require(pairs, "ExponentialMap", 0, "exponential maps as stills", error) ||
        !kfr_read_coloring(scene, pairs, has_raw_data, error))
        return false;
    pairs_excuse(pairs, HARMLESS);
    pairs_warn_of_unused(pairs, scene);
    return true;
}

bool kfp_read(Scene *scene, const Pairs *pairs, Error *error) {
    if (!kfr_read_palette(scene, pairs, error) || !kfr_read_coloring(scene, pairs, false, error))
        return false;
    pairs_excuse(pairs, PLACE_KEYS);
    pairs_excuse(pairs, HARMLESS);
    pairs_warn_of_unused(pairs, scene);
    return true;
}

void kfr_write(StringBuilder *builder, const Settings *settings, const Look *look, const Stops *stops,
               bool with_size) {
    builder_add(builder,
                "Re: %s\r\nIm: %s\r\nZoom: %s\r\nIterations: %" PRId64 "\r\nFractalType: 0\r\nPower: %d\r\n",
                settings->re, settings->im, settings->zoom, settings->iterations, settings->power);
    builder_add(builder, "RotateAngle: %s\r\nImagPointsUp: %d\r\n",
                format_real(settings->reflect ? settings->rotate : -settings->rotate).text,
                !settings->reflect);
    if (with_size)
        builder_add(builder, "ImageWidth: %d\r\nImageHeight: %d\r\n", settings->size.width,
                    settings->size.height);
    kfr_write_coloring(builder, look, stops);
}
