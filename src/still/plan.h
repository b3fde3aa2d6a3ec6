/* Everything that is settled about a view before its first pixel is rendered. */
#pragma once

#include "color/look.h"
#include "render/sampler.h"
#include "scene/scene.h"

/* Its parts point at each other, so it must not be moved or copied. */
typedef struct {
    const Scene *scene;
    const Farm *farm; /* may be set before it is prepared */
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

/* Prepares it from a prepared plan of the same view, which must outlive it. */
bool plan_borrow(Plan *plan, const Plan *lender, Monitor *monitor, Error *error);

/* Fits the layers, or their next fits, to the view as it would be with pixels of that size. */
bool plan_fit_look(Plan *plan, Wide pixel, int64_t limit, bool is_next, Error *error);

void plan_clear(Plan *plan);

/* For the kind of a job. Earlier releases painted such a scene otherwise, and their pieces must not be mixed
 * in. */
static inline const char *plan_job_note(const Plan *plan) {
    return look_follows_reductions(&plan->look) ? ", painted by reduce=" : "";
}

/* What its picture needs. */
static inline Wants plan_wants(const Plan *plan) {
    return (Wants){look_uses_traps(&plan->look) ? TRAPS_FADED : TRAPS_UNUSED, look_inside_use(&plan->look)};
}
