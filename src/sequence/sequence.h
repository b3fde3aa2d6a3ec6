/* Rendering a zoom or an animation. */
#pragma once

#include "sequence/sink.h"
#include "sequence/timeline.h"
#include "still/setup.h"

typedef struct {
    Timeline timeline;
    RenderSetup setup; /* of a zoom's deepest frame, or of an animation's first */
    Scene *setup_scene;
    Sink sink;
    JobOptions options;
    Tally tally; /* of this run */
} Sequence;

/* Finds all bad input, and touches no file. Clear the sequence even on failure. */
bool sequence_init(Sequence *sequence, const Scene *scene, bool is_zoom, const char *path, VideoWishes wishes,
                   JobOptions options, Error *error);
bool sequence_render(Sequence *sequence, Monitor *monitor, Error *error);
void sequence_clear(Sequence *sequence);

typedef struct {
    double seconds, bytes;
    bool is_least;
} Estimate;

/* From a few blocks of the map, or a few small frames. */
bool sequence_estimate(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error);

bool sequence_uses_map(const Sequence *sequence);

/* Settles the stretch of each frame. Rendering and estimating do that first. */
bool sequence_chart(Sequence *sequence, Monitor *monitor, Error *error);

/* The two ways to make the frames that the sink wants: each as a still, or all from one exponential map. */
bool render_each_frame(Sequence *sequence, Monitor *monitor, Error *error);
bool render_from_map(Sequence *sequence, Monitor *monitor, Error *error);

/* The time that the second way takes after the setup is prepared, with its frames' encoding. */
bool forecast_map(Sequence *sequence, Monitor *monitor, Forecast *forecast, Error *error);
