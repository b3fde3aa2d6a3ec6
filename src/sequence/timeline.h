/* What each frame of a zoom or an animation shows. */
#pragma once

#include "sequence/map/stretch_path.h"
#include "sequence/variation.h"

typedef struct {
    Scene *scene; /* frozen */
    Settings settings;
    bool is_zoom;
    int64_t frames, moving_frames; /* with the hold at the end, and without it */
    double log_first_zoom, log_last_zoom;
    StretchPath path;
    Variation *variations;
    size_t variation_count;
} Timeline;

/* Clear it even on failure. */
bool timeline_init(Timeline *timeline, const Scene *scene, bool is_zoom, Error *error);
void timeline_clear(Timeline *timeline);

/* Of a zoom. */
double timeline_log_zoom(const Timeline *timeline, int64_t frame);
double timeline_rotation(const Timeline *timeline, int64_t frame);

static inline double timeline_octaves(const Timeline *timeline) {
    return fabs(timeline->log_last_zoom - timeline->log_first_zoom);
}
static inline bool timeline_goes_out(const Timeline *timeline) {
    return timeline->log_last_zoom < timeline->log_first_zoom;
}

/* The scene of a still that shows this frame, to be freed even on failure. */
bool timeline_scene(const Timeline *timeline, int64_t frame, Scene **scene, Error *error);

/* What an animation changes, from the least to the most. */
typedef enum { CHANGES_COLORS, CHANGES_TRAPS, CHANGES_VIEW } Change;

Change timeline_change(const Timeline *timeline);
