/* What a zoom settles before its first piece of the map, whether it is to be rendered or only estimated. */
#pragma once

#include "sequence/resample/resampler.h"
#include "sequence/sequence.h"
#include "sequence/zoom/schedule.h"
#include "sequence/zoom/supply.h"

/* It must not be moved. */
typedef struct {
    Sequence *sequence;
    Supply supply;
    Map map; /* of the frames */
    FrameShape shape;
    Schedule schedule;
    /* Whether samples are packed, and painted when frames need them. Otherwise each block is painted as soon
     * as it is sampled, and forgotten. */
    bool repaints;
    int64_t lacking; /* pieces that must be iterated */
    double lacking_bytes;
} ZoomPlan;

/* It writes nothing. Clear it even on failure. */
bool zoom_plan_init(ZoomPlan *plan, Sequence *sequence, Monitor *monitor, Error *error);
void zoom_plan_clear(ZoomPlan *plan);

/* Computes the reference, unless nothing is lacking. */
bool zoom_plan_prepare(ZoomPlan *plan, Error *error);

/* The time that the rest takes, from some blocks of a few strips, in about a second at most. */
bool zoom_plan_forecast(ZoomPlan *plan, Forecast *forecast, Error *error);
