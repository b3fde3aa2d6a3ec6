/* Foretelling the time of a still's pixels, from a few tiles spread over it. */
#pragma once

#include "still/outputs.h"

/* The setup must be prepared. It takes about `share` of the time that it foretells, and at most `seconds`. */
typedef struct {
    const RenderSetup *setup;
    const StillOutputs *outputs;
    ThreadRenderers *renderers;
    double share, seconds;
} ForecastRequest;

bool forecast_pixels(const ForecastRequest *request, Monitor *monitor, Forecast *forecast, Error *error);
