/* The clock of a sequence: how long it is, and how far it has come at each frame. */
#pragma once

#include "scene/settings.h"

/* A time as it is written: a share of the sequence before its hold, or seconds, as in 40s. */
typedef struct {
    double amount;
    bool in_seconds;
} Moment;

/* It may change the text. */
bool moment_parse(char *text, Moment *moment, Error *error);

typedef struct {
    int64_t frames, moving_frames; /* with the hold at the end, and without it */
    double fps;
    double steps; /* the frame at which the share 1 is reached */
    double ramp;  /* the share that is spent speeding up */
} Timing;

/* `seconds` is the length before the hold, unless the settings give one. */
bool timing_init(Timing *timing, const Settings *settings, double seconds, bool loops, Error *error);

/* Most curves have ended by the hold, and rest. Those that run on through it do not slow down for it. */
typedef enum { CLOCK_RESTS, CLOCK_RUNS_ON } Clock;

/* From 0 at the first frame to 1 where the hold begins, and on from there. The frame need not be whole. */
double timing_progress(const Timing *timing, Clock clock, double frame);

/* Rejects seconds that lie past the end. */
bool timing_frame_at(const Timing *timing, Moment moment, double *frame, Error *error);

static inline bool timing_holds(const Timing *timing) { return timing->frames > timing->moving_frames; }
static inline double timing_seconds(const Timing *timing) { return (double)timing->frames / timing->fps; }
