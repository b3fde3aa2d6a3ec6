#include "command/verify.h"

#include "command/warnings.h"

#include <stdlib.h>
#include <string.h>

#define MEMBER(name) offsetof(VerifyOptions, name)

const Option VERIFY_OPTIONS[] = {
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

_Static_assert(COUNT_OF(VERIFY_OPTIONS) == VERIFY_OPTION_COUNT, "the header counts the rows");

enum { JSON_FILE, MAP_FILE };

bool verify_run_judge(VerifyRun *run, const Arguments *arguments, const VerifyOptions *options,
                      Monitor *monitor, Error *error) {
    const VerifyRequest *request = &options->request;
    VerifyCase *subject = &run->subject;
    arguments_ignore(arguments, COLOR_FLAGS PICTURE_FLAGS,
                     "in hadal verify, which judges the raw values at the pixels' centres");
    if (request->against) arguments_ignore(arguments, "method glitch", "on values that are already made");
    if (!output_open(&run->files[JSON_FILE], options->json, error) ||
        !picture_output_open(&run->files[MAP_FILE], options->map, error) ||
        !verify_case_open(subject, arguments->scene, request, error))
        return false;
    warn_of_setup(arguments, &subject->setup, false, true);
    if (!verify_case_prepare(subject, request, monitor, error)) return false;
    warn_of_tally(arguments, &subject->tally);
    return verify_case_judge(subject, request, monitor, error);
}

bool verify_run_write(VerifyRun *run, Error *error) {
    const VerifyCase *subject = &run->subject;
    OutputFile *json = &run->files[JSON_FILE];
    char *text = NULL;
    const bool ok = (!json->stream || (verify_case_json(subject, &text, error) &&
                                       output_write(json, text, strlen(text), error))) &&
                    verification_write_map(&subject->result, &subject->claims,
                                           subject->setup.settings.tolerance, &run->files[MAP_FILE], error) &&
                    output_commit(run->files, COUNT_OF(run->files), error);
    free(text);
    return ok;
}

void verify_run_clear(VerifyRun *run) {
    for (size_t k = 0; k < COUNT_OF(run->files); k++) output_clear(&run->files[k]);
    verify_case_clear(&run->subject);
}
