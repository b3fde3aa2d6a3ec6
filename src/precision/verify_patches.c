#include "precision/verify_patches.h"

/* The pixels of a patch that are astray. */
typedef struct {
    int count;
    Trial *trials[PATCH_PIXELS];
    double claims[PATCH_PIXELS], truths[PATCH_PIXELS];
} Strays;

static void strays_add(Strays *strays, Trial *trial) {
    strays->claims[strays->count] = trial->claimed;
    strays->truths[strays->count] = trial_truth(trial);
    strays->trials[strays->count++] = trial;
}

static void condemn(Trial *trial) {
    trial->judgement.finding = FINDING_WRONG, trial->is_in_wrong_patch = true;
}

static bool condemn_if_split(const Strays *strays) {
    const Split split = split_counts(strays->claims, strays->truths, strays->count);
    for (int k = 0; split.score >= ODD_SCORE && k < strays->count; k++)
        if (bears_out(split, strays->claims[k], strays->truths[k])) condemn(strays->trials[k]);
    return split.score >= ODD_SCORE;
}

/* An error that is small against the noise still shows, if it is nearly always to one side. */
static bool condemn_if_biased(const Strays *strays) {
    int excess = 0;
    for (int k = 0; k < strays->count; k++) excess += strays->claims[k] > strays->truths[k] ? 1 : -1;
    const bool is_biased = excess && excess * excess >= ODD_SCORE * strays->count;
    for (int k = 0; is_biased && k < strays->count; k++)
        if ((strays->claims[k] > strays->truths[k]) == (excess > 0)) condemn(strays->trials[k]);
    return is_biased;
}

bool judge_as_one_patch(Trial *trials, int count) {
    Strays strays = {0};
    for (Trial *trial = trials; trial < trials + count && strays.count < PATCH_PIXELS; trial++)
        if (trial->is_fair && trial_is_astray(trial)) strays_add(&strays, trial);
    return condemn_if_biased(&strays) || condemn_if_split(&strays);
}

int choose_seeds(const Trial *trials, int count, GrownPatch *patches, int most) {
    int chosen = 0;
    /* A pixel that is black in only one of the two is the more suspect, and so is one that stands out. */
    for (int suspicion = 2; suspicion >= 0; suspicion--)
        for (const Trial *trial = trials; trial < trials + count && chosen < most; trial++)
            if (trial_is_astray(trial) && (isinf(trial->claimed) || isinf(trial_truth(trial))) +
                                                  (trial->choice == CHOSEN_FOR_CONTRAST) ==
                                              suspicion)
                patches[chosen++].seed = *trial;
    return chosen;
}

static double remoteness(double count, double from) { return count == from ? 0 : fabs(log(count / from)); }

typedef struct {
    Trial trials[PATCH_PIXELS]; /* in the order in which they are reached */
    int count;
} Frontier;

static void add_neighbours(Frontier *frontier, Size size, size_t pixel, size_t seed) {
    const int column = (int)(pixel % (size_t)size.width), row = (int)(pixel / (size_t)size.width);
    for (int y = row - 1; y <= row + 1; y++)
        for (int x = column - 1; x <= column + 1 && frontier->count < PATCH_PIXELS; x++) {
            if (x < 0 || y < 0 || x >= size.width || y >= size.height) continue;
            const size_t near = (size_t)y * (size_t)size.width + (size_t)x;
            bool is_new = near != seed;
            for (int k = 0; is_new && k < frontier->count; k++) is_new = frontier->trials[k].pixel != near;
            if (is_new)
                frontier->trials[frontier->count++] = (Trial){.pixel = near, .choice = CHOSEN_FOR_PATCH};
        }
}

void patch_grow(GrownPatch *patch, const RawImage *raw_image, const Court *court) {
    /* In noise, a patch runs out of credit after about six pixels. */
    enum { FIRST_CREDIT = 2, REWARD = 1, PENALTY = 2 };
    const Trial *seed = &patch->seed;
    Frontier frontier = {.count = 0};
    Strays strays = {0};
    add_neighbours(&frontier, raw_image->size, seed->pixel, seed->pixel);
    for (int credit = FIRST_CREDIT; credit >= 0 && patch->iterated < frontier.count;) {
        Trial *trial = &frontier.trials[patch->iterated];
        judge_pixel(raw_image, court, trial);
        if (!trial->is_judged) break;
        patch->iterated++;
        if (!trial_is_astray(trial)) continue;
        strays_add(&strays, trial);
        const bool is_like_seed =
            remoteness(trial->claimed, seed->claimed) < remoteness(trial_truth(trial), seed->claimed);
        credit += is_like_seed ? REWARD : -PENALTY;
        if (is_like_seed) add_neighbours(&frontier, raw_image->size, trial->pixel, seed->pixel);
        if (condemn_if_split(&strays)) break;
    }
    for (int k = 0; k < patch->iterated; k++)
        if (frontier.trials[k].judgement.finding == FINDING_WRONG)
            patch->wrong[patch->wrong_count++] = frontier.trials[k];
}
