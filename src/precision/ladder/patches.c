#include "precision/ladder/patches.h"

#include "base/hash.h"
#include "precision/judge/patch.h"

/* Squares overlap by half, so that a small blob lies whole in one of them. */
enum { SIDE = 16, STEP = SIDE / 2 };
_Static_assert(SIDE *SIDE == PATCH_PIXELS, "a square is a patch");

/* The pixels that are astray in a square, or a sample of those in the whole drawing. */
typedef struct {
    int count;
    int indices[PATCH_PIXELS];
} Patch;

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
    return split_counts(claimed, expected, count);
}

static bool is_on_wrong_side(const Baseline *baseline, const Drawing *drawing, int index, Split split) {
    return bears_out(split, drawing->values[index].smooth, expected_at(baseline, drawing, index));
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
