/* Everything that is settled about a view before its first pixel is rendered. */
#pragma once

#include "color/look.h"
#include "render/sampler.h"
#include "scene/scene.h"

/* Its parts point at each other, so it must not be moved or copied. */
typedef struct {
    Settings settings;
    View view;
    Look look;
    int threads;
    Sampler sampler;
    double reference_seconds, table_seconds, probe_seconds;
} Plan;

/* The quick part, which finds all bad input. The scene must outlive the plan. Clear the plan even on failure.
 */
bool plan_init(Plan *plan, const Scene *scene, Error *error);

/* The slow part: the reference, the iteration limit and, if it `paints`, the range of the colours. */
bool plan_prepare(Plan *plan, bool paints, Monitor *monitor, Error *error);

void plan_clear(Plan *plan);

static inline TrapUse plan_painted_traps(const Plan *plan) {
    return look_uses_traps(&plan->look) ? TRAPS_FADED : TRAPS_UNUSED;
}
