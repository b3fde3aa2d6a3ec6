/* hadal verify */
#include "command/verify.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "format/raw/exr.h"

#include <inttypes.h>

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

static bool protect_inputs(const Arguments *arguments, const VerifyOptions *options, Error *error) {
    const char *outputs[] = {options->json, options->map}, *against = options->request.against;
    for (size_t k = 0; k < COUNT_OF(outputs); k++) {
        if (!arguments_protect(arguments, outputs[k], error)) return false;
        if (outputs[k] && against && same_file(outputs[k], against))
            return reject(error, "'%s' is an input; give the output another name", outputs[k]);
    }
    return true;
}

static bool verify(VerifyRun *run, const Arguments *arguments, VerifyOptions *options, Error *error) {
    if (!options->request.against && arguments->file_count == 1 && is_exr_file(arguments->files[0]))
        options->request.against = arguments->files[0];
    Monitor monitor = console_monitor();
    if (!protect_inputs(arguments, options, error) ||
        !verify_run_judge(run, arguments, options, &monitor, error))
        return false;
    const Verification *result = &run->subject.result;
    tell_findings(result, run->subject.setup.settings.tolerance);
    if (!verify_run_write(run, error)) return false;
    if (result->findings[FINDING_WRONG]) return fail(error, "the picture is wrong");
    if (!result->judged) return fail(error, "no pixel could be judged in that time; raise --time");
    console_say("the picture is right, as far as this sample shows");
    return true;
}

static bool run(const Command *command, int count, char **words, Error *error) {
    VerifyOptions options = {0};
    Arguments arguments;
    outlook_add_flag(console_outlook(), "a lower --time");
    outlook_add_flag(console_outlook(), "fewer --pixels");
    VerifyRun verifying = {0};
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered || verify(&verifying, &arguments, &options, error));
    verify_run_clear(&verifying);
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
    {VERIFY_OPTIONS, VERIFY_OPTION_COUNT, sizeof(Option)},
    run,
    0,
    NULL,
};
