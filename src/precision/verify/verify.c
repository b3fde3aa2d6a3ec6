#include "precision/verify/verify.h"

#include "base/threads/pipeline.h"
#include "math/sort.h"
#include "precision/verify/patches.h"

#include <stdlib.h>

/* Of a budget of time, what the sample may use. The rest is for patches. */
static const double SAMPLE_SHARE = 0.75;

typedef struct {
    const RawImage *raw_image;
    Court court;
    Verification *result;
    Monitor *monitor;
    double start, seconds, share; /* it stops after that share of the seconds */
    GrownPatch *patches;
} Hearing;

static bool has_time(void *context, const char *stage, double share) {
    (void)stage, (void)share;
    const Hearing *hearing = context;
    const double share_of_time = (clock_seconds() - hearing->start) / hearing->seconds;
    return monitor_reach(hearing->monitor, share_of_time) && share_of_time < hearing->share;
}

static bool judge_trial(void *context, int thread, int64_t number, int part, Error *error) {
    (void)thread, (void)part, (void)error;
    const Hearing *hearing = context;
    judge_pixel(hearing->raw_image, &hearing->court, &hearing->result->trials[number]);
    (void)monitor_advance(hearing->monitor, isinf(hearing->seconds) ? 1 : 0);
    return true;
}

static bool judge_patch(void *context, int thread, int64_t number, int part, Error *error) {
    (void)thread, (void)part, (void)error;
    const Hearing *hearing = context;
    patch_grow(&hearing->patches[number], hearing->raw_image, &hearing->court);
    (void)monitor_advance(hearing->monitor, isinf(hearing->seconds) ? 1 : 0);
    return true;
}

/* Running out of time is no failure. */
static bool hear(Hearing *hearing, const char *stage, Pipeline pipeline, double share, Error *error) {
    Monitor timer = {.callback = has_time, .user = hearing};
    hearing->court.monitor = &timer, hearing->share = share;
    monitor_begin(hearing->monitor, stage, isinf(hearing->seconds) ? pipeline.bands : FINE_UNITS);
    const bool ok = !pipeline.bands || pipeline_run(&pipeline, &timer, error) || timer.stopped;
    hearing->court.monitor = NULL;
    return ok && monitor_check(hearing->monitor, error);
}

/* The wrong pixels of a patch join the trials, unless they are among them. */
static void adopt_patch(Verification *result, const GrownPatch *patch) {
    result->patch_pixels += patch->iterated, result->wrong_patches += patch->wrong_count > 0;
    for (const Trial *wrong = patch->wrong; wrong < patch->wrong + patch->wrong_count; wrong++) {
        Trial *trial = result->trials;
        while (trial < result->trials + result->count && trial->pixel != wrong->pixel) trial++;
        result->count += trial == result->trials + result->count;
        *trial = *wrong;
    }
}

static bool judge_patches(Hearing *hearing, int threads, Error *error) {
    enum { FEWEST_PATCHES = 8, MOST_PATCHES = 1024, PIXELS_A_PATCH = 8 };
    Verification *result = hearing->result;
    const int most =
        (int)smaller(larger((double)result->count / PIXELS_A_PATCH, FEWEST_PATCHES), MOST_PATCHES);
    Trial *room =
        realloc(result->trials, ((size_t)result->count + (size_t)most * PATCH_PIXELS) * sizeof *room);
    if (room) result->trials = room;
    if (!room || !(hearing->patches = calloc((size_t)most, sizeof *hearing->patches)))
        return fail_memory(error, "the patches");
    const int count = choose_seeds(result->trials, result->count, hearing->patches, most);
    result->patches = 1 + count;
    bool is_wrong = false;
    const bool ok = judge_as_one_patch(result->trials, result->count, &is_wrong, error) &&
                    hear(hearing, "patches",
                         (Pipeline){count, 1, count, threads, hearing, .make = judge_patch}, 1, error);
    result->wrong_patches = is_wrong;
    for (int k = 0; k < count; k++) adopt_patch(result, &hearing->patches[k]);
    free(hearing->patches);
    return ok;
}

Spread spread_of(double *values, int count) {
    if (!count) return (Spread){NAN, NAN, NAN};
    sort_doubles(values, (size_t)count);
    return (Spread){values[count / 2], values[(int64_t)count * 99 / 100], values[count - 1]};
}

static bool sum_up(Verification *result, bool has_traps, Error *error) {
    double *errors = malloc((2 * (size_t)result->count + 1) * sizeof *errors),
           *trap_errors = errors + result->count;
    if (!errors) return fail_memory(error, "the errors");
    int measured = 0;
    for (const Trial *trial = result->trials; trial < result->trials + result->count; trial++) {
        if (!trial->is_judged) continue;
        const Judgement *judgement = &trial->judgement;
        result->judged++;
        result->findings[judgement->finding]++;
        result->choices[trial->choice]++;
        result->astray += trial_is_astray(trial);
        if (trial->is_in_wrong_patch || (judgement->finding != FINDING_WRONG &&
                                         (judgement->finding != FINDING_RIGHT || judgement->truth.count < 0)))
            continue;
        errors[measured] = judgement->error;
        trap_errors[measured++] = judgement->trap_error;
    }
    result->errors = spread_of(errors, measured);
    result->trap_errors = spread_of(trap_errors, has_traps ? measured : 0);
    free(errors);
    return true;
}

/* A point that is said not to escape is followed well past where the others did. */
static int64_t patience_for(const RawImage *raw_image, const Verification *result) {
    enum { LEAST_PATIENCE = 100000, PATIENCE_FACTOR = 8 };
    double highest = LEAST_PATIENCE;
    for (int k = 0; k < result->count; k++)
        highest = larger(highest, (double)raw_image->samples.count[result->trials[k].pixel]);
    return (int64_t)smaller(PATIENCE_FACTOR * highest, 0x1p62);
}

bool verify_raw_image(const RawImage *raw_image, Court court, Allowance allowance, Monitor *monitor,
                      Verification *result, Error *error) {
    *result = (Verification){0};
    if (!choose_pixels(raw_image, court.limit, allowance.pixels, allowance.seed, &result->trials,
                       &result->count, error))
        return false;
    court.patience = result->patience = patience_for(raw_image, result);
    Hearing hearing = {raw_image, court, result, monitor, clock_seconds(), .seconds = allowance.seconds};
    const Pipeline sample = {result->count,     1,        result->count,
                             allowance.threads, &hearing, .make = judge_trial};
    return hear(&hearing, "truth", sample, SAMPLE_SHARE, error) &&
           judge_patches(&hearing, allowance.threads, error) && sum_up(result, court.traps.count, error);
}

void verification_clear(Verification *result) { free(result->trials); }
