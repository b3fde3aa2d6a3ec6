/* The patches that `verify` judges chaotic pixels by. See judge/patch.h.
 *
 * MPFR is too slow to cover the picture. So a patch grows from a pixel of the sample that is astray, for as
 * long as its neighbours are astray in the same way. Which pixel comes next depends only on those before it,
 * so in a right picture each is still as likely to err one way as the other. */
#pragma once

#include "precision/judge/patch.h"
#include "precision/verify/sample.h"

static inline double trial_truth(const Trial *trial) {
    return trial->judgement.truth.count < 0 ? INFINITY : trial->judgement.truth.smooth;
}

static inline bool trial_is_astray(const Trial *trial) {
    return trial->is_judged && trial->judgement.finding == FINDING_CHAOTIC &&
           is_astray(trial->claimed, trial_truth(trial));
}

/* Takes the fair trials together. If they are wrong, it marks those that show it. */
bool judge_as_one_patch(Trial *trials, int count, bool *is_wrong, Error *error);

typedef struct {
    Trial seed;
    int iterated, wrong_count;
    Trial wrong[PATCH_PIXELS];
} GrownPatch;

/* Gives up to `most` zeroed patches their seeds, and returns how many. */
int choose_seeds(const Trial *trials, int count, GrownPatch *patches, int most);

void patch_grow(GrownPatch *patch, const RawImage *raw_image, const Court *court);
