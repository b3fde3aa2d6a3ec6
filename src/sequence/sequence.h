/* Everything that is settled about a zoom or an animation before its first frame. film.h renders it. */
#pragma once

#include "sequence/finish/finish.h"
#include "still/setup.h"

typedef struct {
    bool is_zoom;
    bool is_of_earlier_job; /* see TimelineKind */
    const char *path;
    VideoWishes wishes;
    JobOptions job;
} SequenceRequest;

/* It must not be moved. */
typedef struct {
    Timeline timeline;
    RenderSetup setup; /* of a zoom's deepest view, or of an animation's first frame */
    Scene *setup_scene;
    Soundtrack soundtrack;
    Sink sink;
    Finish finish;
    JobOptions options;

    /* Of this run: */
    Tally tally;
    int64_t pieces_iterated, pieces_loaded; /* of a kept map */
} Sequence;

/* Finds all bad input, and writes no file. Clear the sequence even on failure. */
bool sequence_init(Sequence *sequence, const Scene *scene, SequenceRequest request, Error *error);
void sequence_clear(Sequence *sequence);

typedef struct {
    double seconds, bytes;
    bool is_least;
} Estimate;

/* Why each frame of a sequence is rendered as a still. */
typedef enum {
    FROM_MAP,
    EXACT_AS_TOLD,
    EXACT_FOR_ORBITS,
    EXACT_FOR_SCREEN,
    EXACT_FOR_SHAPE,
    EXACT_FOR_STRETCH,
    EXACT_FOR_EARLIER_JOB,
} FrameSource;

FrameSource sequence_source(const Sequence *sequence);

/* What a job's heading says if earlier releases made its frames otherwise. */
#define DIRECTED_NOTE ", directed"

bool sequence_is_directed(const Sequence *sequence);
