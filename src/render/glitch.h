/* New references for the samples that the centre's reference could not serve. */
#pragma once

#include "render/sampler.h"

/* Redoes the worker's doubtful samples until none is left. It always ends, because each round takes the
 * sample that its reference sits on off the list. Should that one still be in doubt, it stays marked as such.
 */
bool remedy_glitches(const Sampler *sampler, Worker *worker, Query query, Error *error);

/* Without rebasing, interior samples stop where they are proved so, and their traps have not seen the rest of
 * the orbit. This redoes them along the sampler's other reference. */
bool finish_interior(const Sampler *sampler, Worker *worker, Query query, Error *error);

static inline Recipe with_rebasing(const Recipe *recipe) {
    Recipe rebasing = *recipe;
    rebasing.job.remedy = GLITCH_AUTO;
    return rebasing;
}
