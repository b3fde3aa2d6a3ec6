/* The plan of a zoom or an animation: its length, and what changes. camera.h says what each frame shows. */
#pragma once

#include "sequence/map/stretch_path.h"
#include "sequence/timeline/variation.h"

typedef struct {
    bool is_zoom;
    double audio_seconds;   /* the length of its soundtrack, or 0 */
    bool is_of_earlier_job; /* in which a hold freezes the colours, and the map takes no changing look */
} TimelineKind;

typedef struct {
    Scene *scene; /* frozen */
    Settings settings;
    bool is_zoom, is_of_earlier_job;
    Timing timing;
    Variation *variations;
    size_t variation_count;

    /* Of a zoom. */
    Curve own_zoom;           /* from --from-zoom to the view, evenly or at the pace that was found */
    const Curve *zoom, *turn; /* the second is NULL unless the rotation has keys */
    double log_outer_zoom, log_deepest_zoom;
    const char *deepest_zoom; /* as it was given; NULL for a sine */
    bool goes_out;            /* the view is the outermost frame */
    StretchPath path;
    Complex home; /* the middle of the whole set, from the view's centre; only if it glides */
    bool glides;
} Timeline;

/* It must not be moved. Clear it even on failure. */
bool timeline_init(Timeline *timeline, const Scene *scene, TimelineKind kind, Error *error);
void timeline_clear(Timeline *timeline);

static inline double timeline_octaves(const Timeline *timeline) {
    return timeline->log_deepest_zoom - timeline->log_outer_zoom;
}

static inline bool timeline_has_zoom_keys(const Timeline *timeline) {
    return timeline->is_zoom && timeline->zoom != &timeline->own_zoom;
}

static inline bool timeline_finds_pace(const Timeline *timeline) {
    return timeline->is_zoom && timeline->settings.pace == PACE_AUTO && !timeline_has_zoom_keys(timeline);
}

/* The most that any variation changes, but for the camera of a zoom. */
Change timeline_change(const Timeline *timeline);

/* The first variation that changes that much, or NULL. */
const Variation *timeline_variation_of(const Timeline *timeline, Change change);
