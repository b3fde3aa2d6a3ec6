/* Turning a zoom's painted map into its frames, and writing those. */
#pragma once

#include "sequence/sequence.h"
#include "sequence/zoom/repainter.h"

typedef struct {
    Sequence *sequence;
    Monitor *monitor;
    Resampler resampler;
    Repainter *repainter; /* NULL if the map is painted as it is sampled, into `store` */
    void *store;
    FrameDesk *desks; /* by thread */
    uint8_t *encoded; /* for a batch of frames in each slot */
    int threads, slots, most_in_batch;
} Projector;

/* The repainter is yet to be made. Clear the projector even on failure. */
bool projector_init(Projector *projector, Sequence *sequence, FrameShape shape, Repainter *repainter,
                    Monitor *monitor, Error *error);
void projector_clear(Projector *projector);

/* Those that are wanted, from `first` up to `end`. All of their pieces must be there. */
bool project_frames(const Projector *projector, int64_t first, int64_t end, Error *error);
