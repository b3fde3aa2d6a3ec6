/* hadal verify */
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/warnings.h"
#include "format/picture/picture.h"
#include "format/raw/exr.h"
#include "precision/verify/case.h"

#include <inttypes.h>

typedef struct {
    const char *json, *map;
    VerifyRequest request;
} VerifyOptions;

#define MEMBER(name) offsetof(VerifyOptions, name)

static const Option OPTIONS[] = {
    {"pixels", "N", NULL, "how many pixels to judge (default: 400, or as many as a minute allows)",
     KIND_INTEGER, MEMBER(request.pixels), 1, 1e7},
    {"time", "S", NULL, "judge as many pixels as fit in so many seconds", KIND_REAL, MEMBER(request.seconds),
     0.01, 1e9},
    {"seed", "N", "0", "the seed that picks the pixels to judge", KIND_COUNT, MEMBER(request.seed), 0, 0},
    {"against", "FILE", NULL,
     "judge this .npy or raw .exr instead of rendering; the default if an .exr is the only file", KIND_TEXT,
     MEMBER(request.against), 0, 0},
    {"json", "FILE.json", NULL, "write the findings, pixel by pixel", KIND_TEXT, MEMBER(json), 0, 0},
    {"error-map", "FILE.png", NULL, "show where the judged pixels lie", KIND_TEXT, MEMBER(map), 0, 0},
};

static void tell_findings(const Verification *result, double tolerance) {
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

enum { JSON_FILE, MAP_FILE, FILE_COUNT };

static bool open_outputs(OutputFile *files, const Arguments *arguments, const VerifyOptions *options,
                         Error *error) {
    const char *outputs[FILE_COUNT] = {options->json, options->map}, *against = options->request.against;
    for (size_t k = 0; k < FILE_COUNT; k++) {
        if (!arguments_protect(arguments, outputs[k], error)) return false;
        if (outputs[k] && against && same_file(outputs[k], against))
            return reject(error, "'%s' is an input; give the output another name", outputs[k]);
    }
    return output_open(&files[JSON_FILE], options->json, error) &&
           picture_output_open(&files[MAP_FILE], options->map, error);
}

static bool conclude(const VerifyCase *subject, OutputFile *files, Error *error) {
    const Verification *result = &subject->result;
    const double tolerance = subject->setup.settings.tolerance;
    tell_findings(result, tolerance);
    if (!verification_write_json(result, &subject->claims, tolerance, &files[JSON_FILE], error) ||
        !verification_write_map(result, &subject->claims, tolerance, &files[MAP_FILE], error) ||
        !output_commit(files, FILE_COUNT, error))
        return false;
    if (result->findings[FINDING_WRONG]) return fail(error, "the picture is wrong");
    if (!result->judged) return fail(error, "no pixel could be judged in that time; raise --time");
    console_say("the picture is right, as far as this sample shows");
    return true;
}

static bool verify(VerifyCase *subject, OutputFile *files, const Arguments *arguments, VerifyOptions *options,
                   Error *error) {
    VerifyRequest *request = &options->request;
    if (!request->against && arguments->file_count == 1 && is_exr_file(arguments->files[0]))
        request->against = arguments->files[0];
    arguments_ignore(arguments, COLOR_FLAGS PICTURE_FLAGS,
                     "in hadal verify, which judges the raw values at the pixels' centres");
    if (request->against) arguments_ignore(arguments, "method glitch", "on values that are already made");
    if (!open_outputs(files, arguments, options, error) ||
        !verify_case_open(subject, arguments->scene, request, error))
        return false;
    warn_of_setup(arguments, &subject->setup, false, true);
    Monitor monitor = console_monitor();
    if (!verify_case_prepare(subject, request, &monitor, error)) return false;
    warn_of_tally(&subject->tally);
    return verify_case_judge(subject, request, &monitor, error) && conclude(subject, files, error);
}

static bool run(const Command *command, int count, char **words, Error *error) {
    VerifyOptions options = {0};
    Arguments arguments;
    outlook_add_flag(console_outlook(), "a lower --time");
    outlook_add_flag(console_outlook(), "fewer --pixels");
    VerifyCase subject = {0};
    OutputFile files[FILE_COUNT] = {0};
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered || verify(&subject, files, &arguments, &options, error));
    for (size_t k = 0; k < FILE_COUNT; k++) output_clear(&files[k]);
    verify_case_clear(&subject);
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
    NAME_TABLE(OPTIONS),
    run,
    0,
    NULL,
};
