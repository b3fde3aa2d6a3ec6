#include "precision/verify/sample.h"

#include "base/hash.h"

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

enum { TILE = 4 };

/* log2 of the counts in a tile, on average. A point that does not escape counts as well past the limit. */
static float tile_level(const RawImage *raw_image, int64_t limit, int column, int row) {
    double sum = 0;
    for (int k = 0; k < TILE * TILE; k++) {
        const int64_t count =
            raw_image->samples.count[(size_t)(row * TILE + k / TILE) * (size_t)raw_image->size.width +
                                     (size_t)(column * TILE + k % TILE)];
        sum += count < 0 ? rough_log2((double)limit) + 2 : rough_log2((double)count + 1);
    }
    return (float)(sum / (TILE * TILE));
}

/* By how much the tile lies above or below most of those that are two tiles away. */
static double tile_contrast(const float *levels, Size tiles, int column, int row) {
    double around[9];
    int count = 0;
    for (int y = row - 2; y <= row + 2; y += 2)
        for (int x = column - 2; x <= column + 2; x += 2) {
            if (x < 0 || y < 0 || x >= tiles.width || y >= tiles.height) continue;
            const double level = levels[(size_t)y * (size_t)tiles.width + (size_t)x];
            int place = count++;
            for (; place && around[place - 1] > level; place--) around[place] = around[place - 1];
            around[place] = level;
        }
    return count ? fabs(levels[(size_t)row * (size_t)tiles.width + (size_t)column] - around[count / 2]) : 0;
}

/* Where every pixel is chaotic or black, a fault shows as a blob that stands out from its surroundings. */
static bool offer_contrasts(const RawImage *raw_image, int64_t limit, Shortlist *list) {
    const Size tiles = {raw_image->size.width / TILE, raw_image->size.height / TILE};
    float *levels = calloc((size_t)tiles.width * (size_t)tiles.height + 1, sizeof *levels), *level = levels;
    if (!levels) return false;
    for (int row = 0; row < tiles.height; row++)
        for (int column = 0; column < tiles.width; column++)
            *level++ = tile_level(raw_image, limit, column, row);
    for (int row = 0; row < tiles.height; row++)
        for (int column = 0; column < tiles.width; column++) {
            const size_t pixel =
                (size_t)(row * TILE + 1) * (size_t)raw_image->size.width + (size_t)(column * TILE + 1);
            const double contrast = tile_contrast(levels, tiles, column, row);
            if (contrast > 0 && !(raw_image->samples.distance[pixel] > 1)) offer(list, pixel, contrast);
        }
    free(levels);
    return true;
}

/* The first is the pixel's rank in the random draw. */
static uint64_t dice_of(uint64_t seed, size_t pixel) { return hash_mix(seed) + 2 * pixel; }

static void draw_up(const RawImage *raw_image, uint64_t seed, Shortlist *lists) {
    const Samples *samples = &raw_image->samples;
    for (size_t pixel = 0; pixel < raw_image_pixels(raw_image); pixel++) {
        uint64_t state = dice_of(seed, pixel);
        offer(&lists[CHOSEN_AT_RANDOM], pixel, random_unit(&state));
        /* The very highest counts are all chaotic, and would prove nothing. */
        if (sample_escaped(samples, pixel) && !(samples->distance[pixel] < 0.1))
            offer(&lists[CHOSEN_FOR_COUNT], pixel, samples->smooth[pixel]);
        if (samples->doubt[pixel] > 0) offer(&lists[CHOSEN_FOR_GLITCH], pixel, random_unit(&state));
        if (is_flat(raw_image, pixel)) offer(&lists[CHOSEN_FOR_FLATNESS], pixel, random_unit(&state));
    }
    for (Choice choice = 0; choice < CHOICE_COUNT; choice++) prune(&lists[choice]);
}

/* The kinds take turns, so that a sample which time cuts short is still a fair one. Returns its size. */
static int interleave(const Shortlist *lists, uint64_t seed, uint8_t *is_taken, int wanted, Trial *trials) {
    static const Choice turns[] = {CHOSEN_AT_RANDOM,    CHOSEN_FOR_GLITCH, CHOSEN_AT_RANDOM,
                                   CHOSEN_FOR_CONTRAST, CHOSEN_AT_RANDOM,  CHOSEN_FOR_FLATNESS,
                                   CHOSEN_AT_RANDOM,    CHOSEN_FOR_COUNT};
    const Shortlist *random = &lists[CHOSEN_AT_RANDOM];
    int next[CHOICE_COUNT] = {0}, count = 0;
    double least_fair_rank = 1;
    for (size_t turn = 0; count < wanted && next[CHOSEN_AT_RANDOM] < random->count; turn++) {
        const Choice choice = turns[turn % COUNT_OF(turns)];
        if (next[choice] == lists[choice].count) continue;
        const Candidate candidate = lists[choice].items[next[choice]++];
        if (choice == CHOSEN_AT_RANDOM) least_fair_rank = candidate.rank;
        if (!is_taken[candidate.pixel]) trials[count++] = (Trial){.pixel = candidate.pixel, .choice = choice};
        is_taken[candidate.pixel] = true;
    }
    for (int k = 0; k < count; k++)
        trials[k].is_fair = random_unit(&(uint64_t){dice_of(seed, trials[k].pixel)}) >= least_fair_rank;
    return count;
}

bool choose_pixels(const RawImage *raw_image, int64_t limit, int wanted, uint64_t seed, Trial **trials,
                   int *count, Error *error) {
    if ((size_t)wanted > raw_image_pixels(raw_image)) wanted = (int)raw_image_pixels(raw_image);
    Candidate *room = malloc(2 * (size_t)CHOICE_COUNT * (size_t)wanted * sizeof *room);
    uint8_t *is_taken = calloc(raw_image_pixels(raw_image), 1);
    *trials = malloc((size_t)wanted * sizeof **trials);
    Shortlist lists[CHOICE_COUNT];
    for (size_t k = 0; room && k < CHOICE_COUNT; k++)
        lists[k] = (Shortlist){room + 2 * k * (size_t)wanted, 0, wanted, -INFINITY};
    const bool ok =
        room && is_taken && *trials && offer_contrasts(raw_image, limit, &lists[CHOSEN_FOR_CONTRAST]);
    if (ok) {
        draw_up(raw_image, seed, lists);
        *count = interleave(lists, seed, is_taken, wanted, *trials);
    }
    free(room);
    free(is_taken);
    return ok || fail_memory(error, "the sample");
}

void judge_pixel(const RawImage *raw_image, const Court *court, Trial *trial) {
    const size_t pixel = trial->pixel, row = pixel / (size_t)raw_image->size.width;
    const double centre = 0.5 + raw_image->sample_shift;
    const Complex offset = view_offset(court->view, (double)(pixel % (size_t)raw_image->size.width) + centre,
                                       (double)row + centre);
    const Claim claim = {raw_image->samples.count[pixel], raw_image->samples.smooth[pixel],
                         raw_image->samples.distance[pixel],
                         raw_image->trap_values + pixel * (size_t)raw_image->value_count};
    trial->claimed = claim.count < 0 ? INFINITY : claim.smooth;
    trial->is_judged = judge_point(court, offset, &claim, &trial->judgement);
}
