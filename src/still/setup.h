/* Everything that is settled about a view before its first pixel is rendered. */
#pragma once

#include "color/look.h"
#include "render/creases.h"
#include "render/sampler.h"
#include "scene/scene.h"

/* Its parts point at each other, so it must not be moved or copied. */
typedef struct {
    const Scene *scene;
    const Cluster *cluster; /* may be set before it is prepared */
    Settings settings;
    View view;
    Look look;
    int threads;
    Sampler sampler;
    double reference_seconds, table_seconds, probe_seconds;
} RenderSetup;

/* The quick part, which finds all bad input. The scene must outlive the setup. Clear the setup even on
 * failure.
 */
bool setup_init(RenderSetup *setup, const Scene *scene, Error *error);

/* The slow part: the reference, the iteration limit and, if it `paints`, the range of the colours. */
bool setup_prepare(RenderSetup *setup, bool paints, Monitor *monitor, Error *error);

/* Prepares it from a prepared setup of the same view, which must outlive it. */
bool setup_borrow(RenderSetup *setup, const RenderSetup *lender, Monitor *monitor, Error *error);

/* Fits the layers, or their next fits, to the view as it would be with pixels of that size. */
bool setup_fit_look(RenderSetup *setup, FloatExp pixel, int64_t limit, bool is_next, Error *error);

/* The PROBE_POINTS samples that they are fitted to, to be cleared. */
bool setup_probe(const RenderSetup *setup, FloatExp pixel, int64_t limit, Samples *samples, Error *error);

void setup_clear(RenderSetup *setup);

/* For the kind of a job. Earlier releases painted such a scene otherwise, and their pieces must not be mixed
 * in. */
static inline const char *setup_job_note(const RenderSetup *setup) {
    return look_follows_reductions(&setup->look) ? ", painted by reduce=" : "";
}

static inline bool setup_softens_creases(const RenderSetup *setup) {
    return !setup->settings.sharp_creases && view_softens_creases(&setup->view);
}

/* What its picture needs. */
static inline Wants setup_wants(const RenderSetup *setup) {
    return (Wants){look_uses_traps(&setup->look) ? TRAPS_FADED : TRAPS_UNUSED, look_inside_use(&setup->look),
                   look_uses_slopes(&setup->look) && setup_softens_creases(setup)};
}
