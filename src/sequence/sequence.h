/* Rendering a zoom or an animation. */
#pragma once

#include "sequence/sink.h"
#include "sequence/timeline.h"
#include "still/plan.h"

typedef struct {
    Timeline timeline;
    Plan plan; /* of a zoom's deepest frame, or of an animation's first */
    Scene *plan_scene;
    Sink sink;
    JobOptions options;
    Tally tally; /* of this run */
} Sequence;

/* Finds all bad input, and touches no file. Clear the sequence even on failure. */
bool sequence_init(Sequence *sequence, const Scene *scene, bool is_zoom, const char *path, JobOptions options,
                   Error *error);
bool sequence_render(Sequence *sequence, Monitor *monitor, Error *error);
void sequence_clear(Sequence *sequence);

typedef struct {
    double seconds; /* without a video's encoder */
    double bytes;
} Estimate;

/* From a few small frames. */
bool sequence_estimate(Sequence *sequence, Monitor *monitor, Estimate *estimate, Error *error);

/* The two ways to make the frames that the sink wants: each as a still, or all from one exponential map. */
bool render_each_frame(Sequence *sequence, Monitor *monitor, Error *error);
bool render_from_map(Sequence *sequence, Monitor *monitor, Error *error);

/* The samples that the second way takes. */
double map_sample_count(const Sequence *sequence);
