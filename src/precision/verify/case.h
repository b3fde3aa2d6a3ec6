/* Verifying a scene: the values that are claimed for its pixels, whether rendered or read from a file, and
 * the judging of them. This is all that `hadal verify` does between reading a scene and writing its findings.
 */
#pragma once

#include "precision/verify/verify.h"
#include "still/setup.h"

typedef struct {
    const char *against; /* a .npy or a raw .exr; NULL to render the scene */
    /* The most to judge, and the longest to take. Either may be 0, and with both it takes a usual amount. */
    int pixels;
    double seconds;
    int64_t seed;
} VerifyRequest;

/* It starts zeroed, must not be moved, and is cleared whatever happens. The steps come in this order. */
typedef struct {
    RenderSetup setup;
    RawImage claims;
    Tally tally; /* of the render, if there was one */
    Verification result;
} VerifyCase;

/* The quick part, which finds bad input. The scene must outlive the case. */
bool verify_case_open(VerifyCase *subject, const Scene *scene, const VerifyRequest *request, Error *error);

/* Finds the iteration limit, and renders the claims unless they were read. */
bool verify_case_prepare(VerifyCase *subject, const VerifyRequest *request, Monitor *monitor, Error *error);

/* Fills in the result. A wrong picture is no failure here. */
bool verify_case_judge(VerifyCase *subject, const VerifyRequest *request, Monitor *monitor, Error *error);

/* The findings, pixel by pixel. Free the text. */
bool verify_case_json(const VerifyCase *subject, char **text, Error *error);

void verify_case_clear(VerifyCase *subject);
