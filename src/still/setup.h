/* Everything that is settled about a view before its first pixel is rendered. */
#pragma once

#include "color/layers/look.h"
#include "format/picture/picture_format.h"
#include "render/creases.h"
#include "render/probe.h"
#include "scene/scene.h"
#include "still/morph_preview.h"

/* Its parts point at each other, so it must not be moved or copied. */
typedef struct {
    const Scene *scene;
    const Cluster *cluster; /* may be set before it is prepared */
    const Profile *profile; /* likewise; NULL for sRGB */
    Settings settings;
    View view;
    Look look;
    int threads;

    /* Once it is prepared: */
    MorphPreview preview; /* if the view has morphs */
    Sampler *sampler;
    int64_t limit;
    Monitor *monitor; /* that it was prepared with */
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

/* The steps of those two, for whoever keeps references and limits from one view to the next. The first gives
 * it the orbits of a sampler with the default method, which must outlive it. The second takes the limit that
 * is `known`, or finds one if that is 0. */
bool setup_borrow_sampler(RenderSetup *setup, const Sampler *lender, const View *view, Monitor *monitor,
                          Error *error);
bool setup_settle_limit(RenderSetup *setup, int64_t known, Error *error);

/* Whether a limit that was found for the same view, under a look with traps or without, is its own too. In a
 * Julia set, traps may make it lower. */
static inline bool setup_shares_limit(const RenderSetup *setup, bool had_traps) {
    return setup->settings.iterations || !view_is_julia(&setup->view) ||
           had_traps == (setup->look.canvas.traps.count > 0);
}

/* The third fits the layers that need it. Unless `kept` is NULL it holds the probe's samples from one call to
 * the next. It starts zeroed, and its owner clears it. */
bool setup_fit_look(RenderSetup *setup, Samples *kept, Error *error);

void setup_clear(RenderSetup *setup);

/* Of its picture, or of the part that is wanted. */
static inline PictureHead setup_picture_head(const RenderSetup *setup, const char *scene_text) {
    const Settings *settings = &setup->settings;
    return (PictureHead){settings_crop_size(settings), settings_channel_bytes(settings), settings->dpi,
                         scene_text, setup->profile};
}

static inline double setup_pixels(const RenderSetup *setup) {
    return (double)setup->settings.crop.width * setup->settings.crop.height;
}

/* About so many of a worker's offsets, in the view's own pixels. */
static inline Query setup_query(const RenderSetup *setup, int count, Wants wants, Monitor *monitor) {
    return (Query){count,        wants,     setup->view.pixel, setup->view.stretch,
                   setup->limit, ONE_PIXEL, .monitor = monitor};
}

/* A part of a job's kind. Earlier releases painted such a scene otherwise, and their pieces must not be mixed
 * in. */
static inline const char *setup_job_note(const RenderSetup *setup) {
    return look_follows_reductions(&setup->look) ? ", painted by reduce=" : "";
}

static inline bool setup_softens_creases(const RenderSetup *setup) {
    return !setup->settings.sharp_creases && view_softens_creases(&setup->view);
}

/* Whether a point of the inside can tell how far inside it is. */
static inline bool setup_has_inner_distances(const RenderSetup *setup) {
    return formula_has_proofs(&setup->view.formula) && !view_is_julia(&setup->view) &&
           !setup->view.morphs.count && setup->settings.glitch == GLITCH_AUTO &&
           setup->settings.method != METHOD_FLOAT && !settings_use_long_format(&setup->settings);
}

/* Whether pixels within a disc that is proved inside go without iterating. A stretch spoils the proof. */
static inline bool setup_spares_discs(const RenderSetup *setup) {
    return setup_has_inner_distances(setup) && setup->settings.method == METHOD_AUTO &&
           setup->view.stretch.factor == 1;
}

/* What its picture needs. */
static inline Wants setup_wants(const RenderSetup *setup) {
    return (Wants){look_uses_traps(&setup->look) ? TRAPS_FADED : TRAPS_UNUSED, look_inside_use(&setup->look),
                   look_uses_slopes(&setup->look) && setup_softens_creases(setup)};
}
