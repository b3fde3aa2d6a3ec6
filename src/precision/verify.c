#include "precision/verify.h"

#include "base/hash.h"
#include "base/pipeline.h"

#include <stdlib.h>

/* Pixels of each suspicious kind: the best for one, and a fair draw for the others. */
typedef struct {
    double rank;
    size_t pixel;
} Candidate;

typedef struct {
    Candidate *items;
    int count, wanted;
    double bar;
} Shortlist;

static int compare_candidates(const void *left, const void *right) {
    const Candidate *a = left, *b = right;
    return a->rank != b->rank ? (a->rank < b->rank) - (a->rank > b->rank)
                              : (a->pixel > b->pixel) - (a->pixel < b->pixel);
}

static void prune(Shortlist *list) {
    qsort(list->items, (size_t)list->count, sizeof *list->items, compare_candidates);
    if (list->count <= list->wanted) return;
    list->count = list->wanted;
    list->bar = list->items[list->wanted - 1].rank;
}

static void offer(Shortlist *list, size_t pixel, double rank) {
    if (!(rank > list->bar)) return;
    list->items[list->count++] = (Candidate){rank, pixel};
    if (list->count == 2 * list->wanted) prune(list);
}

/* A glitch makes a blob in which the count hardly changes, though the distance says that it must. */
static bool is_flat(const RawImage *raw_image, size_t pixel) {
    const size_t width = (size_t)raw_image->size.width;
    if (pixel % width == width - 1 || pixel + width >= raw_image_pixels(raw_image)) return false;
    const double *smooth = raw_image->samples.smooth, distance = raw_image->samples.distance[pixel];
    const double slope = hypot(smooth[pixel + 1] - smooth[pixel], smooth[pixel + width] - smooth[pixel]);
    return slope == 0 || slope * distance < 0.01;
}

static void draw_up(const RawImage *raw_image, uint64_t seed, Shortlist *lists) {
    const Samples *samples = &raw_image->samples;
    for (size_t pixel = 0; pixel < raw_image_pixels(raw_image); pixel++) {
        uint64_t state = hash_mix(seed) + 2 * pixel;
        offer(&lists[CHOSEN_AT_RANDOM], pixel, random_unit(&state));
        /* The very highest counts are all chaotic, and would prove nothing. */
        if (samples->count[pixel] >= 0 && !(samples->distance[pixel] < 0.1))
            offer(&lists[CHOSEN_FOR_COUNT], pixel, samples->smooth[pixel]);
        if (samples->doubt[pixel] > 0) offer(&lists[CHOSEN_FOR_GLITCH], pixel, random_unit(&state));
        if (is_flat(raw_image, pixel)) offer(&lists[CHOSEN_FOR_FLATNESS], pixel, random_unit(&state));
    }
    for (Choice choice = 0; choice < CHOICE_COUNT; choice++) prune(&lists[choice]);
}

/* The kinds take turns, so that a sample which time cuts short is still a fair one. */
static void interleave(const Shortlist *lists, uint8_t *is_taken, int wanted, Verification *result) {
    static const Choice turns[] = {CHOSEN_AT_RANDOM,    CHOSEN_FOR_GLITCH, CHOSEN_AT_RANDOM,
                                   CHOSEN_FOR_FLATNESS, CHOSEN_AT_RANDOM,  CHOSEN_FOR_COUNT};
    int next[CHOICE_COUNT] = {0};
    for (size_t turn = 0; result->count < wanted && next[CHOSEN_AT_RANDOM] < lists[CHOSEN_AT_RANDOM].count;
         turn++) {
        const Choice choice = turns[turn % COUNT_OF(turns)];
        if (next[choice] == lists[choice].count) continue;
        const size_t pixel = lists[choice].items[next[choice]++].pixel;
        if (!is_taken[pixel]) result->trials[result->count++] = (Trial){.pixel = pixel, .choice = choice};
        is_taken[pixel] = true;
    }
}

static bool choose_pixels(const RawImage *raw_image, Effort effort, Verification *result, Error *error) {
    const int wanted = (size_t)effort.pixels < raw_image_pixels(raw_image) ? effort.pixels
                                                                           : (int)raw_image_pixels(raw_image);
    Candidate *room = malloc(2 * (size_t)CHOICE_COUNT * (size_t)wanted * sizeof *room);
    uint8_t *is_taken = calloc(raw_image_pixels(raw_image), 1);
    result->trials = malloc((size_t)wanted * sizeof *result->trials);
    const bool ok = room && is_taken && result->trials;
    if (ok) {
        Shortlist lists[CHOICE_COUNT];
        for (size_t k = 0; k < CHOICE_COUNT; k++)
            lists[k] = (Shortlist){room + 2 * k * (size_t)wanted, 0, wanted, -INFINITY};
        draw_up(raw_image, effort.seed, lists);
        interleave(lists, is_taken, wanted, result);
    }
    free(room);
    free(is_taken);
    return ok || fail_memory(error, "the sample");
}

typedef struct {
    const RawImage *raw_image;
    Court court;
    Verification *result;
    Monitor *monitor;
    double start, seconds;
} Hearing;

static bool has_time(void *context, const char *stage, double share) {
    (void)stage, (void)share;
    const Hearing *hearing = context;
    const double share_of_time = (clock_seconds() - hearing->start) / hearing->seconds;
    return monitor_reach(hearing->monitor, share_of_time) && share_of_time < 1;
}

static bool judge_trial(void *context, int thread, int64_t number, int part, Error *error) {
    (void)thread, (void)part, (void)error;
    const Hearing *hearing = context;
    const RawImage *raw_image = hearing->raw_image;
    Trial *trial = &hearing->result->trials[number];
    const size_t pixel = trial->pixel, row = pixel / (size_t)raw_image->size.width;
    const double centre = 0.5 + raw_image->sample_shift;
    const Complex offset = view_offset(
        hearing->court.view, (double)(pixel % (size_t)raw_image->size.width) + centre, (double)row + centre);
    const Claim claim = {raw_image->samples.count[pixel], raw_image->samples.smooth[pixel],
                         raw_image->samples.distance[pixel],
                         raw_image->trap_values + pixel * (size_t)raw_image->value_count};
    trial->is_judged = judge_point(&hearing->court, offset, &claim, &trial->judgement);
    (void)monitor_advance(hearing->monitor, isinf(hearing->seconds) ? 1 : 0);
    return true;
}

static int compare_values(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

Spread spread_of(double *values, int count) {
    if (!count) return (Spread){NAN, NAN, NAN};
    qsort(values, (size_t)count, sizeof *values, compare_values);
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
        if (judgement->finding != FINDING_WRONG &&
            (judgement->finding != FINDING_RIGHT || judgement->truth.count < 0))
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

bool verify_raw_image(const RawImage *raw_image, Court court, Effort effort, Monitor *monitor,
                      Verification *result, Error *error) {
    *result = (Verification){0};
    if (!choose_pixels(raw_image, effort, result, error)) return false;
    Hearing hearing = {raw_image, court, result, monitor, clock_seconds(), effort.seconds};
    Monitor timer = {.callback = has_time, .user = &hearing};
    hearing.court.monitor = &timer;
    hearing.court.patience = patience_for(raw_image, result);
    const Pipeline pipeline = {result->count,  1,        result->count,
                               effort.threads, &hearing, .make = judge_trial};
    monitor_begin(monitor, "truth", isinf(effort.seconds) ? result->count : FINE_UNITS);
    /* Running out of time is no failure. */
    if (!pipeline_run(&pipeline, &timer, error) && !timer.stopped) return false;
    return monitor_check(monitor, error) && sum_up(result, court.traps.count, error);
}

void verification_clear(Verification *result) { free(result->trials); }
