/* hadal verify */
#include "precision/verify/verify.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/warnings.h"
#include "format/picture/picture.h"
#include "format/raw/exr.h"
#include "format/raw/npy.h"
#include "still/in_memory.h"

#include <inttypes.h>

typedef struct {
    const char *against, *json, *map;
    int pixels;
    double seconds;
    int64_t seed;
} VerifyOptions;

#define MEMBER(name) offsetof(VerifyOptions, name)

static const Option OPTIONS[] = {
    {"pixels", "N", NULL, "how many to judge (default: 400, or as many as a minute allows)", KIND_INTEGER,
     MEMBER(pixels), 1, 1e7},
    {"time", "S", NULL, "judge as many as fit in so many seconds", KIND_REAL, MEMBER(seconds), 0.01, 1e9},
    {"seed", "N", "0", "which ones", KIND_COUNT, MEMBER(seed), 0, 0},
    {"against", "FILE", NULL,
     "judge this .npy or raw .exr instead of rendering; the default if an .exr is the only file", KIND_TEXT,
     MEMBER(against), 0, 0},
    {"json", "FILE.json", NULL, "write the findings, pixel by pixel", KIND_TEXT, MEMBER(json), 0, 0},
    {"error-map", "FILE.png", NULL, "show where the judged pixels lie", KIND_TEXT, MEMBER(map), 0, 0},
};

typedef struct {
    RenderSetup setup;
    RawImage raw_image;
    Verification result;
    OutputFile files[2];
    Monitor monitor;
} Verifying;

static bool read_claims(Verifying *verifying, const char *path, Error *error) {
    const RenderSetup *setup = &verifying->setup;
    RawImage *raw_image = &verifying->raw_image;
    if (is_exr_file(path) ? !exr_read(path, &setup->view, raw_image, error)
                          : !npy_read(path, raw_image, error))
        return false;
    const Size size = raw_image->size;
    if (size.width != setup->view.size.width || size.height != setup->view.size.height)
        return reject(error, "'%s' is %dx%d, and the view is not; add --size %dx%d", path, size.width,
                      size.height, size.width, size.height);
    if (!(raw_image->content & HAS_FRACTION))
        return reject(error, "'%s' lacks the channel NF, and whole counts cannot be judged", path);
    return raw_image->value_count >= setup->look.canvas.given_traps ||
           !scene_given(setup->scene, setting_named("trap"), 0) ||
           reject(error, "'%s' has values for %d traps, and the scene has more", path,
                  raw_image->value_count);
}

static void tell(const Verification *result, double tolerance) {
    const int *findings = result->findings, *choices = result->choices;
    console_say("%d pixels against MPFR: %d at random, %d of the highest counts, %d glitched, %d in flat "
                "patches, %d that stand out",
                result->judged - choices[CHOSEN_FOR_PATCH], choices[CHOSEN_AT_RANDOM],
                choices[CHOSEN_FOR_COUNT], choices[CHOSEN_FOR_GLITCH], choices[CHOSEN_FOR_FLATNESS],
                choices[CHOSEN_FOR_CONTRAST]);
    console_say("%d right and %d wrong, at a tolerance of %g; %d too chaotic to judge alone, %d unfinished",
                findings[FINDING_RIGHT], findings[FINDING_WRONG], tolerance, findings[FINDING_CHAOTIC],
                findings[FINDING_UNFINISHED]);
    if (result->astray || result->wrong_patches)
        console_say("of the chaotic ones, %d have MPFR's count and %d another; %d of %d patches are wrong, "
                    "with %d more pixels iterated",
                    findings[FINDING_CHAOTIC] - result->astray, result->astray, result->wrong_patches,
                    result->patches, result->patch_pixels);
    else if (findings[FINDING_CHAOTIC])
        console_say("the chaotic ones have MPFR's counts all the same");
    if (choices[CHOSEN_FOR_PATCH])
        console_say("%d of the wrong pixels lie outside the sample, in those patches",
                    choices[CHOSEN_FOR_PATCH]);
    if (result->astray && !findings[FINDING_RIGHT] && !findings[FINDING_WRONG])
        console_say(
            "no pixel could be judged alone, so only the spread of the counts was; more --pixels find a "
            "smaller shift in it");
    if (findings[FINDING_UNFINISHED])
        console_say("the unfinished ones are black, and had not escaped in MPFR after %" PRId64 " steps",
                    result->patience);
    const Spread spreads[] = {result->errors, result->trap_errors};
    for (size_t k = 0; k < COUNT_OF(spreads); k++)
        if (!isnan(spreads[k].median))
            console_say("%s in pixels: median %.2g, 99th percentile %.2g, worst %.2g",
                        k ? "trap error" : "error", spreads[k].median, spreads[k].percentile_99,
                        spreads[k].worst);
}

static Effort effort_of(const VerifyOptions *options, int threads) {
    enum { USUAL_PIXELS = 400, USUAL_SECONDS = 60, MOST_TIMED_PIXELS = 1000000 };
    const bool is_timed = options->seconds > 0;
    return (Effort){options->pixels ? options->pixels
                    : is_timed      ? MOST_TIMED_PIXELS
                                    : USUAL_PIXELS,
                    is_timed          ? options->seconds
                    : options->pixels ? INFINITY
                                      : USUAL_SECONDS,
                    (uint64_t)options->seed, threads};
}

static bool open_outputs(Verifying *verifying, const Arguments *arguments, const VerifyOptions *options,
                         Error *error) {
    const char *outputs[] = {options->json, options->map};
    for (size_t k = 0; k < COUNT_OF(outputs); k++) {
        if (!arguments_protect(arguments, outputs[k], error)) return false;
        if (outputs[k] && options->against && same_file(outputs[k], options->against))
            return reject(error, "'%s' is an input; give the output another name", outputs[k]);
    }
    return output_open(&verifying->files[0], options->json, error) &&
           picture_output_open(&verifying->files[1], options->map, error);
}

static bool verify(Verifying *verifying, Arguments *arguments, VerifyOptions *options, Error *error) {
    if (!options->against && arguments->file_count == 1 && is_exr_file(arguments->files[0]))
        options->against = arguments->files[0];
    arguments_ignore(arguments, COLOR_FLAGS PICTURE_FLAGS,
                     "in hadal verify, which judges the raw values at the pixels' centres");
    if (options->against) arguments_ignore(arguments, "method glitch", "on values that are already made");
    RenderSetup *setup = &verifying->setup;
    RawImage *raw_image = &verifying->raw_image;
    Tally tally = {0};
    if (!setup_init(setup, arguments->scene, error) || !open_outputs(verifying, arguments, options, error) ||
        (options->against && !read_claims(verifying, options->against, error)))
        return false;
    warn_of_setup(arguments, setup, false, true);
    const bool needs_setup = !options->against || !setup->settings.iterations;
    if ((needs_setup && !setup_prepare(setup, false, &verifying->monitor, error)) ||
        (!options->against && !render_raw_image(setup, &verifying->monitor, raw_image, NULL, &tally, error)))
        return false;
    warn_of_tally(&tally);

    const Canvas *canvas = &setup->look.canvas;
    const double tolerance = setup->settings.tolerance;
    const Court court = {.view = &setup->view,
                         .limit = needs_setup ? setup->limit : setup->settings.iterations,
                         .tolerance = tolerance,
                         .traps = {canvas->traps.items, raw_image->value_count < canvas->given_traps
                                                            ? raw_image->value_count
                                                            : canvas->given_traps}};
    const Verification *result = &verifying->result;
    if (!verify_raw_image(raw_image, court, effort_of(options, setup->threads), &verifying->monitor,
                          &verifying->result, error))
        return false;
    tell(result, tolerance);
    return verification_write_json(result, raw_image, tolerance, &verifying->files[0], error) &&
           verification_write_map(result, raw_image, tolerance, &verifying->files[1], error) &&
           output_commit(verifying->files, COUNT_OF(verifying->files), error) &&
           (!result->findings[FINDING_WRONG] || fail(error, "the picture is wrong")) &&
           (result->judged || fail(error, "no pixel could be judged in that time; raise --time")) &&
           (console_say("the picture is right, as far as this sample shows"), true);
}

static bool run(const Command *command, int count, char **words, Error *error) {
    VerifyOptions options = {0};
    Arguments arguments;
    outlook_add_flag(console_outlook(), "a lower --time");
    outlook_add_flag(console_outlook(), "fewer --pixels");
    Verifying verifying = {.monitor = console_monitor()};
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered || verify(&verifying, &arguments, &options, error));
    for (size_t k = 0; k < COUNT_OF(verifying.files); k++) output_clear(&verifying.files[k]);
    verification_clear(&verifying.result);
    raw_image_clear(&verifying.raw_image);
    setup_clear(&verifying.setup);
    arguments_clear(&arguments);
    return ok;
}

const Command VERIFY_COMMAND = {
    "verify",
    "Hold a render against direct MPFR iteration",
    "[FILE...] [options]",
    "  hadal verify place.kfr --pixels 200\n"
    "  hadal verify --re 0 --im 1 --zoom 1e20 --method double --iterations 500 --error-map errors.png\n"
    "  hadal verify other-program.exr --time 30 --json findings.json\n"
    "  hadal verify place.kfr --size 640x360 --against theirs.npy\n",
    {OPTIONS, COUNT_OF(OPTIONS), sizeof *OPTIONS},
    run,
    NULL,
    NULL,
};
