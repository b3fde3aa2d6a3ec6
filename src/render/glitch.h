/* New references for the samples that the centre's reference could not serve. */
#pragma once

#include "render/reference.h"
#include "render/worker.h"

/* Redoes the worker's doubtful samples until none is left. It always ends, because each round takes the
 * sample that its reference sits on off the list. Should that one still be in doubt, it stays marked as such.
 */
bool remedy_glitches(const ReferenceSpec *spec, Worker *worker, Query query, Error *error);

/* Without rebasing, interior samples stop where they are proved so, and their traps have not seen the rest of
 * the orbit. This redoes them along another reference. */
bool finish_interior(const ReferenceSpec *spec, const Reference *for_cycles, Worker *worker, Query query,
                     Error *error);

static inline ReferenceSpec with_rebasing(const ReferenceSpec *spec) {
    ReferenceSpec rebasing = *spec;
    rebasing.job.remedy = GLITCH_AUTO;
    return rebasing;
}
