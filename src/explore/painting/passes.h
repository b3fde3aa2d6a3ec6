/* One pass over the picture, whose tiles are sent as they are finished. */
#pragma once

#include "explore/messages/wire.h"
#include "explore/painting/kept_samples.h"

typedef enum { PASS_SKETCH, PASS_CENTRES, PASS_REFINED } PassKind;

typedef struct {
    const RenderSetup *setup;
    ThreadRenderers *renderers;
    KeptSamples *kept;
    Answer *answer;
    Monitor *monitor;
    double focus_x, focus_y; /* tiles near this pixel come first */
} PassMeans;

/* `side` is that of a sketch's pixels, and otherwise 1. */
bool pass_run(const PassMeans *means, PassKind kind, int side, Error *error);
