#include "precision/verify/patches.h"

#include <stdlib.h>

static bool is_fair_stray(const Trial *trial) { return trial->is_fair && trial_is_astray(trial); }

/* Of these trials, the ones that `is_member` takes make up the patch. */
typedef struct {
    Trial *trials;
    int count;
    bool (*is_member)(const Trial *);
} Strays;

static void condemn(Trial *trial) {
    trial->judgement.finding = FINDING_WRONG, trial->is_in_wrong_patch = true;
}

/* `room` is for two numbers a trial. */
static bool condemn_if_split(Strays strays, double *room) {
    double *claims = room, *truths = room + strays.count;
    Trial *const end = strays.trials + strays.count;
    int members = 0;
    for (const Trial *trial = strays.trials; trial < end; trial++)
        if (strays.is_member(trial)) claims[members] = trial->claimed, truths[members++] = trial_truth(trial);
    const Split split = split_counts(claims, truths, members);
    for (Trial *trial = strays.trials; split.score >= ODD_SCORE && trial < end; trial++)
        if (strays.is_member(trial) && bears_out(split, trial->claimed, trial_truth(trial))) condemn(trial);
    return split.score >= ODD_SCORE;
}

/* An error that is small against the noise still shows, if it is too often to one side. */
static bool condemn_if_biased(Strays strays) {
    Trial *const end = strays.trials + strays.count;
    double members = 0, excess = 0;
    for (const Trial *trial = strays.trials; trial < end; trial++)
        if (strays.is_member(trial)) members++, excess += trial->claimed > trial_truth(trial) ? 1 : -1;
    const bool is_biased = excess != 0 && excess * excess >= ODD_SCORE * members;
    for (Trial *trial = strays.trials; is_biased && trial < end; trial++)
        if (strays.is_member(trial) && (trial->claimed > trial_truth(trial)) == (excess > 0)) condemn(trial);
    return is_biased;
}

bool judge_as_one_patch(Trial *trials, int count, bool *is_wrong, Error *error) {
    const Strays strays = {trials, count, is_fair_stray};
    double *room = malloc((2 * (size_t)count + 1) * sizeof *room);
    if (!room) return fail_memory(error, "the patches");
    *is_wrong = condemn_if_biased(strays) || condemn_if_split(strays, room);
    free(room);
    return true;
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
    double room[2 * PATCH_PIXELS];
    add_neighbours(&frontier, raw_image->size, seed->pixel, seed->pixel);
    for (int credit = FIRST_CREDIT; credit >= 0 && patch->iterated < frontier.count;) {
        Trial *trial = &frontier.trials[patch->iterated];
        judge_pixel(raw_image, court, trial);
        if (!trial->is_judged) break;
        patch->iterated++;
        if (!trial_is_astray(trial)) continue;
        const bool is_like_seed =
            remoteness(trial->claimed, seed->claimed) < remoteness(trial_truth(trial), seed->claimed);
        credit += is_like_seed ? REWARD : -PENALTY;
        if (is_like_seed) add_neighbours(&frontier, raw_image->size, trial->pixel, seed->pixel);
        if (condemn_if_split((Strays){frontier.trials, patch->iterated, trial_is_astray}, room)) break;
    }
    for (int k = 0; k < patch->iterated; k++)
        if (frontier.trials[k].judgement.finding == FINDING_WRONG)
            patch->wrong[patch->wrong_count++] = frontier.trials[k];
}
