/* Holding a sample of a picture's pixels against direct MPFR iteration. */
#pragma once

#include "base/output_file.h"
#include "precision/judge.h"
#include "sample/raw_image.h"

typedef enum {
    CHOSEN_AT_RANDOM,
    CHOSEN_FOR_COUNT,
    CHOSEN_FOR_GLITCH,
    CHOSEN_FOR_FLATNESS,
    CHOICE_COUNT
} Choice;

typedef struct {
    size_t pixel;
    Choice choice;
    bool is_judged;
    Judgement judgement;
} Trial;

/* Over the pixels that escape and are not chaotic. NaN if there are none. */
typedef struct {
    double median, percentile_99, worst;
} Spread;

typedef struct {
    Trial *trials;
    int count, judged;
    int findings[FINDING_COUNT], choices[CHOICE_COUNT];
    Spread errors, trap_errors;
} Verification;

typedef struct {
    int pixels;     /* the most to judge */
    double seconds; /* the longest to take */
    uint64_t seed;
    int threads;
} Effort;

/* Half of the pixels are random. The rest are those that a fault would most likely have touched. The court's
 * patience is chosen here. Clear the result even on failure. */
bool verify_raw_image(const RawImage *raw_image, Court court, Effort effort, Monitor *monitor,
                      Verification *result, Error *error);
void verification_clear(Verification *result);

bool verification_write_json(const Verification *result, const RawImage *raw_image, double tolerance,
                             OutputFile *file, Error *error);

/* A dim picture, with a dot for each pixel that was judged. */
bool verification_write_map(const Verification *result, const RawImage *raw_image, double tolerance,
                            OutputFile *file, Error *error);

/* Sorts the values. */
Spread spread_of(double *values, int count);
