/* Holding a sample of a picture's pixels against direct MPFR iteration. */
#pragma once

#include "base/files/output_file.h"
#include "precision/verify/sample.h"

/* Over the pixels that escape and are not chaotic. NaN if there are none. */
typedef struct {
    double median, percentile_99, worst;
} Spread;

typedef struct {
    Trial *trials;
    int count, judged;
    int findings[FINDING_COUNT], choices[CHOICE_COUNT];
    int astray; /* chaotic pixels that visibly differ from the truth, and were not found wrong */
    int patches, wrong_patches; /* the sample as a whole is one */
    int patch_pixels;           /* that were iterated for them, besides the sample */
    int64_t patience;           /* see Court */
    Spread errors, trap_errors;
} Verification;

typedef struct {
    int pixels;     /* the most to judge */
    double seconds; /* the longest to take */
    uint64_t seed;
    int threads;
} Allowance;

/* Judges a sample of pixels one by one, and then the chaotic ones by patches. The court's patience is chosen
 * here. Clear the result even on failure. */
bool verify_raw_image(const RawImage *raw_image, Court court, Allowance allowance, Monitor *monitor,
                      Verification *result, Error *error);
void verification_clear(Verification *result);

void verification_add_json(StringBuilder *json, const Verification *result, const RawImage *raw_image,
                           double tolerance);

/* A dim picture, with a dot for each pixel that was judged. */
bool verification_write_map(const Verification *result, const RawImage *raw_image, double tolerance,
                            OutputFile *file, Error *error);

/* Sorts the values. */
Spread spread_of(double *values, int count);
