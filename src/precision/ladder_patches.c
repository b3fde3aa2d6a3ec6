#include "precision/ladder_patches.h"

#include <stdlib.h>

/* Patches overlap by half, so that a small blob lies whole in one of them. */
enum { SIDE = 16, STEP = SIDE / 2, PATCH_PIXELS = SIDE * SIDE };

/* A chi-square that chance reaches in under one patch of 1e9. Half as many pixels are the fewest that can. */
enum { ODD_SCORE = 48, FEWEST_PIXELS = ODD_SCORE / 2 };

/* The pixels of a patch that are astray. */
typedef struct {
    int count;
    int indices[PATCH_PIXELS];
    double claimed[PATCH_PIXELS], expected[PATCH_PIXELS]; /* smooth counts */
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

static Split best_split(const Patch *patch) {
    const int count = patch->count;
    double claimed[PATCH_PIXELS], expected[PATCH_PIXELS];
    qsort(memcpy(claimed, patch->claimed, sizeof claimed), (size_t)count, sizeof *claimed, compare_counts);
    qsort(memcpy(expected, patch->expected, sizeof expected), (size_t)count, sizeof *expected,
          compare_counts);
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

static bool is_on_wrong_side(const Patch *patch, Split split, int k) {
    return (patch->claimed[k] <= split.level) == split.claims_are_lower &&
           (patch->expected[k] <= split.level) != split.claims_are_lower;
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

static void read_counts(const Baseline *baseline, const Drawing *drawing, Patch *patch) {
    for (int k = 0; k < patch->count; k++) {
        patch->claimed[k] = drawing->values[patch->indices[k]].smooth;
        patch->expected[k] =
            baseline->drawing.values[baseline_index(baseline, drawing, patch->indices[k])].smooth;
    }
}

/* A pixel that MPFR has let off for being chaotic is in dispute again. Returns how many are newly odd. */
static int mark_odd(const Drawing *drawing, const Patch *patch, Split split) {
    int marked = 0;
    for (int k = 0; k < patch->count; k++) {
        uint8_t *mark = &drawing->marks[patch->indices[k]];
        if (*mark & MARK_ODD || !is_on_wrong_side(patch, split, k)) continue;
        *mark = *mark & MARK_WRONG ? *mark | MARK_ODD : MARK_ASTRAY | MARK_DISPUTED | MARK_ODD;
        marked++;
    }
    return marked;
}

OddPatches dispute_patches(const Baseline *baseline, const Drawing *drawing) {
    OddPatches odd = {0};
    double worst_score = 0;
    Patch patch = {0};
    for (int top = 0; top < drawing->lattice.size.height; top += STEP) {
        for (int left = 0; left < drawing->lattice.size.width; left += STEP) {
            const int known = find_members(drawing, (Pixel){left, top}, &patch);
            if (patch.count < FEWEST_PIXELS || known == patch.count) continue;
            read_counts(baseline, drawing, &patch);
            const Split split = best_split(&patch);
            if (split.score < ODD_SCORE) continue;
            odd.pixels += mark_odd(drawing, &patch, split);
            if (split.score > worst_score) worst_score = split.score, odd.worst = (Pixel){left, top};
        }
    }
    return odd;
}

bool check_patch(Baseline *baseline, const Drawing *drawing, Pixel corner, bool *is_wrong, Error *error) {
    Patch patch = {0};
    (void)find_members(drawing, corner, &patch);
    DirectResult truth;
    for (int k = 0; k < patch.count; k++)
        if (!baseline_truth(baseline, baseline_index(baseline, drawing, patch.indices[k]), &truth, error))
            return false;
    read_counts(baseline, drawing, &patch);
    const Split split = best_split(&patch);
    *is_wrong = split.score >= ODD_SCORE;
    for (int k = 0; k < patch.count; k++) {
        uint8_t *mark = &drawing->marks[patch.indices[k]];
        if (*is_wrong && is_on_wrong_side(&patch, split, k))
            *mark |= MARK_DISPUTED | MARK_CHECKED | MARK_WRONG;
        if (*mark & MARK_ODD) *mark |= MARK_CHECKED;
    }
    return true;
}
