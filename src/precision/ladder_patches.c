#include "precision/ladder_patches.h"

#include "base/hash.h"

#include <stdlib.h>

/* Squares overlap by half, so that a small blob lies whole in one of them. */
enum { SIDE = 16, STEP = SIDE / 2, PATCH_PIXELS = SIDE * SIDE };

/* A chi-square that chance reaches in under one patch of 1e9. Half as many pixels are the fewest that can. */
enum { ODD_SCORE = 48, FEWEST_PIXELS = ODD_SCORE / 2 };

/* The pixels that are astray in a square, or a sample of those in the whole drawing. */
typedef struct {
    int count;
    int indices[PATCH_PIXELS];
} Patch;

/* The level that best tells the claimed counts from the expected. */
typedef struct {
    double score, level;
    bool claims_are_lower;
} Split;

static int compare_counts(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double expected_at(const Baseline *baseline, const Drawing *drawing, int index) {
    return baseline->drawing.values[baseline_index(baseline, drawing, index)].smooth;
}

static Split best_split(const Baseline *baseline, const Drawing *drawing, const Patch *patch) {
    const int count = patch->count;
    double claimed[PATCH_PIXELS], expected[PATCH_PIXELS];
    for (int k = 0; k < count; k++) {
        claimed[k] = drawing->values[patch->indices[k]].smooth;
        expected[k] = expected_at(baseline, drawing, patch->indices[k]);
    }
    qsort(claimed, (size_t)count, sizeof *claimed, compare_counts);
    qsort(expected, (size_t)count, sizeof *expected, compare_counts);
    Split best = {0};
    for (int low_claimed = 0, low_expected = 0; low_claimed < count && low_expected < count;) {
        const double level = smaller(claimed[low_claimed], expected[low_expected]);
        while (low_claimed < count && claimed[low_claimed] <= level) low_claimed++;
        while (low_expected < count && expected[low_expected] <= level) low_expected++;
        const double low = low_claimed + low_expected, excess = low_claimed - low_expected;
        const double score = excess == 0 ? 0 : 2 * count * excess * excess / (low * (2 * count - low));
        if (score > best.score) best = (Split){score, level, excess > 0};
    }
    return best;
}

static bool is_on_wrong_side(const Baseline *baseline, const Drawing *drawing, int index, Split split) {
    return (drawing->values[index].smooth <= split.level) == split.claims_are_lower &&
           (expected_at(baseline, drawing, index) <= split.level) != split.claims_are_lower;
}

/* Returns how many of them are odd already. */
static int find_members(const Drawing *drawing, Pixel corner, Patch *patch) {
    const Size size = drawing->lattice.size;
    int odd = patch->count = 0;
    for (int y = corner.y; y < corner.y + SIDE && y < size.height; y++) {
        for (int x = corner.x; x < corner.x + SIDE && x < size.width; x++) {
            const int index = y * size.width + x;
            if (!(drawing->marks[index] & MARK_ASTRAY)) continue;
            patch->indices[patch->count++] = index;
            odd += (drawing->marks[index] & MARK_ODD) != 0;
        }
    }
    return odd;
}

typedef struct {
    Baseline *baseline;
    const Drawing *drawing;
    int odd_pixels;
    double worst_score;
    Patch worst;
} Search;

/* A pixel that MPFR has let off for being chaotic is in dispute again. */
static void dispute_pixel(Search *search, int index, Split split) {
    uint8_t *mark = &search->drawing->marks[index];
    if (*mark & MARK_ODD || !is_on_wrong_side(search->baseline, search->drawing, index, split)) return;
    *mark = *mark & MARK_WRONG ? *mark | MARK_ODD : MARK_ASTRAY | MARK_DISPUTED | MARK_ODD;
    search->odd_pixels++;
}

static void keep_if_worst(Search *search, const Patch *patch, Split split) {
    if (split.score <= search->worst_score) return;
    search->worst_score = split.score;
    search->worst = *patch;
}

static void search_squares(Search *search) {
    const Drawing *drawing = search->drawing;
    Patch patch = {0};
    for (int top = 0; top < drawing->lattice.size.height; top += STEP) {
        for (int left = 0; left < drawing->lattice.size.width; left += STEP) {
            const int known = find_members(drawing, (Pixel){left, top}, &patch);
            if (patch.count < FEWEST_PIXELS || known == patch.count) continue;
            const Split split = best_split(search->baseline, drawing, &patch);
            if (split.score < ODD_SCORE) continue;
            for (int k = 0; k < patch.count; k++) dispute_pixel(search, patch.indices[k], split);
            keep_if_worst(search, &patch, split);
        }
    }
}

/* A fault along a rim or filaments is too thin for any square, but shows in a sample of the whole. */
static void search_whole(Search *search) {
    const Drawing *drawing = search->drawing;
    const int count = lattice_count(&drawing->lattice);
    Patch patch = {0};
    uint64_t seen = 0;
    for (int index = 0; index < count; index++) {
        if (!(drawing->marks[index] & MARK_ASTRAY)) continue;
        const uint64_t place = seen < PATCH_PIXELS ? (uint64_t)patch.count++ : hash_mix(seen) % (seen + 1);
        if (place < PATCH_PIXELS) patch.indices[place] = index;
        seen++;
    }
    const Split split = best_split(search->baseline, drawing, &patch);
    /* A slight bias is put down to the odd squares, if there are any, and not to the noise all around them.
     */
    if (split.score < ODD_SCORE || (search->odd_pixels && split.score < patch.count)) return;
    for (int index = 0; index < count; index++)
        if (drawing->marks[index] & MARK_ASTRAY) dispute_pixel(search, index, split);
    keep_if_worst(search, &patch, split);
}

bool settle_patches(Baseline *baseline, const Drawing *drawing, double *surely_wrong, Error *error) {
    Search search = {.baseline = baseline, .drawing = drawing};
    search_squares(&search);
    search_whole(&search);
    if (search.odd_pixels <= *surely_wrong) return true;
    const Patch *patch = &search.worst;
    DirectResult truth;
    for (int k = 0; k < patch->count; k++)
        if (!baseline_truth(baseline, baseline_index(baseline, drawing, patch->indices[k]), &truth, error))
            return false;
    const Split split = best_split(baseline, drawing, patch);
    const bool is_wrong = split.score >= ODD_SCORE;
    for (int k = 0; k < patch->count; k++) {
        uint8_t *mark = &drawing->marks[patch->indices[k]];
        if (is_wrong && is_on_wrong_side(baseline, drawing, patch->indices[k], split))
            *mark |= MARK_DISPUTED | MARK_CHECKED | MARK_WRONG;
        if (*mark & MARK_ODD) *mark |= MARK_CHECKED;
    }
    if (is_wrong) *surely_wrong = search.odd_pixels;
    return true;
}
